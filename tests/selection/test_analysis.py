"""The user's own analysis: runs out and in, known labels, batches, and an AnnData's graphs."""

import importlib
import json
import pickle

import anndata
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import linkage
from sklearn.cluster import DBSCAN, HDBSCAN, KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph

import ecsim
from ecsim.cli.main import main
from ecsim.selection import leiden
from ecsim.selection.data import Data
from ecsim.selection.existing import Pattern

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


SPOILT = np.column_stack([POINTS, 40 * (np.arange(120) % 2)])  # by a batch effect


def corrected(*keys, variables=60, **params):
    """Cells whose graphs, saved under these keys, were made without the batch effect."""
    matrix = np.random.default_rng(0).random((120, variables))
    adata = anndata.AnnData(matrix, OBS.copy(), obsm={"X_pca": SPOILT, "X_harmony": POINTS})
    adata.layers["scaled"] = 2 * matrix
    for key in keys:
        adata.obsp[f"{key}_links"] = kneighbors_graph(POINTS, 15)
        adata.uns[key] = {
            "connectivities_key": f"{key}_links",
            "params": {"n_neighbors": 15, **params},
        }
    return adata


def test_the_graph_is_the_only_one_or_the_one_named():
    def sweep(adata, **keys):
        return ecsim.sweep(adata, "leiden", [0.2], reference="type", **QUICK, **keys)

    found = sweep(corrected("harmony", use_rep="X_harmony"))
    assert found[0.2]["reference_ari"] == 1
    assert "obsp['harmony_links'] (n_neighbors 15, use_rep X_harmony)" in found.procedure
    two = corrected("harmony", "other", use_rep="X_harmony")
    assert sweep(two, neighbors_key="harmony").rows == found.rows
    assert sweep(two, use_rep="X_pca")[0.2]["clusters"] > 3
    for keys, said in [
        ({}, "several.*'harmony', 'other'.*neighbors_key="),
        ({"neighbors_key": "bbknn"}, "which has 'harmony', 'other'"),
        ({"use_rep": "X_scvi"}, "'X_harmony'"),
    ]:
        with pytest.raises(ValueError, match=said):
            sweep(two, **keys)
    with pytest.raises(ValueError, match="for an AnnData"):
        ecsim.sweep(POINTS, "leiden", use_rep="X")


def test_use_rep_says_where_the_gaps_of_a_function_are():
    def by_harmony(adata, k, seed):
        return KMeans(k, n_init=3, random_state=seed).fit_predict(adata.obsm["X_harmony"])

    found = ecsim.sweep(corrected(), by_harmony, [3], use_rep="X_harmony", **QUICK)
    assert found[3]["separation"] == ecsim.sweep(POINTS, "kmeans", [3], **QUICK)[3]["separation"]
    assert "Gaps were measured in obsm['X_harmony']" in found.procedure


@pytest.mark.parametrize(
    ("variables", "params", "expected"),
    [
        (60, {}, lambda x: SPOILT),
        (60, {"n_pcs": 2}, lambda x: SPOILT[:, :2]),
        (60, {"n_pcs": 0}, lambda x: x.X),
        (50, {"n_pcs": 2}, lambda x: x.X),
        (60, {"use_rep": "X", "n_pcs": 2}, lambda x: x.X),
        (50, {"use_rep": "X_harmony", "n_pcs": 2}, lambda x: POINTS[:, :2]),
        (60, {"layer": "scaled"}, lambda x: x.layers["scaled"]),
    ],
)
@pytest.mark.parametrize("pca", ["X_pca", "pca"])
def test_the_points_are_those_that_scanpy_used(variables, params, expected, pca):
    adata = corrected("neighbors", variables=variables, **params)
    adata.obsm[pca] = adata.obsm.pop("X_pca")
    np.testing.assert_array_equal(Data.of(adata).find_points()[0], expected(adata))


def test_a_file_without_x_and_a_lazy_one(tmp_path, capsys):
    adata = corrected("harmony", use_rep="X")
    adata.X = None
    adata.write_h5ad(path := tmp_path / "cells.h5ad")
    flags = ["--settings", "0.2", "--runs", "3", "--jobs", "1", "--reference", "type", "--json"]
    assert main(["sweep", str(path), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["groups"][0]["reference_ari"] == 1
    if hasattr(anndata.experimental, "read_lazy") and pytest.importorskip("xarray"):
        lazy = anndata.experimental.read_lazy(path)
        for method, setting, keys in ("leiden", 0.2, {}), ("kmeans", 3, {"use_rep": "X_harmony"}):
            found = ecsim.sweep(lazy, method, [setting], reference="type", **QUICK, **keys)
            assert found[setting]["reference_ari"] == 1 and found.labels().index.tolist() == NAMES


@pytest.mark.heavy
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_mudata():
    both = pytest.importorskip("mudata").MuData({"rna": corrected()})
    both.obsp["connectivities"] = kneighbors_graph(POINTS, 15)
    both.uns["neighbors"] = {"params": {"use_rep": {"rna": "X_pca"}, "n_pcs": {"rna": -1}}}
    assert ecsim.ari(ecsim.sweep(both, "leiden", [0.2], **QUICK).labels(), TRUTH) == 1


def test_a_grid_is_its_single_sweeps(tmp_path, capsys):
    grid = {"n_neighbors": [8, 15], "n_pcs": [3, 4], "resolution": [0.1, 2]}
    found = ecsim.sweep(adata := corrected(), "leiden", grid, out=tmp_path / "out", **QUICK)
    assert found.parameter == "n_neighbors, n_pcs, resolution" and len(found) == 8
    assert (found[8, 3, 0.1]["clusters"], found[8, 4, 0.1]["clusters"]) == (3, 6)
    alone = ecsim.sweep(POINTS, "leiden", [2], **QUICK)
    np.testing.assert_array_equal(found.scores[15, 3, 2], alone.scores[2])
    adata.write_h5ad(path := tmp_path / "cells.h5ad")
    flags = "--n-neighbors 8 15 --n-pcs 3,4 --settings 0.1 2 --runs 4 --jobs 1 --batch day --out"
    assert main(["sweep", str(path), *flags.split(), str(tmp_path / "out")]) == 0
    assert "batch_share" in capsys.readouterr().out and len([*tmp_path.glob("out/runs/*")]) == 32
    for data, wrong, said in [
        (adata, {"n_pcs": [5]}, "4 columns"),
        (adata, {"n_neighbors": [120]}, "below"),
        (adata, {"k": [5]}, "n_neighbors"),
        (nx.karate_club_graph(), {"n_neighbors": [5]}, "the data are a graph"),
    ]:
        with pytest.raises(ValueError, match=said):
            ecsim.sweep(data, "leiden", wrong)


@pytest.mark.parametrize("ids", [True, False])
def test_columns_of_labels_in_a_table_of_points(tmp_path, capsys, ids):
    pd.DataFrame(POINTS, NAMES, list("xyz")).join(OBS).to_csv(path := tmp_path / "a.csv", index=ids)
    flags = "--method kmeans --settings 3 --runs 3 --jobs 1 --reference type --batch day"
    assert main(["sweep", str(path), *flags.split()]) == 0
    assert "3-dimensional" in (said := capsys.readouterr().out) and "one_batch" in said


def test_edges_keep_the_karate_club_and_find_nothing_in_a_random_graph(tmp_path):
    how = {"perturb": "edges", "runs": 10, "n_jobs": 1}
    found = ecsim.sweep(
        club := nx.karate_club_graph(), "leiden", [0.5], reference="club", out=tmp_path, **how
    )
    assert found.best == 0.5 and found[0.5]["reference_ari"] > 0.85
    assert "95% of the edges" in found.procedure and "same elements" not in found.reason
    assert ecsim.sweep(nx.gnp_random_graph(300, 0.04, seed=1), "leiden", **how).best is None
    for share in 0.95, 1:
        with pytest.raises(ValueError, match="subsample differed"):
            ecsim.sweep(club, "leiden", [0.5], subsample=share, out=tmp_path)
    with pytest.raises(ValueError, match="needs a graph"):
        ecsim.sweep(POINTS, "kmeans", perturb="edges")


@pytest.mark.parametrize(
    ("convert", "count"),
    [
        (nx.Graph, lambda x: x.number_of_edges()),
        (nx.DiGraph, lambda x: x.number_of_edges() / 2),
        (igraph.Graph.from_networkx, lambda x: x.ecount()),
        (nx.to_scipy_sparse_array, lambda x: x.nnz / 2),
    ],
)
def test_a_function_gets_every_node_and_its_share_of_the_edges(convert, count):
    graph, seen = convert(nx.cycle_graph(20)), []

    def note(part, setting, seed):
        seen.append(count(part))
        return np.arange(20) // 10

    ecsim.sweep(graph, note, [1], perturb="edges", subsample=0.8, **QUICK)
    assert seen == [16] * 4 and count(graph) == 20


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(
    ("model", "settings"), [(DBSCAN(), {"eps": [1.2]}), (HDBSCAN(), {"min_cluster_size": [5]})]
)
def test_a_sweep_knows_an_estimators_noise(model, settings):
    points = np.vstack([POINTS, 99 * np.eye(3), -99 * np.eye(3)])
    found = ecsim.sweep(points, model, settings, **QUICK)
    assert found.runs().equals(ecsim.sweep(points, model, settings, noise=-1, **QUICK).runs())
    assert found.labels().iloc[-6:].isna().all()
    assert ecsim.sweep(points, model, settings, noise=[], **QUICK).labels().notna().all()


@pytest.mark.parametrize("wrap", [pd.Series, lambda labels: dict(enumerate(labels))])
def test_labels_numbered_like_shuffled_rows_get_a_question(wrap):
    table = pd.DataFrame(POINTS).sample(frac=1, random_state=0)
    with pytest.raises(RuntimeError, match="Return an array"):
        ecsim.sweep(
            table, lambda x, *_: wrap(x.to_numpy().argmax(axis=1)), [1], subsample=1, **QUICK
        )
    found = ecsim.sweep(table, lambda x, *_: x.idxmax(axis=1), [1], subsample=1, **QUICK)
    assert ecsim.ari(found.labels().sort_index(), TRUTH) == 1


@pytest.mark.parametrize(
    ("typed", "settings"),
    [
        ("1_5 0_25 1 0_5", [0.25, 0.5, 1, 1.5]),
        ("2 1_5 1", ["1", "1_5", "2"]),
        ("10 05", ["05", "10"]),
        ("1.1 1.10 2", ["1.1", "1.10", "2"]),
        ("1 1.0", ["1", "1.0"]),
        ("0.50 0 -1 1e-3", [-1, 0, 0.001, 0.5]),
        ("auto 2", ["auto", 2]),
    ],
)
def test_spellings_of_settings(typed, settings):
    names = [f"res{x}_s{seed}" for x in typed.split() for seed in (0, 1)]
    groups = Pattern("res{r}_s*").group_names(names)
    assert list(groups) == settings and {len(x) for x in groups.values()} == {2}


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("res_{v}_*", "res_0_5_s1 res_0_8_s1"),
        ("res_{v}_*", "res_0_5_s1 res_1_5_s1"),
        ("{r}_{k}", "0_5_15 0_8_15"),
        ("{method}_*", "k_means_1 k_means_2 k_medoids_1 k_medoids_2"),
    ],
)
def test_a_pattern_with_two_readings_warns(pattern, names):
    with pytest.warns(UserWarning, match="could be"):
        Pattern(pattern).group_names(names.split())


def test_patterns_match_the_paths_of_windows():
    for pattern in "res{r}/*.csv", "res{r}\\*.csv":
        assert list(Pattern(pattern).group_names(["res1\\a.csv", "res2/a.csv"])) == [1, 2]
    assert list(Pattern("k_{k}_*").group_names(["k_3_0", "k_3_1", "k_4_0"])) == [3, 4]


def test_a_folder_keeps_its_search_and_memory_is_checked_first(tmp_path, monkeypatch):
    def sweep(out, **more):
        return ecsim.sweep(POINTS, "leiden", [1], out=out and tmp_path / out, **QUICK | more)

    before, asked, exact = sweep("old"), [], leiden.link_points
    monkeypatch.setattr(leiden, "_is_worth_approximating", lambda points: True)
    monkeypatch.setattr(leiden, "version", lambda name: "1")
    monkeypatch.setattr(
        leiden, "link_points", lambda *x: asked.append(x[-1]) or exact(*x[:-1], False)
    )
    assert sweep("old").procedure == before.procedure and "exact" in before.procedure
    assert all("PyNNDescent" in sweep("new").procedure for _ in range(2))
    with pytest.raises(MemoryError):
        sweep(None, runs=10**12)
    assert asked == [False, True, True]


@pytest.mark.heavy
def test_approximate_neighbours_are_nearly_the_true_ones():
    pytest.importorskip("pynndescent")
    points = np.random.default_rng(0).normal(size=(3000, 12))
    true, found, again = (leiden.link_points(points, 15, 1, x) for x in (False, True, True))
    assert true.multiply(found).nnz > 0.98 * max(true.nnz, found.nnz)
    assert not found.diagonal().any() and (found != again).nnz == 0


def test_stored_runs_with_noise_as_a_cluster_are_made_again(tmp_path, monkeypatch):
    def sweep():
        points = np.vstack([POINTS, 99 * np.eye(3)])
        return ecsim.sweep(points, DBSCAN(), {"eps": [3]}, out=tmp_path, **QUICK)

    module = importlib.import_module("ecsim.selection.sweep")
    prepare = module.prepare_method
    with monkeypatch.context() as patch, pytest.warns(UserWarning, match="noise=-1"):
        patch.setattr(module, "prepare_method", lambda *x: prepare(*x)._replace(marks_noise=False))
        assert sweep()[3]["most"] == 4
    assert sweep()[3]["most"] == 3
