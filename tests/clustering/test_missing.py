"""One rule for elements without a cluster: unlabelled, uncovered or absent."""

import pickle
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from literal import measures as literal

import ecsim
from ecsim import Clustering as C

approx = pytest.approx
LEFT = C.from_clusters([range(10)], elements=range(200))
RIGHT = C.from_clusters([range(10, 20)], elements=range(200))
N = None


def the_warning(work, *args, **options):
    """The result, and the text of the only warning."""
    with pytest.warns(UserWarning) as caught:
        result = work(*args, **options)
    assert len(caught) == 1 and caught[0].filename == __file__
    return result, str(caught[0].message)


def test_onmi_takes_covers_as_they_were_given():
    assert ecsim.onmi(LEFT, RIGHT) == 0
    assert ecsim.compare(LEFT, RIGHT, measures="onmi") == {"onmi": 0}
    assert ecsim.similarity_matrix([LEFT, RIGHT], measure="onmi").tolist() == [[1, 0], [0, 1]]
    assert ecsim.correct_for_chance(LEFT, RIGHT, measure="onmi", samples=5).expected < 0.2
    assert ecsim.onmi(LEFT, RIGHT, missing="singleton") == approx(0.942, abs=5e-4)


def test_onmi_as_its_authors_programs_give_it():
    a, b = [{0, 1, 2, 3}, {3, 4, 5}], [{0, 1, 2}, {4, 5, 6}]
    for variant in ("lfk", "mcdaid"):
        assert ecsim.onmi(a, b, align="union", variant=variant) == approx(0.329734, abs=1e-6)
    on_ten = (C.from_clusters(side, elements=range(10)) for side in (a, b))
    assert ecsim.onmi(*on_ten, variant="mcdaid") == approx(0.4040568446, abs=1e-10)


def test_onmi_of_dblp_against_half_of_it(data):
    (path,) = (data / "snap").glob("*dblp*top5000*")
    whole = ecsim.read(path).clusters
    assert ecsim.onmi(whole, whole[::2], align="union") == approx(0.756879, abs=1e-6)
    assert ecsim.onmi(whole, whole[::2], align="union", variant="mcdaid") == approx(
        0.538798, abs=1e-6
    )


@pytest.mark.kernels
def test_onmi_of_partial_covers_against_the_definition(rng, monkeypatch):
    monkeypatch.setattr(literal, "size", lambda clusters: 16)
    for _ in range(60):
        a, b = ([set(rng.choice(16, 4).tolist()) for _ in range(rng.integers(1, 4))] for _ in "ab")
        sides = [C.from_clusters(side, elements=range(16)) for side in (a, b)]
        for variant in ("lfk", "mcdaid"):
            assert ecsim.onmi(*sides, variant=variant) == approx(literal.onmi(a, b, variant))


def test_onmi_without_any_cluster():
    nothing = C.from_clusters([[]], elements=range(200))
    assert [ecsim.onmi(nothing, LEFT), ecsim.onmi(nothing, nothing)] == [0, 1]


@pytest.mark.parametrize(
    "way",
    [
        ecsim.element_sim,
        lambda a, b, **o: ecsim.compare(a, b, **o)["element_sim"],
        lambda a, b, **o: ecsim.similarity_matrix([a, b], **o)[0, 1],
        lambda a, b, **o: ecsim.consistency([a, b], **o).mean(),
        lambda a, b, **o: ecsim.agreement(a, [b, b], **o).mean(),
    ],
)
def test_elements_uncovered_on_both_sides_bring_a_warning(way):
    value, text = the_warning(way, LEFT, RIGHT)
    assert value == approx(0.91) and "180 of the 200 elements" in text
    assert way(LEFT, RIGHT, missing="singleton") == approx(0.91)
    assert way(*(ecsim.as_clustering(x, missing="singleton") for x in (LEFT, RIGHT))) == value


def test_elements_uncovered_on_one_side_bring_none():
    labels = np.arange(200) // 10
    assert ecsim.element_sim(LEFT, labels) == approx(0.145)
    assert ecsim.agreement(labels, [LEFT, RIGHT]).mean() == approx(0.145)
    assert ecsim.similarity_matrix([LEFT, RIGHT], [labels]).ravel() == approx([0.145, 0.145])
    assert ecsim.element_sim(LEFT, labels, missing="error") == approx(0.145)


PARTIAL = {
    "labels": lambda: C.from_labels([0, 0, N, N, 1, 1, N, N], missing="singleton"),
    "clusters": lambda: C.from_clusters([{0, 1}, {4, 5}], elements=range(8)),
    "memberships": lambda: C.from_memberships({i: [i // 4] * (i % 4 < 2) for i in range(8)}),
    "matrix": lambda: C.from_matrix([[1, 0]] * 2 + [[0, 0]] * 2 + [[0, 1]] * 2 + [[0, 0]] * 2),
    "top of a tree": lambda: C.from_hierarchy(
        {"x": [0], "y": [1], "z": [4, 5]}, [("w", "x"), ("w", "y")], elements=range(8)
    ).top(),
    "one level": lambda: C.from_levels([[range(8)], [{0, 1}, {4, 5}]]).bottom(),
    "noise on a level": lambda: C.from_levels(
        [[0] * 8, [0, 0, 9, 9, 1, 1, 9, 9]], noise=9
    ).bottom(),
    "a union": lambda: ecsim.align(dict.fromkeys(range(8), 0), [{0, 1}, {4, 5}], how="union")[1],
}


@pytest.mark.parametrize("name", PARTIAL)
def test_the_mark_survives(name, tmp_path):
    made, halves = PARTIAL[name](), dict(enumerate([0] * 4 + [1] * 4))
    ecsim.write(made, path := tmp_path / "saved.json")
    named = made.restrict(range(8))
    for kept in named, named.restrict(range(7)), pickle.loads(pickle.dumps(named)):
        assert ecsim.nmi(kept, halves, missing="drop") == approx(1)
    assert ecsim.nmi(ecsim.read(path), list(halves.values()), missing="drop") == approx(1)
    assert made.to_pandas().isna().tolist() == [False, False, True, True] * 2
    assert ecsim.nmi(named, halves) == approx(0.571, abs=5e-4)


def test_levels_drop_only_the_elements_that_have_no_cluster_on_any():
    coarse, fines = [0, 0, 0, 0, N, N, N, N], ([0, 0, 1, 1, N, N, N, N], [0, 1, 0, 1, N, N, N, N])
    with warnings.catch_warnings(action="ignore"):
        plain = [C.from_levels([coarse, fine]) for fine in fines]
    chosen = [C.from_levels([coarse, fine], missing="drop") for fine in fines]
    by_level = [
        C.from_levels([ecsim.as_clustering(x, missing="drop") for x in (coarse, fine)])
        for fine in fines
    ]
    found = (
        ecsim.element_sim(*plain, missing="drop"),
        *(ecsim.element_sim(*x) for x in (chosen, by_level)),
    )
    assert found == approx([0.8931348642] * 3, abs=1e-10)

    partly = C.from_levels([[0, 0, 0, 0], [0, 0, N, N]], missing="drop")
    assert (
        ecsim.element_scores(partly, C.from_levels([[0, 0, 0, 0], [0, 0, 1, 2]])).tolist()
        == [1] * 4
    )


@pytest.mark.parametrize("missing", [None, "drop"])
def test_noise_reaches_the_levels_of_a_stack(missing):
    levels, other = [[0, 0, 0, 9, 9], [0, 1, 9, 9, 9]], [0, 0, 1, 1, 2]
    late = ecsim.element_scores(C.from_levels(levels), other, noise=9, missing=missing)
    early = ecsim.element_scores(C.from_levels(levels, noise=9), other, missing=missing)
    np.testing.assert_allclose(late, early, atol=1e-12)
    assert np.isnan(late).sum() == (2 if missing else 0)


@pytest.mark.parametrize("align", ["strict", "union", "intersection"])
def test_drop_leaves_out_the_absent(align):
    a, b = ({i: i // 2 for i in range(start, start + 6)} for start in (0, 2))
    assert ecsim.element_sim(a, b, align=align, missing="drop") == 1
    assert ecsim.similarity_matrix([a, b], align=align, missing="drop").min() == 1


def test_the_advice_for_subsamples_is_right(rng):
    truth = np.arange(700) % 12
    runs = [{f"c{i}": truth[i] for i in rng.permutation(700)[:560]} for _ in range(20)]
    with pytest.raises(ValueError, match='missing="drop"') as refusal:
        ecsim.consistency(runs)
    assert "align=" not in str(refusal.value)
    scores = ecsim.consistency(runs, missing="drop", as_pandas=True)
    assert len(scores) == 700 and (scores == 1).all()
    assert (
        "no cluster on either side"
        in the_warning(ecsim.consistency, runs, align="union", as_pandas=True)[1]
    )


@pytest.mark.parametrize(
    ("rename", "hint"), [(lambda i: i + 1, "count from 0"), (lambda i: str(i) if i else i, "text")]
)
def test_drop_does_not_hide_names_that_nearly_match(rename, hint):
    a, b = {i: i // 5 for i in range(30)}, {rename(i): i // 5 for i in range(30)}
    with pytest.raises(ValueError, match=f"{hint}.*rename them"):
        ecsim.ari(a, b)
    value, text = the_warning(ecsim.ari, a, b, missing="drop")
    assert hint in text and ecsim.ari(a, b, missing="drop", align="union") == value


@pytest.mark.parametrize(
    ("marks", "given"),
    [([-1, -1], None), ([-1, -3], None), ([-3, -2], None), ([2**64 - 1] * 2, None), ([-1, -3], -1)],
)
@pytest.mark.parametrize("form", [list, np.array, lambda labels: list(map(str, labels))])
def test_the_advice_on_noise_is_right(marks, given, form):
    labels = [0, 0, *marks, *marks]
    labels = np.array(labels, np.uint64) if form is np.array and marks[0] > 0 else form(labels)
    text = the_warning(ecsim.ari, labels, [0, 0, 1, 2, 3, 4], noise=given)[1]
    advised = eval(re.search(r"pass noise=(\[.*?\]|-?\d+)", text)[1])
    assert ecsim.ari(labels, [0, 0, 1, 2, 3, 4], noise=advised) == 1
    assert ecsim.ari(labels, [0, 0, 1, 2, 3, 4], noise=[]) < 1


@pytest.mark.parametrize("ending", ["json", "pickle"])
def test_version_1_keeps_its_unlabelled_elements(ending):
    path = Path(__file__).with_name(f"v1_dropped.{ending}")
    opened = ecsim.read(path) if ending == "json" else pickle.loads(path.read_bytes())
    assert opened.to_labels().tolist() == ["x", None, "x", "y", None]
    scores = ecsim.element_scores(opened, dict(zip("pqrst", [0, 0, 0, 1, 1], strict=True)))
    assert np.nan_to_num(scores, nan=-1).tolist() == [1, -1, 1, 1, -1]


@pytest.mark.parametrize(("dtype", "text"), [("float", "nan"), ("Int64", "<NA>")])
@pytest.mark.parametrize("container", [list, pd.Series, pd.Categorical])
def test_gaps_that_were_turned_into_text(dtype, text, container):
    labels = container(list(map(str, pd.Series([0, 0, 1, None, None], dtype=dtype))))
    other = pd.Categorical([0, 0, 1, 1, 2])
    with pytest.warns(UserWarning, match=f"pass noise='{text}'"):
        assert ecsim.ari(labels, other) < 1
    assert ecsim.ari(labels, other, noise=text, missing="drop") == 1


def test_declaring_one_usual_mark_does_not_hide_another():
    labels, other = [0, 0, 1, 1, -3, -3], [0, 0, 1, 1, 1, 0]
    with pytest.warns(UserWarning, match=r"pass noise=\[-1, -3\]"):
        assert ecsim.ari(labels, other, noise=-1, missing="drop") < 1
    assert ecsim.ari(labels, other, noise=[-1, -3], missing="drop") == 1
    assert ecsim.ari(labels, labels, noise=[]) == 1
