"""There is one wait for the compiler, a person is told of it, and Numba's private names may go."""

import gc
import os
import shutil
import subprocess
import sys
from collections import namedtuple

import numba
import numpy as np
import pytest
from reach import find_kernels
from scipy.cluster.hierarchy import linkage

import ecsim
from ecsim.engine.covers import llvm, simd
from ecsim.engine.covers.simd import LANES, lane_sum, load
from ecsim.support import code_cache, compiler, kernels
from ecsim.support.kernels import Intrinsic, is_undecided, kernel, set_compiling
from tools import ROOT

BLOCK = np.arange(2.0 * LANES).reshape(2, LANES)


def add_row(block):
    return lane_sum(load(block, 1))


def first(values):
    return values[0]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache, for kernels that are compiled at once."""
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    set_compiling("always")
    return tmp_path


def hide_module(patch, name):
    """Make a module of `numba.core` impossible to import, and forget ours that did."""
    patch.delattr(numba.core, name)
    patch.setitem(sys.modules, f"numba.core.{name}", None)
    for ours in (code_cache, llvm):
        patch.delitem(sys.modules, ours.__name__)


def drop_option(patch, name):
    """Make Numba refuse an option, as it refuses any that it does not know."""
    njit = numba.njit

    def without(*args, **options):
        return njit(
            *args, **{key + "_gone" * (key == name): value for key, value in options.items()}
        )

    patch.setattr(numba, "njit", without)


def ignore_cache_attribute(patch):
    dispatcher = type(numba.njit(first))
    unused = property(lambda _: numba.core.caching.NullCache(), lambda *_: None)
    patch.setattr(dispatcher, "_cache", unused, raising=False)


CACHE_LOSSES = {
    "caching": lambda patch: hide_module(patch, "caching"),
    "serialize.dumps": lambda patch: patch.setattr(code_cache, "serialize", object()),
    "config": lambda patch: patch.setattr(code_cache, "config", object()),
    "_Intrinsic": lambda patch: patch.setattr(code_cache.numba.core, "extending", object()),
    "_index_key": lambda patch: patch.delattr(numba.core.caching.Cache, "_index_key"),
    "_cache_file": lambda patch: patch.setattr(
        numba.core.caching.Cache, "__init__", lambda self, _: setattr(self, "_cache_path", "")
    ),
    "_cache": ignore_cache_attribute,
}


@pytest.mark.parametrize("lose", CACHE_LOSSES.values(), ids=CACHE_LOSSES)
def test_without_a_name_of_numbas_cache_nothing_is_stored(lose, cache, monkeypatch):
    numba.njit(first)((1,))  # Numba has imported what it needs itself
    lose(monkeypatch)
    assert kernel(first)((7,)) == 7
    assert list(cache.rglob("*.nb?")) == []


CODE_LOSSES = {
    **{
        name: lambda patch, name=name: drop_option(patch, name)
        for name in ("_nrt", "forceinline", "no_cfunc_wrapper", "no_cpython_wrapper")
    },
    "cgutils": lambda patch: hide_module(patch, "cgutils"),
    "make_array": lambda patch: patch.setattr(llvm, "_address", lambda context, *_: context.gone),
}


@pytest.mark.parametrize("lose", CODE_LOSSES.values(), ids=CODE_LOSSES)
def test_without_a_name_of_numbas_compiler_the_plain_form_runs(lose, cache, monkeypatch):
    numba.njit(first)((1,))
    lose(monkeypatch)
    kernels._warn_of_plain_form.cache_clear()
    loop = kernel(add_row)
    with pytest.warns(UserWarning, match="a slower form is used"):
        assert loop(BLOCK) == BLOCK[1].sum()
    assert loop(2 * BLOCK) == 2 * BLOCK[1].sum() and len(loop.plain.signatures) == 1


def test_every_operation_on_lanes_has_a_plain_form():
    given = {"block": BLOCK.copy(), "row": np.uint32(1), "number": 3.0, "weight": 0.5}
    given |= {"lanes": BLOCK[0], "total": BLOCK[0], "first": BLOCK[1] % 7, "second": BLOCK[1] % 5}
    for operation in (each for each in vars(simd).values() if isinstance(each, Intrinsic)):
        code = operation.interpreted.__code__
        args = [given[name] for name in code.co_varnames[: code.co_argcount]]
        np.testing.assert_array_equal(operation.plain(*args), operation(*args))


def count_and_fail(counts):
    counts[0] += 1
    raise KeyError("from the kernel")


def test_an_error_in_a_running_kernel_does_not_run_it_again(cache):
    counts = np.zeros(1)
    with pytest.raises(KeyError, match="from the kernel"):
        kernel(count_and_fail)(counts)
    assert counts[0] == 1


ZIPPED = """
import numpy as np
from ecsim.engine.covers import simd
result = simd.new_block(1)
simd.multiply(simd.diagonal(np.array([3.0])), simd.new_block(1) + 2, result)
print(".zip" in simd.__file__, result[0, 0])
"""


def test_a_zipped_install_compiles_covers_and_caches_them(tmp_path):
    shutil.copytree(ROOT / "ecsim", tmp_path / "copy/ecsim", ignore=lambda *_: ["__pycache__"])
    archive = shutil.make_archive(str(tmp_path / "install"), "zip", tmp_path / "copy")
    folders = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    settings = os.environ | folders | {"ECSIM_COMPILE": "always", "PYTHONPATH": archive}
    done = subprocess.run(
        [sys.executable, "-c", ZIPPED], cwd=tmp_path, env=settings, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("True 6.0\n", "")
    assert len(list((tmp_path / "cache").rglob("multiply-*.nbc"))) == 1


def test_noted_types_are_numbas():
    grid, frozen = np.zeros((4, 4), np.uint8), np.broadcast_to(1.0, 3)
    pair = namedtuple("Pair", "a b")
    arrays = grid, grid.T, grid[::2], grid[:1], frozen, grid > 0
    for value in (*arrays, 1, 0.5, True, None, np.int32(1), (), (1, 2), pair(grid, (1, 0.5))):
        assert compiler.to_numba_type(kernels._note_type(value)) == numba.typeof(value)


def count_versions():
    forms = (vars(each).get("compiled") for each in find_kernels().values())
    return sum(len(form.signatures) for form in forms if form)


@pytest.mark.parametrize("kind", ["covers", "trees", "runs"])
def test_after_the_change_to_compiled_code_the_same_call_compiles_nothing(kind, monkeypatch):
    rng = np.random.default_rng(0)
    covers = [[set(np.flatnonzero(rng.random(600) < 0.4)) for _ in range(30)] for _ in "ab"]
    trees = [linkage(rng.random((600, 2)), "average") for _ in "ab"]
    runs = rng.integers(0, 12, (30, 600))
    work = {
        "covers": lambda: ecsim.element_sim(*([*cover, set(range(600))] for cover in covers)),
        "trees": lambda: ecsim.element_sim(*map(ecsim.Clustering.from_linkage, trees)),
        "runs": lambda: ecsim.consistency(runs),
    }[kind]
    for each in find_kernels().values():
        monkeypatch.delitem(vars(each), "compiled", raising=False)
    monkeypatch.setitem(kernels._STEPS, "auto", 20_000 if kind == "runs" else 300_000)
    set_compiling("auto")
    work()
    versions = count_versions()
    assert versions and not is_undecided()
    work()
    assert count_versions() == versions


@pytest.mark.parametrize(
    ("watched", "folder", "lines"), [(True, "", 1), (False, "", 0), (True, "nbs/support", 0)]
)
def test_a_person_is_told_of_the_wait_once(watched, folder, lines, cache, monkeypatch, capsys):
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: watched)
    monkeypatch.setattr(compiler._Listener, "last_end", -np.inf)
    monkeypatch.chdir(ROOT / folder)
    assert [kernel(first)((1,)), kernel(first)((0.5,))] == [1, 0.5]
    assert capsys.readouterr().err.splitlines() == [compiler._NOTICE] * lines
    monkeypatch.setattr(compiler._Listener, "last_end", -np.inf)
    assert kernel(first)((1,)) == 1  # from the cache
    assert capsys.readouterr().err == "" and gc.isenabled()
