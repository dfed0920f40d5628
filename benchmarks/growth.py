"""How the CPU time and peak memory of every public function grow for ten times the elements.

    python -m benchmarks.growth [NAME ...] [--size N]

Each function meets each shape of input, as integer arrays and as Series of strings with shuffled
ids. A line shows its worst case. Growth past 15 times is flagged, unless `REASONS` explains it.
Linux only.
"""

import argparse
import inspect
import signal
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ecsim
from benchmarks.cases.estimates import paired_linkage
from benchmarks.harness import gauged
from ecsim import Clustering
from ecsim.support.kernels import set_compiling

MOST_GROWTH, MOST_SECONDS = 15, 5
LEAST_SECONDS, LEAST_MEGABYTES = 0.01, 2  # smaller readings are mostly noise, and count as these

# The labels of elements `i` in run `t`. A tenth of them are shuffled afterwards.
SHAPES: dict[str, Callable[[Any, int], Any]] = {
    "few": lambda i, t: i % 30,
    "tiny": lambda i, t: i // 2,
    "giant": lambda i, t: np.maximum(i - len(i) // 2, 0) // 2,
    "chains": lambda i, t: (i + t) // 4,
}


@cache
class Input:
    """Five related runs, and what is made of them. Each is made once, outside the timing."""

    def __init__(self, shape: str, named: bool, n: int) -> None:
        rng, self.shape, self.n, self.runs = np.random.default_rng(0), shape, n, []
        self.ids = [f"id{i}" for i in range(n)] if named else list(range(n))
        self.folder = tempfile.TemporaryDirectory()
        for t in range(5):
            labels, moved = SHAPES[shape](np.arange(n), t), rng.choice(n, n // 10, replace=False)
            labels[moved] = labels[rng.permutation(moved)]
            if named:
                labels = pd.Series([f"c{x}" for x in labels], self.ids).iloc[rng.permutation(n)]
            self.runs.append(labels)
        self.a, self.b = self.runs[:2]

    def path(self, name: str) -> Path:
        return Path(self.folder.name, name)

    @cached_property
    def parents(self) -> dict[Any, str]:
        return {x: f"family {i // 8}" for i, x in enumerate(np.unique(self.runs).tolist())}

    @cached_property
    def trees(self) -> list[Clustering]:
        return [Clustering.from_taxonomy(x, self.parents) for x in (self.a, self.b)]

    @cached_property
    def dendrograms(self) -> list[Clustering]:
        """One long chain of merges for that shape, and balanced trees for the others."""
        if self.shape != "chains":
            return [Clustering.from_linkage(paired_linkage(self.n, t, blur=self.n)) for t in (0, 1)]
        steps = np.arange(1.0, self.n)
        orders = [np.random.default_rng(t).permutation(self.n) for t in (0, 1)]
        rows = [[np.append(x[0], self.n + steps[:-1] - 1), x[1:], steps, steps + 1] for x in orders]
        return [Clustering.from_linkage(np.column_stack(x)) for x in rows]

    @cached_property
    def table(self) -> Any:
        return ecsim.stability({1: self.runs[:3], 2: self.runs[2:]})

    @cached_property
    def counts(self) -> Any:
        return ecsim.contingency_table(self.a, self.b)

    @cached_property
    def sample(self) -> list[Any]:
        labels = pd.Series(self.a)
        return [list(x) for x in labels.groupby(labels).groups.values()][1::3]

    @cached_property
    def cells(self) -> Any:
        import anndata

        return anndata.AnnData(obs=pd.DataFrame(index=list(map(str, self.ids))))

    @cached_property
    def file(self) -> Path:
        pd.DataFrame({"id": self.ids, "label": np.asarray(self.a)}).to_csv(
            path := self.path("given.csv"), index=False
        )
        return path


WORK: dict[str, Callable[[Input], Any]] = {
    "affinity": lambda x: ecsim.affinity(x.a, rows=[0, 1]),
    "agreement": lambda x: ecsim.agreement(x.a, x.runs),
    "annotate": lambda x: ecsim.annotate(x.cells, x.table, setting=1),
    "association": lambda x: ecsim.association(x.runs, rows=[0, 1]),
    "changed_elements": lambda x: ecsim.explain(x.a, x.b).changed_elements(),
    "cluster_table": lambda x: x.table.cluster_table(1),
    "compare_counts": lambda x: ecsim.compare_counts(x.counts),
    "compare_groups": lambda x: ecsim.compare_groups(x.runs, list("aabbb")),
    "element_sim_profile": lambda x: ecsim.element_sim_profile(*x.trees, [0, 1]),
    "estimate_from_sample": lambda x: ecsim.estimate_from_sample(x.sample, x.b, sampled="clusters"),
    "evaluate": lambda x: ecsim.evaluate(x.a, {"one": x.b, "other": x.runs[2]}),
    "from_taxonomy": lambda x: Clustering.from_taxonomy(x.a, x.parents),
    "match_labels": lambda x: ecsim.match_labels(x.b, x.a),
    "moves": lambda x: ecsim.explain(*x.trees).moves(),
    "prune": lambda x: x.trees[0].prune(x.ids[::2]),
    "read": lambda x: ecsim.read(x.file),
    "read_many": lambda x: ecsim.read_many(x.file),
    "report": lambda x: ecsim.report(x.table, x.path("report.html")),
    "select": lambda x: x.table.select(),
    "stability": lambda x: ecsim.stability({1: x.runs[:3], 2: x.runs[2:]}),
    "write": lambda x: ecsim.write(x.a, x.path("written.csv")),
    "dendrogram_purity": lambda x: ecsim.dendrogram_purity(x.a, x.trees[1]),
}
OF_TREES = {"bakers_gamma", "cophenetic_correlation", "hierarchical_nmi", "robinson_foulds"}
OF_TREES |= {"fowlkes_mallows_curve"}

EXCUSED = {
    "list_measures": "takes no clustering",
    "register_measure": "takes no clustering",
    "sweep": "its time is the clustering method's; the sweeps benchmarks time the rest",
}
REASONS = {
    "element_graph": "the result has an edge for each pair of elements in a cluster",
}


def find_work(name: str) -> Callable[[Input], Any] | None:
    """The call that stands for a name. Most functions' first arguments say what they take."""
    if name in WORK:
        return WORK[name]
    function = getattr(ecsim, name)
    match list(inspect.signature(function).parameters):
        case ["a", "b", *_]:
            return lambda x: function(*(x.dendrograms if name in OF_TREES else (x.a, x.b)))
        case ["runs" | "steps", *_]:
            return lambda x: function(x.runs)
        case ["c" | "clustering" | "value", *_]:
            return lambda x: function(x.a)
    return None


def list_names() -> list[str]:
    public = (name for name in ecsim.__all__ if inspect.isfunction(getattr(ecsim, name)))
    return sorted({*public, *WORK} - set(EXCUSED))


def _give_up(*_: Any) -> None:
    raise TimeoutError(f"over {MOST_SECONDS} s")


def measure(work: Any, given: Input) -> tuple[float, float]:
    """CPU seconds and peak megabytes of a call. If it made part of the input, it is repeated."""
    made, start = len(vars(given)), time.process_time()
    signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
    try:
        megabytes = gauged(lambda: work(given))[2] or 0
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    seconds = time.process_time() - start
    return (seconds, megabytes) if len(vars(given)) == made else measure(work, given)


def grow(work: Any, shape: str, named: bool, n: int) -> tuple[float, str]:
    """The larger of the two growths, and a description. A high one gets a second try."""
    small, large = (Input(shape, named, size) for size in (n, 10 * n))
    where, after = f"{shape}, {'strings' if named else 'integers'}", np.full(2, np.inf)
    try:
        before = np.maximum(measure(work, small), (LEAST_SECONDS, LEAST_MEGABYTES))
        for _ in range(2):
            after = np.minimum(after, measure(work, large))
            if (growth := after / before).max() <= MOST_GROWTH:
                break
    except (TimeoutError, ecsim.TooLargeError) as error:
        return np.inf, f"{error!s:.60} ({where})"
    spent = f"time {growth[0]:4.1f}x to {after[0]:.2f} s"
    return growth.max(), f"{spent}, memory {growth[1]:4.1f}x to {after[1]:.0f} MB ({where})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[""], help="the start of a function's name")
    parser.add_argument("--size", type=int, default=3000, help="the smaller number of elements")
    arguments, flagged = parser.parse_args(), []
    warnings.simplefilter("ignore")
    set_compiling("always")
    signal.signal(signal.SIGPROF, _give_up)
    for name in (x for x in list_names() if x.startswith(tuple(arguments.names))):
        work: Any = find_work(name)
        for shape in SHAPES:  # which compiles, without a time limit
            work(Input(shape, False, 400))
        found = [grow(work, *kind, arguments.size) for kind in product(SHAPES, (False, True))]
        growth, text = max(found)
        if growth > MOST_GROWTH:
            text = "; ".join(text for growth, text in found if growth > MOST_GROWTH)
            text += f": {REASONS.get(name, 'FLAGGED')}"
            flagged += [name] * (name not in REASONS)
        print(f"{name:24}{text}", flush=True)
    sys.exit(f"These grow too fast: {', '.join(flagged)}." if flagged else 0)


if __name__ == "__main__":
    main()
