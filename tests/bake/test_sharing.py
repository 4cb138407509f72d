"""How frames are shared out, played through on a make-believe clock with costs like a beach's."""

from collections import Counter

import pytest

from wave_addon.bake.kinds.floaters import FLOATERS
from wave_addon.bake.kinds.ocean import OCEAN
from wave_addon.bake.kinds.shore import SHORE
from wave_addon.bake.kinds.spray import SPRAY
from wave_addon.bake.run.sharing import WorkShares
from wave_addon.bake.run.stages import Stage

SEA = Stage(OCEAN)
SURF = Stage(SHORE, (SEA,), is_stepped=True, is_relayed=True)
BUOYS = Stage(FLOATERS, (SEA, SURF), is_stepped=True)
MIST = Stage(SPRAY, (SEA, SURF, BUOYS))
COSTS = {(SEA, False): 4, (SURF, True): 4, (SURF, False): 16, (BUOYS, False): 2}  # ticks a frame
FRAMES = range(1, 241)


def play(stages, workers, dies_at=None):
    """The ticks that the work takes, and each (stage, leads, frame, worker) as it was begun."""
    done, begun, tasks, tick = set(), [], {}, 0
    work = dict.fromkeys(stages, FRAMES)
    shares = WorkShares(work, workers, lambda *task: task in done)
    while shares.frames_left:
        tick += 1
        assert tick < 20_000, "it is stuck"
        if tick == dies_at:
            shares.lose(0)
            tasks.pop(0, None)
        for worker, (task, end) in list(tasks.items()):
            if end <= tick:
                done.add(task)
                del tasks[worker]
        for worker, (stage, leads, first, last) in shares.orders(1.0).items():
            assert first <= last
            if worker not in tasks:
                needed = [] if leads else [(each, False) for each in stage.needs]
                if stage.is_relayed and not leads and workers > 1:
                    assert (stage, True, last) in done
                ahead = FRAMES[-1] if stage.loops else min(last + 1, FRAMES[-1])
                assert all((*each, n) in done for each in needed for n in range(1, ahead + 1))
                tasks[worker] = (stage, leads, first), tick + COSTS.get((stage, leads), 6)
                begun.append((stage, leads, first, worker))
    return tick, begun


@pytest.mark.parametrize("workers", [2, 3, 4])
def test_a_coast_keeps_every_worker_busy(workers):
    ticks, begun = play([SEA, SURF, BUOYS, MIST], workers)
    whole = len(FRAMES) * (sum(COSTS.values()) + 6)
    assert ticks < 1.1 * whole / workers
    assert set(Counter(each[:3] for each in begun).values()) == {1}


def test_one_worker_steps_and_draws_in_one_go():
    _, begun = play([SEA, SURF], 1)
    assert len(begun) == 2 * len(FRAMES) and not any(leads for _, leads, *_ in begun)


def test_stepping_stays_in_one_worker_and_in_order():
    _, begun = play([SEA, SURF, BUOYS], 4)
    for wanted in ((SURF, True), (BUOYS, False)):
        frames, workers = zip(*(each[2:] for each in begun if each[:2] == wanted), strict=True)
        assert list(frames) == list(FRAMES) and set(workers) == {0}


def test_few_snapshots_wait_on_the_disk():
    waiting = most = 0
    for stage, leads, *_ in play([SEA, SURF], 2)[1]:
        waiting += (stage == SURF) * (1 if leads else -1)
        most = max(most, waiting)
    assert most <= 16


def test_the_spray_of_a_loop_waits_for_the_loops_end():
    mist = Stage(SPRAY, (SEA, SURF), loops=True)
    _, begun = play([SEA, SURF, mist], 3)
    assert [stage for stage, *_ in begun[-len(FRAMES) :]] == [mist] * len(FRAMES)


def test_a_worker_goes_on_into_frames_that_another_is_slow_to_start():
    done = set()
    shares = WorkShares({SEA: range(12)}, 2, lambda *task: task[2] in done)
    assert [order[2:] for order in shares.orders(0.0).values()] == [(0, 5), (6, 11)]
    done.update(range(6))
    assert {worker: order[2:] for worker, order in shares.orders(1.0).items()} == {0: (6, 11)}


def test_the_others_go_on_when_the_lead_dies():
    _, begun = play([SEA, SURF, BUOYS, MIST], 3, dies_at=300)
    assert {frame for stage, _, frame, _ in begun if stage == MIST} == set(FRAMES)
