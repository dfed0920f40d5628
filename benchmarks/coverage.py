"""How often `interval` and `evaluate` are right, on samples from populations with known values.

`python -m benchmarks.coverage [PART...]` prints the figures of the page "How often the intervals
and tests are right". The tests run a few of the same cases with fewer samples.
"""

import sys
import warnings
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import ecsim
from ecsim.inference.intervals import doubt_measure, doubt_pair, limits
from ecsim.inference.jackknife import leave_one_out, vary
from ecsim.measures.pair import Pair
from ecsim.measures.registry import BUILT_IN

# The measure of trees is NMI on partitions, and overlap quality is 0 on them.
OF_PARTITIONS = [
    name
    for name, entry in BUILT_IN.items()
    if entry.accepts(["partition"] * 2) and name not in ("hierarchical_nmi", "overlap_quality")
]
_SMALL = Pair([0, 0, 1, 1], [0, 1, 1, 1]).table
JACKKNIFED = [x for x in OF_PARTITIONS if leave_one_out(_SMALL, BUILT_IN[x], {}) is not None]
OF_COVERS = ["element_sim", "omega", "onmi"]
HALVED = [x for x in OF_PARTITIONS if x not in JACKKNIFED]


def shares(k: int, sizes: str) -> np.ndarray:
    """The clusters' shares of the population: equal, or falling as 1, 1/2, 1/3, ..."""
    weights = np.ones(k) if sizes == "equal" else 1 / np.arange(1, k + 1)
    return weights / weights.sum()


def relabel(truth: np.ndarray, p: np.ndarray, kept: float, rng: Any) -> np.ndarray:
    """Each label is kept with that chance, and otherwise drawn anew."""
    return np.where(rng.random(len(truth)) < kept, truth, rng.choice(len(p), len(truth), p=p))


def draw(kind: str, p: np.ndarray, kept: float, n: int, rng: Any) -> tuple[Any, Any]:
    """Two clusterings of n new elements. In a cover, three elements in ten get a second label."""
    truth = rng.choice(len(p), n, p=p)
    if kind == "partition":
        return truth, relabel(truth, p, kept, rng)
    second = np.where(rng.random(n) < 0.3, rng.choice(len(p), n, p=p), truth)
    sides = (truth, second), (relabel(truth, p, kept, rng), relabel(second, p, kept, rng))
    one = np.eye(len(p))
    if kind == "cover":
        return tuple(ecsim.Clustering.from_matrix(np.maximum(one[x], one[y])) for x, y in sides)
    return tuple(ecsim.Clustering.from_matrix(0.7 * one[x] + 0.3 * one[y]) for x, y in sides)


def population(kind: str, p: np.ndarray, kept: float, n: int, names: Sequence[str]) -> dict:
    """The true values: exact for partitions, and else those of one sample 50 times as large."""
    if kind != "partition":
        return ecsim.compare(*draw(kind, p, kept, 50 * n, np.random.default_rng(1)), measures=names)
    cells = kept * np.diag(p) + (1 - kept) * np.outer(p, p)
    values = ecsim.compare_counts((cells * 1e15).round(), measures=names)
    return {name: x * n / 1e15 if name == "split_join" else x for name, x in values.items()}


def trials(
    k: int, sizes: str, n: int, kept: float, names: Sequence[str], samples: int, kind="partition"
) -> pd.DataFrame:
    """For each sample and measure: does the interval hold the true value, and does it warn?"""
    p, rng, rows = shares(k, sizes), np.random.default_rng([k, n, int(kept * 1000)]), []
    true, chosen = population(kind, p, kept, n, names), [BUILT_IN[name] for name in names]
    for sample in range(samples):
        pair = Pair(*draw(kind, p, kept, n, rng))
        for entry, x in zip(chosen, vary(pair, chosen, {}, sample), strict=True):
            refused = not np.isfinite(x.value + x.variance)
            low, high = (np.nan, np.nan) if refused else limits(x, 0.95, entry)
            warned = bool(refused or doubt_pair(pair, entry) or doubt_measure(x, entry))
            rows.append((entry.name, low - 1e-9 <= true[entry.name] <= high + 1e-9, warned))
    table = pd.DataFrame(rows, columns=["measure", "covered", "warned"])
    table["misled"] = ~table["covered"] & ~table["warned"]
    return table.groupby("measure", sort=False).mean()


def rejections(k: int, sizes: str, n: int, runs: int, spread: float, samples: int, kept=(0.8, 0.8)):
    """By measure, how often `evaluate` finds a difference, and how often its interval is right.

    Each method has so many `runs`, and each run's chance of keeping a label is off by up to
    `spread`. The true value is then the mean over those chances.
    """
    p, rng, rows = shares(k, sizes), np.random.default_rng([k, n, runs]), []
    names, offsets = ["element_sim", "ari", "nmi"], np.linspace(-spread, spread, 21)
    true = pd.DataFrame([population("partition", p, kept[0] + x, n, names) for x in offsets]).mean()
    for _ in range(samples):
        truth = rng.choice(k, n, p=p)
        methods = {
            at: [relabel(truth, p, chance + x, rng) for x in rng.choice(offsets, runs)]
            for at, chance in enumerate(kept)
        }
        with warnings.catch_warnings(action="ignore"):
            result = ecsim.evaluate(truth, methods, measures=names)
        different = result.table.groupby("measure")["rank"].max() > 1
        for x in result.table[result.table["method"] == 0].itertuples():
            covered, warned = x.low <= true[x.measure] <= x.high, (x.measure, 0) in result.doubts
            rows.append((x.measure, different[x.measure], covered, warned))
    table = pd.DataFrame(rows, columns=["measure", "rejected", "covered", "warned"])
    return table.groupby("measure", sort=False).mean()


# Clusters, their sizes, elements, and the chance that a label is kept.
SHAPES = [(3, 200), (3, 5000), (20, 500), (20, 5000), (100, 500), (100, 20000)]
GRID = [
    (k, sizes, n, kept)
    for (k, n), sizes, kept in product(SHAPES, ("equal", "skewed"), (0, 0.4, 0.8, 0.99))
]
FEWER = [(3, "equal", 200, 0.8), (5, "skewed", 2000, 0.4), (20, "skewed", 500, 0.8)]
FEWER += [(20, "equal", 5000, 0.8), (5, "skewed", 2000, 0.99), (5, "equal", 500, 0)]
OVERLAPPING = [(4, "equal", 300, 0.8), (10, "skewed", 1000, 0.8), (4, "skewed", 300, 0.99)]
OVERLAPPING += [(4, "skewed", 300, 0)]
# Clusters, their sizes, elements, runs, and the spread between runs.
NULLS = [(3, "equal", 200, 1, 0), (20, "skewed", 500, 1, 0), (20, "equal", 5000, 1, 0)]
NULLS += [(5, "skewed", 1000, 3, 0), (5, "skewed", 1000, 3, 0.1), (5, "equal", 1000, 8, 0.1)]
PARTS = {
    "jackknife": (GRID, lambda case: trials(*case, JACKKNIFED, 200)),
    "halves": (FEWER, lambda case: trials(*case, HALVED, 50)),
    "covers": (OVERLAPPING, lambda case: trials(*case, OF_COVERS, 50, "cover")),
    "soft": (OVERLAPPING, lambda case: trials(*case, ["element_sim"], 50, "soft")),
    "evaluate": (NULLS, lambda case: rejections(*case, 200)),
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        cases, simulate = PARTS[part]
        for case in cases:
            print(part, *case)
            print((100 * simulate(case)).round(1).T.to_string(), end="\n\n", flush=True)
