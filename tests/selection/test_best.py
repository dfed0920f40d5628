"""The recommended setting: what cannot win, what it does not depend on, and what it says."""

import pickle
import re
from itertools import combinations

import anndata
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from copies import noisy_copies
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans
from sklearn.datasets import load_breast_cancer, make_blobs
from sklearn.preprocessing import scale

import ecsim

N = 600
FIVE = np.arange(N) % 5
BLOBS = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 0], [0, 9]], 40, axis=0))
EMPTY_TALK = {
    "dust": np.maximum(np.arange(N), 10),
    "pairs": np.arange(N) // 2,
    "dust beside two clusters": np.where(np.arange(N) < 200, np.arange(N) % 2, np.arange(N)),
    "an isolated element": np.arange(N) == 0,
    "a giant and singletons": np.maximum(np.arange(N), 400),
    "a giant and small clusters": np.maximum(np.arange(N), 575) // 8,
    "mostly noise": np.where(np.arange(N) < 200, np.arange(N) % 10, np.nan),
    "all noise": np.full(N, np.nan),
}


@pytest.mark.parametrize("missing", ["drop", "singleton"])
@pytest.mark.parametrize("kind", EMPTY_TALK)
def test_a_setting_that_says_next_to_nothing_cannot_win(kind, missing, rng):
    runs = [EMPTY_TALK[kind]] * 4
    assert ecsim.stability({2: runs}, missing=missing).best is None
    fair = noisy_copies(rng, FIVE, 4, 0.04)
    assert ecsim.stability({1: fair, 2: runs}, missing=missing).best == 1


def test_an_isolated_node_and_near_duplicates_change_nothing():
    graph = nx.gnp_random_graph(300, 0.04, seed=1)
    graph.add_node(300)
    assert ecsim.sweep(graph, "leiden", [0.05, 0.3, 1], runs=5, n_jobs=1).best is None
    points, ward = np.vstack([BLOBS, BLOBS[:8] + 1e-3]), AgglomerativeClustering(None)
    assert (
        ecsim.sweep(points, ward, {"distance_threshold": [0.05, 20]}, runs=4, n_jobs=1).best == 20
    )


def test_a_setting_that_finds_nothing_gets_an_empty_row(tmp_path):
    grid = {"eps": [0.001, 0.4, 0.5, 1.5]}
    found = ecsim.sweep(BLOBS, DBSCAN(), grid, noise=-1, runs=5, n_jobs=1)
    assert found.best == 1.5 == pickle.loads(pickle.dumps(found)).best
    assert found[0.4]["unclustered"] >= found.labels(0.4).isna().mean() > 0.5
    assert found[0.001]["clusters"] == 0 and np.isnan(found[0.001]["mean"])
    assert found.labels(0.001).isna().all() and found.cluster_table(0.001).empty
    assert "unclustered" in repr(found) and found.by_cluster_count().best == 3
    ecsim.annotate(anndata.AnnData(BLOBS), found, setting=0.001)
    ecsim.plot.stability(found), ecsim.plot.cluster_tree(found), plt.close("all")
    assert "Recommended: eps 1.5" in ecsim.report(found, tmp_path / "a.html").read_text("utf-8")
    assert ecsim.sweep(nx.star_graph(30), "leiden", runs=5, n_jobs=1).best is None


def test_seurats_singletons_bring_the_warning_about_noise():
    run = ["singleton"] * 100 + ["0"] * 10 + ["1"] * 10
    with pytest.warns(UserWarning, match="noise='singleton'"):
        ecsim.stability({1: [run, run]})
    assert ecsim.stability({1: [run, run]}, noise="singleton").best is None


def test_the_same_runs_give_the_same_answer_however_they_were_made():
    points = scale(load_breast_cancer().data)
    named = ecsim.sweep(points, "leiden", [0.2, 1], runs=5, n_jobs=1)
    runs, where = named.runs(), {row.tobytes(): i for i, row in enumerate(points)}

    def replay(part, setting, seed):
        rows = [where[row.tobytes()] for row in part]
        [run] = [x for _, x in runs[setting].items() if x.iloc[rows].notna().all()]
        return run.iloc[rows].to_numpy(int)

    again = ecsim.sweep(points, replay, {"resolution": [0.2, 1]}, runs=5, n_jobs=1)
    assert (again.best, again.reason) == (named.best, named.reason)


def test_the_winner_stays_when_other_settings_go(rng):
    errors = {2: 0, 3: 0.03, 5: 0.05, 10: 0.3}
    runs = {k: noisy_copies(rng, np.arange(N) % k, 4, share) for k, share in errors.items()}
    for others in [*combinations([2, 3, 10], 2), (2, 3, 10), ()]:
        assert ecsim.stability({k: runs[k] for k in (*others, 5)}).best == 5


def test_four_blobs_give_four():
    points = make_blobs(400, centers=[(0, 0), (0, 9), (9, 0), (9, 9)], random_state=0)[0]
    runs = {k: [KMeans(k, random_state=s).fit_predict(points) for s in range(8)] for k in (3, 4, 5)}
    assert ecsim.stability(runs).best == 4


def test_real_points_with_four_groups_give_four(data):
    points = np.load(data / "points" / "wut_z3.npz")["X"]
    assert ecsim.sweep(points, "kmeans", [3, 4, 5], runs=5, n_jobs=1).best == 4


def test_a_close_call_is_called_one(rng):
    def reason(errors):
        runs = [noisy_copies(rng, FIVE, 1, share)[0] for share in errors]
        return ecsim.stability({4: [np.arange(N) % 4] * 6, 5: runs}).reason

    assert "close call: other runs could favour" in reason([0, 0, 0, 0, 0.05, 0.15])
    assert "close" not in reason([0.002] * 6) + reason([0.4] * 6)


def test_the_reason_quotes_the_table_and_claims_no_more():
    found = ecsim.sweep(nx.karate_club_graph(), "leiden", runs=6, n_jobs=1)
    quoted = re.findall(
        r"resolution (\S+) \((\d+) clusters?, merit (\S+), adjusted (\S+)\)", found.reason
    )
    assert quoted and "no evidence" not in found.reason
    for setting, clusters, merit, adjusted in quoted:
        row = found[float(setting)]
        assert [clusters, merit, adjusted] == [
            str(row["clusters"]),
            f"{row['merit']:.3f}",
            f"{row['adjusted']:.3f}",
        ]
    assert all(row["clusters"] == found.labels(row["group"]).nunique() for row in found)


def test_a_deterministic_method_beside_others_brings_a_warning(rng):
    with pytest.warns(UserWarning, match="'ward' are identical"):
        table = ecsim.stability({"ward": [FIVE] * 3, "kmeans": noisy_copies(rng, FIVE, 3, 0.02)})
    assert "deterministic" in table.reason


def test_the_advice_names_the_nearest_miss_and_works(rng):
    table = ecsim.stability({s: noisy_copies(rng, FIVE, 3, s / 4) for s in (0.8, 3.0)})
    adata = anndata.AnnData(np.zeros((N, 1)))
    with pytest.raises(ValueError, match=r"nearest miss, setting 0\.8 .* pass setting=0\.8"):
        ecsim.annotate(adata, table)
    ecsim.annotate(adata, table, setting=0.8)
    assert adata.obs["ecsim_cluster"].tolist() == table.labels(group=0.8).tolist()
    assert table.cluster_table(setting=3).equals(table.cluster_table(group=3))
    with pytest.raises(TypeError, match="two names"):
        table.labels(0.8, group=3)


def test_every_cluster_can_be_a_rival():
    apart = np.arange(1200 * 3) // 3
    table = ecsim.stability({0: [apart, np.minimum(apart, 1198)]}).cluster_table()
    assert table["confused_with"].dropna().to_dict() == {"1198": "1199", "1199": "1198"}
    assert table["confusion"].tolist() == [0] * 1198 + [0.5] * 2
