"""A process that solves a pass of a preview: `python -m wave_addon.bake.preview.worker ROOT PASS`.

Each line of its input is an order, which replaces the last: the name of a shot's folder under ROOT,
and the frame to fill from. An empty line halts it. It answers only with files, in the pass's
folder, which it makes on taking the order. When its input closes, it deletes ROOT and ends.
"""

import os
import shutil
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from queue import SimpleQueue

from ..errors import UserError
from ..formats import archive
from ..formats.atomic import atomic_write
from ..formats.cache import SHOT_FILE
from ..run import process
from .passes import FINE, Pass

DONE_FILE = "done"  # marks a pass that has filled all that it will; it holds any error's message
_NICENESS = 5  # of the fine pass, which must slow neither Blender nor the coarse one


@lru_cache(maxsize=1)
def _open_pass(folder: Path, name: str) -> Pass:
    return Pass(archive.load(folder / SHOT_FILE), folder, name)


def _carry_out(folder: Path, name: str, frame: int) -> Iterator[None]:
    """Do one order, pausing wherever another may take its place."""
    problem = ""
    try:
        (folder / name).mkdir(exist_ok=True)
        yield from _open_pass(folder, name).fill(frame)
    except UserError as error:
        problem = str(error)
    except MemoryError:
        problem = "The preview ran out of memory. Lower its resolution"
    except Exception as error:
        if (folder / SHOT_FILE).exists():  # or else a newer edit has taken its place
            traceback.print_exc()
        problem = f"The preview failed with {error!r}. The console has the details"
    with suppress(UserError), atomic_write(folder / name / DONE_FILE) as file:
        file.write(problem.encode(errors="replace"))


def _serve(root: Path, name: str, orders: SimpleQueue[str]) -> None:
    while True:
        if (order := orders.get().split()) and orders.empty():
            folder, frame = order
            for _ in _carry_out(root / folder, name, int(frame)):
                if not orders.empty():
                    break


def _main() -> None:
    root, name = Path(sys.argv[1]), sys.argv[2]
    orders = process.listen(partial(shutil.rmtree, root, ignore_errors=True))
    if name == FINE and hasattr(os, "nice"):
        os.nice(_NICENESS)
    try:
        _serve(root, name, orders)
    finally:
        os._exit(1)  # a normal exit would wait for the thread's hold on the input


if __name__ == "__main__":
    _main()
