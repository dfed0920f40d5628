"""Rivals are found a few clusters at a time, and within the memory limit."""

import numpy as np
import pytest

import ecsim
from ecsim.selection import clusters

RUNS = np.random.default_rng(0).integers(12, size=(4, 60))


@pytest.mark.parametrize("most", [1, 100, 10**6])
def test_confusion_is_the_chance_that_two_members_meet(most, monkeypatch):
    monkeypatch.setattr(clusters, "_MOST_PAIRS", most)
    found = ecsim.stability({1: RUNS}, weights={1: [1, 2, 3, 1]})
    labels = np.asarray(found.labels(1))
    together = np.average(RUNS[:, :, None] == RUNS[:, None, :], axis=0, weights=[1, 2, 3, 1])
    for name, confusion in found.cluster_table(1)["confusion"].items():
        means = [together[labels == name][:, labels == x].mean() for x in set(labels) - {name}]
        assert confusion == pytest.approx(max(means))


def test_a_table_past_the_limit_is_refused(monkeypatch):
    found = ecsim.stability({1: [np.arange(20_000) // 2] * 2})
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.002")
    with pytest.raises(ecsim.TooLargeError, match="10,000 clusters"):
        found.cluster_table(1)
