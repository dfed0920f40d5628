"""`match_labels` finds the best pairing, and changes nothing but names."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

import ecsim
from ecsim.engine import matching


@pytest.mark.kernels
def test_the_pairing_is_as_heavy_as_scipys(rng):
    for trial in range(300):
        shape = rng.integers(1, 25, 2)
        grid = rng.integers(1, 4, shape) if trial % 2 else rng.random(shape)
        grid = grid * (rng.random(shape) < rng.random())
        rows, columns = grid.nonzero()
        best = matching.find_best_cells(rows, columns, grid[rows, columns])
        assert len(set(rows[best])) == len(set(columns[best])) == len(best)
        most = grid[linear_sum_assignment(grid, maximize=True)].sum()
        assert grid[rows[best], columns[best]].sum() == pytest.approx(most)


def test_graph_tools_example():
    found = ecsim.match_labels([2, 2, 1, 0, 0, 0, 1, 1, 1, 3], to=[0, 0, 0, 1, 1, 1, 2, 2, 2, 2])
    assert found.tolist() == [0, 0, 2, 1, 1, 1, 2, 2, 2, 3] and found.dtype == np.int64


@pytest.mark.parametrize("n", [5, 40, 3000])
def test_it_is_the_same_partition_and_the_matching_that_is_scored(rng, n):
    for _ in range(10):
        a, b = (rng.integers(rng.integers(1, n), size=n) for _ in "ab")
        found = ecsim.match_labels(b, to=a)
        assert ecsim.element_sim(found, b) == 1
        assert (found == a).mean() == pytest.approx(ecsim.percentage_matching(a, b))
        assert set(found) & set(a) == set(a[found == a])  # partners share an element


@pytest.mark.parametrize(
    ("to", "b", "expected"),
    [
        (["0", "0", "0", "7"], ["a", "a", "b", "c"], ["0", "0", "8", "7"]),
        (["B", "B", "B", "T"], ["x", "x", "T", "y"], ["B", "B", "T'", "T"]),
        (["B", "B", "B", "T"], [0, 0, 1, 2], ["B", "B", "1", "T"]),
        ([True, True, True, False], [0, 0, 1, 2], [True, True, "1'", False]),
        ([{0, 1, 2}, {3}], [{3}, {2}, {0, 1}], [0, 0, 2, 1]),
    ],
)
def test_a_cluster_without_a_partner_gets_an_unused_name(to, b, expected):
    assert ecsim.match_labels(b, to=to).tolist() == expected


def test_the_result_has_the_elements_of_b_in_their_order():
    to = {"p": 0, "q": 0, "r": 1, "gone": 2}
    b = pd.Series(
        [4, 5, 5, 4, 6], pd.Index(["r", "q", "p", "new", "newer"], name="cell"), name="run"
    )
    expected = pd.Series([1, 0, 0, 1, 3], b.index, name="run")
    for options in ({"align": "intersection"}, {"align": "union"}, {"missing": "drop"}):
        pd.testing.assert_series_equal(ecsim.match_labels(b, to=to, **options), expected)
    with pytest.raises(ValueError, match="different elements"):
        ecsim.match_labels(b, to=to)
    by_position = ecsim.match_labels(b[:4], to=to, align="position")
    assert by_position.index.equals(b.index[:4]) and ecsim.element_sim(by_position, b[:4]) == 1
    assert ecsim.match_labels([1, 0, 0, 1, 2], to=b).to_dict() == b.to_dict()
    with pytest.warns(UserWarning, match="share no element.*like 1 and '1'"):
        ecsim.match_labels({"1": 0}, to={1: 0}, align="union")


def test_categories_keep_the_references_order():
    to = pd.Series(pd.Categorical(["T", "T", "T", "B"], ["T", "unused", "B"]))
    found = ecsim.match_labels(["u", "u", "unused", "v"], to=to)
    assert found.tolist() == ["T", "T", "unused'", "B"]
    assert found.cat.categories.tolist() == ["T", "unused", "B", "unused'"]


def test_elements_without_a_cluster_stay_without():
    found = ecsim.match_labels([5, 5, -1, 6, 7], to=[0, 0, 1, 2, 2], noise=[-1, 2])
    assert found.tolist() == [0, 0, pd.NA, 3, 4]
    with pytest.warns(UserWarning, match="missing label"):
        found = ecsim.match_labels(["x", None, "y"], to=["B", "B", "T"])
    assert found.isna().tolist() == [False, True, False]
    assert ecsim.match_labels([None, None], to=[None, None], missing="drop").isna().all()


def test_other_kinds_are_refused():
    with pytest.raises(ValueError, match=r"b is of kind 'cover'.*track"):
        ecsim.match_labels([{0, 1}, {1, 2}], to=[0, 0, 1])
    with pytest.raises(ValueError, match=r"to is of kind 'hierarchy'.*cut"):
        ecsim.match_labels([0, 0, 1], to=ecsim.generate.random_dendrogram(3, seed=0))
