"""The cache of machine code never gives old or damaged code, and never stops a call."""

import errno
import importlib
import os
import subprocess
import sys
from collections import namedtuple

import numpy as np
import pytest

from ecsim.support.kernels import kernel, set_compiling
from tools import ROOT

CALLER = """
from cached_callee import STEP, Point, shift
from ecsim.support.kernels import kernel

@kernel
def move(point):
    return shift(point.x) + STEP
"""
CALLEE = """
from collections import namedtuple
from ecsim.support.kernels import kernel

Point, STEP, SCALE = namedtuple("Point", "x y"), 100, 2

@kernel
def shift(x):
    return SCALE * x + 10
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Write the two modules and import them afresh. Gives `move(Point(1, 3))` and its misses."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    set_compiling("always")

    def installed(callee=CALLEE):
        (tmp_path / "cached_caller.py").write_text(CALLER)
        (tmp_path / "cached_callee.py").write_text(callee)
        importlib.invalidate_caches()
        try:
            module = importlib.import_module("cached_caller")
            return module.move(module.Point(1, 3)), len(module.move.compiled.stats.cache_misses)
        finally:
            del sys.modules["cached_caller"], sys.modules["cached_callee"]

    return installed


def test_code_is_compiled_again_only_when_it_would_differ(install):
    assert install() == (112, 1)
    assert install(f"# A new comment.\nUNUSED = 1\n{CALLEE}") == (112, 0)
    assert install(CALLEE.replace("+ 10", "+ 20")) == (122, 1)
    assert install(CALLEE.replace("100, 2", "200, 2")) == (212, 1)
    assert install(CALLEE.replace("100, 2", "100, 5")) == (115, 1)
    assert install(CALLEE.replace("x y", "y x")) == (116, 1)
    assert install() == (112, 0)


def test_a_damaged_file_is_replaced(install, tmp_path):
    install()
    for file in tmp_path.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:-9] + bytes(9))
    assert [install(), install()] == [(112, 1), (112, 0)]


def test_a_full_disk_costs_only_the_cache(install, tmp_path, monkeypatch):
    def run_out_of_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", run_out_of_space)
    assert install() == (112, 1)
    assert [file for file in (tmp_path / "cache").rglob("*") if file.is_file()] == []


def test_superseded_code_is_deleted_after_a_month(install, tmp_path):
    install()
    (old,) = tmp_path.rglob("move-*.nbc")
    os.utime(old, (0, 0))
    install(CALLEE.replace("100, 2", "200, 2"))
    assert not old.exists() and len(list(tmp_path.rglob("move-*.nbc"))) == 1


def test_two_processes_compile_at_once(install, tmp_path):
    install()
    code = "from cached_callee import *; import numpy as np; input(); shift(np.{}(3))"
    settings = os.environ | {"ECSIM_COMPILE": "always", "PYTHONPATH": str(ROOT)}
    start = {"cwd": tmp_path, "env": settings, "stdin": subprocess.PIPE, "bufsize": 0}
    kinds = ("float32", "int16")
    both = [subprocess.Popen([sys.executable, "-c", code.format(kind)], **start) for kind in kinds]
    for process in both:
        with process.stdin:
            process.stdin.write(b"\n")
    assert [process.wait() for process in both] == [0, 0]
    shift = importlib.import_module("cached_callee").shift
    del sys.modules["cached_callee"]
    assert (shift(np.float32(0.25)), shift(np.int16(4))) == (10.5, 18)
    assert len(shift.compiled.stats.cache_hits) == 2


def test_each_type_of_argument_gets_the_code_that_was_compiled_for_it(tmp_path, monkeypatch):
    """Numba 0.60 loses the first 40 bytes of a long tuple's description, and mixes these up."""
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    set_compiling("always")
    Pair = namedtuple("Pair", ["codes", "a_name_that_makes_the_description_long"])
    is_negative = kernel(lambda pair: pair.codes[0] < 0)
    pairs = [Pair(np.full(1, -1, np.int32).view(dtype), 0) for dtype in (np.int32, np.uint32)]
    assert [is_negative(pair) for pair in pairs * 200] == [True, False] * 200
