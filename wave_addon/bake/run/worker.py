"""A process that solves frames for a bake: `python -m wave_addon.bake.run.worker FOLDER STEP`.

Each line of its input is an order, which replaces the last: a stage's number, 1 if it is only to
step and leave snapshots or else 0, and the first and last frame. It answers only by writing files.
When its input closes, it ends at once.
"""

import os
import sys
from pathlib import Path
from queue import SimpleQueue

from ..errors import UserError
from ..formats import archive
from ..formats.cache import SHOT_FILE, Cache
from ..shot_solver import ShotSolver
from . import process
from .layer_hashes import layer_hashes
from .scheduler import Scheduler

REFUSED = 3  # the exit code that comes with a message for the artist


def _serve(folder: Path, step: int, orders: SimpleQueue[str]) -> None:
    waves, cache = ShotSolver(archive.load(folder / SHOT_FILE)), Cache.open(folder)
    if layer_hashes(waves) != cache.hashes:
        raise RuntimeError("The add-on's files have changed since Blender loaded them")
    scheduler = Scheduler(waves, cache, step)
    while True:
        stage, leads, first, last = map(int, orders.get().split())
        solve = scheduler.lead if leads else scheduler.solve
        for frame in range(first, last + 1):
            if not orders.empty():
                break
            solve(scheduler.stages[stage], frame)


def _main() -> None:
    orders = process.listen()
    code = 1
    try:
        _serve(Path(sys.argv[1]), int(sys.argv[2]), orders)
    except UserError as error:
        code = REFUSED
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        sys.stdout.flush()
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(code)  # a normal exit would wait for the thread's hold on the input


if __name__ == "__main__":
    _main()
