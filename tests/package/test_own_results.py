"""Each of our results, as an input to each kind of function: read rightly, or refused."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.cluster.hierarchy import linkage

import ecsim
from ecsim import Clustering
from ecsim.cli.main import main

NAMES = [f"c{at}" for at in range(30)]
TRUTH = pd.Series(np.repeat([0, 1, 2], 10), NAMES)
RNG = np.random.default_rng(0)
RUNS = {f"r{at}": TRUTH.where(RNG.random(30) > 0.15, RNG.integers(0, 3, 30)) for at in range(8)}
POINTS = RNG.normal(9 * np.eye(3)[TRUTH])
WAY = r"Pass the [Cc]lustering|\.labels|\.runs\(|\.clustering|ecsim\.track|compare_counts|format="
CALLS = [
    lambda x: ecsim.element_sim(x, x),
    lambda x: ecsim.consistency([x, x]),
    lambda x: ecsim.evaluate(TRUTH, {"method": x}),
    lambda x: ecsim.evaluate(TRUTH, x),
    lambda x: ecsim.compare_groups(x, [0, 0, 1, 1]),
    *(ecsim.as_clustering, ecsim.consensus, ecsim.stability, ecsim.modes),
    *(ecsim.track, ecsim.compare_counts),
]


@pytest.fixture(scope="module")
def found():
    return ecsim.sweep(pd.DataFrame(POINTS, NAMES), "kmeans", [2, 3, 5], runs=6, n_jobs=1)


def list_summaries(found):
    a, b = RUNS["r0"], RUNS["r1"]
    trees = [Clustering.from_linkage(linkage(RNG.random((8, 2)))) for _ in "ab"]
    with warnings.catch_warnings(action="ignore"):  # of the small sample
        scored = ecsim.evaluate(TRUTH, {"a": a, "b": b})
        test = ecsim.compare_groups(RUNS, [0, 1] * 4, permutations=19)
        estimate = ecsim.estimate_from_sample(TRUTH, a, sampled="clusters")
    chosen, modes = found.select(), ecsim.modes(RUNS)
    changes, history = ecsim.explain(a, b), ecsim.track(RUNS)
    tables = [
        *(found.to_pandas(), found.cluster_table(3), chosen.cluster_table(), scored.table),
        *(scored.differences, test.elements, estimate, changes.to_pandas(), trees[0].to_pandas()),
        *(changes.changed_elements(), ecsim.explain(*trees).moves()),
        *(history.clusters, history.events),
    ]
    scores = [modes.elements, ecsim.bcubed_scores(a, b), ecsim.affinity(a, as_pandas=True)]
    scores += [ecsim.element_scores(a, other, as_pandas=True) for other in (a, b)]
    scores += [f(RUNS, as_pandas=True) for f in (ecsim.similarity_matrix, ecsim.association)]
    others = [found, chosen, scored, test, modes, changes, history, ecsim.pair_counts(a, b)]
    others.append(ecsim.contingency_table(a, [set(NAMES), {"c0"}], as_pandas=True))
    return tables, scores, [*others, found.scores_frame(), history.scores, modes.shares]


def test_summaries_are_refused_with_the_way(found, tmp_path):
    tables, scores, others = list_summaries(found)
    for result in [*tables, *scores, *others, pl.from_pandas(tables[3])]:
        for call in CALLS:
            with pytest.raises(TypeError, match=WAY):
                call(result)
    for result in tables + scores:
        result.to_csv(path := tmp_path / "saved.csv")
        for read in ecsim.read, ecsim.read_many:
            with pytest.raises(ValueError, match=WAY):
                read(path)


def test_counts_and_memberships_go_to_their_own_function():
    counts = ecsim.contingency_table(TRUTH, RUNS["r0"].astype(str), as_pandas=True)
    history = ecsim.track(RUNS)
    assert ecsim.compare_counts(counts)["ari"] == pytest.approx(ecsim.ari(TRUTH, RUNS["r0"]))
    assert ecsim.track(history.memberships).events.equals(history.events)
    for table, own in (counts, ecsim.compare_counts), (history.memberships, ecsim.track):
        for call in set(CALLS) - {own}:
            with pytest.raises(TypeError, match=own.__name__):
                call(table)
    one = history.memberships.query("step == 'r1'")[["element", "cluster"]]
    assert ecsim.ari(one, RUNS["r1"]) == 1


def test_runs_keep_their_rule_for_gaps(found, tmp_path):
    runs = found.runs(5)
    runs.to_csv(path := tmp_path / "runs.csv")
    for read in ecsim.read, ecsim.read_many:
        with pytest.raises(ValueError, match=r"header=\[0, 1\]"):
            read(path)
    for table in runs, pd.read_csv(path, header=[0, 1], index_col=0):
        np.testing.assert_allclose(ecsim.consistency(table), found.scores[5])
    for call in (
        lambda **o: ecsim.similarity_matrix(runs, **o),
        lambda **o: ecsim.agreement(TRUTH, runs, **o),
        lambda **o: ecsim.consensus(runs, **o).to_pandas().cat.codes,
        lambda **o: ecsim.modes(runs, **o).similarity,
        lambda **o: ecsim.track(runs, **o).scores,
        lambda **o: ecsim.compare_groups(found.runs(), [0, 1] * 9, **o).elements,
    ):
        np.testing.assert_array_equal(call(), call(missing="drop"))
    with warnings.catch_warnings(action="ignore"):  # of the small sample
        for methods in runs, {"k": runs}:
            tables = [ecsim.evaluate(TRUTH, methods, **o).table for o in ({}, {"missing": "drop"})]
            pd.testing.assert_frame_equal(*tables)
    with pytest.raises(ValueError, match="runs, not counts"):
        ecsim.compare_counts(runs)


def test_clusterings_come_back_as_they_were(found):
    cover = Clustering.from_clusters([{"p", "q"}, {"q", "r"}], elements=list("pqrs"))
    soft = Clustering.from_matrix([[1, 0], [0.3, 0.7], [0, 1]])
    for made in cover, soft:
        for table in made.to_pandas(), pl.from_pandas(made.to_pandas()):
            assert ecsim.element_sim(table, made, missing="singleton") == pytest.approx(1)
    assert ecsim.ari(found.select().labels(), TRUTH) == ecsim.ari(found.labels(3), TRUTH) == 1
    scores = ecsim.element_scores(TRUTH, RUNS["r0"], as_pandas=True)
    assert len(ecsim.as_clustering(scores > 0.5).sizes) == 2
    beside = pd.DataFrame({"effect": 1, "p_value": 1, "a": TRUTH, "b": TRUTH})
    assert len(ecsim.consistency(beside)) == 30


def test_the_files_that_commands_write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(POINTS, NAMES, list("xyz")).to_csv("points.csv")
    pd.DataFrame(RUNS).to_csv("runs.csv")
    TRUTH.rename("type").to_csv("truth.csv")
    for line in (
        "sweep points.csv --method kmeans --settings 2,3,4 --runs 4 --jobs 1 --select --out .",
        "stability runs.csv --scores steady.csv",
        "compare truth.csv truth.csv --scores same.csv",
        "track runs.csv --events events.csv --memberships members.csv --scores steps.csv",
        "track members.csv",
    ):
        assert main(line.split()) == 0
    assert ecsim.ari(ecsim.read("elements.csv", column="cluster"), TRUTH) == 1
    for name in "settings", "clusters", "steady", "same", "events", "members":
        for read in ecsim.read, ecsim.read_many:
            with pytest.raises(ValueError, match=WAY):
                read(f"{name}.csv")
    for name in "elements", "steps":
        with pytest.raises(ValueError, match="measurements"):
            ecsim.read_many(f"{name}.csv")


@pytest.mark.parametrize("name", ["cells.zarr", "cells.h5ad"])
def test_a_sweep_skips_what_it_cannot_read_in_uns(name, tmp_path, capsys):
    anndata, h5py = pytest.importorskip("anndata"), pytest.importorskip("h5py")
    from ecsim.cli.data import read_embedding

    path, parts = tmp_path / name, {"obsm": {"X_pca": POINTS}, "uns": {"note": np.arange(3)}}
    with warnings.catch_warnings(action="ignore"):
        adata = anndata.AnnData(obs=pd.DataFrame(index=NAMES), **parts)
        (adata.write_zarr if name == "cells.zarr" else adata.write_h5ad)(path)
    if path.is_dir():
        next(path.glob("uns/note/*zarr[a.]*")).write_text('{"dtype": "unknown"}')
        (path / ".zmetadata").unlink(missing_ok=True)
    else:
        with h5py.File(path, "a") as file:
            file["uns/note"].attrs["encoding-type"] = "unknown"
    assert read_embedding(path).shape == (30, 2)
    how = "--method kmeans --settings 2,3 --runs 3 --jobs 1"
    assert main(["sweep", str(path), *how.split()]) == 0
    assert "skipped: 'note'" in capsys.readouterr().err
