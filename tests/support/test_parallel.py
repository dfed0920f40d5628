"""Processes give what this one gives, a death names its task, and no worker outlives its parent."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, CancelledError

import numpy as np
import psutil
import pytest
from joblib.externals.loky import ProcessPoolExecutor

from ecsim.support import parallel
from ecsim.support.parallel import Workers
from tools import ROOT


def on_processes(job, tasks, **options):
    return list(Workers(2).distribute(job, tasks, "Testing", processes=True, **options))


def test_large_arrays_reach_the_workers_whole_and_are_not_copied():
    numbers = np.arange(2**21 + 3)
    columns = np.asfortranarray(numbers[:-3].reshape(-1, 4))
    arrays = [numbers.astype(np.uint8), numbers / 7, columns, numbers[::3], numbers[:5]]

    def fetch(at):
        base = arrays[at]
        while base is not None and not isinstance(base, np.memmap):
            base = getattr(base, "base", None)
        return arrays[at], base is not None and arrays[at].flags.aligned, os.getpid()

    copies, mapped, makers = zip(*on_processes(fetch, range(5)), strict=True)
    assert all(map(np.array_equal, arrays, copies)) and os.getpid() not in makers
    assert all(mapped[:3]) or os.name == "nt"


def test_work_that_cannot_be_sent_is_done_here():
    lock, here = threading.Lock(), os.getpid()
    assert on_processes(lambda task: (lock and task, os.getpid()), [1, 2]) == [(1, here), (2, here)]
    assert on_processes(bool, [0, 1, lock, 0]) == [False, True, True, False]


def test_slow_work_moves_to_processes_by_itself(monkeypatch):
    monkeypatch.setattr(parallel, "thread_count", lambda _: 2)

    def stayed():
        makers = Workers().distribute(lambda _: os.getpid(), range(3), "", processes=True)
        return [maker == os.getpid() for maker in makers]

    assert stayed() == [True, True, True]
    monkeypatch.setattr(parallel, "_TRIAL_SECONDS", -1)
    monkeypatch.setattr(parallel, "_WORTH_PROCESSES", -1)
    assert stayed() == [True, False, False]


def test_a_task_that_kills_its_process_is_named_and_the_next_call_works():
    with pytest.raises(RuntimeError, match=r"died during (task \d or )?task 5\b"):
        on_processes(lambda n: n == 5 and os._exit(1), range(9), describe="task {}".format)
    assert on_processes(abs, [-1, -2]) == [1, 2]


def test_no_task_is_blamed_for_a_pool_that_was_broken_before():
    with ProcessPoolExecutor(1) as pool:
        pool.submit(os._exit, 1).exception()
        with pytest.raises(BrokenExecutor):
            list(Workers(executor=pool).distribute(abs, [1, 2], ""))


@pytest.mark.parametrize("killer", range(6))
def test_tasks_that_are_lost_beside_a_killer_are_not_blamed(killer):
    submitted = []

    class Remote:
        """A future that is lost as long as the killer is out."""

        def __init__(self, task, failed):
            self.task, self.cancel = task, lambda: submitted.remove(task)
            submitted.extend({task} - {*submitted})

        def result(self):
            if killer in submitted:
                raise CancelledError
            return self.task

    results = []
    with pytest.raises(parallel._WorkerDiedError) as caught:
        results.extend(parallel._run_in_order(Remote, range(6), 4, (CancelledError,)))
    assert caught.value.args == (killer,) and results == list(range(killer))


PARENT = """
import os, sys, time
from concurrent.futures import ProcessPoolExecutor
from ecsim.support.parallel import Workers

def job(task):
    os.write(1, b"started\\n")
    time.sleep(60)

pool = ProcessPoolExecutor(2) if sys.argv[1] == "given" else None
list(Workers(2, executor=pool).distribute(job, range(4), "", processes=True))
"""


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_ends_the_workers_while_tasks_wait():
    def job(task):
        time.sleep(60 * (task > 0))
        return os.getpid()

    results = Workers(2).distribute(job, range(40), "", processes=True)
    worker = psutil.Process(next(results))
    with pytest.raises(KeyboardInterrupt):
        results.throw(KeyboardInterrupt())
    assert not is_alive(worker)


@pytest.mark.skipif(sys.platform != "linux", reason="the given pool has to fork")
@pytest.mark.parametrize("pool", ["own", "given"])
def test_the_workers_end_when_their_parent_is_killed(pool, tmp_path):
    command, env = [sys.executable, "-c", PARENT, pool], os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, cwd=ROOT, env=env, stdout=subprocess.PIPE) as parent:
        try:
            assert [parent.stdout.readline() for _ in range(2)] == [b"started\n"] * 2
            children = psutil.Process(parent.pid).children(recursive=True)
            assert len(children) >= 2 and list(tmp_path.glob("ecsim-*"))
        finally:
            parent.kill()
    for _ in range(300):
        if children := list(filter(is_alive, children)):
            time.sleep(0.1)
    for survivor in children:
        survivor.kill()
    assert not children and not list(tmp_path.glob("ecsim-*"))
