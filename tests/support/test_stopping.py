"""Ctrl-C returns at once, and tasks on other threads end at their next kernel."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from kinds import cover

import ecsim
from ecsim.engine.runs import tiles
from ecsim.support.kernels import Abandoned, call_interruptibly, kernel, set_compiling
from ecsim.support.parallel import Workers
from tools import ROOT


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


class LongTask:
    """Its first call presses Ctrl-C, waits for the caller to get it, and goes on with `work`."""

    def __init__(self, work):
        self.work, self.first, self.stopped = work, threading.Lock(), threading.Event()
        self.returned = threading.Event()

    def __call__(self, *args):
        if not self.first.acquire(blocking=False):
            return self.work(*args)
        time.sleep(0.1)  # until the caller is waiting for a result
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        assert self.returned.wait(20)
        try:
            return self.work(*args)
        except Abandoned:
            self.stopped.set()
            raise

    def check(self, call):
        with pytest.raises(KeyboardInterrupt):
            call()
        self.returned.set()
        assert self.stopped.wait(20)


@pytest.mark.parametrize("on_executor", [False, True])
def test_an_ensemble_of_covers_stops_within_a_pair(rng, monkeypatch, on_executor):
    runs = [cover(rng, 400)[0] for _ in range(16)]
    monkeypatch.setattr(tiles, "pair_scores", task := LongTask(tiles.pair_scores))
    with ThreadPoolExecutor(2) as pool:
        executor = pool if on_executor else None
        task.check(lambda: ecsim.consistency(runs, n_jobs=2, executor=executor))


def test_a_task_inside_a_task_stops_too():
    task = LongTask(lambda _: ecsim.ari(np.arange(9) % 2, np.arange(9) % 3))
    task.check(lambda: Workers(2).run(lambda _: Workers(2).run(task, [0, 1], ""), [0, 1], ""))


DURING_IMPORT = """
import os, signal, sys, numpy as np, ecsim
signal.signal(signal.SIGINT, signal.default_int_handler)
pressed = []
def press(event, args):
    if event == "import" and args[0] == "numba.core.cpu" and not pressed:
        pressed.append(True)
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(press)
labels = np.arange(10**6) % 3
try:
    ecsim.ari(labels, labels)
except KeyboardInterrupt:
    print(ecsim.ari(labels, labels))
"""


def test_ctrl_c_while_numba_loads_leaves_it_usable():
    assert float(subprocess.check_output([sys.executable, "-c", DURING_IMPORT], cwd=ROOT)) == 1


def test_a_loop_that_cannot_be_cut_is_left_behind():
    def stop():
        raise Abandoned

    task = LongTask(stop)
    task.check(lambda: call_interruptibly(task))


@kernel
def two_arrays(n):
    return np.zeros(n), np.zeros(n, np.int32)


def test_ctrl_c_while_a_kernel_hands_back_its_result():
    set_compiling("always")
    two_arrays(1)

    def press(frame, event, arg):
        if event == "call" and frame.f_code.co_name == "_numba_unpickle":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sys.setprofile(press)
        try:
            two_arrays(1)
        finally:
            sys.setprofile(None)
