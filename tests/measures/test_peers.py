"""The further measures of partitions and covers: by definition, and as peers have them."""

import itertools

import kinds
import numpy as np
import pytest
from literal import measures as literal
from literal.measures import all_partitions, clusters_of

import ecsim
from ecsim import Clustering
from ecsim.engine.overlap import cooccurrence
from ecsim.measures.registry import BUILT_IN, MEASURES

P1 = [0, 0, 0, 0, 1, 1, 1, 2, 2, 2], [0, 0, 0, 1, 1, 1, 1, 1, 2, 3]
P2 = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2], [0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2]
C1 = [{0, 1, 2, 3}, {3, 4, 5}, {5, 6, 7}], [{0, 1, 2}, {2, 3, 4, 5}, {6, 7}]
C2 = [{0, 1, 2, 3, 4}, {2, 3, 4, 5, 6}, {7, 8, 9}], [{0, 1}, {2, 3, 4}, {3, 4, 5, 6, 7}, {7, 8, 9}]
C3 = [
    Clustering.from_clusters(sets, elements=range(10))
    for sets in ([{0, 1, 2, 3}, {3, 4, 5}], [{0, 1, 2}, {4, 5, 6}])
]
FURTHER = [name for name, entry in BUILT_IN.items() if not entry.usual]


def near(number, tolerance=1e-10):
    return pytest.approx(number, abs=tolerance)


@pytest.mark.parametrize(
    ("name", "options", "known"),
    [
        # bcubed 1.5
        ("bcubed_precision", {}, [(P1, "0.72000000"), (C1, "0.8854166667"), (C2, "0.8623809524")]),
        ("bcubed_recall", {}, [(P1, "0.65000000"), (C1, "0.7395833333"), (C2, "0.69000000")]),
        ("bcubed", {}, [(P1, "0.6832116788"), (C1, "0.8059561966"), (C2, "0.7666196319")]),
        # xmeasures
        ("average_f1", {}, [(P1, "0.677083"), (C1, "0.838095"), (C3, "0.761905")]),
        ("average_f1", {"weighted": True}, [(P1, "0.725000"), (C1, "0.842222"), (C3, "0.768707")]),
        # fstar 0.0.2
        ("f_star", {}, [(P1, "0.5858333333"), (C1, "0.7282407407"), (C3, "0.6203571429")]),
        ("f_star", {"outliers": False}, [(C3, "0.6339285714")]),
        ("split_join", {}, [(P1, "5.000"), (P2, "5.000")]),  # igraph
        ("pair_sets_index", {}, [(P1, "0.2760416667"), (P2, "0.12000000")]),  # genieclust
        ("scaled_nmi", {}, [(P1, "0.3896730933"), (P2, "0.6758702356")]),  # by the formula alone
        ("dirichlet_rmi", {}, [(P1, "0.05829"), (P2, "0.38068")]),  # clustering-mi 0.2.2
    ],
)
def test_the_values_that_other_programs_gave(name, options, known):
    for pair, digits in known:
        assert f"{getattr(ecsim, name)(*pair, **options):.{len(digits) - 2}f}" == digits


def test_the_values_that_other_programs_gave_on_dblp(data):
    from benchmarks.covers_input import dblp

    found = ecsim.compare(*dblp()[1:3], measures=["average_f1", "f_star"])
    assert found == near({"average_f1": 0.9511127664, "f_star": 0.9608070882})


@pytest.mark.kernels
@pytest.mark.parametrize("leg", [2, 512])
def test_bcubed_by_definition(rng, monkeypatch, leg):
    monkeypatch.setattr(cooccurrence, "_SHORTEST_LEG", leg)
    for makers in list(itertools.product([kinds.partition, kinds.cover], repeat=2)) * 6:
        n = int(rng.integers(1, 25))
        a, b = (make(rng, n)[0] for make in makers)
        precision = literal.bcubed_precisions(a.clusters, b.clusters, n)
        recall = literal.bcubed_precisions(b.clusters, a.clusters, n)
        scores = ecsim.bcubed_scores(a, b, missing="singleton")
        assert scores.to_dict("list") == {"precision": near(precision), "recall": near(recall)}
        p, r = scores.mean()
        expected = {"bcubed_precision": p, "bcubed_recall": r, "bcubed": 2 / (1 / p + 1 / r)}
        assert ecsim.compare(a, b, measures=expected, missing="singleton") == near(expected)
        if a.kind == b.kind == "partition":
            assert scores.min(axis=1).tolist() == near(
                ecsim.element_scores(a, b, missing="singleton")
            )


def test_bcubed_scores_carry_names_and_refuse_trees():
    scores = ecsim.bcubed_scores({"q": 0, "p": 0, "r": 1}, {"p": 5, "q": 6}, missing="drop")
    assert scores.index.tolist() == ["q", "p", "r"]
    np.testing.assert_array_equal(scores, [[1, 0.5], [1, 0.5], [np.nan, np.nan]])
    with pytest.raises(ValueError, match="bcubed_scores is not defined for a hierarchy"):
        ecsim.bcubed_scores([0, 0, 1], ecsim.generate.random_dendrogram(3, seed=0))


@pytest.mark.kernels
@pytest.mark.parametrize("flag", [False, True])
def test_best_matches_by_definition(rng, flag):
    for _ in range(40):
        n = int(rng.integers(1, 30))
        sets = [
            kinds.random_sets(rng, n)
            if rng.random() < 0.7
            else clusters_of(rng.integers(4, size=n))
            for _ in "ab"
        ]
        a, b = (Clustering.from_clusters(side, elements=range(n)) for side in sets)
        for missing, sides in ((None, sets), ("singleton", (a.clusters, b.clusters))):
            found = ecsim.average_f1(a, b, weighted=flag, missing=missing)
            assert found == near(literal.average_f1(*sides, flag))
            found = ecsim.f_star(a, b, outliers=flag, missing=missing)
            assert found == near(literal.f_star(*sides, n, flag))


def test_best_matches_of_covers_without_clusters():
    none, half = (Clustering.from_clusters(sets, elements=range(4)) for sets in ([], [{0, 1}]))
    assert ecsim.average_f1(none, none) == ecsim.f_star(none, none) == 1
    assert ecsim.average_f1(none, half) == 0 and ecsim.f_star(half, none) == (0.5 + 0.25) / 2


@pytest.mark.parametrize("name", ["split_join", "pair_sets_index", "scaled_nmi", "dirichlet_rmi"])
def test_measures_of_partitions_by_definition(rng, name):
    for _ in range(25):
        a = rng.permutation(np.arange(n := rng.integers(4, 60)) ** 2 % rng.integers(2, 10))
        b = np.where(rng.random(n) < rng.random(), rng.integers(rng.integers(1, 6), size=n), a % 6)
        expected = getattr(literal, name)(clusters_of(a), clusters_of(b))
        assert getattr(ecsim, name)(a, b) == near(expected, 1e-9)


def test_dirichlet_rmi_of_tiny_clusters_is_not_lost_in_rounding():
    for a, b in itertools.product(list(all_partitions(4))[::2], repeat=2):
        if len(a) > 1:
            assert ecsim.dirichlet_rmi(a, b) == near(literal.dirichlet_rmi(a, b), 1e-8)
    assert ecsim.dirichlet_rmi(np.arange(10**4), np.arange(10**4) % 2) == near(0.5, 1e-4)


def test_compare_gives_them_only_when_asked():
    assert len(FURTHER) == 14
    tree = ecsim.generate.random_dendrogram(10, seed=0)
    for pair in (P1, C1, (tree, tree), (P1[0], tree)):
        assert not set(FURTHER) & set(ecsim.compare(*pair))


@pytest.mark.parametrize("name", FURTHER)
def test_a_users_measure_may_take_one_of_their_names(name, monkeypatch):
    tree = Clustering.from_linkage(kinds.random_linkage(np.random.default_rng(0), 10))
    ours, entry = getattr(ecsim, name), BUILT_IN[name]
    a, b = next(
        pair
        for pair in (P1, (P1[0], tree), (tree, tree))
        if entry.accepts([ecsim.as_clustering(x).kind for x in pair])
    )
    before = ours(a, b)
    monkeypatch.setitem(MEASURES, name, entry)  # so that it is put back
    ecsim.register_measure(lambda a, b: 42, name=name)
    assert (
        ecsim.compare(*P1)[name]
        == ecsim.correct_for_chance(*P1, measure=name, samples=2).expected
        == 42
    )
    assert (ecsim.similarity_matrix(P1, measure=name) == 42).all()
    assert ours(a, b) == before == ecsim.similarity_matrix([a], [b], measure=ours)[0, 0]
