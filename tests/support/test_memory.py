"""The default memory limit, and tasks that keep to it together."""

import itertools
import subprocess
import sys
import threading
import time

import pytest

from ecsim.support import memory
from ecsim.support.memory import TooLargeError, hold_memory, memory_limit, require_memory
from ecsim.support.parallel import Workers
from tools import ROOT


@pytest.mark.parametrize(
    ("own", "files", "least"),
    [
        ("0::/", {"memory.max": "4000"}, 4000),
        ("0::/job/step", {"job/memory.max": "3000\n", "job/step/memory.max": "max\n"}, 3000),
        ("5:cpu:/a\n4:memory:/job", {"memory/job/memory.limit_in_bytes": "2000"}, 2000),
        ("5:cpu:/a\n0::/", {"a/memory.max": "1000", "memory.max": "max"}, None),
    ],
)
def test_the_limit_of_a_container_or_a_batch_job(tmp_path, own, files, least):
    for name, text in {"own": own, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert min(memory._read_group_limits(tmp_path / "own", tmp_path), default=None) == least


UNDER_ULIMIT = """
import resource, numpy as np, ecsim
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 10**9, resource.RLIM_INFINITY))
assert ecsim.affinity(np.arange(500) % 3).shape == (500, 500)
try:
    ecsim.affinity(np.arange(12_000) % 3)
except ecsim.TooLargeError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_default_heeds_ulimit(monkeypatch):
    monkeypatch.delenv("ECSIM_MEMORY_GB", raising=False)
    printed = subprocess.check_output([sys.executable, "-c", UNDER_ULIMIT], cwd=ROOT, text=True)
    assert "the limit is 0.7" in printed or "the limit is 0.8" in printed


@pytest.mark.parametrize("setting", ["much", "nan", "-1"])
def test_a_setting_that_is_no_size(monkeypatch, setting):
    monkeypatch.setenv("ECSIM_MEMORY_GB", setting)
    with pytest.raises(ValueError, match="ECSIM_MEMORY_GB must be a number"):
        memory_limit()


def test_what_is_held_counts_on_every_thread(monkeypatch):
    monkeypatch.setenv("ECSIM_MEMORY_GB", "1")
    with hold_memory(3e8) as hold_more:
        hold_more(3e8)
        with pytest.raises(TooLargeError, match=r"0\.5 GB of memory beside the 0\.6 GB in use"):
            Workers(2).run(lambda need: require_memory(need, "It", ""), [1e8, 5e8], "")
    require_memory(9e8, "It", "")


@pytest.mark.parametrize(("need", "at_once"), [(2e8, 4), (4e8, 2), (9e8, 1)])
def test_tasks_wait_for_room(monkeypatch, need, at_once):
    monkeypatch.setenv("ECSIM_MEMORY_GB", "1")
    running, seen = [], []
    arrived, together = itertools.count(), threading.Barrier(at_once, timeout=30)

    def work(task):
        require_memory(1.5e8, "A first step", "")
        running.append(task)
        require_memory(need, "A second step", "")
        if next(arrived):  # the first goes alone, to show how much a task needs
            together.wait()
        time.sleep(0.01)
        seen.append(len(running))
        running.remove(task)

    Workers(4).run(work, range(5), "")
    assert seen[0] == 1 and max(seen) == at_once
