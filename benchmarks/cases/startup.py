"""The whole life of a new process with an empty cache, imports included."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, agree, case, in_turn

LABELS = "import numpy as np; a, b = np.random.default_rng(0).integers(0, 12, (2, 3000))\n"
PEER = f"{LABELS}from sklearn.metrics import adjusted_rand_score as ari; print(ari(a, b))"
CHAIN = "[[0, 1, 1, 2]] + [[k + 1, 199 + k, k + 1, k + 2] for k in range(1, 199)]"
SMALL_WORK = {
    "The README's example": "ecsim.element_scores(list('xxxyyy'), [{0, 1, 2}, {2, 3, 4, 5}])",
    "`compare` on 3,000 labels": "ecsim.compare(a, b)",
    "`compare` on two covers of 100": (
        "covers = [[{*range(k, min(k + w, 100))} for k in range(0, 90, 15)] for w in (25, 40)]\n"
        "ecsim.compare(*covers)"
    ),
    "`consistency` of 30 runs of 1,000": (
        "ecsim.consistency(np.random.default_rng(0).integers(0, 8, (30, 1000)))"
    ),
    "Two dendrograms of 200": (
        f"tree = ecsim.Clustering.from_linkage({CHAIN}); ecsim.element_sim(tree, tree, r=(1, 2))"
    ),
}
LARGER_WORK = {
    "Two covers of 3,000": (
        "member = [(x[:, None] == range(30)) | (rng.random((3000, 30)) < 0.01)"
        " for x in rng.integers(0, 30, (2, 3000))]\n"
        "covers = [[set(np.flatnonzero(column)) for column in each.T] for each in member]\n"
        "work = lambda: ecsim.element_sim(*covers)"
    ),
    "Two dendrograms of 3,000": (
        "from scipy.cluster.hierarchy import linkage\n"
        "trees = [linkage(points, 'average') for points in rng.random((2, 3000, 2))]\n"
        "work = lambda: ecsim.element_sim(*map(ecsim.Clustering.from_linkage, trees))"
    ),
    "`consistency` of 100 runs of 3,000": (
        "runs = rng.integers(0, 12, (100, 3000)); work = lambda: ecsim.consistency(runs)"
    ),
}
FOUR_CALLS = """
import timeit, numpy as np, ecsim
rng = np.random.default_rng(0)
{}
print(*timeit.repeat(work, "import gc; gc.enable()", number=1, repeat=4))
"""


def run_anew(*arguments: str) -> bytes:
    """What a new Python prints, given an empty cache and no setting for compilation."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "ECSIM_COMPILE": "auto"}
        return subprocess.check_output([sys.executable, *arguments], env=environment)


@case
def first_call() -> Iterator[Row]:
    peer, start = partial(run_anew, "-c", PEER), f"{LABELS}import ecsim\n"
    agree(float(run_anew("-c", f"{start}print(ecsim.ari(a, b))")), float(peer()))
    works = {work: partial(run_anew, "-c", start + code) for work, code in SMALL_WORK.items()}
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("a.csv", "b.csv")]
        for file, labels in zip(
            files, np.random.default_rng(0).integers(0, 9, (2, 1000)), strict=True
        ):
            file.write_text("cell,cluster\n" + "".join(f"c{i},{x}\n" for i, x in enumerate(labels)))
        command = partial(run_anew, "-m", "ecsim", "compare", *map(str, files))
        works["`ecsim compare` on two files of 1,000 rows"] = command
        theirs, *ours = in_turn(peer, *works.values(), rounds=3, budget=0)
    for work, seconds in zip(works, ours, strict=True):
        yield Row(work, seconds, "scikit-learn's import and ARI", theirs, 1 / 0.6)


@case
def first_large_call() -> Iterator[Row]:
    code = (
        "import numpy as np, ecsim; ecsim.element_sim(np.arange(10**6) % 30, np.arange(10**6) % 7)"
    )
    (seconds,) = in_turn(partial(run_anew, "-c", code), rounds=1, budget=0)
    yield Row("Partitions of 10⁶ elements, which compile their kernels", seconds)


@case
def one_wait() -> Iterator[Row]:
    for work, code in LARGER_WORK.items():
        first, second, *later = map(float, run_anew("-c", FOUR_CALLS.format(code)).split())
        yield Row(f"{work}: the first call, which compiles", first)
        yield Row(f"{work}: the second call", second, "a later call", max(later), 1 / 3)
