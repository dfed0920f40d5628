"""Pickles of both released formats must always open. Never write their files again."""

import pickle
from pathlib import Path

import pytest

from ecsim import Clustering

LINKAGE = [[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 4, 4]]
MADE = {
    "partition": lambda: Clustering.from_labels(["T", "T", None, 3], missing="drop"),
    "cover": lambda: Clustering.from_clusters({"red": ["x", "y"], "blue": ["y", "z"]}),
    "soft": lambda: Clustering.from_matrix([[1, 0], [0.8, 0.2], [0, 1]], elements=[7, 8, 9]),
    "dendrogram": lambda: Clustering.from_linkage(LINKAGE, levels="distance"),
    "levels": lambda: Clustering.from_levels([[0, 0, 1, 1], [0, 1, 1, 2]]),
    "dag": lambda: Clustering.from_hierarchy({"a": [0, 1], "b": [1, 2]}, [(0, "a"), (0, "b")]),
}


@pytest.mark.parametrize("file", ["v1.pickle", "v2.pickle"])
@pytest.mark.parametrize("kind", MADE)
def test_a_released_pickle_opens_whole(kind, file):
    stored = pickle.loads(Path(__file__).with_name(file).read_bytes())[kind]
    made = MADE[kind]()
    assert stored == made and repr(stored) == repr(made)
    assert (stored.elements, stored.cluster_names) == (made.elements, made.cluster_names)
    if kind == "dendrogram":
        assert stored.cut(height=1.5) == Clustering.from_labels([0, 0, 1, 2])
