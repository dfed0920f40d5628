"""What every function in ecsim.plot promises."""

import os
import subprocess
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import ecsim
from ecsim import plot

NAME = r"$\nonsense_$"  # an error, if it is read as a formula
LABELS = [NAME, NAME, NAME, "b", "b", "b"]
OTHER = [0, 0, 1, 1, 2, 2]
SCORES = np.linspace(0, 1, 6)
POINTS = np.column_stack([SCORES, SCORES**2])
NAMED = {NAME: 0, "p": 0, "q": 1}
TREE = ecsim.Clustering.from_linkage([[0, 1, 1, 2], [2, 3, 2, 3]], elements=list(NAMED))

CALLS = {
    "affiliation_graph": lambda **ax: plot.affiliation_graph({NAME: NAME, "p": "b"}, **ax),
    "affinity": lambda **ax: plot.affinity(NAMED, **ax),
    "agreement_vs_consistency": lambda **ax: plot.agreement_vs_consistency(
        SCORES, SCORES, groups=LABELS, **ax
    ),
    "alluvial": lambda **ax: plot.alluvial({NAME: LABELS, "b": OTHER}, **ax),
    "cluster_map": lambda **ax: plot.cluster_map(POINTS, LABELS, **ax),
    "cluster_tree": lambda **ax: plot.cluster_tree({NAME: LABELS, "fine": OTHER}, **ax),
    "element_graph": lambda **ax: plot.element_graph(NAMED, **ax),
    "flow": lambda **ax: plot.flow(LABELS, OTHER, names=(NAME, NAME), **ax),
    "ranked_scores": lambda **ax: plot.ranked_scores({NAME: SCORES}, label=NAME, **ax),
    "score_map": lambda **ax: plot.score_map(POINTS, SCORES, label=NAME, **ax),
    "scores_by_group": lambda **ax: plot.scores_by_group(SCORES, LABELS, label=NAME, **ax),
    "similarity_matrix": lambda **ax: plot.similarity_matrix(
        np.eye(6), groups=LABELS, names=LABELS, label=NAME, **ax
    ),
    "similarity_profile": lambda **ax: plot.similarity_profile(LABELS, OTHER, label=NAME, **ax),
    "stability": lambda **ax: plot.stability(
        ecsim.stability({NAME: [LABELS, OTHER]}), label=NAME, **ax
    ),
    "tanglegram": lambda **ax: plot.tanglegram(TREE, TREE, names=(NAME, NAME), **ax),
}


def test_every_public_function_is_covered():
    assert sorted(CALLS) == sorted(plot.__all__)


@pytest.mark.parametrize("name", CALLS)
def test_draws_on_the_given_axes_and_leaves_global_state_alone(name):
    style, figure = dict(mpl.rcParams.copy()), Figure(figsize=(4, 3))
    ax = figure.subplots()
    assert CALLS[name](ax=ax) is ax
    figure.draw_without_rendering()
    assert ax.has_data() and not plt.get_fignums()
    assert dict(mpl.rcParams.copy()) == style
    assert any(NAME.replace("$", r"\$") in text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize("name", CALLS)
def test_makes_its_own_figure_and_refuses_other_things_as_axes(name):
    assert CALLS[name]().figure.number in plt.get_fignums()
    with pytest.raises(TypeError, match="one Matplotlib Axes"):
        CALLS[name](ax=plt.gcf())


def test_needs_no_screen(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "MPLBACKEND")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    code = "import sys, ecsim.plot as p; p.ranked_scores([0.5]).figure.savefig(sys.argv[1])"
    subprocess.run([sys.executable, "-c", code, tmp_path / "a.png"], env=environment, check=True)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
