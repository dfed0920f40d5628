"""The forest engine against the dense definition, on every shape of forest."""

import pickle
from itertools import cycle

import numpy as np
import pytest
from literal import element as literal
from scipy.sparse import csr_array

from ecsim.engine.trees import scores as forest_scores
from ecsim.engine.trees.affinity import as_forest, forest_layout
from ecsim.engine.trees.scores import forest_forest_scores, forest_partition_scores
from ecsim.support.memory import TooLargeError
from ecsim.support.parallel import SERIAL, Workers

SHAPES = ["dendrogram", "chain", "star", "unary", "bushy", "many trees", "lumpy", "one cluster"]
SETTINGS = [(0.9, 1), (0.01, 30), (0.99, -30), (0.99, 30), (0.5, 0), (0.9, 200), (0.99, -200)]


def merged(rng, n, chain):
    """The parents in a dendrogram whose leaves are 0 to n - 1."""
    parent, tops = np.full(2 * n - 1, -1), list(range(n))
    for new in range(n, 2 * n - 1):
        for _ in range(2):
            pick = -1 if chain else rng.integers(len(tops))
            tops[pick], tops[-1] = tops[-1], tops[pick]
            parent[tops.pop()] = new
        tops.append(new)
    return parent


def random_forest(rng, shape, n):
    """`parent` and `home`, with clusters and elements in random order."""
    if shape in ("dendrogram", "chain"):
        parent, home = merged(rng, n, shape == "chain"), np.arange(n)
    elif shape == "star":
        parent, home = np.append(np.full(n, n), -1), np.arange(n)
    else:
        k = {"lumpy": min(n, 6), "one cluster": 1}.get(shape, n)
        reach = 2 if shape == "unary" else k
        parent = np.array([-1] + [rng.integers(max(0, c - reach), c) for c in range(1, k)])
        if shape == "many trees":
            parent[rng.random(k) < 0.2] = -1
        leaves = np.setdiff1d(np.arange(k), parent)
        home = np.append(leaves, rng.integers(k, size=n - len(leaves)))
    name = rng.permutation(len(parent))
    renamed = np.empty_like(parent)
    renamed[name] = np.where(parent < 0, -1, name[parent])
    return renamed, rng.permutation(name[home])


def memberships(parent, home):
    members = np.zeros((len(home), len(parent)))
    for i, c in enumerate(home):
        while c >= 0:
            members[i, c], c = 1, parent[c]
    return members


def random_case(rng, shape, n, alpha, r):
    """A factor, and its affiliation matrix. Levels follow size, or are drawn at random."""
    parent, home = random_forest(rng, shape, n)
    members = memberships(parent, home)
    levels = [1 - members.mean(axis=0), rng.random(len(parent)), rng.integers(2, size=len(parent))]
    exponent = r * levels[rng.integers(3)]
    weight = np.exp(exponent - exponent.max())
    return forest_layout(parent, home).factor(weight, alpha), members * weight


def assert_close(ours, expected):
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-10, equal_nan=False)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [1, 2, 7, 40])
@pytest.mark.kernels
def test_factor_is_the_affinity(rng, shape, n):
    for alpha, r in SETTINGS:
        factor, affiliation = random_case(rng, shape, n, alpha, r)
        q = (literal.affinity(affiliation, alpha) - (1 - alpha) * np.eye(n)) / alpha
        order, x = rng.permutation(n), rng.normal(size=n)
        assert factor.n == n
        assert_close(factor.rows(order), q[order])
        assert_close(factor.apply(x), q @ x)
        assert_close(factor.apply(x, transpose=True), x @ q)
        moved = pickle.loads(pickle.dumps(factor.permuted(order)))
        assert_close(moved.rows(np.arange(n)), q[np.ix_(order, order)])


@pytest.mark.parametrize("shape", SHAPES)
def test_nested_clusters_are_recognised(rng, shape):
    for n in (1, 5, 30):
        members = memberships(*random_forest(rng, shape, n))
        assert np.array_equal(memberships(*as_forest(csr_array(members))), members)


def test_crossing_clusters_are_told_from_nested_ones(rng):
    verdicts = set()
    for _ in range(300):
        members = rng.random((5, 4)) < 0.5
        members = members[members.any(axis=1)][:, members.any(axis=0)].astype(float)
        shared, size = members.T @ members, members.sum(axis=0)
        nested = np.all((shared == 0) | (shared == np.minimum.outer(size, size)))
        assert (as_forest(csr_array(members)) is not None) == nested
        verdicts.add(nested)
    assert verdicts == {True, False}


@pytest.fixture(params=[None, (1, 1), (5, 12)], ids=["uncut", "cut to the end", "cut a little"])
def any_cuts(request, monkeypatch):
    """Make small inputs take the paths of large ones."""
    if request.param:
        walked, swept = request.param
        limits = {
            "MOST_WALKED": walked,
            "MOST_SWEPT": swept,
            "_GROUP_TASK": 16,
            "_CROSSING_TASK": 24,
        }
        for name, limit in limits.items():
            monkeypatch.setattr(forest_scores, name, limit)


@pytest.mark.usefixtures("any_cuts")
@pytest.mark.parametrize("first", SHAPES)
def test_two_forests(rng, first):
    cases = zip(SHAPES * 3, cycle(SETTINGS), cycle([1, 40, 2, 20, 60]))
    for second, (alpha, r), n in cases:
        a, dense_a = random_case(rng, first, n, alpha, r)
        b, dense_b = random_case(rng, second, n, alpha, r * rng.choice([-1, 1]))
        assert_close(forest_forest_scores(a, b, SERIAL), literal.scores(dense_a, dense_b, alpha))


@pytest.mark.usefixtures("any_cuts")
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("k", [1, 3, 100])
@pytest.mark.kernels
def test_forest_against_partition(rng, shape, k):
    for (alpha, r), n in zip(SETTINGS, rng.permutation([1, 2, 3, 9, 20, 40, 60]), strict=True):
        a, dense = random_case(rng, shape, n, alpha, r)
        _, codes, sizes = np.unique(
            rng.integers(k, size=n), return_inverse=True, return_counts=True
        )
        scores = forest_partition_scores(a, codes.astype(np.int32), sizes, SERIAL)
        assert_close(scores, literal.scores(dense, literal.from_labels(codes), alpha))


def large_factor(rng, shape, n, r):
    parent, home = random_forest(rng, shape, n)
    exponent = r * rng.random(len(parent))
    return forest_layout(parent, home).factor(np.exp(exponent - exponent.max()), 0.99)


@pytest.mark.parametrize("n", [512, 513, 2048, 6000])  # the first three fill the scratch space
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.kernels
def test_scores_are_the_overlap_of_rows_at_full_size(rng, shape, n):
    a, b = large_factor(rng, shape, n, 30), large_factor(rng, "dendrogram", n, 1)
    some = rng.integers(n, size=50)
    scores = forest_forest_scores(a, b, SERIAL)
    assert_close(scores[some], np.minimum(a.rows(some), b.rows(some)).sum(axis=1))
    assert_close(forest_forest_scores(b, a, SERIAL), scores)
    assert np.array_equal(forest_forest_scores(a, b, Workers(n_jobs=3)), scores)


@pytest.mark.parametrize("r", [1, 200])
def test_a_very_deep_chain_equals_itself(rng, r):
    chain = large_factor(rng, "chain", 40_000, r)
    assert_close(chain.apply(np.ones(chain.n)), 1)
    assert_close(forest_forest_scores(chain, chain, SERIAL), 1)


@pytest.mark.kernels
def test_a_cut_is_balanced_whatever_the_links(rng):
    for n in rng.integers(2, 200, size=200):
        for link in (rng.random(n), rng.integers(3, size=n), np.arange(n), np.arange(n, 0, -1)):
            start, stop, _ = forest_scores._find_branch(link.astype(float))
            assert n / 6 <= stop - start <= 2 * n / 3 + 1


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [60, 5000])
@pytest.mark.kernels
def test_rows_agree_with_products_across_segments(rng, shape, n):
    factor, x = large_factor(rng, shape, n, 3), rng.normal(size=n)
    some = np.append(rng.integers(n, size=50), [factor.place.argmin(), factor.place.argmax()])
    assert_close(factor.rows(some) @ x, factor.apply(x)[some])


def test_a_comparison_too_large_for_memory_is_refused(rng, monkeypatch):
    tree = large_factor(rng, "dendrogram", 5000, 1)
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.001")
    with pytest.raises(TooLargeError, match="estimate_element_sim"):
        forest_forest_scores(tree, tree, SERIAL)


@pytest.mark.kernels
def test_a_sweep_with_nearly_everything_on_one_side_fits_its_scratch_space():
    n = forest_scores.MOST_SWEPT
    ids, ones, sums = np.arange(n, dtype=np.int32), np.ones(n), np.zeros(n)
    forest_scores.add_by_sweeping(ids, ids < n - 1, ones, ones, np.ones((n, 4)), sums)
    assert sums.tolist() == [1] * (n - 1) + [n - 1]
