"""A sweep's folder gives back its own runs, all of them, and no others."""

import functools
import json
import os
import sys
import threading
import zipfile
from pathlib import Path

import anndata
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

import ecsim
from ecsim.selection.folder import Folder

POINTS = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 0], [0, 9]], 20, axis=0))
CALLS = []


def by_centres(points, k, seed):
    CALLS.append((k, seed))
    return cdist(points, np.random.default_rng(seed).choice(points, int(k), False)).argmin(axis=1)


def cut(points, k, how):
    return fcluster(linkage(points, how), k, "maxclust")


def same(a, b):
    return a.rows == b.rows and a.scores_frame().equals(b.scores_frame())


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file: (file.read_bytes(), file.stat().st_mtime_ns) for file in files}


@pytest.fixture
def saved(monkeypatch):
    """The setting of each run that gets made and saved."""
    settings, save = [], Folder.save
    monkeypatch.setattr(Folder, "save", lambda *x: (settings.append(x[1]), save(*x)))
    return settings


@pytest.fixture
def sweep(tmp_path):
    def call(method=by_centres, settings=(2, 3), data=POINTS, **options):
        usual = {"runs": 3, "out": tmp_path, "n_jobs": 1, "separation": False}
        return ecsim.sweep(data, method, settings, **usual | options)

    return call


def test_an_interrupted_sweep_resumes_and_grows(tmp_path):
    (stop := tmp_path / "stop").touch()

    def method(points, k, seed):
        if len(CALLS) == 5 and stop.exists():
            raise KeyboardInterrupt
        return by_centres(points, k, seed)

    def count_calls(settings=(2, 4), runs=4):
        CALLS.clear()
        found = ecsim.sweep(POINTS, method, settings, runs=runs, out=tmp_path, n_jobs=1)
        calls = len(CALLS)
        assert same(found, ecsim.sweep(POINTS, by_centres, settings, runs=runs, n_jobs=1))
        return calls

    with pytest.raises(KeyboardInterrupt):
        count_calls()
    stop.unlink()
    assert [count_calls(), count_calls(), count_calls((4, 3), 5)] == [3, 0, 6]
    damaged = next(tmp_path.glob("runs/2-*"))
    damaged.write_bytes(damaged.read_bytes()[:200])
    assert count_calls() == 1


def test_another_sweep_is_not_mistaken_for_it(tmp_path):
    def shifted(by):
        return lambda points, k, seed: by_centres(points, k, seed + by)

    call = {"data": POINTS, "method": shifted(0), "settings": [5], "runs": 3, "n_jobs": 1}
    ecsim.sweep(**call, out=tmp_path)
    changes = [("data", POINTS[::-1]), ("seed", 1), ("subsample", 0.9), ("method", "kmeans")]
    for name, value in *changes, ("method", by_centres), ("method", shifted(1)):
        with pytest.raises(ValueError, match=f"another sweep, whose {name} differed"):
            ecsim.sweep(**call | {name: value}, out=tmp_path)


class Cutter:
    def __init__(self, how):
        self.how = how

    def cluster(self, points, k, seed):
        return cut(points, k, self.how[0])


HOLDERS = {
    "text": lambda how: lambda x, k, seed: cut(x, k, how),
    "list": lambda how: (lambda held: lambda x, k, seed: cut(x, k, held[0]))([how]),
    "dict": lambda how: (lambda held: lambda x, k, seed: cut(x, k, **held))({"how": how}),
    "table": lambda how: (lambda t: lambda x, k, seed: cut(x, k, t[0][0]))(pd.DataFrame([how])),
    "helper": lambda how: (lambda f: lambda *x: f(*x))(lambda x, k, seed: cut(x, k, how)),
    "partial": lambda how: functools.partial(lambda x, k, seed, how: cut(x, k, how), how=how),
    "object": lambda how: Cutter([how]).cluster,
    "locked": lambda how: (lambda lock: lambda x, k, _: lock and cut(x, k, how))(threading.Lock()),
}


@pytest.mark.parametrize("holding", HOLDERS.values(), ids=HOLDERS)
def test_a_changed_variable_is_refused_even_if_runs_agree(holding, sweep, saved):
    sweep(holding("ward"), [3])
    with pytest.raises(ValueError, match="method differed") as refusal:
        sweep(holding("single"), [3])
    sweep(holding("ward"), [3])
    assert len(saved) == 3 and "delete" not in str(refusal.value)


def test_a_function_may_change_its_own_variables(sweep, saved):
    count, model = 0, KMeans(n_init=1)

    def method(points, k, seed):
        nonlocal count
        count += 1
        return model.set_params(n_clusters=k, random_state=seed).fit_predict(points)

    for settings in ([2], [2], [2, 3], [3]):
        sweep(method, settings)
    assert count == len(saved) == 6


def test_a_second_sweep_cannot_enter_before_the_first_run(sweep, monkeypatch):
    save = Folder.save

    def intrude(*arguments):
        monkeypatch.setattr(Folder, "save", save)
        with pytest.raises(ValueError, match="seed differed"):
            sweep(seed=1)
        save(*arguments)

    monkeypatch.setattr(Folder, "save", intrude)
    assert same(sweep(), sweep(out=None)) and Folder.save is save


def test_a_sweep_that_made_no_run_leaves_the_folder_free(sweep):
    with pytest.raises(RuntimeError):
        sweep(lambda *_: 1 / 0)
    assert same(sweep(), sweep(out=None))


def test_sweeps_whose_runs_got_mixed_each_find_their_own(sweep, tmp_path, saved):
    found = [sweep(seed=0), sweep(seed=1, out=tmp_path / "other")]
    for file in tmp_path.glob("other/runs/*"):
        file.rename(tmp_path / "runs" / file.name)
    assert all(same(found[seed], sweep(seed=seed)) for seed in (0, 1)) and len(saved) == 12


@pytest.mark.parametrize("damage", [b'{"format": 2, "da', b"", b"[1]", b"\xff", None])
def test_a_damaged_note_loses_no_run(damage, sweep, tmp_path, saved):
    first, note = sweep(), tmp_path / "sweep.json"
    note.unlink() if damage is None else note.write_bytes(damage)
    with pytest.raises(ValueError, match="seed differed"):
        sweep(seed=1)
    assert same(first, sweep()) and len(saved) == 6
    assert json.loads(note.read_text())["format"] == 2


def test_a_finished_folder_is_only_read(sweep, tmp_path, monkeypatch):
    first, before = sweep(), contents(tmp_path)
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions do not bind root
    assert same(first, sweep()) and contents(tmp_path) == before
    with pytest.raises(PermissionError, match="2 runs are still to be made"):
        sweep(runs=4)


@pytest.mark.parametrize("wrap", [lambda k: k, lambda k: (k, "a")])
def test_whole_numbers_are_the_same_settings(wrap, sweep, saved):
    for settings in ([1, 2], [1.0, 2.0], np.array([2.0, 1.0])):
        sweep(lambda x, k, seed: x[:, 0] > 4, list(map(wrap, settings)))
    assert len(saved) == 6


def test_annotating_does_not_change_the_data(sweep, saved):
    adata = anndata.AnnData(POINTS)

    def method(part, k, seed):
        return cut(adata[part.obs_names].X, k, "ward")

    for key in ("k2", "ecsim", "k3"):
        ecsim.annotate(adata, sweep(method, data=adata), group=2, key=key)
    assert len(saved) == 6
    adata.obs["batch_cluster"] = 1
    with pytest.raises(ValueError, match="data differed"):
        sweep(method, data=adata)


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx, nx.to_pandas_adjacency])
def test_data_are_known_by_their_contents(convert, sweep, saved):
    def halves(part, k, seed):
        return np.arange(part.vcount() if hasattr(part, "vcount") else len(part)) % 2

    graph = nx.karate_club_graph()
    sweep(halves, data=(used := convert(graph)))
    sweep(halves, data=used), sweep(halves, data=convert(graph))
    assert len(saved) == 6
    graph.edges[0, 1]["weight"] += 1
    with pytest.raises(ValueError, match="data differed"):
        sweep(halves, data=convert(graph))


# Folders of version 1. ecsim 0.1.0 wrote them, for these calls with settings [1, 2] and runs=3.
GRID = np.array([[i % 5 + 20 * (i // 10), i * i % 7] for i in range(30)], dtype=float)


def old_call(name, width=20):
    cells = anndata.AnnData(GRID, pd.DataFrame(index=[f"c{i}" for i in range(30)]))
    return {
        "kmeans": {"data": GRID, "method": "kmeans"},
        "leiden": {"data": nx.ring_of_cliques(3, 6), "method": "leiden"},
        "function": {"data": cells, "method": lambda part, k, seed: part.X[:, 0] // (width * k)},
    }[name]


@pytest.fixture(params=["kmeans", "leiden", "function"])
def old(request, tmp_path):
    if request.param == "function" and sys.version_info[:2] != (3, 11):
        pytest.skip("The folder holds a hash of Python 3.11's bytecode.")
    with zipfile.ZipFile(Path(__file__).with_name("folders_0.1.0.zip")) as archive:
        archive.extractall(tmp_path)
    return old_call(request.param) | {"out": tmp_path / request.param, "settings": [1, 2]}


def test_an_old_folder_is_read_in_place_and_added_to(old, sweep, saved):
    before, found = contents(old["out"]), sweep(**old)
    assert same(found, sweep(**old | {"out": None})) and contents(old["out"]) == before
    if old["method"] != "kmeans":
        sweep(**old | {"settings": [1.0, 2.0]})
    if callable(old["method"]):
        ecsim.annotate(old["data"], found, group=2, key="k2")
        with pytest.raises(ValueError, match="method differed"):
            sweep(**old | old_call("function", width=19))
    sweep(**old, runs=4), sweep(**old, runs=4)
    assert saved == [1, 2] and before.items() < contents(old["out"]).items()
    with pytest.raises(ValueError, match="seed differed"):
        sweep(**old, seed=1)


def test_an_old_folder_with_a_damaged_note_is_checked_and_read(old, sweep, saved):
    (old["out"] / "sweep.json").write_text('{"format": 1, "da')
    before = contents(old["out"])
    with pytest.raises(ValueError, match="not the one that this sweep makes"):
        sweep(**old, seed=1)
    assert same(sweep(**old), sweep(**old | {"out": None}))
    assert not saved and contents(old["out"]) == before
