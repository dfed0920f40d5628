"""Interpreted kernels and their twins give what compiled kernels give."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from copies import noisy_copies, with_gaps, with_singletons
from kinds import KINDS, dendrogram
from reach import find_kernels

import ecsim
from ecsim.support import kernels
from ecsim.support.kernels import is_undecided, kernel, set_compiling
from ecsim.support.parallel import Workers
from tools import ROOT


@kernel
def arithmetic(small, words, flags):
    first, second = small[0]
    total = 0
    for value in small[1]:
        total += value * value
    mixed = (np.uint64(words[0]) ^ words[1]) * np.uint64(0x9E3779B97F4A7C15)
    whole = (first * second, small[1, 0] << 9, total, small[0, 0] - 201, words[0] + words[0])
    casts = (np.uint32(0 - first), np.int8(first), np.int64(mixed), mixed >> np.uint64(60))
    return whole, casts, (first / (second - second), flags[0] + flags[0], ~flags[0], -7 // 2)


@pytest.mark.kernels
def test_arithmetic_is_numbas():
    args = np.full((2, 2), 200, np.uint8), np.array([2**32 - 1, 5], np.uint32), np.array([True])
    compiled = arithmetic.compiled(*args)
    set_compiling("never")
    assert arithmetic(*args) == compiled
    assert compiled[0] == (40_000, 102_400, 80_000, -1, 2**33 - 2)


@kernel
def count_then_log(counts, times, x):
    done = 0
    while done < times:
        counts[done % 2] += 1
        done += 1
    return math.log(x)


@pytest.mark.kernels
@pytest.mark.parametrize(("times", "x", "expected"), [(10**4, 1.0, 0.0), (10, 0.0, -math.inf)])
def test_a_call_that_python_cannot_finish_starts_again(monkeypatch, times, x, expected):
    monkeypatch.setitem(kernels._STEPS, "auto", 2000)
    set_compiling("auto")
    counts = np.zeros(2, np.int64)
    assert count_then_log(counts, 4, 1.0) == 0 and is_undecided()
    assert count_then_log(counts, times, x) == expected and not is_undecided()
    assert counts.tolist() == [2 + times // 2] * 2


def test_many_small_calls_end_in_compiled_code(monkeypatch):
    monkeypatch.setitem(kernels._STEPS, "auto", 50_000)
    changes = []
    for n_jobs in (1, 3):
        set_compiling("auto")

        def work(_):
            ecsim.ari(np.arange(100) % 3, np.arange(100) % 4)
            return is_undecided()

        changes.append(list(Workers(n_jobs).map(work, range(200), "")).index(False))
    assert 0 < changes[0] == changes[1]


def test_a_kernel_is_pickled_by_name():
    some = next(iter(find_kernels().values()))
    assert pickle.loads(pickle.dumps(some)) is some


def tour(folder):
    """Results for every pair of kinds, every sort of label, and ensembles with gaps."""
    rng = np.random.default_rng(0)
    clusterings = [kind(rng, 25)[0] for kind in KINDS]
    for place, a in enumerate(clusterings):
        for b in clusterings[place:]:
            yield ecsim.element_scores(a, b)
        yield list(ecsim.compare(a, clusterings[1]).values())
    yield ecsim.element_scores(dendrogram(rng, 60)[0], dendrogram(rng, 60)[0])
    yield ecsim.similarity_matrix(clusterings * 2)
    a, b = rng.integers(0, 20, (2, 300))
    rare = np.where(np.arange(300) == 1, 70, a)  # a sample of the labels misses the largest
    for labels in (a.astype(np.int8), a * 10**12, a.astype(float), a.astype(str), a + 999, rare):
        yield list(ecsim.compare(labels, b).values())
        yield ecsim.element_scores(labels, b)
    runs = noisy_copies(rng, np.arange(200) % 18, 14, 0.2)
    runs = with_gaps(rng, with_singletons(rng, runs, 0.05), 0.1)
    yield ecsim.consistency(runs, weights=np.arange(14) % 3, missing="drop")
    yield ecsim.similarity_matrix(runs, missing="drop")
    yield ecsim.consensus(runs, missing="singleton").sizes
    many = with_gaps(rng, noisy_copies(rng, np.arange(200) // 2, 5, 0.2), 0.1)
    yield ecsim.consistency(many, missing="drop")
    for each in runs, many:
        yield ecsim.similarity_matrix(each, measure="nmi", missing="drop")
    rows = "".join(f'"cell {i}",type {label}\n' for i, label in enumerate(a))
    (folder / "a.csv").write_text(f"cell,cluster\n{rows}")
    yield ecsim.element_scores(ecsim.read(folder / "a.csv"), b, align="position")


@pytest.mark.kernels
def test_all_forms_agree(monkeypatch, tmp_path):
    set_compiling("always")
    compiled = list(tour(tmp_path))
    twins = {each.fallback for each in find_kernels().values() if each.fallback}
    run, seen = kernels._run, set()
    monkeypatch.setattr(kernels, "_run", lambda f, *args: (seen.add(f), run(f, *args))[1])
    monkeypatch.setitem(kernels._STEPS, "auto", 1e12)
    for when in ("auto", "never"):
        set_compiling(when)
        for ours, expected in zip(tour(tmp_path), compiled, strict=True):
            np.testing.assert_allclose(ours, expected, rtol=1e-12, atol=1e-12)
        assert when == "never" or is_undecided(), "Python could not run one of the kernels"
    assert {twin.__name__ for twin in twins - seen} == set(), "the tour must reach every twin"


SMALL_WORK = """
import sys, numpy as np, ecsim
from ecsim.cli.main import main
rng = np.random.default_rng(0)
a, b = rng.integers(0, 12, (2, 3000))
ecsim.element_scores(list("xxxyyy"), [{0, 1, 2}, {2, 3, 4, 5}])
ecsim.compare(a, b.astype(str))
str(ecsim.explain(a, b))
ecsim.compare([set(range(60)), set(range(40, 100))], [set(range(30)), set(range(20, 100))])
ecsim.consistency(rng.integers(0, 8, (30, 1000)))
ecsim.similarity_matrix(rng.integers(0, 8, (30, 1000)))
chain = [[0, 1, 1, 2]] + [[k + 1, 199 + k, k + 1, k + 2] for k in range(1, 199)]
tree = ecsim.Clustering.from_linkage(chain)
ecsim.element_sim(tree, tree, r=(1, 2))
ecsim.element_sim(tree, ecsim.Clustering.from_matrix(rng.dirichlet([1] * 4, 200)))
for name, labels in zip(sys.argv[1:], (a, b)):
    with open(name, "w") as file:
        file.write("cell,cluster\\n")
        file.writelines(f"AAACCTGAGC{i}-1,{x}\\n" for i, x in enumerate(labels))
assert not main(["compare", *sys.argv[1:]])
assert "numba" not in sys.modules
"""


def test_small_work_needs_no_numba(tmp_path, monkeypatch):
    monkeypatch.delenv("ECSIM_COMPILE", raising=False)
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    subprocess.run([sys.executable, "-c", SMALL_WORK, *files], cwd=ROOT, check=True)


STEPPING = """
import linecache, sys, ecsim
lines = set()
def trace(frame, event, arg):
    if frame.f_code.co_name == "multiply":
        lines.add(linecache.getline(frame.f_code.co_filename, frame.f_lineno).strip())
        return trace
sys.settrace(trace)
print(ecsim.element_sim(list("xxxyyy"), [{0, 1, 2}, {2, 3, 4, 5}]), *lines, sep="\\n")
"""


def test_without_the_jit_a_debugger_steps_through_simd_kernels(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    printed = subprocess.check_output([sys.executable, "-c", STEPPING], cwd=ROOT, text=True)
    value, *lines = printed.splitlines()
    expected = ecsim.element_sim(list("xxxyyy"), [{0, 1, 2}, {2, 3, 4, 5}])
    assert float(value) == pytest.approx(expected, abs=1e-12)
    assert "store(result, row, total)" in lines
