"""The generators draw from the laws that they claim, repeatably."""

from collections import Counter

import kinds
import numpy as np
import pytest
from literal import measures as literal
from scipy.stats import chisquare

from ecsim import Clustering, generate

START = generate.equal_sized(40, 4)


def assert_follows(draws, chances):
    """`chances` maps each possible clustering, as a set of clusters, to its relative weight."""
    seen = Counter(frozenset(draw.clusters) for draw in draws)
    assert set(seen) == set(chances)
    weights = np.array(list(chances.values())) / sum(chances.values())
    assert chisquare([seen[key] for key in chances], seen.total() * weights).pvalue > 1e-3


@pytest.mark.parametrize(
    ("model", "draw"),
    [
        ("perm", lambda rng: generate.shuffled([0, 0, 1, 1, 2], seed=rng)),
        ("num", lambda rng: generate.random_partition(5, 3, seed=rng)),
        ("all", lambda rng: generate.random_partition(5, seed=rng)),
    ],
)
def test_each_model_is_uniform(rng, model, draw):
    possible = literal.ensemble([{0, 1}, {2, 3}, {4}], model)
    chances = {frozenset(map(frozenset, partition)): 1 for partition in possible}
    assert_follows((draw(rng) for _ in range(1000)), chances)


def test_any_two_clusters_are_as_likely_to_merge(rng):
    trees = [generate.random_dendrogram(4, seed=rng) for _ in range(400)]
    # Of the 18 orders of merging, two give each balanced tree and one gives each chain.
    chances = {frozenset(tree.clusters): 1 + (3 not in tree.sizes) for tree in trees}
    assert sum(chances.values()) == 18
    assert_follows(trees, chances)


@pytest.mark.parametrize("make", kinds.KINDS)
def test_a_shuffle_keeps_the_structure(rng, make):
    before = make(rng, 15)[0]
    after = generate.shuffled(before, seed=rng)
    assert (after.kind, after.elements) == (before.kind, before.elements)
    assert sorted(after.to_matrix().toarray().tolist()) == sorted(
        before.to_matrix().toarray().tolist()
    )
    assert generate.shuffled(before, fraction=0, seed=rng) == before


def test_a_partial_shuffle_moves_its_share():
    moved = generate.shuffled(np.arange(1000), fraction=0.3, seed=0).to_labels() != np.arange(1000)
    assert 290 <= moved.sum() <= 300


@pytest.mark.kernels
def test_attachment_against_a_plain_loop():
    start = Clustering.from_labels([0, 0, 0, 1, 1, 2, 2, 2], elements=list("abcdefgh"))
    labels = start.to_labels().tolist()
    for mover, host in np.random.default_rng(5).integers(8, size=(60, 2)):
        if labels.count(labels[mover]) > 1:
            labels[mover] = labels[host]
    found = generate.preferential_attachment(start, steps=60, seed=5)
    assert found.to_labels().tolist() == labels and found.elements == start.elements
    snapshots = list(generate.attachment_snapshots(start, steps=60, every=25, seed=5))
    assert len(snapshots) == 3 and snapshots[-1] == found and start.sizes.tolist() == [3, 2, 3]


@pytest.mark.parametrize(("n", "k"), [(1, 1), (7, 1), (7, 7), (7, 6), (1000, 3), (10**5, 30_000)])
def test_sizes(n, k):
    equal, drawn = generate.equal_sized(n, k).sizes, generate.random_partition(n, k, seed=0).sizes
    assert len(equal) == len(drawn) == k and equal.sum() == drawn.sum() == n
    assert np.ptp(equal) <= 1 and drawn.min() >= 1


@pytest.mark.parametrize(("k", "memberships"), [(1, 1), (8, 1), (8, 2.5), (8, 8)])
def test_a_cover_has_its_memberships(k, memberships):
    cover = generate.random_cover(2000, k, memberships=memberships, seed=0)
    assert len(cover.sizes) == k and cover.kind == ("cover" if memberships > 1 else "partition")
    assert cover.sizes / 2000 == pytest.approx(memberships / k, abs=0.04)


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: generate.shuffled(START, fraction=0.5, seed=seed),
        lambda seed: generate.random_partition(40, seed=seed),
        lambda seed: generate.random_partition(40, 5, seed=seed),
        lambda seed: generate.preferential_attachment(START, steps=30, seed=seed),
        lambda seed: generate.random_cover(40, 5, seed=seed),
        lambda seed: generate.random_dendrogram(40, seed=seed),
    ],
)
def test_a_seed_decides_the_draw(draw):
    assert draw(1) == draw(1) == draw(np.random.default_rng(1)) != draw(2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generate.equal_sized(3, 4), "k must be at most n"),
        (lambda: generate.equal_sized(3.5, 2), "n must be a whole number"),
        (lambda: generate.random_partition(0), "n must be a whole number"),
        (lambda: generate.shuffled(START, fraction=50), "fraction must be"),
        (lambda: generate.random_cover(9, 3, memberships=4), "memberships must be"),
        (lambda: generate.random_dendrogram(1), "2 or more"),
        (lambda: generate.preferential_attachment([{0, 1}, {1, 2}], steps=1), "needs a partition"),
        (lambda: generate.attachment_snapshots([{0, 1}, {1, 2}], steps=1, every=1), "a partition"),
        (lambda: generate.attachment_snapshots(START, steps=9, every=0), "every must be"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(ValueError, match=message):
        call()
