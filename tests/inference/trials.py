"""Simulated cohorts, runs and samples, in which the right answer is known.

`python -m tests.inference.trials groups|modes|sample` prints the tables of reference/coverage.
"""

import sys
import warnings
from collections import Counter

import numpy as np
from scipy.cluster.hierarchy import linkage

import ecsim
from ecsim.clustering.inputs.alignment import ElementIndex
from ecsim.inference.groups import shuffle_test
from ecsim.inference.modes import _find_modes
from ecsim.inference.permutation import shuffled

QUIET = {"n_jobs": 1, "progress": False}


def planted(n, k, skewed=False):
    """Labels in `k` clusters, of equal sizes or of sizes in proportion to 1, 1/2, 1/3..."""
    shares = 1 / np.arange(1, k + 1) if skewed else np.ones(k)
    return np.searchsorted(np.cumsum(shares) / shares.sum(), (np.arange(n) + 0.5) / n)


def noisy(rng, labels, share):
    return np.where(rng.random(len(labels)) < share, rng.choice(labels, len(labels)), labels)


def as_cover(rng, labels):
    second = noisy(rng, labels, 0.2)
    return [set(np.flatnonzero((labels == c) | (second == c)).tolist()) for c in set(labels)]


def as_tree(rng, labels):
    points = rng.normal(4 * np.eye(labels.max() + 1)[labels])
    return ecsim.Clustering.from_linkage(linkage(points, "ward"))


def cohort(rng, sizes=(10, 10), n=80, k=4, skewed=False, moved=0, noise=(0.2, 0.2), kind=None):
    """The last group has `moved` elements swapped between two clusters, and the second noise."""
    centre, groups = planted(n, k, skewed), np.repeat(np.arange(len(sizes)), sizes)
    other, ends = centre.copy(), np.r_[: moved // 2, n - moved // 2 : n]
    other[ends] = centre[ends[::-1]]
    last = groups == groups[-1]
    runs = [noisy(rng, other if x else centre, noise[int(x)]) for x in last]
    return {"clusterings": [kind(rng, run) for run in runs] if kind else runs, "groups": groups}


def in_blocks(rng, layout):
    """Each block has its own modules, and the groups that `layout` gives. They do not differ."""
    centres = [noisy(rng, planted(80, 4), 0.5) for _ in layout]
    blocks = [block for block, groups in enumerate(layout) for _ in groups]
    runs = [noisy(rng, centres[block], 0.2) for block in blocks]
    return {"clusterings": runs, "groups": list("".join(layout)), "blocks": blocks}


COHORTS = {
    "10 + 10 subjects, 80 elements in 4 clusters": cohort,
    "5 + 5 subjects, 20 elements": lambda rng: cohort(rng, (5, 5), 20),
    "4 + 16 subjects, 20 skewed clusters": lambda rng: cohort(rng, (4, 16), 200, 20, True),
    "4 + 6 + 8 subjects": lambda rng: cohort(rng, (4, 6, 8)),
    "4 + 8 subjects, 2,000 elements in 50": lambda rng: cohort(rng, (4, 8), 2000, 50),
    "8 pairs as blocks": lambda rng: in_blocks(rng, ["ab"] * 8),
    "2 unbalanced sites as blocks": lambda rng: in_blocks(rng, ["aaaaaaabb", "aaabbbbbb"]),
    "6 of 80 elements moved, 10 + 10": lambda rng: cohort(rng, moved=6),
    "30 of 80 elements moved, 4 + 16": lambda rng: cohort(rng, (4, 16), moved=30),
    "noise 0.3 against 0.2, 10 + 10": lambda rng: cohort(rng, noise=(0.2, 0.3)),
    "noise 0.4 against 0.2, 4 + 16": lambda rng: cohort(rng, (4, 16), noise=(0.2, 0.4)),
    "covers, 4 + 6": lambda rng: cohort(rng, (4, 6), 30, 3, kind=as_cover),
    "dendrograms, 4 + 6": lambda rng: cohort(rng, (4, 6), 30, 3, kind=as_tree),
}


def quick_test(clusterings, groups, blocks=None, *, permutations, seed):
    """`compare_groups`, with all the pairs of small partitions scored at once."""
    if not isinstance(clusterings[0], np.ndarray):
        return ecsim.compare_groups(clusterings, groups, permutations=permutations, seed=seed)
    labels, (names, codes) = np.array(clusterings), np.unique(groups, return_inverse=True)
    (s, t), k = np.triu_indices(len(labels), 1), labels.max() + 1
    cells = (np.arange(len(s))[:, None] * k + labels[s]) * k + labels[t]
    sizes = np.array([np.bincount(run)[run] for run in labels])
    scores = np.bincount(cells.ravel())[cells] / np.maximum(sizes[s], sizes[t])
    batch = np.column_stack([s, t]), scores.mean(axis=1), scores
    shuffles = shuffled(codes, permutations, seed, blocks and np.array(blocks))
    index = ElementIndex(labels.shape[1], None, False)
    return shuffle_test(lambda _: [batch], index, list(names), shuffles, bool(blocks))


def rejections(make, repeats):
    """How often the groups, the spread and any element are found to differ, at 5%."""
    rng = np.random.default_rng(0)
    tests = (quick_test(**make(rng), permutations=99, seed=rng) for _ in range(repeats))
    p_values = [[x.p_value, x.spread_p_value, x._elements["p_value"].min()] for x in tests]
    return (np.array(p_values) <= 0.05).mean(axis=0)


def answers(rng, counts, n=200, k=5, skewed=False, noise=0.1, apart=1.0):
    """Noisy copies of several answers, each with a share `apart` of its labels redrawn."""
    first = planted(n, k, skewed)
    centres = [first] + [noisy(rng, first, apart) for _ in counts[1:]]
    return [noisy(rng, centres[mode], noise) for mode in np.repeat(range(len(counts)), counts)]


def near_copies(rng):
    first = planted(200, 5)
    second = np.where(np.arange(200) < 2, 1, first)
    return [first if rng.random() < 0.5 else second for _ in range(100)]


RUNS = {  # each with its true number of modes
    "30 noisy copies": (1, lambda rng: answers(rng, [30])),
    "10 noisy copies, 20 elements": (1, lambda rng: answers(rng, [10], 20, 3)),
    "100 noisy copies, 20 elements": (1, lambda rng: answers(rng, [100], 20, 3)),
    "30 noisy copies, 2,000 in 100 skewed": (1, lambda rng: answers(rng, [30], 2000, 100, True)),
    "30 random runs": (1, lambda rng: answers(rng, [30], noise=1)),
    "50 random runs, 12 elements": (1, lambda rng: rng.integers(2, size=(50, 12))),
    "good and poor copies": (1, lambda rng: answers(rng, [15]) + answers(rng, [15], noise=0.5)),
    "100 copies, half with 2 of 200 moved": (1, near_copies),
    "50 runs with a drifting border": (
        1,
        lambda rng: np.arange(200) < rng.uniform(50, 150, (50, 1)),
    ),
    "20 covers": (1, lambda rng: [as_cover(rng, x) for x in answers(rng, [20], 30, 3)]),
    "20 dendrograms": (1, lambda rng: [as_tree(rng, planted(30, 3)) for _ in range(20)]),
    "unrelated answers, 5 + 5": (2, lambda rng: answers(rng, [5, 5])),
    "unrelated answers, 27 + 3": (2, lambda rng: answers(rng, [27, 3])),
    "unrelated answers, 15 + 10 + 5": (3, lambda rng: answers(rng, [15, 10, 5])),
    "unrelated answers, 20 + 10, 40% noise": (2, lambda rng: answers(rng, [20, 10], noise=0.4)),
    "a tenth of the labels differ, 20 + 10": (2, lambda rng: answers(rng, [20, 10], apart=0.1)),
}


def mode_counts(make, repeats):
    rng = np.random.default_rng(0)
    matrices = (ecsim.similarity_matrix(make(rng), axis=0, **QUIET) for _ in range(repeats))
    return Counter(len(_find_modes(matrix, 0.05)[0]) for matrix in matrices)


def population(sizes, errors):
    """The truth, and a prediction that merges and splits a share `errors` of its clusters."""
    rng, k = np.random.default_rng(1), len(sizes)
    truth = np.repeat(np.arange(k), sizes)
    merged = np.where(rng.random(k) < errors, rng.permutation(k), np.arange(k))[truth]
    lost = (rng.random(k) < errors)[truth] & (rng.random(len(truth)) < 0.3)
    return truth, np.where(lost, k + truth, merged)


SIZES = {
    "5,000 of 1 to 100": np.random.default_rng(0).zipf(2, 5000).clip(1, 100),
    "600 of 1 to 26": np.random.default_rng(0).geometric(0.3, 600).clip(1, 26),
    "5,000 of 4": np.full(5000, 4),
}


def sample_coverage(sizes, errors, sampled, draws, repeats):
    """By repeat and measure: whether the interval held the truth, and whether it was warned of."""
    rng, (truth, prediction) = np.random.default_rng(0), population(sizes, errors)
    clusters = np.split(np.arange(len(truth)), np.cumsum(sizes)[:-1])
    held, warned, exact = [], [], None
    for _ in range(repeats):
        chosen = rng.choice(truth, draws)
        if sampled == "clusters":
            chosen = rng.choice(len(sizes), draws, replace=False)
        known = [set(clusters[c].tolist()) for c in chosen]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            table = ecsim.estimate_from_sample(known, prediction, sampled=sampled)
        exact = exact or [getattr(ecsim, name)(truth, prediction) for name in table.index]
        held.append((table["low"].to_numpy() <= exact) & (table["high"].to_numpy() >= exact))
        named = " ".join(str(x.message) for x in caught).replace(",", " ").split()
        warned.append([name in named for name in table.index])
    return np.array(held), np.array(warned)


def print_row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(table, repeats=500):
    repeats = int(repeats)
    for name, make in COHORTS.items() if table == "groups" else ():
        print_row(name, *(f"{share:.1%}" for share in rejections(make, repeats)))
    for name, (right, make) in RUNS.items() if table == "modes" else ():
        counts = mode_counts(make, repeats)
        more = sum(count for found, count in counts.items() if found > right)
        print_row(name, right, f"{counts[right] / repeats:.0%}", f"{more / repeats:.0%}")
    designs = [("elements", 50, 0.1), ("elements", 200, 0.1), ("elements", 200, 0.01)]
    designs += [("clusters", 200, 0.1)]
    for name, sizes in SIZES.items() if table == "sample" else ():
        for sampled, draws, errors in designs:
            held, warned = sample_coverage(sizes, errors, sampled, draws, repeats)
            cells = []
            for part in (slice(4), slice(4, None)):  # the measures of elements, and of pairs
                low, high = np.sort(held[:, part].mean(axis=0))[[0, -1]]
                silent = (~held & ~warned)[:, part].mean(axis=0).max()
                cells += [f"{100 * low:.0f} to {high:.0%}", f"{warned[:, part].mean():.0%}"]
                cells += [f"{silent:.0%}"]
            print_row(name, f"{draws} {sampled}", f"{errors:.0%}", *cells)


if __name__ == "__main__":
    main(*sys.argv[1:])
