"""The cover engine against the dense definition."""

import pickle

import literal.element as literal
import numpy as np
import pytest
from scipy import sparse

from ecsim.engine.covers import affinity as cover_affinity
from ecsim.engine.covers import scores as cover_scores
from ecsim.engine.covers import solver
from ecsim.engine.covers.against_trees import cover_forest_scores
from ecsim.engine.covers.layout import cover_layout
from ecsim.engine.covers.scores import cover_cover_scores, cover_partition_scores, cover_rows_scores
from ecsim.engine.trees.affinity import forest_layout
from ecsim.support.memory import TooLargeError
from ecsim.support.parallel import SERIAL, Workers


def scattered(rng, n, k, per_element=1.5):
    members = (rng.random((n, k)) < (per_element - 1) / k).astype(float)
    members[np.arange(n), rng.integers(k, size=n)] = 1
    return members[:, members.any(axis=0)]


def repeated(rng, n):
    members = scattered(rng, n, 6)
    return np.hstack([members, members[:, rng.integers(members.shape[1], size=9)]])


def soft(rng, n, k):
    return rng.dirichlet(np.full(k, 0.3), n) * rng.uniform(0.1, 10, (n, 1))


def islands(rng, n):
    """Components that prefer different sides, with their elements shuffled together."""
    sizes = np.bincount(rng.integers(6, size=n))
    blocks = [soft(rng, size, rng.choice([1, 3, 2 * size])) for size in sizes if size]
    return sparse.block_diag(blocks).toarray()[rng.permutation(n)]


def knots(rng, n):
    """Two components, each a dense core inside a sparse rim."""
    blocks = []
    for size in filter(None, (n // 2, n - n // 2)):
        members = scattered(rng, size, size, 2.5)
        members[: size // 16 + 1, : 2 * members.shape[1] // 3] = rng.random((size // 16 + 1, 1))
        members[:, : members.shape[1] // 2] *= rng.uniform(0.5, 1, (size, 1))
        blocks.append(np.hstack([members, rng.random((size, 8))]))
    return sparse.block_diag(blocks).toarray()


KINDS = {
    "few clusters": lambda rng, n: scattered(rng, n, 5),
    "many components": lambda rng, n: scattered(rng, n, n, 1.2),
    "many clusters": lambda rng, n: scattered(rng, n, 3 * n, 9),
    "chain": lambda rng, n: np.eye(n, n + 1) + np.eye(n, n + 1, 1),
    "rooted": lambda rng, n: np.hstack([np.ones((n, 1)), scattered(rng, n, 9), np.eye(n)]),
    "soft": lambda rng, n: soft(rng, n, 4),
    "wide soft": lambda rng, n: soft(rng, n, n + 5),
    "repeated": repeated,
    "islands": islands,
    "knots": knots,
}


def drawn(rng, kind, n, r):
    """A layout, its weights, and the same as a dense affiliation matrix."""
    members = KINDS[kind](rng, n)
    exponent = r * rng.choice(np.linspace(0, 1, 5), members.shape[1])
    weight = np.exp(exponent - exponent.max())
    return cover_layout(sparse.csr_array(members)), weight, members * weight


def literal_q(affiliation, alpha):
    return (literal.affinity(affiliation, alpha) - (1 - alpha) * np.eye(len(affiliation))) / alpha


def close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-10)


@pytest.fixture(params=["kept rows", "streamed"])
def either_route(request, monkeypatch):
    if request.param == "streamed":
        monkeypatch.setattr(cover_affinity, "_SMALL", (0, 0))


@pytest.mark.parametrize("kind", KINDS)
def test_rows_and_products_match_the_definition(rng, kind, either_route):
    settings = [(1, 0.9, 1), (2, 0.5, 30), (9, 0.01, -30), (70, 0.99, 200), (150, 0.9, -200)]
    for n, alpha, r in settings:
        layout, weight, affiliation = drawn(rng, kind, n, r)
        factor, q = layout.factor(weight, alpha), literal_q(affiliation, alpha)
        elements, x, order = rng.integers(n, size=40), rng.normal(size=n), rng.permutation(n)
        assert factor.n == n
        close(np.abs(factor.rows(elements) - q[elements]).sum(axis=1), 0)
        close(factor.apply(x), q @ x)
        close(factor.apply(x, transpose=True), q.T @ x)
        close(factor.permuted(order).rows(elements), q[order][:, order][elements])


@pytest.mark.parametrize("kind", KINDS)
def test_iteration_matches_the_definition(rng, kind):
    for n, alpha, r in [(1, 0.9, 1), (30, 0.01, 30), (60, 0.99, -200), (90, 0.9, 0)]:
        layout, weight, affiliation = drawn(rng, kind, n, r)
        elements = rng.integers(n, size=35)
        rows = layout.iterative(weight, alpha).rows(elements)
        close(np.abs(rows - literal_q(affiliation, alpha)[elements]).sum(axis=1), 0)


@pytest.mark.parametrize("alpha", [0.5, 0.9, 0.99])
def test_weights_that_drive_the_walker_down_a_chain(rng, alpha):
    members, weight = KINDS["chain"](rng, 100), np.exp(np.linspace(-200, 0, 101))
    layout, q = cover_layout(sparse.csr_array(members)), literal_q(members * weight, alpha)
    for factor in layout.factor(weight, alpha), layout.iterative(weight, alpha):
        close(np.abs(factor.rows(np.arange(100)) - q).sum(axis=1), 0)


@pytest.mark.parametrize("kind", KINDS)
def test_scores_match_the_definition(rng, kind, either_route):
    for other in KINDS:
        n, alpha = rng.choice([1, 5, 33, 100]), rng.choice([0.01, 0.5, 0.9, 0.99])
        sides = [drawn(rng, name, n, rng.uniform(-30, 30)) for name in (kind, other)]
        a, b = (layout.factor(weight, alpha) for layout, weight, _ in sides)
        expected = literal.scores(sides[0][2], sides[1][2], alpha)
        close(cover_cover_scores(a, b, SERIAL), expected)
        close(cover_rows_scores(a, b, SERIAL), expected)
        codes = np.unique(rng.integers(rng.choice([1, 4, n]), size=n), return_inverse=True)[1]
        close(
            cover_partition_scores(a, codes.astype(np.int32), np.bincount(codes), SERIAL),
            literal.scores(sides[0][2], literal.from_labels(codes), alpha),
        )


def drawn_forest(rng, n, k, r):
    """A forest's layout, its weights and its affiliation matrix. Any cluster may be a home."""
    parent = np.array([rng.integers(max(-1, c - 6), c) if c % 17 else -1 for c in range(k)])
    home = rng.permutation(np.append(np.arange(k), rng.integers(k, size=n - k)))
    members = np.eye(k)[home]
    for c in np.flatnonzero(parent >= 0)[::-1]:
        members[:, parent[c]] += members[:, c]
    weight = np.exp(-abs(r) * rng.random(k))
    return forest_layout(parent, home), weight, members * weight


@pytest.mark.parametrize("kind", KINDS)
def test_scores_against_a_forest_match_the_definition(rng, kind, either_route):
    for n, k, alpha, r in [
        (1, 1, 0.9, 1),
        (40, 5, 0.01, 30),
        (90, 90, 0.99, -30),
        (99, 50, 0.9, 200),
    ]:
        (cover, weight, first), (forest, level, second) = (
            drawn(rng, kind, n, r),
            drawn_forest(rng, n, k, r),
        )
        scores = cover_forest_scores(
            cover.factor(weight, alpha), forest.factor(level, alpha), SERIAL
        )
        close(scores, literal.scores(first, second, alpha))


@pytest.mark.parametrize("orders", [25, 59, 100, 200])
def test_soft_rows_on_wildly_different_scales(rng, orders, either_route):
    first, second = (
        rng.uniform(0.1, 1, (70, 3)) * 10.0 ** rng.choice([-orders, 0, orders], (70, 1))
        for _ in "ab"
    )
    a, b = (cover_layout(sparse.csr_array(m)).factor(np.ones(3), 0.9) for m in (first, second))
    close(cover_cover_scores(a, b, SERIAL), literal.scores(first, second))


@pytest.mark.parametrize("kind", ["soft", "wide soft", "islands"])
def test_a_tiny_alpha_leaves_one_step_of_the_walk(rng, kind):
    layout, weight, affiliation = drawn(rng, kind, 60, 1)
    for factor in layout.factor(weight, 1e-14), layout.iterative(weight, 1e-14):
        close(factor.rows(np.arange(60)), literal.element_graph(affiliation))


@pytest.mark.kernels
def test_rims_and_cores_on_any_number_of_threads(rng, monkeypatch):
    monkeypatch.setattr(cover_scores, "_TASK_STEPS", (1, 1))
    (one, weight, first), (two, other_weight, second) = (
        drawn(rng, kind, 500, 30) for kind in ("knots", "many components")
    )
    results = []
    for workers in SERIAL, Workers(n_jobs=3):
        a, b = one.factor(weight, 0.9, workers), two.factor(other_weight, 0.9, workers)
        results.append([cover_cover_scores(a, b, workers), cover_rows_scores(a, b, workers)])
    solver = a.solver
    assert len(solver.core_starts) == 2
    assert (solver.starts[:-1] < solver.core_starts).all()
    assert (solver.core_starts < solver.starts[1:]).all()
    np.testing.assert_array_equal(*results)
    close(results[0], [literal.scores(first, second)] * 2)
    close(one.iterative(weight, 0.9).rows(np.arange(3)), a.rows(np.arange(3)))
    forest, level, third = drawn_forest(rng, 500, 200, 1)
    close(cover_forest_scores(a, forest.factor(level, 0.9), workers), literal.scores(first, third))


@pytest.mark.kernels
@pytest.mark.parametrize("size", [1, 31, 32, 96, 97, 128, 250])
def test_the_core_is_inverted_in_place_on_any_number_of_threads(rng, size, monkeypatch):
    monkeypatch.setattr(solver, "_TASK_ENTRIES", 1)
    coupling = rng.random((size, size)) * 0.49 / size
    system, lefts, results = np.eye(size) - coupling - coupling.T, range(0, size, 32), []
    for workers in SERIAL, Workers(n_jobs=3):
        padded = np.pad(-np.triu(system), [(5, 0), (0, -size % 32)])
        padded[:5] = 7  # rows between the strips, which must stay as they are
        x = solver.Strips(np.vstack(np.hsplit(padded, len(lefts))), 5, size + 5, size)
        solver.invert_negated(x, workers)
        for left in lefts:
            solver.mirror(x, left)
        results.append(np.hstack(np.vsplit(x.block, len(lefts))))
    np.testing.assert_array_equal(*results)
    np.testing.assert_allclose(results[0][5:, :size], np.linalg.inv(system), rtol=1e-12)
    assert (results[0][:5] == 7).all()


def test_a_core_that_is_singular_is_refused():
    x = solver.Strips(np.full((32, 32), 1 / 16) - np.eye(32), 0, 32, 32)
    with pytest.raises(ValueError, match="alpha is so close to 1"):
        solver.invert_negated(x, SERIAL)


@pytest.mark.parametrize("kind", ["knots", "many clusters", "wide soft"])
def test_cores_of_several_bands_match_the_definition(rng, kind):
    for alpha, r in [(0.99, 30), (0.01, -30)]:
        layout, weight, affiliation = drawn(rng, kind, 400, r)
        factor = layout.factor(weight, alpha, Workers(n_jobs=2))
        assert (factor.solver.starts[1:] - factor.solver.core_starts).max() > solver._BAND
        close(np.abs(factor.rows(np.arange(400)) - literal_q(affiliation, alpha)).sum(axis=1), 0)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_the_scale_of_soft_memberships_does_not_matter(rng, scale):
    members = rng.uniform(0.1, 1, (20, 3)) * [1, 1e-7, 1e7]
    weight = np.exp([0.0, -200, -100])
    layout, q = cover_layout(sparse.csr_array(members * scale)), literal_q(members * weight, 0.9)
    close(layout.factor(weight, 0.9).rows(np.arange(20)), q)
    close(layout.iterative(weight, 0.9).rows(np.arange(20)), q)


def test_factors_pickle_and_inputs_stay_as_they_were(rng, either_route):
    members = sparse.csr_array(islands(rng, 40))
    before, weight = members.copy(), np.ones(members.shape[1])
    for array in members.data, members.indices, members.indptr, weight:
        array.flags.writeable = False
    factor = cover_layout(members).factor(weight, 0.9)
    close(cover_cover_scores(factor, pickle.loads(pickle.dumps(factor)), SERIAL), 1)
    assert (members != before).nnz == 0


def test_a_factor_too_large_is_refused_and_iteration_still_works(rng, monkeypatch):
    layout, weight, affiliation = drawn(rng, "knots", 300, 1)
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.0001")
    with pytest.raises(TooLargeError, match="estimate_element_sim"):
        layout.factor(weight, 0.9)
    close(layout.iterative(weight, 0.9).rows(np.arange(2)), literal_q(affiliation, 0.9)[:2])
