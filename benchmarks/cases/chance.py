"""What it costs to print the chance level beside a similarity, on generated input.

Each row times the comparison together with its chance level, as `explain` and `ecsim compare` find
them. Similar covers with few classes are the hard case for shuffling: they are compared very fast,
and their shuffles are not.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

import ecsim
from benchmarks.harness import Row, case, in_turn
from ecsim import generate
from ecsim.measures.element.baseline import score_with_chance
from ecsim.measures.pair import Pair


@case
def beside_the_comparison() -> Iterator[Row]:
    weights = np.random.default_rng(0).dirichlet(np.full(10, 0.3), 5000)
    sides = {
        "partitions of 10⁶ elements": generate.random_partition(10**6, 30, seed=0),
        "covers of 10⁵ elements in 8 clusters": generate.random_cover(10**5, 8, seed=0),
        "covers of 5,000 elements in 200 clusters": generate.random_cover(5000, 200, seed=0),
        "soft clusterings of 5,000 elements": ecsim.Clustering.from_matrix(weights),
        "dendrograms of 2,000 leaves": generate.random_dendrogram(2000, seed=0),
        "dendrograms of 10⁵ leaves": generate.random_dendrogram(10**5, seed=0),
    }
    for name, a in sides.items():
        b = generate.shuffled(a, fraction=0.001, seed=1)
        both = partial(lambda a, b: score_with_chance(Pair(a, b)), a, b)
        seconds, alone = in_turn(both, partial(ecsim.element_scores, a, b), rounds=2)
        yield Row(f"Scores and chance level: {name}", seconds, "the scores alone", alone, 1 / 5)
