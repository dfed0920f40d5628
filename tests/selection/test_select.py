"""`select`, `refine=True` and what carries the selection."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import KMeans

import ecsim
from ecsim.cli.main import main
from ecsim.selection.lasting import list_members, match_sets

CENTRES = np.array([[0, 0], [0, 60], [60, 0], [60, 9], [60, 60], [69, 60]])
KINDS = np.repeat(range(6), [150, 150, 30, 30, 30, 30])
POINTS = np.random.default_rng(0).normal(CENTRES[KINDS])
QUICK = {"runs": 5, "n_jobs": 1}


def planted(runs, n=120):
    """Coarse settings lump two rare kinds; fine ones cut the common kind at random."""
    rng, kinds = np.random.default_rng(0), np.repeat([0, 1, 2], [n - 20, 10, 10])
    make = [lambda: kinds > 0] * 2
    make += [lambda k=k: np.where(kinds, kinds, 3 + rng.integers(k, size=n)) for k in (2, 3)]
    names = [f"c{at}" for at in range(n)]
    series = {at: [pd.Series(f(), names) for _ in range(runs)] for at, f in enumerate(make)}
    return series, pd.Series(kinds, names)


def test_a_match_is_the_mean_score_of_the_members():
    rng = np.random.default_rng(0)
    ours, run = rng.integers(4, size=60), rng.integers(-1, 5, size=60)
    for at, found in enumerate(match_sets(list_members([ours]), run)):
        own = {i for i in range(60) if ours[i] == at and run[i] >= 0}
        theirs = [{j for j in range(60) if run[j] == run[i]} for i in own]
        assert found == pytest.approx(
            np.mean([len(own & x) / max(len(own), len(x)) for x in theirs])
        )


@pytest.mark.parametrize("runs", [1, 4])
def test_each_cluster_comes_from_its_own_settings(runs):
    series, kinds = planted(runs)
    chosen = ecsim.stability(dict(reversed(series.items()))).select()
    assert ecsim.ari(chosen.labels(), kinds) == 1
    table, tree = chosen.cluster_table(), chosen.hierarchy()
    assert table[["size", "first", "last"]].values.tolist() == [[100, 0, 1], [10, 2, 3], [10, 2, 3]]
    assert table["consistency"].isna().all() == (runs == 1) == ("one run" in chosen.reason)
    clusters = dict(zip(tree.cluster_names, tree.clusters, strict=True))
    assert clusters[table["parent"]["1"]] == set(kinds.index[kinds > 0])
    assert all(
        clusters[k] == set(x.index)
        for k, x in chosen.labels().groupby(chosen.labels().array.astype(str))
    )
    again = pickle.loads(pickle.dumps(chosen))
    assert repr(again) == repr(chosen) and again.hierarchy() == tree


@pytest.mark.parametrize(("method", "dimensions"), [("leiden", 2), ("leiden", 10), (KMeans(), 5)])
def test_a_cloud_is_one_cluster(method, dimensions):
    pytest.importorskip("igraph")
    cloud = np.random.default_rng(1).normal(size=(300, dimensions))
    chosen = ecsim.sweep(cloud, method, runs=8, n_jobs=1, refine=True).select()
    assert set(chosen.labels()) == {"0"} and chosen.reason.startswith("One cluster")
    assert chosen.hierarchy().sizes.tolist() == [300, 300] and "300" in chosen._repr_html_()


def test_stray_elements_and_dust_are_no_structure():
    rng = np.random.default_rng(0)
    runs = {k: [[*rng.integers(k, size=200), 999] for _ in range(4)] for k in (1, 2, 3)}
    runs |= {k: [range(201)] * 4 for k in (4, 5)}
    assert ecsim.stability(runs).select().labels().nunique() == 1


def test_very_many_tiny_clusters():
    tiny = np.arange(30_000) // 5
    chosen = ecsim.stability({1: [tiny // 2], 2: [tiny], 3: [tiny]}).select()
    assert ecsim.ari(chosen.labels(), tiny) == 1 and "5,940 more rows" in repr(chosen)


def test_gaps_merge_the_pieces_of_a_needle_only_when_asked():
    rng = np.random.default_rng(0)
    points = np.vstack([rng.random((300, 2)) * [40, 1], rng.normal([20, 90], size=(50, 2))])
    found = ecsim.sweep(points, KMeans(n_init=3), [3, 4, 5], **QUICK)
    assert found.select().labels().nunique() > 2 and "gaps=True" in found.select().reason
    assert found.select(gaps=True).cluster_table()["size"].tolist() == [300, 50]
    with pytest.raises(ValueError, match="needs points"):
        ecsim.stability(planted(2)[0]).select(gaps=True)


def test_six_small_types_beside_two_large_ones():
    pytest.importorskip("igraph")
    centres = np.zeros((8, 10))
    centres[1, 0], centres[2:, :2], centres[2:, 2:8] = 15, [7.5, 13], 3.5 * np.eye(6)
    kinds = np.repeat(range(8), [1500] * 2 + [40] * 6)
    points = np.random.default_rng(0).normal(centres[kinds])
    found = ecsim.sweep(points, "leiden", [0.1, 0.3, 0.5, 1], refine=True, **QUICK)
    table = pd.crosstab(kinds, found.select().labels()).to_numpy()
    assert table.shape == (8, 8) and (table.max(axis=1) >= 0.85 * table.sum(axis=1)).all()


def test_refining_resumes_and_survives_a_pickle(tmp_path):
    calls = []

    def method(frame, k, seed):
        calls.append(k)
        return pd.Series(KMeans(k, n_init=3, random_state=seed).fit_predict(frame), frame.index)

    frame = pd.DataFrame(POINTS, [f"c{at}" for at in range(len(POINTS))])
    how = {"out": tmp_path, "reference": KINDS, "batch": KINDS % 2, **QUICK}
    assert ecsim.sweep(frame, method, [2, 3, 4], **how).select().labels().nunique() == 4
    found = ecsim.sweep(frame, method, [2, 3, 4], refine=True, **how)
    assert len(calls) == 15 * 5
    next(tmp_path.glob("refined/*/runs/*.npz")).unlink()
    again = pickle.loads(pickle.dumps(ecsim.sweep(frame, method, [2, 3, 4], refine=True, **how)))
    assert len(calls) == 15 * 5 + 1 and repr(again.select()) == repr(found.select())
    table = again.select(gaps=True).cluster_table()
    assert sorted(table["best_match"]) == [*range(6)] and (table["batch_share"] == 1).all()
    assert table["refined"].tolist() == [False] * 2 + [True] * 4
    assert table["parent"].iloc[2:].nunique() == 2


def test_refining_with_more_clusters_than_a_part_has_points():
    found = ecsim.sweep(POINTS[270:], KMeans(n_init=2), [5, 6, 40], refine=True, **QUICK)
    assert ecsim.ari(found.select().labels(), KINDS[270:]) == 1


def test_annotate_matches_a_selection_by_name(tmp_path):
    anndata = pytest.importorskip("anndata")
    series, kinds = planted(3)
    adata = anndata.AnnData(obs=pd.DataFrame(index=kinds.index[::-1]))
    ecsim.annotate(adata, chosen := ecsim.stability(series).select())
    adata.write_h5ad(tmp_path / "a.h5ad")
    stored = anndata.read_h5ad(tmp_path / "a.h5ad")
    assert stored.obs["ecsim_cluster"].tolist() == chosen.labels().tolist()[::-1]
    assert stored.uns["ecsim"]["clusters"]["size"].tolist() == [100, 10, 10]
    with pytest.raises(ValueError, match="no one setting"):
        ecsim.annotate(adata, chosen, setting=1)


@pytest.mark.parametrize(("flag", "count"), [("--select", 4), ("--refine", 6)])
def test_the_command(tmp_path, capsys, flag, count):
    np.save(tmp_path / "p.npy", POINTS)
    how = ["--method", "kmeans", "--settings", "2,3,4", "--runs", "3", "--jobs", "1", flag]
    assert (
        main(["sweep", str(tmp_path / "p.npy"), *how, "--json", "--out", str(tmp_path / "o")]) == 0
    )
    assert len(json.loads(capsys.readouterr().out)["selection"]["clusters"]) == count
    assert pd.read_csv(tmp_path / "o" / "elements.csv")["cluster"].nunique() == count
    assert len(pd.read_csv(tmp_path / "o" / "clusters.csv")) == count
