"""The measures as they are defined. A clustering is a list of sets, and a tree lists its nodes."""

import functools
import itertools
import math
from collections import Counter
from statistics import fmean

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.stats import pearsonr, spearmanr


def clusters_of(labels):
    return [{i for i, own in enumerate(labels) if own == label} for label in dict.fromkeys(labels)]


def size(a):
    return len(set().union(*a))


def together(a):
    """For every pair of elements, the number of clusters that hold both."""
    pairs = itertools.combinations(sorted(set().union(*a)), 2)
    return [sum(i in cluster and j in cluster for cluster in a) for i, j in pairs]


def pair_counts(a, b):
    seen = Counter(zip(together(a), together(b), strict=True))
    return seen[1, 1], seen[1, 0], seen[0, 1], seen[0, 0]


def pair_measures(a, b):
    n11, n10, n01, n00 = pair_counts(a, b)
    pairs, in_a, in_b = n11 + n10 + n01 + n00, n11 + n10, n11 + n01
    precision, recall = n11 / in_b, n11 / in_a
    p, q = in_a / pairs, in_b / pairs
    chance = p * q + (1 - p) * (1 - q)
    return {
        "rand": (n11 + n00) / pairs,
        "ari": ((n11 + n00) / pairs - chance) / (1 - chance),
        "pair_precision": precision,
        "pair_recall": recall,
        "f_measure": 2 * precision * recall / (precision + recall) if n11 else 0,
        "fowlkes_mallows": math.sqrt(precision * recall),
        "jaccard": n11 / (pairs - n00),
        "rogers_tanimoto": (n11 + n00) / (pairs + n10 + n01),
        "southwood": n11 / (n10 + n01),
        "pearson": (n11 / pairs - p * q) / math.sqrt(p * (1 - p) * q * (1 - q)),
    }


def h(p):
    return -p * math.log(p) if p > 0 else 0.0


def entropy(a):
    n = size(a)
    return sum(h(len(cluster) / n) for cluster in a)


def joint_entropy(a, b):
    return entropy([x & y for x in a for y in b])


def mi(a, b):
    return entropy(a) + entropy(b) - joint_entropy(a, b)


def percentage_matching(a, b):
    few, many = sorted((a, b), key=len)
    matchings = (zip(few, chosen, strict=True) for chosen in itertools.permutations(many, len(few)))
    return max(sum(len(x & y) for x, y in matching) for matching in matchings) / size(a)


def purity(a, b):
    return sum(max(len(x & y) for x in a) for y in b) / size(a)


def geometric_accuracy(a, b):
    sensitivity = sum(max(len(x & y) for y in b) for x in a) / sum(map(len, a))
    predictive = sum(max(len(x & y) for x in a) for y in b) / sum(len(x & y) for x in a for y in b)
    return math.sqrt(sensitivity * predictive)


def overlap_quality(a, b):
    elements = sorted(set().union(*a))
    return mi(*(clusters_of([sum(i in c for c in side) for i in elements]) for side in (a, b)))


def omega(a, b):
    in_a, in_b = together(a), together(b)
    observed = sum(x == y for x, y in zip(in_a, in_b, strict=True)) / len(in_a)
    expected = sum(in_a.count(j) * in_b.count(j) for j in set(in_a)) / len(in_a) ** 2
    return 1.0 if observed == 1 else (observed - expected) / (1 - expected)


def _doubts(a, b, misprint, touching_only):
    """(H(X), H(X | b)) for each cluster X of a, by trying every cluster of b."""
    n = size(a)
    for x in a:
        own, candidates = h(len(x) / n) + h(1 - len(x) / n), []
        for y in b:
            p11, p10, p01 = len(x & y) / n, len(x - y) / n, len(y - x) / n
            p00 = 1 - p11 if misprint else (n - len(x | y)) / n
            if h(p11) + h(p00) > h(p10) + h(p01) + 1e-13 and (p11 or not touching_only):
                joint = h(p11) + h(p10) + h(p01) + h(p00)
                candidates.append(joint - h(len(y) / n) - h(1 - len(y) / n))
        yield own, min(candidates, default=own)


def onmi(a, b, variant="lfk", touching_only=False):
    sides = [list(_doubts(x, y, variant == "clusim", touching_only)) for x, y in ((a, b), (b, a))]
    if variant == "mcdaid":
        most = max(sum(own for own, _ in side) for side in sides)
        return sum(own - left for side in sides for own, left in side) / 2 / most if most else 1.0
    lone = 0 if all(any(own == 0 for own, _ in side) for side in sides) else 1
    return 1 - sum((left / own if own else lone) / len(s) for s in sides for own, left in s) / 2


@functools.cache
def count_tables(rows, columns):
    """How many tables of whole numbers have these sums."""
    if not rows:
        return int(not any(columns))
    firsts = itertools.product(*(range(min(column, rows[0]) + 1) for column in columns))
    return sum(
        count_tables(rows[1:], tuple(sorted(c - x for c, x in zip(columns, first, strict=True))))
        for first in firsts
        if sum(first) == rows[0]
    )


def rmi(a, b):
    n, rows, columns = size(a), tuple(map(len, a)), tuple(map(len, b))
    above = math.factorial(n) * math.prod(math.factorial(len(x & y)) for x in a for y in b)
    return (
        math.log(
            above / math.prod(map(math.factorial, rows + columns)) / count_tables(rows, columns)
        )
        / n
    )


def all_partitions(n):
    if n == 0:
        return [[]]
    return [
        [*smaller[:k], (smaller[k] if k < len(smaller) else set()) | {n - 1}, *smaller[k + 1 :]]
        for smaller in all_partitions(n - 1)
        for k in range(len(smaller) + 1)
    ]


def ensemble(a, model):
    """The partitions that a model of chance takes to be as likely as `a`."""
    kept = {"perm": lambda c: sorted(map(len, c)), "num": len, "all": lambda c: None}[model]
    return [c for c in all_partitions(size(a)) if kept(c) == kept(a)]


def expected(measure, a, b, model, one_sided):
    firsts, seconds = [a] if one_sided else ensemble(a, model), ensemble(b, model)
    return math.fsum(measure(x, y) for x in firsts for y in seconds) / len(firsts) / len(seconds)


def bcubed_precisions(a, b, n):
    def together(side, i, j):
        return sum(i in cluster and j in cluster for cluster in side)

    counts = [[(together(a, i, j), together(b, i, j)) for j in range(n)] for i in range(n)]
    return [fmean(min(p, q) / q for p, q in row if q) for row in counts]


def average_f1(a, b, weighted):
    def side(own, other):
        best = [max(2 * len(x & y) / (len(x) + len(y)) for y in other) for x in own]
        return fmean(best, [len(x) if weighted else 1 for x in own])

    return (side(a, b) + side(b, a)) / 2


def f_star(a, b, n, outliers):
    def side(own, other):
        best = [max(len(x & y) / len(x | y) for y in other) for x in own]
        mean = fmean(best, list(map(len, own)))
        out, others = (set(range(n)).difference(*cover) for cover in (own, other))
        if not (outliers and out):
            return mean
        return len(out) / n * len(out & others) / len(out | others) + (1 - len(out) / n) * mean

    return (side(a, b) + side(b, a)) / 2


def split_join(a, b):
    return sum(min(len(x - y) for y in other) for own, other in ((a, b), (b, a)) for x in own)


def pair_sets_index(a, b):
    a, b = sorted((a, b), key=len)
    best = max(
        sum(len(x & y) / max(len(x), len(y)) for x, y in zip(a, chosen, strict=True))
        for chosen in itertools.permutations(b, len(a))
    )
    sizes = [sorted(map(len, side), reverse=True) for side in (a, b)]
    expected = sum(map(min, *sizes)) / sum(sizes[0])
    return max(0, (best - expected) / (len(b) - expected))


def cell_entropy(*partitions):
    """That of the partitions' common refinement."""
    cells = partitions[0]
    for partition in partitions[1:]:
        cells = [x & y for x, y in itertools.product(cells, partition) if x & y]
    n = sum(map(len, cells))
    return sum(len(cell) / n * math.log(n / len(cell)) for cell in cells)


def scaled_nmi(a, b):
    nmi = 2 - 2 * cell_entropy(a, b) / (cell_entropy(a) + cell_entropy(b))
    return nmi * math.exp(-abs(len(a) - len(b)) / len(a))


def dirichlet_rmi(a, b):
    def cost(counts, alpha):  # of drawing the labels one by one from Pólya's urn
        above = [math.log(len(a) * alpha + drawn) for drawn in range(sum(counts))]
        return math.fsum(above + [-math.log(alpha + drawn) for x in counts for drawn in range(x)])

    def least(parts):
        def total(power):
            return sum(cost([len(x & y) for x in a], 10**power) for y in parts)

        found = minimize_scalar(total, bounds=(-4, 4), options={"xatol": 1e-8}).fun
        return min(found, total(-4), total(4))

    alone = least([set().union(*a)])
    return (alone - least(b)) / (alone - least(a))


def lowest(tree, i, j):
    """The position of the smallest node that holds both."""
    return min((len(node), at) for at, node in enumerate(tree) if i in node and j in node)[1]


def cophenetic_correlation(a, heights_a, b, heights_b):
    pairs = list(itertools.combinations(set().union(*a), 2))
    sides = (a, heights_a), (b, heights_b)
    return pearsonr(*([h[lowest(tree, *pair)] for pair in pairs] for tree, h in sides))[0]


def bakers_gamma(cuts_a, cuts_b):
    """Each side is the list of a tree's cuts. The result is NaN if a side has no variance."""

    def most(cuts, pair):
        return max((len(cut) for cut in cuts if any(set(pair) <= x for x in cut)), default=0)

    pairs = list(itertools.combinations(set().union(*cuts_a[0]), 2))
    sides = [[most(cuts, pair) for pair in pairs] for cuts in (cuts_a, cuts_b)]
    return spearmanr(*sides)[0] if pairs and np.ptp(sides, axis=1).all() else math.nan


def robinson_foulds(a, b, n):
    return sum(1 < len(x) < n for x in set(map(frozenset, a)) ^ set(map(frozenset, b)))


def hierarchical_mi(cuts_a, cuts_b):
    """Each side lists its cuts by depth, from the cluster of all the elements. The last repeats."""
    total = 0.0
    for d in range(max(len(cuts_a), len(cuts_b))):
        a, next_a, b, next_b = (c[min(d + e, len(c) - 1)] for c in (cuts_a, cuts_b) for e in (0, 1))
        total += (
            cell_entropy(next_a, b)
            + cell_entropy(a, next_b)
            - cell_entropy(next_a, next_b)
            - cell_entropy(a, b)
        )
    return total


def dendrogram_purity(classes, tree):
    nodes = [
        (x, tree[lowest(tree, *pair)]) for x in classes for pair in itertools.combinations(x, 2)
    ]
    return fmean(len(x & node) / len(node) for x, node in nodes)
