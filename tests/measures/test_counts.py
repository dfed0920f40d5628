"""`compare_counts` gives what `compare` gives, at any size and for every form of table."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.sparse import coo_array

import ecsim
from ecsim.measures.counts import OF_SHARES

GRID = np.array([[30, 0, 4, 1], [0, 0, 0, 0], [2, 0, 25, 7], [5, 0, 0, 11]])
A, B = (np.repeat(x.ravel(), GRID.ravel()) for x in np.indices(GRID.shape))
ALL = [name for name, facts in ecsim.list_measures().items() if "partition" in facts["kinds"]]
ALL = [name for name in ALL if name not in ("hierarchical_nmi", "dendrogram_purity")]
ROWS = pd.DataFrame({"a": A, "b": B})


@pytest.mark.parametrize(
    "table",
    [
        GRID,
        GRID.tolist(),
        GRID.astype(np.uint8),
        GRID.astype(float),
        coo_array((np.ones(len(A), np.int8), (A, B))),
        pd.crosstab(A, B),
        ROWS.value_counts(),
        ROWS.value_counts().reset_index(),
        ROWS.assign(count=1),
        pl.DataFrame({"count": np.ones(len(A), int), "a": A, "b": B}),
        ecsim.contingency_table(A, B),
        ecsim.contingency_table(A, B, as_pandas=True),
        pd.DataFrame(GRID, list("wxyz"), list("pqrs")),
    ],
)
def test_every_form_gives_the_values_of_the_labels(table):
    expected = ecsim.compare(A, B, measures=ALL)
    assert ecsim.compare_counts(table, measures=ALL) == pytest.approx(expected)


def test_products_may_pass_64_bits():
    huge = GRID.astype(object) * 10**15
    sums = huge.ravel(), huge.sum(axis=1), huge.sum(axis=0), [huge.sum()]
    both, in_a, in_b, pairs = (sum(math.comb(x, 2) for x in each) for each in sums)
    ari = 2 * (both * pairs - in_a * in_b) / ((in_a + in_b) * pairs - 2 * in_a * in_b)
    found = ecsim.compare_counts(huge, measures=ALL)
    assert found["ari"] == pytest.approx(ari, rel=1e-14)
    found["split_join"] /= 10**8
    assert found == pytest.approx(ecsim.compare_counts(GRID * 10**7, measures=ALL), abs=1e-6)


@pytest.mark.parametrize("name", ALL)
def test_fractions_are_weights_or_are_refused(name):
    if name in OF_SHARES:
        found = ecsim.compare_counts(GRID * 0.0137, measures=name)
        assert found == pytest.approx(ecsim.compare(A, B, measures=name), abs=1e-12)
    else:
        with pytest.raises(ValueError, match="whole counts"):
            ecsim.compare_counts(GRID * 0.0137, measures=name)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (-GRID, "negative"),
        (GRID * np.nan, "finite"),
        (GRID * 0, "no element"),
        (GRID * 1e18, "2\\*\\*62"),
        (A, "2-D"),
        (ROWS.assign(n=1), "called 'count'"),
        (ROWS.assign(n=1).set_axis(ROWS.index.astype(str)), "called 'count'"),
        (ROWS.assign(count="x"), "numbers"),
        (ROWS.assign(count=1).replace({"b": {0: None}}), "missing labels"),
        (pd.crosstab(A, B, margins=True), "totals"),
    ],
)
def test_bad_tables_are_refused(table, cause):
    with pytest.raises(ValueError, match=cause):
        ecsim.compare_counts(table)
