"""Set-up shared by every test: compiled kernels, no screen, and the real data if present."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from reach import find_kernels

from ecsim.support.kernels import set_compiling

os.environ.setdefault("MPLBACKEND", "Agg")
COMPILE = os.environ.get("ECSIM_COMPILE", "always")
set_compiling(COMPILE)

DATA = Path(os.environ.get("ECSIM_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of real clusterings from other tools, whose terms keep them out of the project."""
    if not DATA.is_dir():
        pytest.skip("the real data files are absent; ECSIM_DATA names their folder")
    return DATA


@pytest.fixture(scope="session")
def program():
    """Find an outside program by any of its names. With ECSIM_NEED_PROGRAMS set, it must exist."""

    def find(*names):
        if found := next(filter(None, map(shutil.which, names)), None):
            return found
        stop = pytest.fail if os.environ.get("ECSIM_NEED_PROGRAMS") else pytest.skip
        stop(f"{names[0]} is not installed")

    return find


@pytest.fixture
def rng():
    return np.random.default_rng(2019)


@pytest.fixture(autouse=True)
def _choose_form_of_kernels():
    """With ECSIM_COMPILE=auto, each test starts as a new process does: interpreted."""
    set_compiling(COMPILE)


# With --every-kernel, a run fails unless its tests reach the compiled form of every kernel.
REACHED = set()


def pytest_addoption(parser):
    parser.addoption("--every-kernel", action="store_true", help="fail if a kernel is never run")


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    REACHED.update(getattr(node, "workeroutput", {}).get("kernels", ()))


def pytest_sessionfinish(session):
    if not session.config.getoption("every_kernel"):
        return
    kernels = find_kernels()
    REACHED.update(name for name, each in kernels.items() if {"compiled", "linked"} & {*vars(each)})
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["kernels"] = sorted(REACHED)
    elif missed := sorted(kernels.keys() - REACHED):
        print("\nNo test ran these kernels:", *missed, sep="\n  ")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
