"""Start a Python that runs one of this package's modules, and pass it orders down a pipe.

Such a process ends when its input closes, however Blender ended.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

import numpy as np

from .. import PACKAGE_FOLDER, blas

# Else glibc gives each large array back to the system, and faults it in again on every frame.
_KEEP_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}


def has_python() -> bool:
    """Whether a process can be started. Embedded, `sys.executable` is empty or is the host."""
    return "python" in Path(sys.executable or "").name.lower()


def start(module: str, *arguments: str | Path) -> "subprocess.Popen[bytes]":
    """Run `module`, such as "bake.run.worker", with pipes for its input and its output."""
    paths = os.pathsep.join(map(str, (PACKAGE_FOLDER.parent, Path(np.__file__).parents[1])))
    # Blender edits its own search path, and clears these two for its Python.
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONHOME", "PYTHONPATH")}
    return subprocess.Popen(
        [sys.executable, "-P", "-s", "-m", f"{PACKAGE_FOLDER.name}.{module}", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        env=_KEEP_MEMORY | environment | blas.ONE_THREAD | {"PYTHONPATH": paths},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def listen(before_exit: Callable[[], None] = lambda: None) -> SimpleQueue[str]:
    """In the started process, queue the lines of its input, and end it when that closes.

    This takes a thread, so that the process ends with Blender even in the middle of a frame. The
    input gets a number of its own: on Windows a library that is being loaded may look at the
    standard input, and so wait for as long as another thread is reading it.
    """
    pipe = os.fdopen(os.dup(0), encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    orders: SimpleQueue[str] = SimpleQueue()

    def read() -> None:
        for line in pipe:
            orders.put(line)
        before_exit()
        os._exit(0)

    Thread(target=read, daemon=True).start()
    return orders
