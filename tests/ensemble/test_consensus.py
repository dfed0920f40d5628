"""The consensus is never worse than the central run, and finds what was planted."""

import numpy as np
import pandas as pd
import pytest
from copies import noisy_copies, with_gaps, with_singletons
from literal import ensemble as literal
from scipy.cluster.hierarchy import linkage

import ecsim
from ecsim import Clustering
from ecsim.engine.runs.median import group_by_label, price_moves
from ecsim.ensemble.consensus.partition import _halves_agree, _Task
from ecsim.ensemble.consensus.search import RunScorer
from ecsim.ensemble.runs import read_runs
from ecsim.support.options import DEFAULTS, Options
from ecsim.support.parallel import SERIAL


@pytest.mark.kernels
def test_shares_and_prices_are_exact(rng):
    n, k = 16, 4
    runs = with_gaps(rng, with_singletons(rng, rng.integers(3, size=(4, n)), 0.2), 0.2)
    packed = read_runs(runs, Options.of({"axis": 0, "missing": "drop"})).distinct
    scorer, labels = (
        RunScorer(packed, np.ones(4), np.ones(n, bool), SERIAL),
        np.minimum(np.arange(n) // 5, k - 1),
    )
    before = literal.mean_similarity(labels, runs)
    assert scorer.score_partition(labels).similarity_share.sum() == pytest.approx(before, abs=1e-12)
    for step in range(1, k + 1):
        targets, gains = (labels + step) % (k + 1), np.zeros(n)
        for run, sizes, weight in zip(scorer.codes, scorer.sizes, scorer.weights, strict=True):
            price_moves(
                run,
                sizes,
                group_by_label(labels, k + 1),
                group_by_label(targets, k + 1),
                weight,
                gains,
            )
        moved = np.where(np.eye(n, dtype=bool), targets, labels)
        after = np.array([literal.mean_similarity(row, runs) for row in moved])
        assert gains == pytest.approx(after - before, abs=1e-12)


@pytest.mark.kernels
def test_never_below_the_central_run(rng):
    gained = 0
    for _ in range(60):
        n, count = rng.integers(1, 25), rng.integers(1, 7)
        runs = noisy_copies(rng, rng.integers(rng.integers(1, n + 1), size=n), count, rng.random())
        weights = rng.integers(1, 4, count)
        copies = literal.repeated(runs, weights)
        best = max(literal.mean_similarity(run, copies) for run in runs)
        found = ecsim.consensus(runs, weights=weights, axis=0)
        ours = literal.mean_similarity(found.to_labels(), copies)
        assert ours >= best - 1e-12
        gained += ours > best + 1e-9
    assert gained  # or merely returning the central run would pass


def test_three_runs_are_enough_to_outvote_each_other(rng):
    planted = np.arange(2000) % 10
    runs = noisy_copies(rng, planted, 3, 0.3)
    best = ecsim.similarity_matrix([planted], runs).max()
    assert ecsim.element_sim(ecsim.consensus(runs), planted) > best + 0.1


@pytest.mark.parametrize(("k", "redrawn"), [(2, 0.3), (10, 0.4), (300, 0.3)])
def test_recovers_the_planted_partition(rng, k, redrawn):
    planted = rng.integers(k, size=3000)
    runs = noisy_copies(rng, planted, 20, redrawn)
    found = ecsim.consensus(runs, n_jobs=1)
    assert ecsim.element_sim(found, planted) > 0.99
    assert ecsim.similarity_matrix([planted], runs).max() < 0.8
    assert (ecsim.consensus(runs, n_jobs=3).to_labels() == found.to_labels()).all()


@pytest.mark.parametrize("mistake", ["join", "cut"])
def test_repairs_the_number_of_clusters_when_every_run_has_it_wrong(rng, mistake):
    planted, half = np.arange(600) % 6, np.arange(600) < 300
    joined = [np.where(planted == t, (t + 1) % 6, planted) for t in range(6)]
    cut = [np.where((planted == t) & half, 6, planted) for t in range(6)]
    runs = [noisy_copies(rng, run, 2, 0.1) for run in (joined if mistake == "join" else cut)]
    assert ecsim.element_sim(ecsim.consensus(np.vstack(runs)), planted) > 0.99


@pytest.mark.parametrize("k", [None, 4])
def test_subsamples_are_filled_in(rng, k):
    planted = np.arange(400) % 4
    runs = with_gaps(rng, noisy_copies(rng, planted, 20, 0.1), 0.4)
    runs[:, 7] = np.nan
    found = ecsim.consensus(runs, k=k, missing="drop")
    assert [i for i, label in enumerate(found.to_labels()) if label is None] == [7]
    assert ecsim.element_sim(found, planted) == 1


def test_what_the_runs_call_noise_stays_alone(rng):
    planted = np.where(np.arange(300) < 30, -1, np.arange(300) % 3)
    runs = np.where(rng.random((9, 300)) < 0.1, rng.integers(-1, 3, (9, 300)), planted)
    assert ecsim.element_sim(ecsim.consensus(runs, noise=-1), planted, noise=-1) > 0.99


def test_elements_keep_their_names_and_clusters_are_numbered_by_size():
    found = ecsim.consensus(pd.DataFrame({"only": list("xyzzzy")}, index=list("pqrstu")))
    assert found.elements == tuple("pqrstu")
    assert found.to_labels().tolist() == [2, 1, 0, 0, 0, 1]


def test_slight_overlaps_do_not_join_many_small_clusters(rng):
    planted = np.arange(600) % 40
    members = [np.eye(40)[planted] + (rng.random((600, 40)) < 0.004) > 0 for _ in range(8)]
    assert (
        ecsim.element_sim(ecsim.consensus(map(ecsim.Clustering.from_matrix, members)), planted) == 1
    )


def test_covers_and_partitions_mixed(rng):
    planted = np.arange(120) % 4
    members = [np.eye(4)[run] + (rng.random((120, 4)) < 0.05) > 0 for run in [planted] * 6]
    runs = [*map(ecsim.Clustering.from_matrix, members), *noisy_copies(rng, planted, 3, 0.2)]
    assert ecsim.element_sim(ecsim.consensus(runs), planted) == 1
    for k in (1, 3, 120):
        assert len(ecsim.consensus(runs, k=k).sizes) == k


@pytest.mark.parametrize("clusters", [[{0}], [{0, 1, 2}], [{0}, {1}, {2}], [{0, 1}, {2}, {3, 4}]])
def test_a_cover_that_repeats_a_partition_gives_that_partition(clusters):
    assert ecsim.consensus([clusters * 2]) == ecsim.as_clustering(clusters)


def test_one_large_cluster_beside_small_ones(rng):
    planted = np.repeat(np.arange(4), [500, 20, 20, 20])
    runs = [np.where(rng.random(560) < 0.1, rng.choice(planted, 560), planted) for _ in range(20)]
    members = [np.eye(4, dtype=bool)[run] for run in runs]
    for matrix in members:
        matrix[0, :2] = True
    for given in (runs, list(map(Clustering.from_matrix, members))):
        for k in (None, 4):
            found = ecsim.consensus(given, k=k).to_labels()
            assert ecsim.element_sim(found[1:], planted[1:]) == 1


def as_kind(rng, labels, kind):
    """A run of this kind that resembles `labels`, and its flattened form, given a k."""
    n, members = len(labels), np.eye(labels.max() + 1)[labels]
    if kind == "cover":
        members = (members + (rng.random(members.shape) < 0.03)) > 0
    elif kind == "soft":
        members = members + rng.random(members.shape) * (rng.random(members.shape) < 0.05)
    elif kind == "tree":
        tree = Clustering.from_linkage(linkage(rng.normal(4 * members), "ward"))
        return tree, lambda k: tree.cut(k) if k else None
    elif kind == "gaps":
        return with_gaps(rng, labels, 0.2), lambda k: None
    elif kind == "noise":
        labels = with_singletons(rng, labels[None], 3 / n)[0]
        return labels, lambda k: labels
    return Clustering.from_matrix(members), lambda k: members.argmax(axis=1)


@pytest.mark.parametrize(
    "kinds", ["partition", "noise", "gaps", "cover", "soft", "tree", "cover tree gaps"]
)
def test_no_run_with_the_asked_for_number_of_clusters_is_better(rng, kinds):
    for _ in range(3):
        n, count = rng.integers(12, 60), rng.integers(1, 7)
        planted = rng.choice(4, n, p=rng.dirichlet(np.full(4, 2)))
        copies = noisy_copies(rng, planted, count + 1, 0.3 * rng.random())
        made = [as_kind(rng, run, rng.choice(kinds.split())) for run in copies[1:]]
        runs, forms = zip(*made, as_kind(rng, copies[0], "partition"), strict=True)
        weights = rng.integers(1, 4, count + 1)

        def mean(labels, runs=runs, weights=weights):
            scores = [ecsim.element_sim(labels, run, missing="drop") for run in runs]
            return np.average(scores, weights=weights)

        free = ecsim.consensus(runs, weights=weights, missing="drop")
        for k in (None, 2, 4, 5, len(free.sizes)):
            found = ecsim.consensus(runs, k=k, weights=weights, missing="drop")
            assert found.kind == "partition" and k in (None, len(found.sizes))
            rivals = [
                ecsim.as_clustering(x) for x in (free, *(f(k) for f in forms)) if x is not None
            ]
            best = max((mean(x) for x in rivals if k in (None, len(x.sizes))), default=0)
            assert mean(found) >= best - 1e-10


def test_k_follows_the_merges_and_splits_that_some_runs_make(rng):
    fine = np.arange(600) % 6
    coarser = [fine, np.minimum(fine, 4), np.minimum(fine, 4), np.clip(fine, 1, 4)]
    runs = np.vstack([noisy_copies(rng, run, 5, 0.05) for run in coarser])
    for expected in (coarser[0], coarser[1], coarser[3]):
        found = ecsim.consensus(runs, k=len(set(expected)))
        assert ecsim.element_sim(found, expected) == 1


@pytest.mark.parametrize("k", [1, 2, 7, 150, 299, 300])
def test_any_k_is_reached_although_no_run_suggests_it(k):
    assert len(ecsim.consensus([np.arange(300) % 5] * 2, k=k).sizes) == k


@pytest.mark.parametrize("kind", ["overlaps", "blur", "chains"])
def test_a_run_that_wins_by_the_size_of_its_clusters_is_passed_over(rng, kind):
    members = np.eye(k := 3 if kind == "chains" else 10)[planted := np.arange(50 * k) % k]
    make = {
        "overlaps": lambda: Clustering.from_matrix(
            members + (rng.random(members.shape) < 0.15) > 0
        ),
        "blur": lambda: Clustering.from_matrix(0.6 * members + rng.random(members.shape)),
        "chains": lambda: Clustering.from_linkage(linkage(rng.normal(3 * members), "single")),
    }[kind]
    runs = [make() for _ in range(10)]
    for asked in (None, k):
        assert ecsim.element_sim(ecsim.consensus(runs, k=asked), planted) > 0.9


@pytest.mark.parametrize(("k", "further"), [(10, 0.25), (10, 0.3), (10, 0.37), (6, 0.45)])
def test_overlaps_so_heavy_that_every_partition_is_near_chance(rng, k, further):
    members = np.eye(k)[planted := np.arange(600) % k]
    runs = [
        Clustering.from_matrix(members + (rng.random((600, k)) < further) > 0) for _ in range(20)
    ]
    for asked in (None, k):
        assert ecsim.element_sim(ecsim.consensus(runs, k=asked), planted) > 0.85


@pytest.mark.parametrize(("n", "k", "further"), [(12, 3, 0.3), (60, 5, 0.25), (300, 10, 0.3)])
def test_among_unrelated_covers_the_halves_disagree(rng, n, k, further):
    def cover():
        return np.eye(k)[rng.permutation(n) % k] + (rng.random((n, k)) < further) > 0

    runs = [Clustering.from_matrix(cover())._arrays for _ in range(8)]
    assert not _halves_agree(_Task(runs, np.ones(8), np.ones(n, bool), DEFAULTS, None), k)


def test_many_elements_are_linked_by_a_sample(rng, monkeypatch):
    monkeypatch.setattr("ecsim.ensemble.consensus.partition._MOST_LINKED", 100)
    members = np.eye(4)[planted := np.arange(500) % 4]
    runs = [Clustering.from_matrix(members + (rng.random((500, 4)) < 0.3) > 0) for _ in range(10)]
    assert ecsim.element_sim(ecsim.consensus(runs, k=4), planted) > 0.9
    assert len(ecsim.consensus(runs, k=50).sizes) == 50


def test_an_association_in_a_new_order_has_names_or_a_warning():
    runs = [pd.Series(list("xxy"), list("bcd")), pd.Series(list("xyy"), list("acd"))]
    with pytest.warns(UserWarning, match="as_pandas=True"):
        bare = ecsim.association(runs, missing="drop")
    named = ecsim.association(runs, missing="drop", as_pandas=True, rows=[3, 0])
    assert list(named.index) == ["a", "b"] and (named.to_numpy() == bare[[3, 0]]).all()
    assert named.loc["b", "c"] == pytest.approx(0.45) and named.loc["a", "a"] == 1
    with pytest.warns(UserWarning, match=r"pandas\.concat\(runs, axis=1\)"):
        ecsim.association(runs, missing="drop", form="sparse")
    table = pd.concat(runs, axis=1, keys=["s", "t"])
    matrix = ecsim.association(table, missing="drop", form="sparse").toarray()
    assert (
        pd.DataFrame(matrix, table.index, table.index).loc[["a", "b"], named.columns] == named
    ).all(axis=None)
