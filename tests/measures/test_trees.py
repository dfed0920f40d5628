"""The measures of trees: by definition, and as peers have them."""

import itertools
import math

import kinds
import numpy as np
import pytest
from literal import measures as literal
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.stats import pearsonr, spearmanr

import ecsim
from ecsim import Clustering
from ecsim.engine.merges import products, refinement

pytestmark = pytest.mark.kernels
Z1 = Clustering.from_linkage([[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 3, 2], [6, 7, 4, 4], [8, 9, 6, 6]])
Z2 = Clustering.from_linkage(
    [[0, 1, 1, 2], [3, 4, 1.5, 2], [2, 6, 2.5, 3], [7, 8, 5, 5], [5, 9, 7, 6]]
)
OF_TWO_TREES = ["cophenetic_correlation", "bakers_gamma", "robinson_foulds", "hierarchical_nmi"]


def near(number):
    return pytest.approx(number, abs=1e-10)


def nested(lists):
    """The hierarchy of nested lists, with each node's height as its number of steps to a leaf."""
    members, edges, heights, pending = {}, [], {}, [((), lists)]
    for path, items in pending:
        members[path] = [item for item in items if not isinstance(item, list)]
        below = [((*path, at), item) for at, item in enumerate(items) if isinstance(item, list)]
        edges += [(path, child) for child, _ in below]
        pending += below
        for steps in range(len(path) + 1):
            heights[path[: len(path) - steps]] = max(
                heights.get(path[: len(path) - steps], 0), steps
            )
    return Clustering.from_hierarchy(members, edges, heights=heights)


def nested_levels(rng, n):
    labels = rng.integers(3, size=(rng.integers(2, 5), n)) * (rng.random((1, n)) < 0.8)
    labels[0] *= rng.integers(2)
    return Clustering.from_levels(
        list((labels * 3 ** np.arange(len(labels))[:, None]).cumsum(axis=0))
    ), None


def restricted(rng, n):
    return kinds.dendrogram(rng, 2 * n)[0].restrict(range(n)), None


def random_trees(rng):
    makers = [kinds.dendrogram, kinds.forest, nested_levels, restricted]
    for sides in list(itertools.product(makers, repeat=2)) * 3:
        n = int(rng.integers(2, 16))
        a, b = (make(rng, n)[0] for make in sides)
        if a.kind == b.kind == "hierarchy":
            yield a, b, n


def cuts_by_depth(tree):
    cuts = [tree.cut(depth=depth).clusters for depth in range(2 * len(tree))]
    return [[frozenset(tree.elements)]] * (len(cuts[0]) > 1) + cuts


@pytest.fixture(autouse=True)
def _return_from_kernels_often(monkeypatch):
    monkeypatch.setattr(refinement, "_MOVES_PER_CALL", 20)


def test_the_values_that_other_programs_gave():
    assert ecsim.cophenetic_correlation(Z1, Z2) == near(0.4242397893)  # dendextend
    assert ecsim.bakers_gamma(Z1, Z2) == near(0.3951486948)
    assert ecsim.robinson_foulds(Z1, Z2) == 6  # phangorn
    labels = [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2]
    found = [ecsim.dendrogram_purity(tree, x) for tree in (Z1, Z2) for x in labels]
    assert found == near([0.75, 1, 0.8333333333, 0.5777777778])  # higra
    quarters, half = [[[0, 1], [2, 3]], [[4, 5], [6, 7]]], [[[0], [1]], [[2], [3]]]
    for a, b, known in [  # hit
        (quarters, [[[0, 1, 2], [3, 4]], [[5], [6, 7]]], 0.5370670070),
        (quarters, [[0, 1], [2, 3], [4, 5], [6, 7]], 0.5),
        ([half, [[[4], [5]], [[6], [7]]]], [[half, [[[4], [5]], [6]]], [7]], 0.0459751270),
    ]:
        assert ecsim.hierarchical_nmi(nested(a), nested(b)) == near(known)
    assert ecsim.hierarchical_nmi(nested(quarters), [0, 0, 1, 1, 2, 2, 3, 3]) == near(0.5)


@pytest.mark.parametrize("method", ["single", "average", "centroid", "ward"])
def test_correlations_are_scipys_over_all_pairs(rng, method):
    for n in (3, 4, 9, 300):
        points = rng.normal(size=(n, 2))
        za, zb = linkage(points, method), linkage(points + rng.normal(size=(n, 2)), "centroid")
        a, b = map(Clustering.from_linkage, (za, zb))
        assert ecsim.cophenetic_correlation(a, b) == near(pearsonr(cophenet(za), cophenet(zb))[0])
        za[:, 2] = zb[:, 2] = np.arange(n - 1)  # centroid linkage's heights may fall
        assert ecsim.bakers_gamma(a, b) == near(spearmanr(cophenet(za), cophenet(zb))[0])


def test_correlations_of_trees_with_wide_nodes(rng):
    def grow(items):
        if len(items) < rng.integers(2, 5):
            return items
        parts = [x.tolist() for x in np.array_split(items, rng.integers(2, 5)) if len(x)]
        return [*map(grow, parts[1:]), *(parts[0] if rng.random() < 0.3 else [grow(parts[0])])]

    for _ in range(15):
        a, b = (nested(grow(rng.permutation(25).tolist())) for _ in "ab")
        heights = [x._arrays.hierarchy.heights for x in (a, b)]
        expected = literal.cophenetic_correlation(a.clusters, heights[0], b.clusters, heights[1])
        assert ecsim.cophenetic_correlation(a, b) == near(expected)
        cuts = ([x.cut(height=h).clusters for h in range(8)] for x in (a, b))
        assert ecsim.bakers_gamma(a, b) == near(literal.bakers_gamma(*cuts))


def test_a_linkages_tied_merges_are_taken_in_order(rng):
    za, zb = (linkage(rng.integers(4, size=(14, 2)), "complete") for _ in "ab")
    a, b = map(Clustering.from_linkage, (za, zb))
    cuts = ([tree.cut(k).clusters for k in range(1, 15)] for tree in (a, b))
    assert ecsim.bakers_gamma(a, b) == near(literal.bakers_gamma(*cuts))


def test_every_kind_of_tree_by_definition(rng):
    count = 0
    for count, (a, b, n) in enumerate(random_trees(rng)):  # noqa: B007
        assert ecsim.robinson_foulds(a, b) == literal.robinson_foulds(a.clusters, b.clusters, n)
        cuts = cuts_by_depth(a), cuts_by_depth(b)
        if most := sum(literal.hierarchical_mi(side, side) for side in cuts) / 2:
            assert ecsim.hierarchical_nmi(a, b) == near(literal.hierarchical_mi(*cuts) / most)
        if a._arrays.hierarchy.heights is b._arrays.hierarchy.heights is None:
            expected = literal.bakers_gamma(*cuts)
            assert ecsim.bakers_gamma(a, b) in (
                (0, 1) if math.isnan(expected) else [near(expected)]
            )
        labels = Clustering.from_labels(rng.integers(n // 2, size=n))
        expected = literal.dendrogram_purity(labels.clusters, [*a.clusters, set(range(n))])
        assert (
            ecsim.dendrogram_purity(labels, a)
            == ecsim.dendrogram_purity(a, labels)
            == near(expected)
        )
    assert count > 30


def test_a_hierarchy_that_lists_every_member_at_every_node_is_the_same_tree():
    members = dict(enumerate(Z1.clusters))
    edges, heights = (
        Z1._arrays.hierarchy.edges.tolist(),
        dict(enumerate(Z1._arrays.hierarchy.heights)),
    )
    listed = Clustering.from_hierarchy(members, edges, heights=heights)
    assert ecsim.compare(listed, Z2, measures=OF_TWO_TREES) == near(
        ecsim.compare(Z1, Z2, measures=OF_TWO_TREES)
    )


def test_long_chains_agree_with_closed_forms():
    n = 200_000  # the sum of products takes several calls of its kernel
    assert 20 * n >= products._PLACES_PER_CALL
    rows = np.column_stack(
        [np.r_[0, n : 2 * n - 2], np.arange(1, n), np.arange(1, n), np.arange(2, n + 1)]
    )
    up, down = (Clustering.from_linkage(rows, elements=x) for x in (range(n), range(n - 1, -1, -1)))
    found = ecsim.compare(up, down, measures=OF_TWO_TREES)
    assert found["cophenetic_correlation"] == near(-0.5)  # the larger and the smaller of a pair
    assert found["robinson_foulds"] == 2 * (n - 2)
    assert list(ecsim.compare(up, up, measures=OF_TWO_TREES).values()) == [1, 1, 0, 1]
    assert ecsim.dendrogram_purity(up, np.zeros(n, int)) == 1


def test_extreme_heights_and_trees_without_variance():
    z = np.array([[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 4, 4.0]])
    tree, star = Clustering.from_linkage(z), nested([[0], [1], [2], [3]])
    for heights in (z[:, 2] * 1e300, z[:, 2] * 1e-300, z[:, 2] + 1e12):
        z[:, 2] = heights
        assert ecsim.cophenetic_correlation(tree, Clustering.from_linkage(z)) == 1
    for correlation in (ecsim.cophenetic_correlation, ecsim.bakers_gamma):
        assert (correlation(star, star), correlation(star, tree)) == (1, 0)
    assert ecsim.robinson_foulds(star, star, normalized=True) == 0
    assert ecsim.dendrogram_purity(tree, range(4)) == 1


@pytest.mark.parametrize("name", [*OF_TWO_TREES, "dendrogram_purity"])
def test_a_hierarchy_that_is_no_tree_is_refused(name):
    other = [0, 0, 0, 1, 1, 1] if name == "dendrogram_purity" else Z1
    with pytest.warns(UserWarning, match="coarsest first"):
        upside_down = Clustering.from_levels([[0, 0, 1, 1, 2, 2], [0, 0, 0, 0, 1, 1]])
    crossing = Clustering.from_levels([[0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2]])
    for hierarchy in (crossing, upside_down):
        with pytest.raises(
            ValueError, match=f"{name} is not defined for a hierarchy that is not a tree"
        ):
            getattr(ecsim, name)(other, hierarchy)


def test_cophenetic_correlation_says_what_it_lacks():
    with pytest.raises(ValueError, match=r"without merge heights.*bakers_gamma"):
        ecsim.cophenetic_correlation(Z1, Clustering.from_levels([[0] * 6, [0, 0, 0, 1, 1, 1]]))
    in_pieces = Clustering.from_linkage([[0, 1, 1, 2], [2, 3, math.inf, 3]])
    with pytest.raises(ValueError, match=r"infinite heights.*bakers_gamma"):
        ecsim.cophenetic_correlation(in_pieces, in_pieces)
    assert ecsim.bakers_gamma(in_pieces, in_pieces) == 1
    whole, part = Z1.restrict(range(6)), Z2.restrict(range(5))
    with pytest.raises(ValueError, match=r'never join.*missing="drop"'):
        ecsim.cophenetic_correlation(whole, part, align="union")
    expected = ecsim.cophenetic_correlation(Z1.prune(range(5)), Z2.prune(range(5)))
    assert ecsim.cophenetic_correlation(whole, part, align="union", missing="drop") == expected
