"""Objects that could be taken for something else, and the advice that they get."""

import igraph
import numpy as np
import pandas as pd
import pytest

import ecsim
from ecsim import Clustering


@pytest.mark.parametrize(("mark", "options"), [(-1, {"noise": -1}), (None, {}), (np.nan, {})])
def test_to_f_star_an_unlabelled_element_is_an_outlier(mark, options):
    a, b = [0, 0, 1, 1, mark, mark], [0, 0, mark, mark, 1, 1]
    sets = [Clustering.from_clusters([{0, 1}, x], elements=range(6)) for x in ({2, 3}, {4, 5})]
    found = [
        ecsim.f_star(a, b, **options),
        ecsim.f_star(pd.Series(a), pd.Series(b), **options),
        ecsim.f_star(*sets),
        ecsim.compare(a, b, measures=["f_star"], **options)["f_star"],
        ecsim.similarity_matrix([a, b], measure="f_star", **options)[0, 1],
    ]
    assert found == pytest.approx([1 / 3] * 5)
    assert ecsim.f_star(a, b, missing="singleton", **options) == pytest.approx(2 / 3)
    by_chance = ecsim.correct_for_chance(a, b, measure="f_star", **options)
    assert by_chance == ecsim.correct_for_chance(*sets, measure="f_star")


def noisy_runs(rng, runs, n, k, renamed):
    labels = np.where(
        rng.random((runs, n)) < 0.05, rng.integers(k, size=(runs, n)), np.arange(n) * k // n
    )
    return np.array([rng.permutation(k)[run] for run in labels]) if renamed else labels


@pytest.mark.parametrize(("k", "renamed"), [(2, False), (4, False), (4, True), (6, True)])
@pytest.mark.parametrize("function", [ecsim.consensus, ecsim.consistency, ecsim.similarity_matrix])
def test_an_array_with_a_run_in_each_column_brings_a_warning(rng, function, k, renamed):
    nodes_by_runs = noisy_runs(rng, 100, 40, k, renamed).T
    with pytest.warns(UserWarning, match="Pass axis=1"):
        function(nodes_by_runs)
    assert len(function(nodes_by_runs, axis=1)) != len(function(nodes_by_runs, axis=0))


@pytest.mark.parametrize("k", [2, 3, 10, 50])
@pytest.mark.parametrize("modes", [1, 2, 3, 12])
@pytest.mark.parametrize("renamed", [False, True])
def test_an_array_with_a_run_in_each_row_brings_none(rng, k, modes, renamed):
    each = [
        noisy_runs(rng, 24 // modes, 100, k, renamed)[:, rng.permutation(100)] for _ in range(modes)
    ]
    assert len(ecsim.consistency(np.concatenate(each))) == 100


def test_trees_of_an_unknown_library_are_not_clusters():
    class Tree(list):
        children = ()

    with pytest.raises(TypeError, match="graph or a tree"):
        ecsim.as_clustering([Tree("abcd"), Tree("efgh")])


def test_the_advice_on_tiers_and_on_mentions_works():
    tiers = pd.DataFrame({"family": ["T", "T", "B"], "type": ["naive", "memory", "naive"]})
    with pytest.raises(ValueError, match="from_paths"):
        ecsim.as_clustering(tiers)
    assert Clustering.from_paths(tiers).bottom().sizes.tolist() == [1, 1, 1]
    clusters = [[[0, 1], [4, 5]], [[2, 2], [7, 9], [11, 11]]]
    with pytest.raises(TypeError, match=r"set\(map\(tuple, cluster\)\)"):
        ecsim.bcubed(clusters, clusters)
    assert len(ecsim.as_clustering([set(map(tuple, cluster)) for cluster in clusters])) == 5


@pytest.mark.parametrize("names", [None, ["c", "a", "b"]])
def test_a_map_draws_the_edges_of_an_igraph_graph(names):
    graph, layout = igraph.Graph([(0, 1)]), {"a": (1, 1), "b": (2, 0), "c": (0, 0)}
    graph.add_vertex()
    if names:
        graph.vs["name"] = names
    places = layout if names else [layout[name] for name in "cab"]
    ax = ecsim.plot.score_map(places, [0.1, 0.5, 1], edges=graph)
    assert ax.collections[0].get_segments()[0].tolist() == [[0, 0], [1, 1]]
