"""modes finds planted answers, and no others."""

import numpy as np
import pandas as pd
import pytest
from inference import trials

import ecsim


@pytest.mark.parametrize(
    "name", [name for name in trials.RUNS if not name.startswith(("20 ", "100 n"))]
)
def test_no_mode_is_invented(name):
    right, make = trials.RUNS[name]
    assert max(trials.mode_counts(make, 3)) <= right


def test_three_answers_are_found_under_their_names(rng):
    table = pd.DataFrame(np.transpose(trials.answers(rng, [8, 15, 10]))).add_prefix("run ")
    table.index = [f"cell {i}" for i in range(200)]
    found = ecsim.modes(table)
    assert found.labels.to_dict() == dict(zip(table, [2] * 8 + [0] * 15 + [1] * 10, strict=True))
    np.testing.assert_allclose(found.shares, np.array([15, 10, 8]) / 33)
    assert (
        ecsim.element_sim(found.clusterings[2], pd.Series(trials.planted(200, 5), table.index))
        > 0.98
    )
    effects = ecsim.compare_groups(table, found.labels, permutations=99).elements["effect"]
    pd.testing.assert_series_equal(found.elements, effects)


def test_the_tolerance_decides_about_near_copies(rng):
    runs = trials.near_copies(rng)
    assert "within the tolerance" in repr(found := ecsim.modes(runs))
    assert found.shares.tolist() == [1] and not found.elements.any()
    assert set(ecsim.modes(runs, tolerance=0.01).elements.nlargest(2).index) == {0, 1}


def test_a_mode_of_covers_is_a_cover():
    first, second = [{"a", "b", "c"}, {"c", "d"}], [{"a", "d"}, {"b", "c", "d"}]
    found = ecsim.modes([first] * 3 + [second] * 4)
    assert found.clusterings == [ecsim.as_clustering(second), ecsim.as_clustering(first)]


def test_runs_on_subsamples_have_modes(rng):
    runs = [np.where(rng.random(200) < 0.2, np.nan, x) for x in trials.answers(rng, [12, 10])]
    found = ecsim.modes(runs, missing="drop")
    assert found.labels.tolist() == [0] * 12 + [1] * 10 and found.elements.notna().all()


def test_a_stray_run_is_named():
    runs = {name: [0, 0, 1, 1] for name in "abcde"} | {"stray": [0, 1, 0, 1]}
    assert "'stray'" in ecsim.modes(runs).reason


def test_too_few_runs():
    with pytest.raises(ValueError, match="Too few runs"):
        ecsim.modes([[0, 0, 1]] * 2)
    with pytest.warns(UserWarning, match="too few to show a second mode"):
        ecsim.modes([[0, 0, 1]] * 5)
