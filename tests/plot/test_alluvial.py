"""`plot.alluvial` crosses few bands, and writes names that can be read."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure

import ecsim
from ecsim import plot
from ecsim.plot.flows import count_crossings, untangle


def collisions(ax):
    ax.figure.draw_without_rendering()
    boxes = np.array([text.get_window_extent().extents for text in ax.texts])
    before = (boxes[:, None, :2] < boxes[None, :, 2:]).all(axis=2)
    return int((before & before.T).sum()) - len(boxes)


def test_crossings_are_counted_band_by_band(rng):
    flow, orders = rng.random((4, 5)), [rng.permutation(4), rng.permutation(5)]
    bands = np.ndenumerate(flow[np.ix_(*orders)])
    total = sum(v * w for ((i, j), v), ((k, m), w) in combinations(bands, 2) if i < k and j > m)
    assert count_crossings([flow], orders) == pytest.approx(total)


@pytest.mark.parametrize("counts", [(2, 7, 20, 50), (50, 20, 7, 2), (50, 50, 50, 50)])
def test_nested_clusters_do_not_cross(rng, counts):
    steps = {50: np.arange(50)}
    for fine, coarse in ((50, 20), (20, 7), (7, 2)):
        steps[coarse] = rng.permutation(np.arange(fine) % coarse)[steps[fine]]
    labels = [rng.permutation(k)[steps[k]] for k in counts]
    flows = [ecsim.contingency_table(*labels[t : t + 2]).toarray() * 1.0 for t in range(3)]
    assert count_crossings(flows, untangle(flows, np.arange(counts[0]))) == 0


def test_fifty_clusters_of_any_size_all_have_a_name_of_their_own(rng):
    labels = np.repeat(np.arange(50), np.maximum(1, 3000 // 2 ** np.arange(50)))
    steps = [[f"cell type {x}" for x in np.roll(labels, shift)] for shift in (0, 1)]
    ax = plot.alluvial(steps)
    assert len(ax.texts) == 100 and collisions(ax) == 0
    small = plot.alluvial(steps * 2, ax=Figure(figsize=(3, 2)).subplots())
    assert "cell type 0" in {text.get_text() for text in small.texts} and collisions(small) == 0


def test_a_cluster_keeps_its_colour_and_small_ones_are_pooled():
    history = ecsim.track([list("aaabbcd"), list("bbbaadc")])
    ax = plot.alluvial(history, most=3)
    assert sorted(text.get_text() for text in ax.texts) == ["0", "0", "1", "1", *["2 others"] * 2]
    first, second = ([(bar.get_facecolor(), bar.get_height()) for bar in c] for c in ax.containers)
    assert first == second and len(dict(first)) == 3
    assert {text.get_text() for text in plot.alluvial(history, labels="own").texts} == set("abcd")
    with pytest.raises(TypeError, match="to track"):
        plot.alluvial(history, noise="c")


def test_covers_single_steps_and_steps_without_clusters():
    ax = plot.alluvial([[{0, 1, 2}, {2, 3}], [{0, 1}, {2, 3, 4}]])
    heights = sorted(bar.get_height() for bar in ax.containers[0])
    assert heights[1] / heights[0] == pytest.approx(2.5 / 1.5)
    assert len(plot.alluvial([[0, 0, 1]]).texts) == 2
    assert len(plot.alluvial([[0, 1], [-1, -1], [0, 0]], noise=-1, missing="drop").texts) == 3
