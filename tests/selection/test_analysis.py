"""The user's own analysis: runs out and in, known labels, batches, and an AnnData's graphs."""

import pickle

import anndata
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import linkage
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import ecsim

TRUTH = np.repeat([0, 1, 2], [50, 40, 30])
POINTS = np.random.default_rng(0).normal(12 * np.eye(3)[TRUTH])
NAMES = [f"c{i}" for i in np.random.default_rng(1).permutation(120)]
OBS = pd.DataFrame(
    {"type": np.array(list("TBM"))[TRUTH], "day": np.where(TRUTH == 2, 3, np.arange(120) % 2)},
    NAMES,
)
QUICK = {"runs": 4, "n_jobs": 1}


def cells():
    return anndata.AnnData(obs=OBS.copy(), obsm={"X_pca": POINTS})


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("kmeans", [2, 5]),
        ("leiden", [1, 2.5]),
        (KMeans(), {"n_clusters": [2, 5], "n_init": [1, 2]}),
    ],
)
def test_runs_are_read_back(method, settings):
    found = ecsim.sweep(cells(), method, settings, **QUICK)
    runs, last = found.runs(), found.rows[-1]["group"]
    assert runs.shape == (120, 4 * len(found)) and runs.index.tolist() == NAMES
    assert (runs.isna().sum() == 24).all()
    again = ecsim.stability(runs)
    assert again.parameter == found.parameter and again.scores_frame().equals(found.scores_frame())
    assert again.labels(last).index.equals(found.labels(last).index)
    scores = ecsim.consistency(found.runs(last), missing="drop")
    np.testing.assert_allclose(scores, found.scores[last])


def test_runs_keep_their_rule_for_gaps_and_say_what_they_lose():
    table = ecsim.stability({1: [[0, 0, None, 1], [0, 0, 1, 1]]}, missing="singleton")
    assert ecsim.stability(table.runs()).rows == table.rows
    with pytest.warns(UserWarning, match="flattened"):
        ecsim.stability({1: [[{0, 1}, {1, 2}]] * 2}).runs()
    with pytest.warns(UserWarning, match="weight"):
        ecsim.stability({1: [[0, 0, 1]]}, weights={1: [2]}).runs()


@pytest.mark.parametrize(
    "call",
    [
        ecsim.consensus,
        ecsim.consistency,
        ecsim.stability,
        ecsim.as_clustering,
        lambda found: ecsim.agreement([0, 0, 1], found),
        lambda found: ecsim.element_sim(found, [0, 0, 1]),
        lambda found: ecsim.stability({1: found}),
    ],
)
def test_a_table_is_refused_with_the_way_to_its_runs(call):
    with pytest.raises(TypeError, match=r"table\.runs\("):
        call(ecsim.stability({1: [[0, 0, 1]] * 2}))


def test_one_run_at_each_setting(tmp_path):
    runs = pd.DataFrame({"res.0.2": TRUTH // 2, "res.1": TRUTH, "type": OBS["type"]}, NAMES)
    found = ecsim.stability(runs, pattern="res.{resolution}", reference="type")
    assert (
        found.best is None
        and "one run at each" in found.reason
        and found.reason[:20] in repr(found)
    )
    assert found.scores_frame().isna().all(axis=None) and np.isnan(found[1]["mean"])
    assert [row["clusters"] for row in found] == [2, 3] and found[1]["reference_ari"] == 1
    assert found.cluster_table(1).set_index("best_match")["size"].to_dict() == {
        "T": 50,
        "B": 40,
        "M": 30,
    }
    assert ecsim.ari(pickle.loads(pickle.dumps(found)).labels(1), TRUTH) == 1
    ecsim.annotate(adata := cells(), found, group=1)
    assert ecsim.ari(adata.obs["ecsim_cluster"], TRUTH) == 1
    ecsim.report(found, tmp_path / "page.html")


@pytest.mark.parametrize(
    ("data", "reference", "batch"),
    [
        (cells(), "type", "day"),
        (cells(), OBS["type"].iloc[::-1], OBS["day"].to_dict()),
        (POINTS, OBS["type"].tolist(), OBS["day"]),
        (pd.DataFrame(POINTS, NAMES).join(OBS), "type", "day"),
    ],
)
def test_reference_and_batch(data, reference, batch):
    found = ecsim.sweep(data, "kmeans", [2, 3], reference=reference, batch=batch, **QUICK)
    for table in found, pickle.loads(pickle.dumps(found)), found.by_cluster_count():
        for row in table:
            labels = table.labels(row["group"]).to_numpy()
            assert row["reference_ari"] == pytest.approx(adjusted_rand_score(TRUTH, labels))
            assert row["reference_sim"] == pytest.approx(ecsim.element_sim(TRUTH, labels))
        clusters = table.cluster_table(3)
        assert clusters["best_match"].tolist() == list("TBM")
        assert clusters["batch_share"].tolist() == [0.5, 0.5, 1]
        assert clusters["one_batch"].tolist() == [False, False, True]
        assert table[3]["batch_share"] == 75 / 120 and "1 of these 3 clusters" in table.reason


def test_references_of_every_kind():
    def sweep(reference):
        return ecsim.sweep(cells(), "kmeans", [3], reference=reference, **QUICK)

    part = sweep(pd.concat([OBS["type"].iloc[:80], pd.Series({"other": "X"})]))
    assert part[3]["reference_ari"] == 1
    assert part.cluster_table()["best_match"].tolist() == ["T", "B", None]
    tree = ecsim.Clustering.from_linkage(linkage(POINTS, "ward"), elements=NAMES)
    cover = ecsim.Clustering.from_clusters({"T": NAMES[:55], "rest": NAMES[50:]})
    for reference in tree, cover:
        found = sweep(reference)
        assert found[3]["reference_sim"] == pytest.approx(
            ecsim.element_sim(reference, found.labels())
        )
        assert (
            np.isnan(found[3]["reference_ari"]) and found.cluster_table()["match_share"].min() == 1
        )
    club = ecsim.sweep(nx.karate_club_graph(), "leiden", [0.5], reference="club", **QUICK)
    assert set(club.cluster_table()["best_match"]) == {"Mr. Hi", "Officer"}
    for wrong, said in ("kind", "no column 'kind', only 'type'"), (TRUTH[1:], "119"):
        with pytest.raises(ValueError, match=f"The reference.*{said}"):
            sweep(wrong)


@pytest.mark.parametrize("shares", [[0.5, 0.5], [0.97, 0.03], [1.0]])
def test_batches_at_random_are_not_flagged(shares):
    batch = np.random.default_rng(0).choice(len(shares), 2000, p=shares)
    groups = {k: [np.arange(2000) % k] * 2 for k in (5, 500)}
    found = ecsim.stability(groups, batch=batch)
    assert not any(found.cluster_table(k)["one_batch"].any() for k in groups)
