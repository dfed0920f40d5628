"""Each measure against scikit-learn where it has the measure, and against its definition."""

import itertools
import math

import kinds
import numpy as np
import pytest
from literal import measures as literal
from scipy.optimize import linear_sum_assignment
from sklearn import metrics

import ecsim
from ecsim import Clustering
from ecsim.engine import matching
from ecsim.engine.overlap import cooccurrence


def near(number, tolerance=1e-10):
    return pytest.approx(number, abs=tolerance)


def related(rng, n, k_a, k_b):
    """Skewed labels, and a copy with a random share drawn again."""
    a = rng.choice(k_a, n, p=rng.dirichlet(np.ones(k_a)))
    return a, np.where(rng.random(n) < rng.uniform(0.2, 1), rng.integers(k_b, size=n), a % k_b)


def random_covers(rng, n):
    return [kinds.cover(rng, n)[0] for _ in range(2)]


@pytest.mark.parametrize("shape", [(12, 3, 4), (300, 2, 40), (300, 200, 150), (5000, 12, 9)])
def test_against_scikit_learn(rng, shape):
    a, b = related(rng, *shape)
    peers = {
        "rand": metrics.rand_score,
        "ari": metrics.adjusted_rand_score,
        "fowlkes_mallows": metrics.fowlkes_mallows_score,
        "mi": metrics.mutual_info_score,
        "homogeneity": metrics.homogeneity_score,
        "completeness": metrics.completeness_score,
        "v_measure": metrics.v_measure_score,
    }
    assert ecsim.compare(a, b, measures=peers) == near({m: f(a, b) for m, f in peers.items()})
    assert ecsim.v_measure(a, b, beta=3) == near(metrics.v_measure_score(a, b, beta=3))
    for norm in ("min", "geometric", "arithmetic", "max"):
        nmi = metrics.normalized_mutual_info_score(a, b, average_method=norm)
        ami = metrics.adjusted_mutual_info_score(a, b, average_method=norm)
        assert [ecsim.nmi(a, b, norm=norm), ecsim.ami(a, b, norm=norm)] == near([nmi, ami])
    (neither, only_b), (only_a, both) = metrics.pair_confusion_matrix(a, b) // 2
    assert ecsim.pair_counts(a, b) == (both, only_a, only_b, neither)


def test_partitions_against_the_definitions(rng):
    for _ in range(60):
        labels = related(rng, rng.integers(8, 16), 4, 5)
        a, b = (literal.clusters_of(side.tolist()) for side in labels)
        if min(len(a), len(b)) == 1 or sorted(map(sorted, a)) == sorted(map(sorted, b)):
            continue  # the definitions divide by zero
        mi, joint = literal.mi(a, b), literal.joint_entropy(a, b)
        expected = literal.pair_measures(a, b) | {"mi": mi, "vi": joint - mi, "nvi": 1 - mi / joint}
        for name in ("percentage_matching", "purity", "geometric_accuracy", "omega", "onmi", "rmi"):
            expected[name] = getattr(literal, name)(a, b)
        assert ecsim.compare(*labels, measures=expected) == near(expected)
        assert ecsim.entropy(labels[0], base=2) == near(literal.entropy(a) / math.log(2))
        assert ecsim.nmi(*labels, norm="log_k") == near(mi / math.log(max(len(a), len(b))))
        assert ecsim.nmi(*labels, norm="log_n") == near(mi / math.log(literal.size(a)))
        for variant in ("mcdaid", "clusim"):
            assert ecsim.onmi(*labels, variant=variant) == near(literal.onmi(a, b, variant))


@pytest.mark.kernels
def test_covers_against_the_definitions(rng):
    for n in rng.integers(2, 25, 120).tolist():
        sides = random_covers(rng, n)
        a, b = (side.clusters for side in sides)
        for name in ("omega", "geometric_accuracy", "overlap_quality"):
            assert getattr(ecsim, name)(*sides) == near(getattr(literal, name)(a, b))
        for variant in ("lfk", "mcdaid", "clusim"):
            assert ecsim.onmi(*sides, variant=variant) == near(literal.onmi(a, b, variant))


@pytest.mark.kernels
@pytest.mark.parametrize(("leg", "n_jobs"), [(1, 1), (3, 2)])
def test_omega_in_legs_and_on_threads(rng, monkeypatch, leg, n_jobs):
    monkeypatch.setattr(cooccurrence, "_SHORTEST_LEG", leg)
    for _ in range(20):
        a, b = random_covers(rng, 20)
        assert ecsim.omega(a, b, n_jobs=n_jobs) == near(literal.omega(a.clusters, b.clusters))


def test_the_table_follows_the_cluster_names(rng):
    for a, b in [random_covers(rng, 12), (list("zzyxy"), [7, 3, 3, 3, 5])]:
        rows, columns = (side.clusters for side in ecsim.align(a, b))
        shared = [[len(x & y) for y in columns] for x in rows]
        assert ecsim.contingency_table(a, b).toarray().tolist() == shared


def test_omega_is_the_ari_on_partitions(rng):
    a, b = related(rng, 200, 6, 9)
    assert ecsim.omega(a, b) == ecsim.ari(a, b)
    as_cover = [*literal.clusters_of(a.tolist()), {0}]  # one more cluster, but no more pairs
    assert ecsim.as_clustering(as_cover).kind == "cover"
    assert ecsim.omega(as_cover, b) == near(ecsim.ari(a, b))


@pytest.mark.parametrize("overlap", [set(), {50}])
def test_onmi_finds_a_best_match_that_does_not_touch(overlap):
    a = [{0}, set(range(1, 100))]
    b = [set(range(35)) | overlap, set(range(35, 100))]
    assert abs(literal.onmi(a, b) - literal.onmi(a, b, touching_only=True)) > 0.01
    assert [ecsim.onmi(a, b), ecsim.onmi(b, a)] == near([literal.onmi(a, b)] * 2)


@pytest.mark.kernels
@pytest.mark.parametrize(
    "settings",
    [{}, {"_MOST_ROUNDS": 0}, {"_SMALL_GRID": 0}, {"_SMALL_GRID": 0, "_FEW_CLUSTERS": 0}],
    ids=["default", "solver alone", "bidding", "bidding and peeling"],
)
def test_every_way_to_the_best_matching(rng, monkeypatch, settings):
    for name, setting in settings.items():
        monkeypatch.setattr(matching, name, setting)
    for _ in range(60):
        a, b = related(rng, rng.integers(1, 600), *rng.integers(1, 150, 2))
        weights = rng.integers(1, rng.choice([2, 6]), len(a))
        a, b = a.repeat(weights), b.repeat(weights)
        grid = metrics.cluster.contingency_matrix(a, b)
        best = grid[linear_sum_assignment(grid, maximize=True)].sum()
        assert ecsim.percentage_matching(a, b) == best / len(a)


def test_the_estimated_reduced_mi_is_close_to_the_exact(rng):
    for shape in [(60, 3, 4), (30, 5, 12), (200, 2, 6)]:
        a, b = related(rng, *shape)
        exact = ecsim.rmi(a, b, tables="exact")
        assert ecsim.rmi(a, b, tables="effective_columns") == pytest.approx(exact, abs=0.01)
    with pytest.raises(MemoryError, match="effective_columns"):
        ecsim.rmi(*rng.integers(30, size=(2, 1000)), tables="exact")


def test_reduced_mi_is_normalised_only_by_a_positive_bound():
    a, b = (
        np.arange(1000).clip(1),
        np.arange(1000).clip(2),
    )  # singletons, but for a pair or a triple
    assert 0 < ecsim.rmi(a, b, normalized=True) < 1
    with pytest.raises(ValueError, match="omit tables="):
        ecsim.rmi(a, b, normalized=True, tables="diaconis_efron")


def assert_curve_is_cut_by_cut(a, b, **options):
    curve, (a, b) = ecsim.fowlkes_mallows_curve(a, b, **options), ecsim.align(a, b, how="union")
    for k, observed, expected in zip(*curve, strict=True):
        both, only_a, only_b, _ = literal.pair_counts(a.cut(k).clusters, b.cut(k).clusters)
        scale = math.sqrt((both + only_a) * (both + only_b))
        assert [observed, expected] == near([both / scale, scale / math.comb(len(a), 2)])
    return curve.k.tolist()


@pytest.mark.kernels
def test_the_curve_against_each_cut(rng):
    for n in (2, 3, 9, 9, 24, 24):
        trees = (Clustering.from_linkage(kinds.random_linkage(rng, n)) for _ in range(2))
        assert assert_curve_is_cut_by_cut(*trees) == list(range(2, n))


def test_the_curve_of_trees_on_different_leaves(rng):
    a, b = (
        Clustering.from_linkage(kinds.random_linkage(rng, len(leaves)), elements=leaves)
        for leaves in (range(12), range(13, 1, -1))
    )
    assert assert_curve_is_cut_by_cut(a, b, align="union") == list(range(3, 14))
    shared = ecsim.align(a, b, how="intersection")
    assert assert_curve_is_cut_by_cut(*shared) == list(range(2, 10))


def test_the_curves_baseline_is_the_mean_over_shuffles():
    a, b = (ecsim.generate.random_dendrogram(6, seed=seed) for seed in (0, 1))
    curve = ecsim.fowlkes_mallows_curve(a, b)

    def index(x, y):
        both, only_a, only_b, _ = literal.pair_counts(x, y)
        return both / math.sqrt((both + only_a) * (both + only_b))

    cuts = [(a.cut(k).clusters, b.cut(k).clusters) for k in curve.k]
    assert curve.expected == near([literal.expected(index, *cut, "perm", True) for cut in cuts])
    with pytest.raises(ValueError, match="needs two dendrograms"):
        ecsim.fowlkes_mallows_curve(a, [0, 0, 0, 1, 1, 1])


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
            else literal.clusters_of(rng.integers(4, size=n))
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
        expected = getattr(literal, name)(literal.clusters_of(a), literal.clusters_of(b))
        assert getattr(ecsim, name)(a, b) == near(expected, 1e-9)


def test_dirichlet_rmi_of_tiny_clusters_is_not_lost_in_rounding():
    for a, b in itertools.product(list(literal.all_partitions(4))[::2], repeat=2):
        if len(a) > 1:
            assert ecsim.dirichlet_rmi(a, b) == near(literal.dirichlet_rmi(a, b), 1e-8)
    assert ecsim.dirichlet_rmi(np.arange(10**4), np.arange(10**4) % 2) == near(0.5, 1e-4)
