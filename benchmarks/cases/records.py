"""Named records in half a million clusters, as entity resolution has them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

import ecsim
from benchmarks.growth import MOST_GROWTH, WORK, Input
from benchmarks.harness import Row, agree, case, gauged, in_turn


def by_hand(a: Any, b: Any) -> float:
    """Align and number with pandas. The index is new each time, or it would keep its hash table."""
    a, b = pd.Series(a), pd.Series(b)
    b = b.set_axis(pd.Index(b.index.array, dtype=b.index.dtype)).reindex(a.index)
    return ecsim.element_sim(pd.factorize(a)[0], pd.factorize(b)[0])


@case
def shuffled_names() -> Iterator[Row]:
    given = Input("tiny", True, 10**6).runs[:2]
    for kind in "object", "string", "category", "dict":
        a, b = (x.to_dict() if kind == "dict" else x.astype(kind) for x in given)
        run, peer = partial(ecsim.element_sim, a, b), partial(by_hand, a, b)
        agree(run(), peer())
        ours, theirs = in_turn(run, peer, rounds=2)
        work = f"10⁶ shuffled string ids in 5 x 10⁵ clusters ({kind})"
        yield Row(work, ours, "`reindex` and `factorize` first", theirs, 1)


@case
def consensus_of_pairs() -> Iterator[Row]:
    works = [partial(ecsim.consensus, Input("tiny", False, n).runs) for n in (10**5, 10**6)]
    small, large = in_turn(*works, rounds=2)
    work = "Consensus of 5 runs on 10⁶ elements in clusters of two"
    yield Row(work, large, "ecsim on 10⁵ elements", small, 1 / MOST_GROWTH)


@case
def tables_of_pairs() -> Iterator[Row]:
    small, large = (Input("tiny", False, n) for n in (1000, 10**6))
    assert len(large.table) and large.cells.n_obs  # made before the gauge starts
    for name in "cluster_table", "annotate", "report":
        WORK[name](small)
        _, seconds, megabytes = gauged(partial(WORK[name], large))
        work = f"`{name}` of 10⁶ records in 5 x 10⁵ clusters"
        yield Row(work, seconds, megabytes=megabytes, target_megabytes=300)
