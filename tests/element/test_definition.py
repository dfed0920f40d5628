"""Every route against the dense definition, over all pairs of kinds."""

import itertools
import zlib

import numpy as np
import pytest
from kinds import KINDS, cover, dendrogram, partition
from literal import element as literal
from numpy.testing import assert_allclose, assert_array_equal

import ecsim
from ecsim import Clustering
from ecsim.engine.contingency import PartitionFactor
from ecsim.engine.covers.layout import CoverLayout
from ecsim.engine.routes import plan
from ecsim.engine.trees.affinity import ForestLayout

pytestmark = pytest.mark.kernels
PAIRS = list(itertools.combinations_with_replacement(KINDS, 2))


def seeded(*kinds):
    return np.random.default_rng(zlib.crc32(" ".join(kind.__name__ for kind in kinds).encode()))


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_scores_equal_the_definition(first, second):
    rng = seeded(first, second)
    for alpha, r in itertools.product([0.01, 0.5, 0.9, 0.99], [-30, 1, 30, None]):
        n = int(rng.integers(2, 24))
        r_a, r_b = rng.uniform(-30, 30, 2) if r is None else (r, r)
        (a, dense_a), (b, dense_b) = first(rng, n), second(rng, n)
        expected = literal.scores(dense_a(r_a), dense_b(r_b), alpha)

        scores = ecsim.element_scores(a, b, alpha=alpha, r=(r_a, r_b))
        assert_allclose(scores, expected, rtol=0, atol=1e-10)
        assert scores.dtype == np.float64 and scores.min() >= 0 and scores.max() <= 1
        swapped = ecsim.element_sim(b, a, alpha=alpha, r=(r_b, r_a))
        assert swapped == pytest.approx(expected.mean(), abs=1e-10)


@pytest.mark.parametrize("kind", KINDS)
def test_steps_equal_the_definition(kind):
    rng = seeded(kind)
    for r in (-30, 0, 2.5, 30):
        c, dense = kind(rng, int(rng.integers(2, 20)))
        graph, affinity = literal.element_graph(dense(r)), literal.affinity(dense(r), 0.7)
        affiliation = ecsim.affiliation(c, r=r).toarray()
        assert_allclose(affiliation.sum(axis=1), dense(r).sum(axis=1), rtol=1e-12)
        assert_allclose(literal.element_graph(affiliation), graph, atol=1e-12)
        assert_allclose(ecsim.element_graph(c, r=r).toarray(), graph, atol=1e-12)
        assert_allclose(ecsim.affinity(c, alpha=0.7, r=r), affinity, atol=1e-10)
        picked = ecsim.affinity(c, alpha=0.7, r=r, rows=[1, 0, -1])
        assert_allclose(picked, affinity[[1, 0, -1]], atol=1e-10)


def test_a_few_rows_of_a_large_cover(rng):
    sets = [set(rng.choice(150, 3).tolist()) for _ in range(250)]
    rows = ecsim.affinity(Clustering.from_clusters(sets, elements=range(150)), rows=[7])
    assert_allclose(rows, literal.affinity(literal.from_clusters(sets, 150))[[7]], atol=1e-10)


@pytest.mark.parametrize("kind", KINDS)
def test_a_clustering_scores_exactly_one_against_itself(kind):
    rng = seeded(kind)
    for alpha, r in [(0.01, 30), (0.9, 1), (0.99, -30)]:
        c, _ = kind(rng, 30)
        assert ecsim.element_sim(c, c, alpha=alpha, r=r) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_names_and_order_of_elements_do_not_matter(kind):
    rng = seeded(kind)
    (a, _), (b, dense) = kind(rng, 15), cover(rng, 15)
    order, weights = rng.permutation(15), dense(0)
    shuffled = Clustering.from_matrix(weights[order][:, ::-1], elements=order)
    named = a.restrict(range(15))
    expected = ecsim.element_scores(a, b)
    assert_allclose(ecsim.element_scores(named, shuffled), expected, atol=1e-12)
    assert_allclose(ecsim.element_scores(shuffled, named), expected[order], atol=1e-12)


@pytest.mark.parametrize(
    ("first", "second"),
    list(itertools.combinations_with_replacement([partition, cover, dendrogram], 2)),
)
def test_results_do_not_depend_on_n_jobs(first, second):
    rng = seeded(first, second)
    (a, _), (b, _) = first(rng, 3000), second(rng, 3000)
    assert_array_equal(ecsim.element_scores(a, b, n_jobs=1), ecsim.element_scores(a, b, n_jobs=3))


@pytest.mark.parametrize("k", [1, 2, 40, 70, 300])
def test_partitions_with_any_number_of_clusters(rng, k):
    a, b = rng.integers(0, k, 300), rng.integers(0, k, 300)
    expected = literal.scores(literal.from_labels(a.tolist()), literal.from_labels(b.tolist()))
    assert_allclose(ecsim.element_scores(a, b), expected, atol=1e-12)
    for spelled in (a, a * 1000, a * 10**14 - 5, a.astype(str), a.astype(float), a.tolist()):
        assert ecsim.element_sim(spelled, b) == pytest.approx(expected.mean(), abs=1e-12)


def test_a_rare_large_label_that_the_sample_misses():
    a = np.zeros(5000, dtype=int)
    a[1] = 37
    expected = (4999**2 / 5000 + 1 / 5000) / 5000
    assert ecsim.element_sim(a, np.zeros(5000, dtype=int)) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    ("clustering", "layout"),
    [
        (Clustering.from_clusters([{0, 1}, {2}]), PartitionFactor),
        (Clustering.from_matrix(np.eye(3)), PartitionFactor),
        (Clustering.from_levels([[0, 0, 1]]), PartitionFactor),
        (Clustering.from_clusters([{0, 1, 2}, {0, 1}]), ForestLayout),
        (Clustering.from_levels([[0, 0, 0], [0, 0, 1]]), ForestLayout),
        (Clustering.from_hierarchy({"up": [0, 1], "down": [0]}, [("up", "down")]), ForestLayout),
        (Clustering.from_levels([[0, 1, 1], [0, 0, 1]]), CoverLayout),
    ],
)
def test_the_structure_chooses_the_route(clustering, layout):
    assert isinstance(plan(clustering._arrays).layout, layout)
