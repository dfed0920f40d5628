"""The pictures show the numbers that they were given."""

import matplotlib as mpl
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgba

import ecsim
from ecsim import plot

VIRIDIS = mpl.colormaps["viridis"]
TREE = ecsim.Clustering.from_levels([[0, 0, 1], [0, 1, 2]])


def dots(ax):
    layer = ax.collections[-1]
    places = map(tuple, layer.get_offsets().tolist())
    return dict(zip(places, map(tuple, layer.get_facecolors()), strict=True))


def ticks(ax):
    return [text.get_text() for text in ax.get_xticklabels()]


def test_scores_and_points_are_matched_by_name():
    points = pd.DataFrame([[0, 0], [1, 0], [2, 0]], index=list("abc"))
    shown = dots(plot.score_map(points, pd.Series({"c": 1.0, "a": 0.0, "b": np.nan})))
    assert shown == {(0, 0): VIRIDIS(0.0), (1, 0): to_rgba("#BBBBBB"), (2, 0): VIRIDIS(1.0)}


def test_the_colour_scale_widens_to_hold_negative_values():
    shown = dots(plot.score_map([[0, 0], [1, 1]], [-1, 0]))
    assert shown == {(0, 0): VIRIDIS(0.0), (1, 1): VIRIDIS(0.5)}


def test_every_form_of_edges_gives_the_same_lines():
    graph, points = nx.path_graph(4), np.arange(8.0).reshape(4, 2)
    for edges in graph, nx.to_scipy_sparse_array(graph), np.array(graph.edges):
        lines = plot.score_map(points, np.ones(4), edges=edges).collections[0].get_segments()
        assert sorted(line[:, 0].tolist() for line in lines) == [[0, 2], [2, 4], [4, 6]]


def test_a_million_points_become_one_image(rng):
    points = rng.random((1_000_000, 2))
    right = points[:, 0] > 0.5
    ax = plot.score_map(points, right * 1.0)
    image = ax.images[0].get_array()
    assert not ax.collections
    assert tuple(image[150, 10]) == VIRIDIS(0.0) and tuple(image[150, -10]) == VIRIDIS(1.0)
    assert len(plot.cluster_map(points, right).images) == 1
    assert plot.agreement_vs_consistency(*points.T).collections[0].get_array().sum() == len(points)
    ranked = plot.ranked_scores(points[:, 0]).lines[0].get_ydata()
    assert len(ranked) <= 4000 and (ranked[0], ranked[-1]) == (
        points[:, 0].min(),
        points[:, 0].max(),
    )


def test_names_on_a_map_do_not_overprint():
    ax = plot.cluster_map(np.zeros((3, 2)), ["a", "b", "c"])
    assert len({text.get_position() for text in ax.texts}) == 3


def test_group_means_follow_names_and_keep_the_unlabelled():
    scores = {"p": 0.1, "q": 0.3, "r": 1.0, "s": 0.6, "t": np.nan}
    ax = plot.scores_by_group(scores, {"r": "9", "s": None, "t": "9", "p": "10", "q": "10"})
    assert ticks(ax) == ["9", "10", "no label"]
    assert ax.lines[0].get_ydata() == pytest.approx([1.0, 0.2, 0.6])


def test_groups_may_overlap_and_keep_a_categorical_order():
    ax = plot.scores_by_group([0, 1, 0.5], [{0, 1}, {1, 2}])
    assert ax.lines[0].get_ydata() == pytest.approx([0.5, 0.75])
    stage = pd.Series(pd.Categorical(["high", "low"], ["low", "mid", "high"]), name="stage")
    ax = plot.scores_by_group([0, 1], stage)
    assert ticks(ax) == ["low", "high"] and ax.get_xlabel() == "stage"


def test_each_column_of_a_table_is_a_ranked_curve():
    ax = plot.ranked_scores(pd.DataFrame({"a": [0.3, 0.1], "b": [1, np.nan]}))
    assert [text.get_text() for text in ax.get_legend().texts] == ["a, mean 0.20", "b, mean 1.00"]


def test_leaving_out_small_groups_is_said():
    ax = plot.scores_by_group(np.ones(6), [0, 1, 1, 2, 2, 3], most=2)
    assert ticks(ax) == ["1", "2"] and "2 largest of 4" in ax.get_xlabel()


@pytest.mark.parametrize("most", [3, 20])
def test_the_mean_colour_of_a_flow_is_the_similarity(rng, most):
    a = rng.integers(6, size=300)
    b = np.where(rng.random(300) < 0.3, rng.integers(8, size=300), a)
    total = mean = 0
    for band in plot.flow(a, b, most=most).collections:
        x, y = band.get_paths()[0].vertices.T
        score = (
            abs(np.array(VIRIDIS.colors) - band.get_facecolor()[0, :3]).sum(axis=1).argmin() / 255
        )
        total, mean = total + np.ptp(y[x == 0]), mean + np.ptp(y[x == 0]) * score
    assert total == pytest.approx(1) and mean == pytest.approx(ecsim.element_sim(a, b), abs=0.005)


@pytest.mark.parametrize("distance", [False, True])
def test_the_matrix_its_names_and_its_strips_share_one_order(distance):
    family = np.arange(6) % 2
    alike = np.where(family[:, None] == family, 0.8, 0.1) + 0.2 * np.eye(6)
    matrix = 1 - alike if distance else alike
    ax = plot.similarity_matrix(matrix, groups=family, distance=distance)
    order = [int(text.get_text()) for text in ax.get_yticklabels()]
    assert np.count_nonzero(np.diff(family[order])) == 1
    assert np.array_equal(ax.images[0].get_array(), matrix[np.ix_(order, order)])
    strip = next(inset.images[0] for inset in ax.child_axes if inset.images).get_array()[0]
    assert np.array_equal(strip[:, 0] > 0, family[order] == 1)  # only the second colour has red


def test_the_steps_and_curves_show_what_the_library_computes():
    tree = ecsim.Clustering.from_levels([[0, 0, 0, 0], [0, 0, 1, 1]])
    shown = plot.affinity(tree, r=2, alpha=0.5).images[0].get_array()
    assert np.array_equal(shown, ecsim.affinity(tree, r=2, alpha=0.5))
    line = plot.similarity_profile(tree, [0, 0, 1, 1], [3, 0], alpha=0.5).lines[0]
    expected = [ecsim.element_sim(tree, [0, 0, 1, 1], r=r, alpha=0.5) for r in (0, 3)]
    assert line.get_ydata() == pytest.approx(expected)
    table = ecsim.stability({0.1 + 0.2: [[0, 0, 1]] * 2, 1.0: [[0, 0, 1], [0, 1, 1]]})
    ax = plot.stability(table)
    assert ticks(ax) == ["0.3", "1"] and ax.lines[0].get_ydata() == pytest.approx([1, 0.5])


def test_settings_come_in_numeric_order_on_an_axis_that_shows_their_differences():
    base = np.arange(1000) % 4
    moved = {
        name: np.append(np.zeros(count, int), base[count:])
        for name, count in (("10", 16), ("2", 8), ("0.5", 4))
    }
    ax = plot.stability(ecsim.stability({name: [base, run] for name, run in moved.items()}))
    assert ticks(ax) == ["0.5", "2", "10"]
    assert np.ptp(ax.lines[0].get_ydata()) > np.ptp(ax.get_ylim()) / 4


def test_named_results_may_cover_a_part_of_the_elements():
    points = pd.DataFrame([[0, 0], [1, 0], [2, 0]], index=list("abc"))
    part = pd.Series({"c": 1.0, "a": 0.0}, dtype="Float64")
    shown = dots(plot.score_map(points, part))
    assert shown == {(0, 0): VIRIDIS(0.0), (1, 0): to_rgba("#BBBBBB"), (2, 0): VIRIDIS(1.0)}
    ax = plot.scores_by_group(part, pd.Series({"a": "x", "b": "x", "c": "y"}))
    assert ax.lines[0].get_ydata().tolist() == [0, 1]
    ax = plot.scores_by_group(part, pd.Series({"c": "y"}))
    assert ticks(ax) == ["y", "no label"] and ax.lines[0].get_ydata().tolist() == [1, 0]
    assert set(dots(plot.agreement_vs_consistency(part, part[::-1] / 2))) == {(1, 0.5), (0, 0)}


def test_a_named_matrix_is_matched_by_name():
    runs = {"p": [0, 0, 1, 1], "q": [0, 1, 0, 1], "r": [0, 0, 0, 1]}
    matrix = ecsim.similarity_matrix(runs, as_pandas=True)
    ax = plot.similarity_matrix(matrix[["r", "p", "q"]], names={name: name * 2 for name in "qrp"})
    order = [text.get_text()[0] for text in ax.get_yticklabels()]
    assert np.array_equal(ax.images[0].get_array(), matrix.loc[order, order])


def test_a_map_has_a_legend_and_pies_for_a_cover():
    cover = ecsim.Clustering.from_clusters({"x": [0, 1], "y": [1, 2]}, elements=range(4))
    ax = plot.cluster_map(np.arange(8).reshape(4, 2), cover)
    legend, pies = ax.get_legend(), ax.collections[-1]
    assert [text.get_text() for text in legend.texts] == ["x", "y", "no cluster"]
    assert pies.get_offsets().tolist() == [[2, 3]] * 2
    assert np.allclose(
        pies.get_facecolors(), [key.get_facecolor() for key in legend.get_patches()[:2]]
    )


def test_elements_outside_unnamed_clusters_are_in_no_cluster_too():
    cover = ecsim.Clustering.from_clusters([[0, 1], [1, 2]], elements=range(5))
    legend = plot.cluster_map(np.arange(10).reshape(5, 2), cover).get_legend()
    assert [text.get_text() for text in legend.texts] == ["0", "1", "no cluster"]


def test_a_cluster_keeps_its_colour_with_its_number():
    first, second = (dots(plot.cluster_map([[0, 0], [1, 1]], [x, "3"])) for x in "04")
    assert first[1, 1] == second[1, 1] and first[0, 0] != second[0, 0]


def test_the_tree_shows_each_cluster_with_its_consistency():
    table = ecsim.stability({2: [list("aaaabbb")] * 2, 3: [list("aaaabbc"), list("aaaabcc")]})
    ax = plot.cluster_tree(table, limits=(0, 1))
    edges, upper, lower = ax.collections
    assert len(edges.get_segments()) == 3 and len(upper.get_offsets()) == 2
    assert np.allclose(lower.get_facecolors(), VIRIDIS(table.cluster_table(3)["consistency"]))


def test_the_tree_of_single_runs_is_in_numeric_order():
    runs = pd.DataFrame({"res.10": [0, 1, 2, 3], "res.0.5": list("aaaa"), "res.2": list("aabb")})
    ax = plot.cluster_tree(runs, limits=(0, 1))
    assert [text.get_text() for text in ax.get_yticklabels()] == ["res.0.5", "res.2", "res.10"]
    assert np.allclose(ax.collections[-2].get_facecolors(), VIRIDIS(0.5))
    ax = plot.cluster_tree(runs.assign(depth=0.3), pattern="res.{resolution}")
    assert [text.get_text() for text in ax.get_yticklabels()] == ["0.5", "2", "10"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.score_map(np.zeros((3, 3)), np.ones(3)), "two coordinates"),
        (lambda: plot.score_map(np.zeros((3, 2)), np.ones(4)), "same 3 elements"),
        (lambda: plot.score_map({"a": (0, 0)}, {"b": 1}), "not in scores: 'a'"),
        (lambda: plot.score_map({2: (0, 0), 1: (1, 1)}, [0, 1]), "Name the values"),
        (lambda: plot.score_map([[0, 0]], [1], edges=[(0, 7)]), "no position: 7"),
        (lambda: plot.cluster_map(np.zeros((3, 2)), TREE), "cut"),
        (lambda: plot.cluster_tree({1: [0, 0, 1], 2: TREE}), "partitions"),
        (lambda: plot.cluster_tree({1: [0, 0, 1]}), "two or more"),
        (lambda: plot.score_map([[0, 0]], [1], limits=(1, 0)), "lower one first"),
        (lambda: plot.similarity_matrix(np.eye(2), limits=1), "two numbers"),
        (lambda: plot.scores_by_group([1], [0], most=1.5), "most must"),
        (lambda: plot.flow([0], [0], names="ab"), "two names"),
        (lambda: plot.similarity_profile([0], [0], []), "one or more numbers"),
        (lambda: plot.ranked_scores([]), "one number for each"),
        (lambda: plot.ranked_scores(["a"]), "must be numbers"),
        (lambda: plot.ranked_scores([np.nan]), "nothing to draw"),
        (lambda: plot.ranked_scores([np.inf]), "finite"),
        (lambda: plot.similarity_matrix(np.ones((2, 3))), "square"),
        (lambda: plot.similarity_matrix([[1, 0.2], [0.9, 1]]), "symmetric"),
        (lambda: plot.flow([{0, 1}, {1, 2}], [0, 0, 1]), "two partitions"),
        (lambda: plot.affiliation_graph(np.arange(61)), "restrict"),
        (lambda: plot.stability({1: [[0], [0]]}), "ecsim.stability"),
    ],
)
def test_bad_input_is_named_and_leaves_no_figure(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
    assert not mpl.pyplot.get_fignums()
