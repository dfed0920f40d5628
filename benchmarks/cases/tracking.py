"""Matching and tracking, on generated labels. At each step one label in twenty is drawn again.

`track` is timed with its events and its scores, beside `element_scores` on the 99 pairs of steps.
The table of 10⁷ memberships is timed by itself.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

import ecsim
from benchmarks.cases.classic import warmed
from benchmarks.cases.partitions import related_labels
from benchmarks.harness import Row, agree, case, gauged, timed

N, STEPS = 10**5, 100


def drifting(k: int, turnover: int) -> list[Any]:
    """Arrays of labels; or with a `turnover`, Series in which so many elements are replaced."""
    rng = np.random.default_rng(0)
    labels, steps = rng.integers(k, size=N + STEPS * turnover), []
    for start in np.arange(STEPS) * turnover:
        labels[rng.integers(len(labels), size=N // 20)] = rng.integers(k, size=N // 20)
        step = labels[start : start + N].copy()
        steps.append(pd.Series(step, np.arange(start, start + N)) if turnover else step)
    return steps


def follow(steps: list[Any]) -> tuple[Any, Any]:
    history = ecsim.track(steps, progress=False)
    return history.scores, history.events


def compare_neighbours(steps: list[Any]) -> list[Any]:
    how = {"align": "intersection", "as_pandas": isinstance(steps[0], pd.Series)}
    return [ecsim.element_scores(a, b, **how) for a, b in pairwise(steps)]


@case
def hundred_steps() -> Iterator[Row]:
    for k, turnover, what in (
        (30, 0, ""),
        (1000, 0, ""),
        (30, 1000, ", 1% of them replaced in each"),
    ):
        steps = drifting(k, turnover)
        follow(steps[:3]), compare_neighbours(steps[:3])
        (scores, _), seconds = timed(partial(follow, steps))
        by_pairs, baseline = timed(partial(compare_neighbours, steps))
        agree(scores[STEPS - 1].dropna(), by_pairs[-1], 0)
        work = f"track, 100 steps, {k:,} clusters, 10⁵ elements{what}"
        yield Row(work, seconds, "ecsim, the 99 comparisons", baseline, 1 / 5)
    history = ecsim.track(steps, progress=False)
    _, seconds, megabytes = gauged(lambda: history.memberships)
    yield Row("Its table of memberships", seconds, megabytes=megabytes)


@case
def matching() -> Iterator[Row]:
    for k in (30, 10**5):
        a, b = related_labels(10**6, k)
        renamed, seconds = warmed(partial(ecsim.match_labels, b, a))
        agree((renamed == a).mean(), ecsim.percentage_matching(a, b))
        yield Row(f"match_labels, 10⁶ elements, {k:,} clusters", seconds)


@case
def unrelated_matching() -> Iterator[Row]:
    """The hard case for the Hungarian method, which the page on limits describes."""
    for k in (3000, 30_000):
        a, b = np.random.default_rng(0).integers(k, size=(2, 10 * k))
        for function in (ecsim.match_labels, ecsim.pair_sets_index):
            _, seconds = warmed(partial(function, a, b))
            yield Row(f"{function.__name__}, {k:,} unrelated clusters of ten", seconds)
