"""ARI, NMI, Omega and their relatives, from plain labels or lists of clusters to the number.

Partitions are generated: random labels, against a copy with three in ten drawn again. Covers are
real, unless a row says "generated": DBLP's communities against a copy with a fifth of them joined
in pairs, and the two covers of philosophers that come with CluSim. ONMI beside CluSim is the
variant that keeps its misprint, so that both give the same number. The paper's ten measures are
Rand, ARI, Omega, Jaccard, F, Fowlkes-Mallows, percentage matching, NMI, ONMI and VI.
genieclust's NMI takes as long as its AMI, so its ARI is the harder one to beat.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

import ecsim
from benchmarks.cases.partitions import related_labels
from benchmarks.covers_input import dblp, philosophy
from benchmarks.harness import Row, agree, case, clusim, gauged, in_turn, timed
from ecsim import generate

PAPERS_TEN = "rand ari omega jaccard f_measure fowlkes_mallows percentage_matching nmi onmi vi"
SMALL_COVERS = [[0, 1, 2], [2, 3]], [[0, 1], [1, 2, 3]]


def warmed(work: partial) -> tuple[float, float]:
    """The result and the best time, once the kernels are compiled."""
    work()
    return timed(work)


@case
def few_clusters() -> Iterator[Row]:
    from genieclust import compare_partitions as genie
    from sklearn import metrics

    a, b = related_labels(10**6, 30)
    for name, ours, fastest, usual in (
        ("ARI", ecsim.ari, genie.adjusted_rand_score, metrics.adjusted_rand_score),
        ("NMI", ecsim.nmi, genie.normalized_mi_score, metrics.normalized_mutual_info_score),
    ):
        value, seconds = warmed(partial(ours, a, b))
        for peer, theirs, target in (("genieclust", fastest, 1), ("scikit-learn", usual, 20)):
            their_value, their_seconds = timed(partial(theirs, a, b))
            agree(value, their_value)
            yield Row(f"{name}, 10⁶ elements, 30 clusters", seconds, peer, their_seconds, target)

    ten, ari = partial(ecsim.compare, a, b, measures=PAPERS_TEN.split()), partial(ecsim.ari, a, b)
    agree(ten()["ari"], ari())
    seconds, alone = in_turn(ten, ari)
    work = "compare, the paper's ten measures, 10⁶ elements, 30 clusters"
    yield Row(work, seconds, "ecsim's ARI alone", alone, 0.5)


@case
def intervals() -> Iterator[Row]:
    a, b = related_labels(10**6, 30)
    for name in ("element_sim", "ari", "nmi"):
        both = partial(ecsim.interval, a, b, measure=name), partial(getattr(ecsim, name), a, b)
        agree(both[0]().value, both[1]())
        seconds, alone = in_turn(*both)
        work = f"interval of {name}, 10⁶ elements, 30 clusters"
        yield Row(work, seconds, "the measure alone", alone, 0.1)


@case
def many_clusters() -> Iterator[Row]:
    from sklearn.metrics import adjusted_mutual_info_score

    a, b = related_labels(10**5, 2000)
    value, seconds = warmed(partial(ecsim.ami, a, b))
    their_value, their_seconds = timed(partial(adjusted_mutual_info_score, a, b))
    agree(value, their_value)
    yield Row("AMI, 10⁵ elements, 2,000 clusters", seconds, "scikit-learn", their_seconds, 20)

    a, b = related_labels(10**6, 10**5)
    for name, measure in (("AMI", ecsim.ami), ("Percentage matching", ecsim.percentage_matching)):
        work = partial(measure, a, b)
        seconds = warmed(work)[1]
        yield Row(f"{name}, 10⁶ elements, 10⁵ clusters", seconds, megabytes=gauged(work)[2])


@case
def large_covers() -> Iterator[Row]:
    name, a, b, _ = dblp()
    for title, measure in (("Omega", ecsim.omega), ("ONMI", ecsim.onmi)):
        measure(*SMALL_COVERS)
        _, seconds, megabytes = gauged(partial(measure, a, b))
        yield Row(f"{title}, {name}", seconds, megabytes=megabytes, target_megabytes=1000)


@case
def against_clusim() -> Iterator[Row]:
    name, a, b, _ = philosophy()
    for title, ours, theirs in (
        ("Omega", partial(ecsim.omega, a, b), "omega_index"),
        ("ONMI", partial(ecsim.onmi, a, b, variant="clusim"), "onmi"),
    ):
        value, seconds = warmed(ours)
        their_value, their_seconds = clusim(theirs, {"clusters": a}, {"clusters": b})
        agree(value, their_value)
        yield Row(f"{title}, {name.lower()}", seconds, "CluSim", their_seconds, 100)


@case
def small_covers() -> Iterator[Row]:
    covers = [generate.random_cover(278, 30, seed=seed) for seed in range(100)]
    for title, measure in (("Omega", "omega"), ("ONMI", "onmi")):
        seconds = warmed(partial(ecsim.similarity_matrix, covers, measure=measure))[1]
        yield Row(f"{title}, all pairs of 100 generated covers of 278 elements", seconds)


@case
def dendrograms() -> Iterator[Row]:
    a, b = (generate.random_dendrogram(2000, seed=seed) for seed in (0, 1))
    a.cut(2)
    curve, seconds = warmed(partial(ecsim.fowlkes_mallows_curve, a, b))
    by_cuts, slow = timed(lambda: [ecsim.fowlkes_mallows(a.cut(k), b.cut(k)) for k in curve.k])
    agree(curve.observed, np.array(by_cuts))
    yield Row("Fowlkes-Mallows curve, 2,000 leaves", seconds, "ecsim, cut by cut", slow)
