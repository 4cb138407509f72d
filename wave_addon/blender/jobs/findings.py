"""Run every check of a water's scene. Nothing here changes the scene, so a panel may ask."""

import json
import traceback
from collections.abc import Iterable, Iterator
from functools import partial

from ...bake.errors import UserError
from ...bake.run.errands import patiently
from ...bake.shot_solver import NO_SOURCE
from ..checks.finding import Check, Finding, gist
from ..checks.registry import CHECKS
from ..gather.reader import WaterInScene
from ..kinds import registry
from ..scene.waters import WaterObject
from . import status
from .steps import STARTING, Steps, run_to_end


def check_scene(water: WaterObject, with_ignored: bool = False) -> list[Finding]:
    """What a bake of `water` would get wrong or leave out, each said once.

    What makes a check raise UserError, and so would stop the bake, is a finding too.
    """
    return run_to_end(check_steps(water, with_ignored))


def check_steps(water: WaterObject, with_ignored: bool = False) -> Steps[list[Finding]]:
    """`check_scene`, with pauses if the job is sliced."""
    try:
        source = status.read_as_shown(water)
    except UserError as error:
        return [Finding(str(error))]
    found: list[Finding] = []
    for check in (
        *CHECKS,
        _check_sources,
        *(check for kind in registry.KINDS for check in kind.checks),
    ):
        try:
            found += yield from patiently(partial(_run_check, check, source), STARTING)
        except UserError as error:
            found.append(Finding(str(error)))
        except ReferenceError:
            raise
        except Exception as error:  # a fault in a check must not stop a bake that would work
            traceback.print_exc()
            found.append(Finding(f"A check failed with {error!r}. The console has the details"))
    ignored = set() if with_ignored else ignored_gists(water)
    distinct = {each.message: each for each in found}.values()
    return [each for each in distinct if gist(each.message) not in ignored]


def gists_of(findings: Iterable[Finding]) -> set[str]:
    """All that the findings say, so that no later warning says it again."""
    return {gist(message) for each in findings for message in (each.message, *each.implies)}


def ignored_gists(water: WaterObject) -> set[str]:
    """The warnings that the artist has said are meant."""
    return set(json.loads(water.waves.ignored or "[]"))


def _run_check(check: Check, source: WaterInScene) -> list[Finding]:
    return list(check(source))


def _check_sources(source: WaterInScene) -> Iterator[Finding]:
    if not any(kind.is_source(kind.draft(source)) for kind in registry.KINDS):
        yield Finding(NO_SOURCE)
