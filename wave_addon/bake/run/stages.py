"""The stages of a bake: one for each kind of wave, in an order in which none needs a later one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...solvers.core.layers import Relayed, Stepped
from ..kinds.kind import Kind
from ..shot_solver import ShotSolver


@dataclass(frozen=True)
class Stage:
    """The solving of one kind's frames. Unless it is stepped, they can be shared out."""

    kind: Kind
    needs: tuple["Stage", ...] = ()  # the stages whose images it reads
    is_stepped: bool = False
    is_relayed: bool = False  # stepped, but any process can draw a frame from its snapshot
    loops: bool = False

    @property
    def needs_stepping(self) -> bool:
        """Whether a process that solved one frame of it alone would step through all before."""
        return self.is_stepped or any(each.needs_stepping for each in self.needs)


Work = Mapping[Stage, Sequence[int]]  # the frames to solve, in rising order


def plan_stages(waves: ShotSolver) -> list[Stage]:
    """A stage for each of a shot's kinds that has layers."""
    stages: dict[Kind, Stage] = {}
    for kind in waves.kinds:
        if (cached := waves.solvers[kind.name]).layers:
            stages[kind] = Stage(
                kind,
                tuple(stages[each] for each in kind.needs if each in stages),
                isinstance(cached.solver, Stepped),
                isinstance(cached.solver, Relayed),
                any(layer.loops for layer in cached.layers),
            )
    return list(stages.values())
