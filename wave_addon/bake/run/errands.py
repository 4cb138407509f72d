"""Have another process run a sliced job's errands: `python -m wave_addon.bake.run.errands FOLDER`.

An errand, such as surveying terrain, lies too deep in other work to pause. So the work is broken
off at the errand, and done again from its start once the result is known. Each line of the
process's input names a file in FOLDER that holds a call, and it answers with another file.
"""

import importlib
import math
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import is_dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ...solvers.core import errands
from .. import PACKAGE, PACKAGE_FOLDER, slices
from ..formats.atomic import atomic_write
from ..hashing import digest
from . import process

Report = TypeVar("Report")
Result = TypeVar("Result")

_FAILED = object()  # in place of a result: the errand is run here, and raises here what it must


class _Unpickler(pickle.Unpickler):
    """Reads what the other process wrote, in which the package has another name once installed."""

    def find_class(self, module: str, name: str) -> Any:
        _, found, inside = module.rpartition(f"{PACKAGE_FOLDER.name}.")
        return super().find_class(f"{PACKAGE}.{inside}" if found else module, name)


def patiently(work: Callable[[], Result], waiting: Report) -> Generator[Report, None, Result]:
    """Return the result of `work`, which cannot pause by itself, and meanwhile yield `waiting`.

    A sliced job breaks it off at each errand, and whenever it has remembered a slice's worth. It is
    then called again, so it must leave nothing half done when it raises.
    """
    slicer = slices.current()
    if slicer is None or not (slicer.has_interface and process.has_python()):
        return work()
    while True:
        yield from slices.pause(waiting)
        token = errands.runner.set(partial(_recall, slicer))
        slicer.patience = slices.SLICE
        try:
            return work()
        except slices.Interrupted as interruption:
            errand: tuple[Any, ...] = interruption.args
        finally:
            errands.runner.reset(token)
            slicer.patience = math.inf
        if errand:
            yield from slices.pause(waiting)
            slicer.memory[errand[0]] = yield from _run_elsewhere(
                slicer, errand[0], errand[1], waiting
            )


def _recall(
    slicer: slices.Slicer, function: Any, arguments: tuple[Any, ...], named: dict[str, Any]
) -> Any:
    call = function.__module__.removeprefix(PACKAGE), function.__name__, arguments, named
    if (key := _hash(call)) not in slicer.memory:
        raise slices.Interrupted(key, call)
    result = slicer.memory[key]
    return function(*arguments, **named) if result is _FAILED else result


def _hash(value: Any) -> str:
    """A hash of plain data. That of a record is remembered, as terrain is slow to hash."""
    if isinstance(value, tuple | list):
        return digest(list(map(_hash, value)))
    if is_dataclass(value):  # which is held, so that its id stays its own
        return slices.recall((_hash, id(value)), lambda: (value, digest(value)))[1]
    return digest(sorted(value.items()) if isinstance(value, dict) else value)


def _run_elsewhere(
    slicer: slices.Slicer, key: str, call: object, waiting: Report
) -> Generator[Report, None, Any]:
    with suppress(OSError, pickle.PickleError):
        if _run_elsewhere not in slicer.memory:  # one process serves the whole job
            folder = slicer.held.enter_context(tempfile.TemporaryDirectory(prefix="waves_"))
            started = slicer.held.enter_context(process.start("bake.run.errands", folder))
            slicer.held.callback(started.kill)
            slicer.memory[_run_elsewhere] = Path(folder), started
        place, helper = slicer.memory[_run_elsewhere]
        with (place / key).open("wb") as file:
            pickle.dump(call, file, pickle.HIGHEST_PROTOCOL)
        helper.stdin.write(f"{key}\n".encode())
        answer = place / f"{key}.result"
        while helper.poll() is None and not answer.exists():
            slicer.deadline = 0.0
            yield waiting
        return _load(answer)
    return _FAILED


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return _Unpickler(file).load()


def _main() -> None:
    folder, orders = Path(sys.argv[1]), process.listen()
    try:
        while True:
            module, name, arguments, named = _load(folder / (key := orders.get().strip()))
            result = getattr(importlib.import_module(module, PACKAGE), name)(*arguments, **named)
            with atomic_write(folder / f"{key}.result") as file:
                pickle.dump(result, file, pickle.HIGHEST_PROTOCOL)
    finally:
        os._exit(1)  # Blender then runs the errand itself, and reports what went wrong


if __name__ == "__main__":
    _main()
