"""What a sweep costs beside the clustering itself.

200 runs of Leiden on 10⁵ cells take minutes. So three are timed, and in the sweep a stand-in
returns planted clusters with a tenth of the labels drawn again. Its time is taken off. The memory
is what the sweep needs beyond one run of Leiden by hand.

The exact search for neighbours is timed on a hundredth of the points, and multiplied by 100. The
approximate one is timed after PyNNDescent has compiled.
"""

import time
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.sparse import csr_matrix, triu

import ecsim
from benchmarks.harness import Row, case, gauged
from ecsim.selection.leiden import link_points

CELLS, RUNS, RESOLUTIONS = 10**5, 20, np.linspace(0.2, 2, 10)


def simulate_cells(n: int, rng: np.random.Generator) -> Any:
    """20 types in order, with 50 components and 15 neighbours, of which a tenth are false."""
    import anndata

    size, tails = n // 20, np.repeat(np.arange(n), 15)
    near = tails // size * size + rng.integers(size, size=len(tails))
    heads = np.where(rng.random(len(tails)) < 0.1, rng.integers(n, size=len(tails)), near)
    graph = csr_matrix((rng.random(len(tails), np.float32), (tails, heads)), (n, n))
    points = rng.normal(rng.normal(size=(20, 50))[np.arange(n) // size]).astype(np.float32)
    return anndata.AnnData(obsm={"X_pca": points}, obsp={"connectivities": graph.maximum(graph.T)})


def time_leiden(adata: Any, rng: np.random.Generator) -> float:
    """The mean time of a run on a subsample, without building its graph."""
    import igraph

    rows = np.flatnonzero(rng.random(adata.n_obs) < 0.8)
    edges = triu(adata.obsp["connectivities"][rows][:, rows], format="coo")
    graph, weights = igraph.Graph(len(rows)), edges.data.tolist()
    graph.add_edges(zip(memoryview(edges.row), memoryview(edges.col), strict=True))
    start = time.process_time()
    for resolution in RESOLUTIONS[[0, 4, 9]]:
        graph.community_leiden("modularity", weights, resolution, n_iterations=2)
    return (time.process_time() - start) / 3


@case
def own_work() -> Iterator[Row]:
    rng, spent = np.random.default_rng(0), []

    def stand_in(graph: Any, objective: str, weights: Any, resolution: float, **_: Any) -> Any:
        start, n, k = time.process_time(), graph.vcount(), int(10 + 10 * resolution)
        labels = np.where(rng.random(n) < 0.1, rng.integers(k, size=n), np.arange(n) * k // n)
        found = SimpleNamespace(membership=labels.tolist())
        spent.append(time.process_time() - start)
        return found

    def sweep(adata: Any) -> float:
        spent.clear()
        start = time.process_time()
        with patch("igraph.Graph.community_leiden", stand_in):
            ecsim.sweep(adata, "leiden", RESOLUTIONS, runs=RUNS, n_jobs=1).labels(RESOLUTIONS[0])
        return time.process_time() - start - sum(spent)

    sweep(simulate_cells(2000, rng))
    adata, count = simulate_cells(CELLS, rng), RUNS * len(RESOLUTIONS)
    one_run, _, by_hand = gauged(lambda: time_leiden(adata, rng))
    seconds, _, peak = gauged(lambda: sweep(adata))
    megabytes = None if peak is None or by_hand is None else max(0, peak - by_hand)
    work = "A sweep's own work on 10⁵ cells, 10 settings of 20 runs"
    yield Row(
        work, seconds, "its Leiden runs", count * one_run, 10, megabytes, 2e-6 * CELLS * count
    )


@case
def neighbour_graph() -> Iterator[Row]:
    from sklearn.neighbors import NearestNeighbors

    points, seconds = simulate_cells(2 * CELLS, np.random.default_rng(0)).obsm["X_pca"], []
    for step in 100, 10, 1:  # the first compiles
        start = time.process_time()
        link_points(np.ascontiguousarray(points[::step]), 15, 1, approximate=True)
        seconds.append(time.process_time() - start)
    start = time.process_time()
    NearestNeighbors(n_neighbors=16).fit(points).kneighbors(points[::100])
    exact, work = 100 * (time.process_time() - start), "The neighbour graph of 200,000 cells"
    yield Row(work, seconds[2], "the exact search", exact, 1)
    yield Row(f"{work}, for its growth", seconds[2], "15 times that of 20,000", 15 * seconds[1])


@case
def selecting() -> Iterator[Row]:
    """Real runs of Leiden. Both sweeps take time in proportion to their runs, so a few will do."""
    adata, settings = simulate_cells(CELLS, np.random.default_rng(0)), RESOLUTIONS[[0, 2, 4, 9]]
    how: dict[str, Any] = {"runs": 5, "n_jobs": 1}
    found, plain, _ = gauged(lambda: ecsim.sweep(adata, "leiden", settings, **how))
    _, seconds, peak = gauged(lambda: found.select().labels())
    yield Row("select() on 10⁵ cells, 4 settings of 5 runs", seconds, "its sweep", plain, 10, peak)
    _, seconds, _ = gauged(lambda: ecsim.sweep(adata, "leiden", settings, refine=True, **how))
    yield Row("That sweep with refine=True", seconds, "without", plain, 1 / 3)
