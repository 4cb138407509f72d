"""A bake as a folder that any machine with Python and NumPy can work on."""

import json
import zipfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..formats import archive
from ..formats.atomic import atomic_write, report_write_errors
from ..formats.cache import MANIFEST_FILE, SHOT_FILE, Cache
from ..hashing import digest
from ..shot import Frames, Shot
from ..shot_solver import ShotSolver
from . import pool
from .layer_hashes import layer_hashes, source_files
from .scheduler import Scheduler, SolveProgress

PROGRAM, TEMPLATE = "waves.pyz", "template.json"
_MAX_TASKS = 1024  # the longest list that a template may hold
_MAIN_SCRIPT = "from wave_addon.cli import run\n\nrun()\n"


def export(folder: Path, name: str, shot: Shot, frames_per_task: int) -> None:
    """Write a job into an empty folder: the shot, a job template and a copy of the solvers.

    With its own solvers, the job needs no install on the farm to match.
    """
    with report_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise UserError(f'"{folder}" is not empty. Choose a new folder for the job')
    archive.save(folder / SHOT_FILE, shot)
    with atomic_write(folder / PROGRAM) as file, zipfile.ZipFile(file, "w") as program:
        program.writestr("__main__.py", _MAIN_SCRIPT)
        for path, text in source_files():
            program.writestr(f"wave_addon/{path}", text, zipfile.ZIP_DEFLATED)
    with atomic_write(folder / TEMPLATE) as file:
        file.write(
            json.dumps(_make_template(name, shot.frames, frames_per_task), indent=2).encode()
        )


def solve(
    folder: Path, span: tuple[int, int] | None = None, workers: int = 0
) -> Generator[SolveProgress, None, None]:
    """Solve a job's frames, all or a `span`. The span with the first frame does all stepping."""
    shot = archive.load(folder / SHOT_FILE)
    if not isinstance(shot, Shot):
        raise UserError(f'"{folder / SHOT_FILE}" holds no shot. Export the job again')
    frames = shot.frames
    first, last = span or (frames.start, frames.end)
    if not frames.start <= first <= last <= frames.end:
        raise UserError(
            f'The job in "{folder}" has no frames {first} to {last}. '
            f"Choose from {frames.start} to {frames.end}"
        )
    waves = ShotSolver(shot)
    scheduler = Scheduler(waves, _open_cache(folder, waves))
    own = range(first - (first == frames.start), last + 1 + (last == frames.end))
    work = scheduler.remaining_work(own)
    work = {stage: left for stage, left in work.items() if not stage.needs_stepping}
    if first == frames.start and any(stage.is_stepped for stage in scheduler.stages):
        every = scheduler.remaining_work(frames.stored).items()
        work |= {stage: left for stage, left in every if stage.needs_stepping}
    yield from pool.solve(scheduler, work, workers)


def _open_cache(folder: Path, waves: ShotSolver) -> Cache:
    """The job's cache, made if need be.

    It is named by its layers' hashes, so every task finds it and no other version writes there.
    """
    hashes = layer_hashes(waves)
    name = f"frames-{digest(sorted(hashes.values()))}"
    cache = Cache(folder / name, waves.shot.frames, waves.layers, hashes)
    with report_write_errors(folder):
        cache.folder.mkdir(exist_ok=True)
    if not (cache.folder / MANIFEST_FILE).exists():
        cache.write_manifest()
    return cache


def _make_template(name: str, frames: Frames, frames_per_task: int) -> dict[str, Any]:
    """An Open Job Description template. Names and paths are parameters, so they stay text."""
    size = max(frames_per_task, -(-frames.count // _MAX_TASKS))
    firsts = list(range(frames.start, frames.end + 1, size))
    lasts = [min(first + size - 1, frames.end) for first in firsts]
    span = "--frames", "{{Task.Param.First}}", "{{Task.Param.Last}}"
    action = {
        "command": "{{Param.Python}}",
        "args": ["{{Param.Job}}/" + PROGRAM, "solve", "{{Param.Job}}", *span, "--openjd"],
    }
    space = {
        "taskParameterDefinitions": [
            {"name": "First", "type": "INT", "range": firsts},
            {"name": "Last", "type": "INT", "range": lasts},
        ],
        "combination": "(First, Last)",
    }
    printable = "".join(filter(str.isprintable, name))[:100]
    job = {"type": "PATH", "objectType": "DIRECTORY", "dataFlow": "INOUT", "default": "."}
    return {
        "specificationVersion": "jobtemplate-2023-09",
        "name": "Waves {{Param.Water}}",
        "parameterDefinitions": [
            {"name": "Water", "type": "STRING", "default": printable},
            {"name": "Job", **job},
            {"name": "Python", "type": "STRING", "default": "python3"},
        ],
        "steps": [
            {"name": "Solve", "parameterSpace": space, "script": {"actions": {"onRun": action}}}
        ],
    }
