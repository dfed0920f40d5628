"""How often `interval` and `evaluate` are right, on samples from populations with known values.

`python -m benchmarks.coverage` prints the tables of the page "How often the intervals and tests
are right". The tests run a few of the same cases with fewer samples.
"""

import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import ecsim
from ecsim.inference.intervals import doubt_measure, doubt_pair, limits
from ecsim.inference.jackknife import leave_one_out, vary
from ecsim.measures.pair import Pair
from ecsim.measures.registry import BUILT_IN, COVERS

# The measure of trees is NMI on partitions, and overlap quality is 0 on them.
OF_PARTITIONS = [
    name
    for name, entry in BUILT_IN.items()
    if entry.accepts(["partition"] * 2) and name not in ("hierarchical_nmi", "overlap_quality")
]
_SMALL = Pair([0, 0, 1, 1], [0, 1, 1, 1]).table
JACKKNIFED = [x for x in OF_PARTITIONS if leave_one_out(_SMALL, BUILT_IN[x], {}) is not None]
HALVED = [x for x in OF_PARTITIONS if x not in JACKKNIFED]
OF_COVERS = [x for x, m in BUILT_IN.items() if set(COVERS) <= set(m.kinds) and not m.costly]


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
            doubt = doubt_pair(pair, entry)
            refused = not np.isfinite(x.value + x.variance)
            low, high = (np.nan, np.nan) if refused else limits(x, 0.95, entry)
            warned = bool(refused or doubt or doubt_measure(x))
            rows.append(
                (
                    entry.name,
                    low - 1e-9 <= true[entry.name] <= high + 1e-9,
                    warned,
                    bool(doubt),
                    x.bias,
                    x.variance,
                    x.curvature,
                    x.value - true[entry.name],
                )
            )
    table = pd.DataFrame(
        rows, columns=["measure", "covered", "warned", "doubt", "bias", "var", "curv", "err"]
    )
    return table.assign(kind=kind, clusters=k, sizes=sizes, n=n, kept=kept)
