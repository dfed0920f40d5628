"""The findings of the points and digits studies, from 20 runs of K-means."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.spatial import KDTree

from ecsim.studies import digits, points
from ecsim.studies.common import cluster_means


@pytest.fixture(scope="module")
def planted():
    return points.run(quick=True)


@pytest.fixture(scope="module")
def written():
    return digits.run(quick=True)


def test_the_points_follow_the_recipe(planted):
    assert planted["points"].shape == (5000, 2) and planted["runs"].shape == (20, 5000)
    assert len(planted["sizes"]) == 19 and len(set(planted["shapes"])) == 4
    assert 10 <= planted["sizes"].min() <= planted["sizes"].max() <= 1000
    assert 0.2 <= planted["spreads"].min() <= planted["spreads"].max() <= 2


def test_points_among_another_cluster_are_recovered_worst(planted):
    neighbours = KDTree(planted["points"]).query(planted["points"], 11)[1]
    mixed = (planted["truth"][neighbours] != planted["truth"][:, None]).mean(axis=1) > 0.5
    assert planted["agreement"][mixed].mean() < 0.5 * planted["agreement"][~mixed].mean()


def test_some_clusters_are_steadily_right_some_steadily_wrong_and_the_largest_undecided(planted):
    agreement, consistency = cluster_means(planted).values()
    assert ((agreement > 0.8) & (consistency > 0.8)).any()
    assert ((agreement < 0.4) & (consistency > 0.7)).any()
    assert max(agreement[0], consistency[0]) < 0.6


def test_the_seed_decides_the_points_and_the_runs(planted):
    assert np.array_equal(points.run(quick=True, n_jobs=1)["consistency"], planted["consistency"])
    assert not np.array_equal(points.run(quick=True, seed=1)["points"], planted["points"])


def test_zero_is_the_best_recovered_digit_and_one_eight_and_nine_the_worst(written):
    order = np.argsort(cluster_means(written)["agreement"])
    assert order[-1] == 0 and set(order[:3]) == {1, 8, 9}


def test_eight_is_undecided_while_one_and_nine_are_steadily_wrong(written):
    agreement, consistency = cluster_means(written).values()
    assert consistency.argmin() == 8 and consistency[3] < np.median(consistency)
    assert set(np.argsort(agreement - consistency)[:2]) == {1, 9}


def test_the_four_rows_of_exemplars_are_what_they_say(written):
    right, wrong, steady, unsteady = written["exemplars"].values()
    agreement, consistency = written["agreement"], written["consistency"]
    assert agreement[right].min() > 0.7 and agreement[wrong].max() < 0.2
    assert consistency[[*wrong, *steady]].min() > 0.7 > 0.45 > consistency[unsteady].max()
    for row in written["exemplars"].values():
        assert len(row) == 10 and np.bincount(written["truth"][row]).max() <= 4


def test_both_studies_draw_and_summarise(planted, written):
    assert list(points.draw(planted)) == ["maps", "scores"]
    assert list(digits.draw(written)) == ["maps", "scores", "exemplars"]
    plt.close("all")
    assert points.summary(planted)["agreement"] == planted["agreement"].mean()
    assert digits.summary(written)["findings"][0].startswith('Best recovered: "0"')
