"""However a bake is shared out, it writes the same files and leaves no process behind."""

import os
import signal
import subprocess
import sys

import pytest
from processes import ROOT, run, wait_until, workers_on
from shot_cases import bake, bake_steps, beach, contents, differing, sea_with_wake

from wave_addon.bake.errors import UserError
from wave_addon.bake.formats import archive
from wave_addon.bake.run import reuse, scheduler
from wave_addon.bake.shot_solver import ShotSolver
from wave_addon.solvers.shore.flow import Flow

linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return contents(bake(sea_with_wake(), tmp_path_factory.mktemp("alone")).folder)


@pytest.fixture
def no_solving_here(monkeypatch):
    monkeypatch.setattr(scheduler.Scheduler, "solve", lambda *_: pytest.fail("it fell back"))


@pytest.mark.parametrize("workers", [1, 4])
def test_workers_write_what_this_process_does(alone, tmp_path, workers, no_solving_here):
    assert not differing(contents(bake(sea_with_wake(), tmp_path, workers).folder), alone)


def test_the_number_of_blas_threads_changes_no_bit(tmp_path):
    archive.save(tmp_path / "shot", sea_with_wake(frames=3))
    script, found = ROOT / "tests/support/shot_cases.py", []
    for threads in "12":
        arguments = tmp_path / "shot", tmp_path / threads, 0
        run(
            sys.executable,
            script,
            *arguments,
            cwd=tmp_path,
            PYTHONPATH=ROOT,
            OPENBLAS_NUM_THREADS=threads,
        )
        found.append(contents(tmp_path / threads, "*/*.exr"))
    assert not differing(*found)


def test_blas_gets_its_threads_back(tmp_path):
    script = """
from wave_addon.bake import blas
get_threads, set_threads = blas._thread_functions()
set_threads(3)
before = get_threads()
with blas.one_thread():
    assert get_threads() == 1
assert get_threads() == before
"""
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=ROOT)


def test_surf_is_stepped_beside_the_ocean_that_drives_it(tmp_path, request):
    expected = contents(bake(beach(), tmp_path / "alone").folder)
    request.getfixturevalue("no_solving_here")
    told = []
    shared = bake(beach(), tmp_path / "shared", 3, watch=told.append)
    assert not differing(contents(shared.folder), expected)
    awaited = [done.spin_up_label == "Starting the surf" for done in told]
    assert awaited[0] and not awaited[-1] and awaited == sorted(awaited, reverse=True)


@pytest.mark.parametrize("loop", [False, True])
def test_surf_is_drawn_from_snapshots_without_stepping(tmp_path, monkeypatch, loop):
    shot = beach(loop=loop)
    expected = contents(bake(shot, tmp_path / "alone").folder)
    waves = ShotSolver(shot)
    with reuse.begin_cache(tmp_path / "shared", "Sea", "me", waves) as cache:
        lead = scheduler.Scheduler(waves, cache)
        for frame in shot.frames.stored:
            lead.lead(lead.stages[-1], frame)
    assert not list(cache.folder.glob("*.exr"))
    monkeypatch.setattr(Flow, "step", lambda _: pytest.fail("it stepped"))
    assert not differing(contents(bake(shot, tmp_path / "shared").folder), expected)


@pytest.mark.parametrize("python", ["", "/missing/python3", "/bin/false"])
def test_without_workers_it_falls_back(alone, tmp_path, monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    assert not differing(contents(bake(sea_with_wake(), tmp_path, 2).folder), alone)


@linux
def test_the_work_of_killed_workers_is_taken_over(alone, tmp_path):
    killed = set()

    def kill(done):
        if done.is_waiting and (done.fraction > 0.2 or not killed):
            for worker in workers_on(tmp_path)[:1]:
                os.kill(worker, signal.SIGKILL)
                killed.add(worker)

    assert not differing(contents(bake(sea_with_wake(), tmp_path, 2, watch=kill).folder), alone)
    assert killed


@linux
def test_no_worker_outlives_a_cancel(tmp_path):
    steps = bake_steps(sea_with_wake(), tmp_path, 3)
    next(steps)
    wait_until(lambda: len(workers_on(tmp_path)) == 3)
    steps.close()
    assert not workers_on(tmp_path)


@linux
def test_no_worker_outlives_a_killed_parent(tmp_path):
    archive.save(tmp_path / "shot", beach(frames=3000))
    script = ROOT / "tests/support/shot_cases.py"
    command = [sys.executable, script, tmp_path / "shot", tmp_path / "cache", "2"]
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)}) as parent:
        try:
            wait_until(lambda: any(tmp_path.rglob("*.exr")))
            assert len(workers_on(tmp_path)) == 2
        finally:
            parent.kill()
    wait_until(lambda: not workers_on(tmp_path), seconds=5)


@linux
def test_a_workers_refusal_reaches_the_artist(tmp_path):
    import resource

    steps = bake_steps(sea_with_wake(), tmp_path, 1)
    next(steps)
    wait_until(lambda: workers_on(tmp_path))
    resource.prlimit(*workers_on(tmp_path), resource.RLIMIT_FSIZE, (1000, 1000))
    with pytest.raises(UserError, match=f"Cannot write to .{tmp_path}.*make room"):
        wait_until(lambda: not next(steps))
    assert not workers_on(tmp_path)
