"""Every pair route and the estimate keep to the memory limit, and hear Ctrl-C soon."""

import tracemalloc
from functools import partial

import numpy as np
import pytest

import ecsim
from benchmarks import shapes
from ecsim.engine.covers import elimination, iteration, simd
from ecsim.engine.covers import scores as cover_scores

PAIRS = [
    (shapes.dendrogram, shapes.dendrogram, 12_000),
    (shapes.nested_levels, shapes.partition, 30_000),
    (shapes.few_clusters, shapes.dendrogram, 6_000),
    (shapes.many_components, shapes.many_components, 10_000),
    (shapes.dense_core, shapes.dense_core, 4_000),
    (shapes.crossing_levels, shapes.crossing_levels, 10_000),
    (shapes.soft, shapes.soft, 4_000),
    (shapes.ontology, shapes.ontology, 1_600),
]
WORKS = {
    "exact": partial(ecsim.element_sim, n_jobs=4),
    "estimate": partial(ecsim.estimate_element_sim, samples=128, n_jobs=4),
}


def traced(work):
    """The result of `work`, or None if it is refused; and the most bytes that it took."""
    tracemalloc.start()
    try:
        return float(work()), tracemalloc.get_traced_memory()[1]
    except ecsim.TooLargeError:
        return None, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("work", WORKS)
@pytest.mark.parametrize(("first", "second", "n"), PAIRS)
def test_the_peak_stays_under_the_limit(rng, monkeypatch, first, second, n, work):
    """From a limit that must be refused up to the first that is not, which is not far too high."""
    call = partial(WORKS[work], first(rng, n), second(rng, n))
    expected = float(call())
    for limit in 1e6 * 1.25 ** np.arange(25):
        monkeypatch.setenv("ECSIM_MEMORY_GB", str(limit / 1e9))
        value, peak = traced(call)
        assert peak <= limit
        if value is not None:
            break
    assert value == expected
    assert 1e6 < limit < 6 * peak


def test_long_work_is_cut_without_changing_the_result(rng, monkeypatch):
    """Ctrl-C is heard between two calls. Here they are as short as they can be."""
    a, b = shapes.ontology(rng, 400), shapes.dense_core(rng, 400)
    monkeypatch.setattr("ecsim.engine.covers.affinity._SMALL", (0, 0))
    expected = [float(work(a, b)) for work in WORKS.values()]
    monkeypatch.setattr(simd, "_TASK_PRODUCTS", 500)
    monkeypatch.setattr(iteration, "_CALL_ENTRIES", 500)
    monkeypatch.setattr(elimination, "_CALL_PRODUCTS", 500)
    monkeypatch.setattr(cover_scores, "_TASK_STEPS", (1, 1))
    found = [float(work(a, b)) for work in WORKS.values()]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-13)
