"""Runs each case in a Blender of its own, and measures its time and memory. Linux only."""

import contextlib
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wave_addon.solvers.core.products import HAS_BLAS

# Builds a scene for so many frames, with a scratch folder and any options, and returns the work
# to be timed.
Case = Callable[..., Callable[[], object]]
POLL_INTERVAL = 0.25  # s


@dataclass(frozen=True)
class Result:
    frames: int
    seconds: float
    memory: int  # bytes, at the peak, above Blender with the scene built
    disk: int  # bytes
    cores: float = 0.0  # that were busy, on average

    @property
    def per_frame(self) -> float:
        return self.seconds / self.frames


def measure(case: Case, frames: int, *options: str) -> Result:
    """Memory is the sum of each process's own peak, workers included, so it errs high."""
    # Not multiprocessing: its children inherit the sys.path that bpy edits, and cannot import bpy.
    module = sys.modules[case.__module__].__spec__.name
    with tempfile.TemporaryDirectory() as scratch, tempfile.NamedTemporaryFile("r") as answer:
        job = (module, case.__name__, str(frames), scratch, answer.name, *options)
        # Blender keeps an add-on's bytecode, so that no worker has to compile it again.
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
        process = subprocess.Popen([sys.executable, "-m", __name__, *job], env=environment)
        worker_peaks: dict[int, int] = {}
        while process.poll() is None:
            for worker in _descendants(process.pid):
                worker_peaks[worker] = max(worker_peaks.get(worker, 0), _memory(worker, "VmHWM"))
            time.sleep(POLL_INTERVAL)
        if process.returncode:
            raise SystemExit(f"The case {case.__name__} failed.")
        seconds, growth, cores = json.load(answer)
        disk = sum(file.stat().st_size for file in Path(scratch).rglob("*") if file.is_file())
    return Result(frames, seconds, growth + sum(worker_peaks.values()), disk, cores)


def measure_in_turns(*jobs: tuple[Any, ...]) -> list[Result]:
    """For each job, which is `measure`'s arguments, the median of three runs.

    The jobs take turns, so that a slow spell of the machine falls on them all.
    """
    runs = [[measure(*job) for job in jobs] for _ in range(3)]
    return [sorted(each, key=lambda run: run.seconds)[1] for each in zip(*runs, strict=True)]


def report(rows: list[tuple[str, Result]], peer: Result) -> None:
    """Print the machine, and a Markdown table of `rows` against `peer`."""
    print(f"\n{machine()}\n")
    print("| Case | Frames | ms a frame | Times as fast | Peak memory, MB | Files, MB |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, row in rows:
        print(
            f"| {name} | {row.frames} | {1e3 * row.per_frame:.0f} "
            f"| {peer.per_frame / row.per_frame:.1f} "
            f"| {row.memory / 1e6:.0f} | {row.disk / 1e6:.0f} |"
        )


def _run(module: str, case: str, frames: str, scratch: str, answer: str, *options: str) -> None:
    work = getattr(importlib.import_module(module), case)(int(frames), Path(scratch), *options)
    before = _memory(os.getpid(), "VmRSS")
    start, used = time.perf_counter(), sum(os.times()[:4])
    work()
    seconds = time.perf_counter() - start
    growth, cores = _memory(os.getpid(), "VmHWM") - before, (sum(os.times()[:4]) - used) / seconds
    Path(answer).write_text(json.dumps([seconds, growth, cores]))


def _memory(pid: int, field: str) -> int:
    """Bytes, or 0 for a process that has ended."""
    with contextlib.suppress(OSError):
        if found := re.search(rf"{field}:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text()):
            return 1024 * int(found[1])
    return 0


def _descendants(ancestor: int) -> list[int]:
    parents = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError, IndexError):
            parents[int(stat.parent.name)] = int(stat.read_text().rpartition(")")[2].split()[1])
    found = [pid for pid, parent in parents.items() if parent == ancestor]
    for child in found:
        found.extend(pid for pid, parent in parents.items() if parent == child)
    return found


def machine() -> str:
    import bpy
    import numpy

    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{model[1] if model else 'Unknown processor'}, {len(os.sched_getaffinity(0))} cores; "
        f"Blender {bpy.app.version_string}, NumPy {numpy.__version__} "
        f"{'with' if HAS_BLAS else 'without'} BLAS"
    )


if __name__ == "__main__":
    _run(*sys.argv[1:])
