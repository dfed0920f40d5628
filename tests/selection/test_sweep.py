"""Sweeps: the runs that they make, the choice, and long work."""

import os
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import anndata
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN, AgglomerativeClustering
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import kneighbors_graph

import ecsim

TRUTH = np.repeat([0, 1, 2], [50, 30, 20])
POINTS = np.random.default_rng(0).normal(12 * np.eye(3)[TRUTH])
NAMES = [f"c{i}" for i in np.random.default_rng(1).permutation(100)]
GRAPH = kneighbors_graph(POINTS, 12)
CALLS = []


def by_centres(points, k, seed):
    CALLS.append((k, seed))
    points = np.asarray(points)
    return cdist(points, np.random.default_rng(seed).choice(points, k, False)).argmin(axis=1)


def same(a, b):
    return a.rows == b.rows and a.scores_frame().equals(b.scores_frame())


def cells(graph=True):
    adata = anndata.AnnData(np.zeros((100, 2)), pd.DataFrame(index=NAMES), obsm={"X_pca": POINTS})
    adata.obsp = {"connectivities": GRAPH} if graph else {}
    return adata


def network():
    return nx.relabel_nodes(nx.from_scipy_sparse_array(GRAPH), dict(enumerate(NAMES)))


@pytest.mark.parametrize(
    ("make", "method", "settings", "said"),
    [
        (lambda: POINTS, "leiden", [0.01, 0.3, 3], "12 nearest"),
        (lambda: pd.DataFrame(POINTS, NAMES), "kmeans", [1, 2, 3, 5], "K-means"),
        (lambda: csr_array(POINTS), "kmeans", np.arange(2, 4), "3-dimensional"),
        (cells, "leiden", [0.3, 3], "obsp['connectivities']"),
        (lambda: cells(graph=False), "leiden", {"resolution": [0.3, 3]}, "obsm['X_pca']"),
        (network, "leiden", [0, 0.3, 3], "the graph"),
        (lambda: igraph.Graph.from_networkx(network()), "leiden", [0.3, 3], "the graph"),
        (lambda: GRAPH, "leiden", [0.3, 3], "the graph"),
        (cells, GaussianMixture(), {"n_components": [2, 3]}, "GaussianMixture"),
        (
            lambda: POINTS,
            AgglomerativeClustering(),
            {"n_clusters": [2, 3], "linkage": ["ward"]},
            "Agg",
        ),
        (lambda: cdist(POINTS, POINTS), DBSCAN(metric="precomputed"), {"eps": [5, 50]}, "matrix"),
        (
            network,
            lambda g, r, s: nx.community.louvain_communities(g, resolution=r, seed=s),
            [0.3],
            "function",
        ),
        (
            lambda: pd.DataFrame(POINTS, NAMES),
            lambda d, *_: d.idxmax(axis=1)[::-1],
            [0],
            "function",
        ),
    ],
)
def test_every_kind_of_data_and_method_finds_the_clusters(make, method, settings, said):
    found = ecsim.sweep(data := make(), method, settings, runs=4, n_jobs=1)
    labels = found.labels()
    assert labels.tolist() == list(map(str, TRUTH)) and said in " ".join(repr(found).split())
    unnamed = isinstance(data, np.ndarray) or hasattr(data, "nnz")
    assert labels.index.tolist() == (list(range(100)) if unnamed else NAMES)


def test_the_table_is_that_of_the_runs_on_their_shared_elements():
    made = {3: [], 6: []}

    def method(part, k, seed):
        made[k].append(pd.Series(by_centres(part, k, seed), part.index))
        return made[k][-1].to_numpy()

    found = ecsim.sweep(pd.DataFrame(POINTS, NAMES), method, [3, 6], runs=6, n_jobs=1)
    for k, runs in made.items():
        assert {len(run) for run in runs} == {80} and len({tuple(run.index) for run in runs}) == 6
        expected = ecsim.consistency(runs, missing="drop", as_pandas=True)[NAMES]
        np.testing.assert_allclose(found.scores_frame()[k], expected)
        assert found[k]["most"] == k and 55 < found[k]["compared"] < 70
    assert ecsim.sweep(POINTS, by_centres, [3], runs=2, subsample=1, n_jobs=1)[3]["compared"] == 100


@pytest.mark.parametrize("method", ["leiden", "kmeans"])
@pytest.mark.parametrize("widths", [[1] * 5, [8, 1]])
def test_a_single_cloud_has_no_best_setting(method, widths):
    cloud = np.random.default_rng(0).normal(size=(400, len(widths))) * widths
    settings = {"leiden": [0.01, 0.1, 0.3, 1], "kmeans": [1, 2, 3]}[method]
    found = ecsim.sweep(cloud, method, settings, runs=6, n_jobs=1)
    assert found.best is None and "Nothing is recommended" in repr(found)
    with pytest.raises(ValueError, match="pass setting="):
        found.labels()
    if method == "kmeans" and len(widths) == 2:
        assert ecsim.sweep(cloud, method, [1, 2], runs=6, separation=False, n_jobs=1).best == 2


def test_rings_are_separated():
    angles = np.linspace(0, 2 * np.pi, 300, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    rings = np.random.default_rng(0).normal(np.vstack([ring, 2 * ring]), 0.05)
    found = ecsim.sweep(rings, AgglomerativeClustering(linkage="single"), [2], runs=3, n_jobs=1)
    assert found.best == 2


def test_noise_brings_a_warning_whose_advice_works():
    points = np.vstack([POINTS, [[99, 99, 99], [-99, 0, 0]]])

    def by_density(points, eps, seed):
        return DBSCAN(eps).fit_predict(points)

    with pytest.warns(UserWarning, match="noise=-1"):
        ecsim.sweep(points, by_density, [4], runs=3, n_jobs=1)
    found = ecsim.sweep(points, by_density, [4], runs=3, noise=-1, n_jobs=1)
    assert found[4]["most"] == 3 and found.labels().isna().sum() == 2


@pytest.mark.parametrize("method", ["leiden", by_centres])
def test_the_result_depends_on_the_seed_alone(method):
    def run(**options):
        return ecsim.sweep(POINTS, method, [2, 4], runs=4, **options)

    with ThreadPoolExecutor(3) as threads:
        assert same(run(n_jobs=1), run(executor=threads))
    assert not same(run(n_jobs=1), run(n_jobs=1, seed=1))
    assert run(n_jobs=1)[4] == ecsim.sweep(POINTS, method, [4], runs=4, n_jobs=1)[4]


@pytest.mark.heavy
def test_processes_and_dask_give_the_same_result(tmp_path):
    from distributed import Client

    def method(points, k, seed):
        (tmp_path / f"pid{os.getpid()}").touch()
        return (points[:, seed % 3] // k).astype(int) + 9

    def run(method, **options):
        return ecsim.sweep(POINTS, method, [2, 4], runs=4, **options)

    found = run(method, n_jobs=2)
    assert list(tmp_path.glob("pid*")) and not (tmp_path / f"pid{os.getpid()}").exists()
    assert same(found, run(method, n_jobs=1))
    assert same(run("leiden", n_jobs=2), run("leiden", n_jobs=1))
    lock = threading.Lock()  # cannot be sent
    assert same(found, run(lambda *arguments: lock and method(*arguments), n_jobs=2))
    assert same(run(by_centres, n_jobs=2), run(by_centres, n_jobs=1))  # cannot be imported there
    with pytest.raises(RuntimeError, match=r"setting \d with seed \d+ failed"):
        run(lambda *_: 1 / 0, n_jobs=2)
    with Client(processes=False, n_workers=2, dashboard_address=None, protocol="inproc") as client:
        assert same(run("leiden", executor=client, out=tmp_path / "out"), run("leiden", n_jobs=1))
    assert len(list(tmp_path.glob("out/runs/*.npz"))) == 8


@pytest.mark.parametrize(
    "method",
    [
        lambda points, k, seed: ecsim.Clustering.from_linkage(linkage(points, "ward")),
        lambda points, k, seed: [set(np.flatnonzero(x > 1.5).tolist()) for x in points.T],
        lambda points, k, seed: ecsim.Clustering.from_matrix(points.clip(0.1)),
    ],
)
def test_runs_of_any_kind_are_compared_kept_and_labelled(method, tmp_path):
    first, again = (ecsim.sweep(POINTS, method, [0], runs=3, out=tmp_path, n_jobs=1) for _ in "ab")
    assert same(first, again) and same(first, pickle.loads(pickle.dumps(first)))
    assert first[0]["chance"] < first[0]["mean"] and first.labels().notna().all()
    assert ecsim.ari(TRUTH, first.labels()) > 0.5


def test_a_failure_names_its_setting_and_seed():
    CALLS.clear()
    with pytest.raises(RuntimeError) as failure:
        ecsim.sweep(POINTS, by_centres, [2, 500], n_jobs=1)
    assert f"setting 500 with seed {CALLS[-1][1]} failed. ValueError" in str(failure.value)


def test_progress_goes_to_standard_error(capsys):
    ecsim.sweep(POINTS, by_centres, [2], runs=3, progress=True, n_jobs=1)
    out, err = capsys.readouterr()
    assert not out and "Runs" in err and "/3" in err


@pytest.mark.parametrize(
    ("data", "method", "options", "message"),
    [
        ("cells.h5ad", "leiden", {}, "data must be"),
        (POINTS, "louvain", {}, "method must be"),
        (POINTS, DBSCAN, {}, "method must be"),
        (POINTS, DBSCAN(), {}, "map a parameter"),
        (POINTS, DBSCAN(), {"settings": {"k": [1]}}, "no parameter 'k'"),
        (POINTS, by_centres, {}, "needs settings"),
        (POINTS, lambda *_: [0, 1], {"settings": [1]}, "2 labels for 80"),
        (POINTS, "kmeans", {"settings": [2, 2]}, "each once"),
        (POINTS, "kmeans", {"settings": [90]}, "subsample of 80"),
        (POINTS, "leiden", {"settings": [-1]}, "resolutions"),
        (POINTS, "leiden", {"runs": 1}, "runs must"),
        (POINTS, "leiden", {"subsample": 80}, "subsample must"),
        (POINTS, "leiden", {"subsample": 0.2, "runs": 3}, "out of every run"),
        (POINTS * np.nan, "leiden", {}, "NaN"),
        (pd.DataFrame({"a": NAMES}), "kmeans", {}, "must be numbers"),
        (GRAPH, "kmeans", {}, "clusters points"),
        (-GRAPH, "leiden", {}, "negative"),
        (cdist(POINTS, POINTS), "leiden", {}, "distances or"),
    ],
)
def test_bad_input_is_named(data, method, options, message):
    with pytest.raises((ValueError, TypeError, RuntimeError), match=message):
        ecsim.sweep(data, method, n_jobs=1, **options)


def test_annotate_matches_by_name_and_survives_saving(tmp_path):
    grid = {"n_clusters": [2, 3], "linkage": ["ward"]}
    found = ecsim.sweep(cells(), AgglomerativeClustering(), grid, runs=3, n_jobs=1)
    adata = cells()[::-2].copy()
    ecsim.annotate(adata, found)
    ecsim.annotate(adata, found, group=(2, "ward"), key="coarse")
    adata.write_h5ad(tmp_path / "a.h5ad")
    saved = anndata.read_h5ad(tmp_path / "a.h5ad")
    assert saved.obs["ecsim_cluster"].tolist() == list(map(str, TRUTH[::-2]))
    assert saved.obs["coarse_consistency"].tolist() == found.scores[2, "ward"][::-2].tolist()
    assert saved.uns["ecsim"]["best"] == "3, ward" and len(saved.uns["ecsim"]["clusters"]) == 3
    adata.obs_names = adata.obs_names + "-1"
    with pytest.raises(ValueError, match="other cells"):
        ecsim.annotate(adata, found)


@pytest.mark.heavy
@pytest.mark.filterwarnings("ignore")
def test_real_cells_go_from_scanpy_and_back(tmp_path):
    scanpy = pytest.importorskip("scanpy")
    adata = scanpy.datasets.pbmc68k_reduced()
    found = ecsim.sweep(adata, "leiden", n_jobs=1)
    aris = {s: ecsim.ari(adata.obs["bulk_labels"], found.labels(s)) for s in found.scores}
    assert aris[found.best] >= 0.9 * max(aris.values())
    ecsim.annotate(adata, found)
    assert len(scanpy.pl.umap(adata, color=["ecsim_cluster", "ecsim_consistency"], show=False)) == 2
    adata.write_h5ad(tmp_path / "cells.h5ad")
