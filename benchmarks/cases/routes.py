"""Pairs of unlike kinds, the switches between routes, and the hardest covers. All are generated.

The NumPy baseline is N calls of `np.minimum(x, y, out=z).sum()` on N-vectors. Each level of a sweep
gives points in ten dimensions to the nearest of 5, 10, 20, 40, 80 or 160 centres. In the DAG each
term has one or two parents and each gene three terms, which makes about 95 with those inherited.
The first engine is taken from the git history, and runs in a process of its own.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import combinations, combinations_with_replacement
from typing import Any

import numpy as np

import ecsim
from benchmarks import shapes
from benchmarks.cases.covers import check_against_rows, soft_pair
from benchmarks.cases.trees import random_linkage
from benchmarks.covers_input import generated_cover, generated_dag, resolution_sweep
from benchmarks.harness import Row, agree, case, gauged, in_turn, released, timed

Clustering = ecsim.Clustering


@case
def tree_against_cover() -> Iterator[Row]:
    def compare(merges: Any, clusters: Any) -> float:
        a, b = Clustering.from_linkage(merges), Clustering.from_clusters(clusters)
        return ecsim.element_sim(a, b, n_jobs=1, progress=False)

    n = 50_000
    x, y, z = np.random.default_rng(0).random((3, n))
    merges, clusters = random_linkage(n, 0), generated_cover(n, 30, 1.3)
    check_against_rows(Clustering.from_linkage(merges), Clustering.from_clusters(clusters))
    ours, baseline = in_turn(
        partial(compare, merges, clusters),
        lambda: [np.minimum(x, y, out=z).sum() for _ in range(n)],
        rounds=3,
    )
    work = "A dendrogram against a cover of 30 clusters, 50,000 elements, one thread"
    yield Row(work, ours, "NumPy, merely comparing finished rows", baseline, 2)


@case
def few_classes() -> Iterator[Row]:
    def compare(place: Any) -> float:
        cover = Clustering.from_matrix(np.column_stack([place < 0.6, place > 0.4]))
        levels = Clustering.from_levels([(2 * place).astype(int), (4 * place).astype(int)])
        return ecsim.element_sim(cover, levels, progress=False)

    sizes = 15_000, 43_000, 60_000
    *smaller, largest = in_turn(
        *(partial(compare, np.random.default_rng(0).random(n)) for n in sizes)
    )
    for n, seconds in zip(sizes, smaller, strict=False):
        work = f"Two overlapping clusters against two nested levels, {n:,} elements"
        yield Row(work, seconds, "ecsim on 60,000 elements", largest, 1 / 2)


@case
def cliffs() -> Iterator[Row]:
    """Every pair of shapes at growing sizes, for as long as it is quick."""
    drawn = cache(lambda shape, n, seed: shape(np.random.default_rng(seed), n))
    steps = []
    for first, second in combinations_with_replacement(shapes.ALL, 2):
        times = {}
        for n in (round(64 * 2 ** (k / 2)) for k in range(21)):
            run = partial(
                ecsim.element_sim, drawn(first, n, 0), drawn(second, n, 1), progress=False
            )
            times[n] = min(timed(run, 0.002)[1] for _ in range(3))
            if times[n] > 0.012:
                break
        name = f"{first.__name__} against {second.__name__}".replace("_", " ")
        steps += [(times[m] / times[n], name, m, n, times) for m, n in combinations(times, 2)]
    _, name, m, n, times = max(steps, key=lambda step: step[0])
    work = f"The worst step among all sizes and pairs of kinds: {name}, {m:,} elements"
    yield Row(work, times[m], f"ecsim on {n:,} elements", times[n], 1 / 2)


def beside_the_release(work: str, constructor: str, make: Callable[[int], Any], n: int) -> Row:
    """`make(n)` gives the constructor's arguments for each side."""

    def compare(pair: Any) -> float:
        a, b = (getattr(Clustering, constructor)(*arguments) for arguments in pair)
        return ecsim.element_sim(a, b, progress=False)

    small, large = make(n // 10), make(n)
    theirs, their_time = released(constructor, small, large)
    compare(small)
    ours, seconds, megabytes = gauged(partial(compare, large))
    agree(ours, theirs, 1e-10)
    return Row(work, seconds, "ecsim's first engine", their_time, 3, megabytes, 1000)


@case
def sweep() -> Iterator[Row]:
    def make(n: int) -> Any:
        return [[resolution_sweep(n, seed)] for seed in (0, 1)]

    work = "Six levels that are not nested, 10⁵ elements"
    yield beside_the_release(work, "from_levels", make, 100_000)


@case
def dag() -> Iterator[Row]:
    def make(n: int) -> Any:
        return [generated_dag(n, n * 6 // 10, seed) for seed in (0, 1)]

    yield beside_the_release("DAGs of 6,000 terms on 10⁴ genes", "from_hierarchy", make, 10_000)


@case
def soft() -> Iterator[Row]:
    def make(n: int) -> Any:
        return [[side] for side in soft_pair(n)]

    work = "Soft clusterings, 50,000 elements in 20 components"
    yield beside_the_release(work, "from_matrix", make, 50_000)
