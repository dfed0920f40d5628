"""The pair loop's short cuts, and sampled scores, against the dense definition."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from kinds import KINDS
from literal import element as literal

import ecsim
from ecsim import Clustering
from ecsim.engine import sampling
from ecsim.engine.covers import affinity, against_trees, iteration, simd
from ecsim.engine.routes import plan
from ecsim.support.parallel import Workers

pytestmark = pytest.mark.kernels


def crossing_levels(rng, n):
    place = rng.random(n)
    levels = [np.abs((place + rng.normal(0, 0.1, n)) * k).astype(int) for k in (2, 3, 7, 20)]
    return np.hstack([literal.from_labels(level.tolist()) for level in levels])


def some_weighted(rng, n):
    """Rows with the same clusters need not have the same values."""
    members = crossing_levels(rng, n)
    return members * rng.choice([1, 0.5], members.shape, p=[0.9, 0.1])


def two_components(rng, n):
    members, half = crossing_levels(rng, n), rng.random((n, 1)) < 0.5
    return np.hstack([members * half, members * ~half])


def normalised_soft(rng, n):
    return rng.dirichlet(np.ones(7), n)


def wide_soft(rng, n):
    """Long rows and a dense core, which are solved in batches."""
    return rng.random((n, 70)) * (rng.random((n, 70)) < 0.9)


def nested(rng, n):
    leaf = rng.integers(60, size=n)
    return np.hstack([literal.from_labels((leaf // k).tolist()) for k in (30, 10, 3, 1)])


SHAPES = [crossing_levels, some_weighted, two_components, normalised_soft, wide_soft, nested]


@pytest.fixture
def every_short_cut(monkeypatch):
    monkeypatch.setattr(affinity, "_SMALL", (0, 0))
    monkeypatch.setattr(affinity, "_SEARCH_VISITS", 0)


@pytest.mark.usefixtures("every_short_cut")
@pytest.mark.parametrize(("first", "second"), list(combinations_with_replacement(SHAPES, 2)))
def test_scores_match_the_definition(rng, first, second):
    a, b = first(rng, 333), second(rng, 333)
    scores = ecsim.element_scores(Clustering.from_matrix(a), Clustering.from_matrix(b))
    np.testing.assert_allclose(scores, literal.scores(a, b), rtol=0, atol=1e-10)


@pytest.mark.usefixtures("every_short_cut")
def test_those_shapes_reach_the_short_cuts(rng):
    def prepared(shape):
        factor = plan(Clustering.from_matrix(shape(rng, 333))._arrays).factor(0.9, 1.0)
        return factor, affinity.cover_stream(factor, factor.classes, np.full(333, 5.0))

    assert np.diff(prepared(crossing_levels)[1].prefixes.starts).max() >= 2
    assert len(prepared(normalised_soft)[1].dense) == 333
    assert affinity.batch_size(prepared(wide_soft)[0]) > 1


def test_few_classes_of_many_elements_keep_no_rows(rng):
    """Rows would make the comparison quadratic in the elements, and not in the classes."""
    place = rng.random(15_000)
    cover = Clustering.from_matrix(np.column_stack([place < 0.6, place > 0.4]))
    assert not plan(cover._arrays).factor(0.9, 1.0).small


def test_the_weakest_link_of_a_range(rng):
    link, until = rng.integers(6, size=50).astype(float), np.sort(rng.integers(1, 50, size=200))
    after = rng.integers(until)
    expected = [link[low + 1 : high + 1].min() for low, high in zip(after, until, strict=True)]
    assert against_trees._find_weakest(link, after, until).tolist() == expected


@pytest.mark.parametrize("first", KINDS)
def test_sampled_scores_match_the_definition(rng, first, monkeypatch):
    for module in sampling, iteration:
        monkeypatch.setattr(module, "PIECE", 16)
    for second in KINDS:
        n = int(rng.integers(2, 70))
        (a, dense_a), (b, dense_b) = first(rng, n), second(rng, n)
        chosen, r = rng.permutation(n)[: rng.integers(1, n + 1)], rng.uniform(-8, 8)
        sides = [(a._arrays, r), (b._arrays, -r)]
        scores = sampling.sample_scores(sides, 0.9, chosen, Workers(n_jobs=2))
        expected = literal.scores(dense_a(r), dense_b(-r))[chosen]
        np.testing.assert_allclose(scores, expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("many_registers", [False, True])
def test_both_forms_of_the_dense_product_on_any_processor(rng, monkeypatch, many_registers):
    monkeypatch.setattr(simd, "has_many_registers", lambda: many_registers)
    monkeypatch.setattr(simd, "_put_row", simd._put_row.function)
    for n in range(1, 8):
        weights, strip, block = rng.random((n, 4)), rng.random((4, 32)), np.ones((n + 2, 32))
        simd.add_product.function(weights, strip, block, 1, True)
        np.testing.assert_allclose(block, 1 + np.pad(weights @ strip, [(1, 1), (0, 0)]))
