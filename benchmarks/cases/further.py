"""Matching, B-cubed and tree measures, from objects that each library has built already.

Labels are random, against a copy with three in ten drawn again. Trees are generated and unrelated.
The covers are DBLP's communities against a copy with a fifth of them joined in pairs. The authors'
program for F* is on no registry, so its place is taken by one sparse product in SciPy.
er-evaluation weights every true cluster alike, so its B-cubed is checked against our elements'
scores, averaged in that way.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import ecsim
from benchmarks.cases.classic import warmed
from benchmarks.cases.partitions import related_labels
from benchmarks.cases.trees import random_linkage, tree_pair
from benchmarks.covers_input import dblp
from benchmarks.harness import Row, agree, case, gauged, timed
from ecsim import Clustering

OF_TWO_TREES = {
    "Cophenetic correlation": ecsim.cophenetic_correlation,
    "Baker's gamma": ecsim.bakers_gamma,
    "Robinson-Foulds": ecsim.robinson_foulds,
    "Hierarchical NMI": ecsim.hierarchical_nmi,
}


def networkit_f1(n: int, *covers: list[list[int]]) -> partial:
    import networkit

    graph, built = networkit.Graph(n), [networkit.Cover(n) for _ in covers]
    for cover, clusters in zip(built, covers, strict=True):
        cover.setUpperBound(len(clusters))
        for number, members in enumerate(clusters):
            for member in members:
                cover.addToSubset(number, member)

    def average(a: Any, b: Any) -> float:
        sides = (networkit.community.CoverF1Similarity(graph, *pair) for pair in ((a, b), (b, a)))
        return sum(side.run().getUnweightedAverage() for side in sides) / 2

    return partial(average, *built)


def sparse_f_star(a: Any, b: Any) -> float:
    """F* of two membership matrices that leave no element out."""
    shared, sizes = (a.T @ b).tocoo(), (a.sum(axis=0), b.sum(axis=0))
    shared.data /= sizes[0][shared.row] + sizes[1][shared.col] - shared.data
    best = (shared.max(axis=axis).toarray().ravel() for axis in (1, 0))
    return sum(np.average(x, weights=size) for x, size in zip(best, sizes, strict=True)) / 2


@case
def best_matches() -> Iterator[Row]:
    name, first, second, _ = dblp()
    a, b = Clustering.from_clusters(first), Clustering.from_clusters(second)

    def afresh(measure: Any) -> float:  # a copy has none of the lists that a first call keeps
        return measure(*(Clustering(replace(side._arrays)) for side in (a, b)))

    for title, measure, peer, theirs in (
        ("Average F1", ecsim.average_f1, "NetworKit", networkit_f1(len(a), first, second)),
        ("F*", ecsim.f_star, "SciPy", partial(sparse_f_star, a.to_matrix(), b.to_matrix())),
    ):
        value, seconds = warmed(partial(afresh, measure))
        their_value, their_seconds = timed(theirs)
        agree(value, their_value)
        yield Row(f"{title}, {name}", seconds, peer, their_seconds, 1)
    yield Row(f"B-cubed, {name}", warmed(partial(afresh, ecsim.bcubed))[1])


@case
def bcubed() -> Iterator[Row]:
    import er_evaluation
    import pandas as pd

    a, b = map(pd.Series, related_labels(10**6, 10**5))
    theirs, their_seconds = timed(partial(er_evaluation.b_cubed_f, b, a))
    agree(2 / (1 / ecsim.bcubed_scores(a, b).groupby(a).mean().mean()).sum(), theirs)
    seconds = warmed(partial(ecsim.bcubed, a, b))[1]
    yield Row("B-cubed, 10⁶ elements, 10⁵ clusters", seconds, "er-evaluation", their_seconds, 1)


@case
def partitions() -> Iterator[Row]:
    from clustering_mi import normalized_mutual_information
    from genieclust.compare_partitions import pair_sets_index
    from igraph import split_join_distance

    a, b = related_labels(10**5, 2000)
    lists = a.tolist(), b.tolist()
    for title, ours, peer, theirs in (
        (
            "Dirichlet-multinomial RMI",
            ecsim.dirichlet_rmi,
            "clustering-mi",
            lambda: normalized_mutual_information(b, a),
        ),
        ("Pair sets index", ecsim.pair_sets_index, "genieclust", lambda: pair_sets_index(a, b)),
        ("Split-join", ecsim.split_join, "igraph", lambda: sum(split_join_distance(*lists))),
    ):
        value, seconds = warmed(partial(ours, a, b))
        their_value, their_seconds = timed(theirs)
        agree(value, their_value, 1e-6)
        yield Row(f"{title}, 10⁵ elements, 2,000 clusters", seconds, peer, their_seconds, 1)


@case
def purity() -> Iterator[Row]:
    import higra

    z = random_linkage(10**5, 0)
    ours, theirs = Clustering.from_linkage(z), higra.scipy_linkage_matrix_to_binary_hierarchy(z)[0]
    for k in (30, 1000):
        labels = np.random.default_rng(0).integers(k, size=10**5)
        value, seconds = warmed(partial(ecsim.dendrogram_purity, labels, ours))
        their_value, their_seconds = timed(partial(higra.dendrogram_purity, theirs, labels))
        agree(value, their_value)
        yield Row(
            f"Dendrogram purity, 10⁵ leaves, {k:,} labels", seconds, "higra", their_seconds, 1
        )


@case
def cophenetic() -> Iterator[Row]:
    from scipy.cluster.hierarchy import cophenet

    a, b = tree_pair(5000)
    value, seconds = warmed(
        partial(ecsim.cophenetic_correlation, *map(Clustering.from_linkage, (a, b)))
    )
    their_value, their_seconds = timed(lambda: cophenet(a, cophenet(b))[0])
    agree(value, their_value)
    yield Row("Cophenetic correlation, 5,000 leaves", seconds, "SciPy", their_seconds, 1)


def million_leaves(shape: str, chain: bool) -> Iterator[Row]:
    n, similarity = 10**6, partial(ecsim.element_sim, progress=False)
    small = list(map(Clustering.from_linkage, tree_pair(20_000, chain)))
    a, b = map(Clustering.from_linkage, tree_pair(n, chain))
    labels = np.random.default_rng(0).integers(1000, size=n)
    for measures, warm_up, pair, what in (
        (OF_TWO_TREES, small, (a, b), f"two {shape}s"),
        (
            {"Dendrogram purity": ecsim.dendrogram_purity},
            (small[0], labels[:20_000]),
            (a, labels),
            f"1,000 labels and a {shape}",
        ),
    ):
        similarity(*warm_up)
        baseline = timed(partial(similarity, *pair), 0)[1]
        for title, measure in measures.items():
            measure(*warm_up)
            _, seconds, megabytes = gauged(partial(measure, *pair))
            work = f"{title}, {what}, 10⁶ leaves"
            yield Row(work, seconds, "ecsim's element_sim", baseline, 1 / 5, megabytes, 1000)


@case
def large_dendrograms() -> Iterator[Row]:
    return million_leaves("random dendrogram", chain=False)


@case
def large_chains() -> Iterator[Row]:
    return million_leaves("chain", chain=True)
