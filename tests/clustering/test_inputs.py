"""How plain input is read and matched, including the faults that other libraries have had."""

import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import ecsim
from ecsim import Clustering, element_scores, element_sim
from ecsim.clustering.inputs.encoding import encode

nan = np.nan
DTYPES = ["i1", "u1", "i2", "i4", "u8", ">i4", "?", "f2", "f4", "f8", "U3", "S3", "O", "M8[D]"]
LINKAGE = [[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 4, 4]]


def one_warning(match, a, b, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = element_sim(a, b, **options)
    assert len(caught) == 1 and match in str(caught[0].message)
    assert caught[0].filename == __file__
    return value


@pytest.mark.parametrize(
    "spell",
    [
        *(
            lambda x, t=t: x.astype(t)
            for t in [
                "i1",
                "u1",
                "i2",
                "i4",
                "u8",
                ">i4",
                "?",
                "f2",
                "f4",
                "f8",
                "U3",
                "S3",
                "O",
                "M8[D]",
            ]
        ),
        lambda x: x.astype(np.uint64) + np.uint64(2**63 - 1),
        lambda x: (x * 255 - 128).astype(np.int8),
        lambda x: [2**70 + int(v) for v in x],
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x.astype(np.dtypes.StringDType()) if np.__version__ >= "2" else x,
        tuple,
        iter,
        pd.Series,
        pd.Index,
        pd.Categorical,
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: pd.Series(x.astype(str), dtype="string"),
        lambda x: pd.Series(pd.Categorical(x, categories=[7, 1, 0])),
        lambda x: pd.DataFrame({"label": x}),
        pl.Series,
        lambda x: pl.Series(x.astype(str)).cast(pl.Categorical),
        lambda x: pl.DataFrame({"label": x}),
        lambda x: dict(enumerate(x)),
    ],
)
def test_the_type_of_the_labels_does_not_matter(spell):
    a, b = np.repeat([0, 1], [600, 400]), np.repeat([0, 1], [500, 500])
    expected = (500**2 / 600 + 100**2 / 600 + 400**2 / 500) / 1000
    assert element_sim(spell(a), spell(b)) == pytest.approx(expected, abs=1e-14)
    assert element_scores(spell(a), b).mean() == pytest.approx(expected, abs=1e-14)


@pytest.mark.kernels
@pytest.mark.parametrize("k", [1, 50, 3000, 400_000])
def test_encoding_agrees_with_sorting(rng, k):
    raw = rng.integers(0, k, 2 * k + 5)
    for values in (raw, raw * 10**12, raw / 4, raw.astype("U6")):
        (codes, names), (distinct, inverse) = encode(values), np.unique(values, return_inverse=True)
        assert_array_equal(codes, inverse)
        assert names.tolist() == distinct.tolist()


@pytest.mark.parametrize(
    ("a", "b", "value"),
    [
        ([0, 10**15, 10**15, -7], [0, 1, 1, 2], 1),
        ([4, 4, 4], [9, 9, 9], 1),
        (list("vwxyz"), [4, 3, 2, 1, 0], 1),
        ([0], [5], 1),
        ([1, "1", 1, "1"], [0, 1, 0, 1], 1),
        ([1.0, 1.0, 0.0, -0.0], [0, 0, 1, 1], 1),
        ([-2, -2, -1], [0, 0, 1], 1),
        ([[0, 1, 2], [3, 4]], [[0, 1], [2, 3, 4]], 0.6),
        ([range(2), range(2, 4)], [[0, 1], [2, 3]], 1),
        ({frozenset("ab"), frozenset("c")}, {"c": 1, "b": 0, "a": 0}, 1),
        ([{1, 2}, {5}], [0, 0, 1], 1),
        (pd.Series([0, 0, 1, 1], list("pqrs")), pd.Series([0, 1, 0, 1], list("prqs")), 1),
        (pd.Series([0, 0, 1], [2, 0, 1]), np.array([5, 5, 6]), 1),
        (pd.Series([0, 0, 1], list("aab")), pd.Series(list("xxy"), list("aab")), 1),
    ],
)
def test_plain_input(a, b, value):
    before = repr((a, b))
    assert element_sim(a, b) == element_sim(b, a) == pytest.approx(value, abs=1e-15)
    assert repr((a, b)) == before


def test_many_clusters_need_no_dense_table():
    elements = np.arange(200_000)
    assert element_sim(elements // 2, (elements + 1) // 2) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([], "empty"),
        (np.array([], dtype=int), "empty"),
        ({}, "empty"),
        ([[], []], "empty"),
        (LINKAGE, "from_linkage"),
        (np.array(LINKAGE), "from_linkage"),
        ([[0.2, 0.8], [0.6, 0.4]], "from_matrix"),
        ([[1, 0], [0, 1], [1, 0]], "from_matrix"),
        ([[0, 0, 1], [1, 2, 2]], "repeat"),
        ([[0], [1], [0]], "repeat"),
        ([("a", 0), ("b", 1)], "pairs"),
        ({"a": [0, 1]}, "from_memberships"),
        ([{0: 0.5}, {1: 1}], "from_clusters"),
        ([{0, 1}, 2], "not a collection"),
        ([{0, None}], "missing value"),
        ({0, 1}, "no order"),
        ("labels.csv", "ecsim.read"),
        (None, "Cannot read NoneType"),
        (np.float64(3), "Cannot read"),
        (pd.DataFrame({"a": [0], "b": [1]}), "2 columns"),
    ],
)
def test_doubtful_input_is_refused(value, message):
    with pytest.raises((ValueError, TypeError), match=message):
        element_sim(value, value)


@pytest.mark.parametrize(
    "gappy",
    [
        [0, 0, nan, nan],
        np.array([0, 0, nan, nan]),
        [0, 0, None, float("nan")],
        ["a", "a", "", pd.NA],
        np.ma.array([0, 0, 1, 1], mask=[0, 0, 1, 1]),
        pd.Series([0, 0, None, None], dtype="Int64"),
        pd.Categorical(["a", "a", None, None]),
        pl.Series([2**60, 2**60, None, None]),
    ],
)
def test_missing_labels(gappy):
    full = np.array([0, 0, 1, 1])
    assert one_warning("missing", gappy, full) == 0.75
    assert one_warning("4 missing", gappy, gappy) == 1
    assert element_sim(gappy, full, missing="singleton") == 0.75
    assert element_sim(gappy, full, missing="drop") == 1
    assert_array_equal(element_scores(full, gappy, missing="drop"), [1, 1, nan, nan])
    with pytest.raises(ValueError, match="element 2, 3"):
        element_sim(gappy, full, missing="error")


def test_a_clustering_remembers_its_missing_labels():
    kept = Clustering.from_labels([0, 0, None, None], missing="singleton")
    dropping = Clustering.from_labels([0, 0, None, None], missing="drop")
    assert kept.to_labels().tolist() == [0, 0, None, None] and "2 missing" in repr(kept)
    assert element_sim(kept, [0, 0, 1, 1]) == 0.75
    assert element_sim(kept, [0, 0, 1, 1], missing="drop") == 1
    assert element_sim(dropping, [0, 0, 1, 1]) == 1
    assert element_sim(dropping, [0, 0, 1, 1], missing="singleton") == 0.75
    assert ecsim.align(dropping, [0, 0, 1, 1])[1].elements == (0, 1)


def test_dropping_works_against_a_hierarchy():
    tree = Clustering.from_linkage(LINKAGE)
    scores = element_scores([0, None, 1, 1], tree, missing="drop")
    assert_array_equal(scores[[0, 2, 3]], element_scores([0, 1, 1], tree.prune([0, 2, 3])))
    with pytest.raises(ValueError, match="labelled in both"):
        element_sim([0, None], [None, 1], missing="drop")


@pytest.mark.parametrize("spell", [list, np.array, pd.Categorical, lambda x: [str(v) for v in x]])
def test_noise(spell):
    clean, noisy = np.array([0, 0, 1, 1, 2, 2]), spell([0, 0, 1, 1, -1, -1])
    assert one_warning("noise=-1", clean, noisy) == 1
    assert element_sim(clean, noisy, noise=-1) == pytest.approx(5 / 6)
    assert element_sim(clean, noisy, noise=-1, missing="drop") == 1
    assert element_sim(clean, noisy, noise=[]) == 1
    assert element_sim(clean, Clustering.from_labels(noisy, noise=-1)) == pytest.approx(5 / 6)


def test_noise_can_be_any_label():
    assert element_sim(np.array([0, 0, 1, 1]), np.array([7, 7, 0, 0]), noise=7) == 0.75


def test_a_measurement_is_noticed():
    assert one_warning("whole", [0.31, 2.7, 1.05, 0.9], [0, 1, 2, 3]) == 1


def test_an_array_against_ids_in_another_order():
    by_flow = {2: "x", 0: "y", 3: "x", 1: "y"}
    with pytest.raises(ValueError, match="elements="):
        element_sim([0, 0, 1, 1], by_flow)
    assert element_sim(Clustering.from_labels([0, 0, 1, 1], elements=range(4)), by_flow) == 1
    assert element_sim([0, 1, 0, 1], by_flow, align="position") == 1


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        (
            {"a": 0, "b": 0, "c": 1, "d": 1},
            {"a": 0, "b": 1, "c": 1, "e": 1},
            "'d'.*'e'.*intersection",
        ),
        ([{0, 1}, {2, 3}, {4, 5}], [{0, 1}, {2, 3}], "2 of the 6"),
        ([{0, 1}, {2}], [{1, 2}, {3}], "count from 0"),
        ({1: 0, 2: 0}, {"1": 0, "2": 0}, "share no element.*text"),
        ({"a": 0, "b": 0}, {"A ": 0, "b": 0}, "letter case"),
        (np.array([0, 0, 1]), np.array([0, 1]), "3 and 2"),
        (pd.Series([0, 0, 1], list("aab")), pd.Series([0, 0, 1], list("aba")), "'a' appears"),
    ],
)
def test_different_elements(a, b, message):
    with pytest.raises(ValueError, match=message):
        element_sim(a, b)


def test_intersection_and_union():
    a, b = {"a": 0, "b": 0, "c": 1, "d": 1}, {"e": 1, "c": 1, "b": 1, "a": 0}
    assert element_sim(a, b, align="intersection") == 0.5
    first, second = ecsim.align(a, b, how="union")
    assert first.elements == second.elements == tuple("abcde")
    assert second == Clustering.from_clusters([{"a"}, {"b", "c", "e"}, {"d"}])
    with pytest.warns(UserWarning, match="as_pandas=True"):
        assert_array_equal(element_scores(a, b, align="union"), element_scores(first, second))
    for how in ("intersection", "union"):
        with pytest.raises(ValueError, match="share no element"):
            element_sim({"a": 0}, {"b": 0}, align=how)


@pytest.mark.parametrize(
    "hierarchy",
    [
        Clustering.from_linkage(LINKAGE, elements=range(4), levels="distance"),
        Clustering.from_levels([[{0, 1, 2, 3}], [{0, 1}, {1, 2, 3}]]),
    ],
)
def test_union_adds_singletons_to_a_hierarchy(hierarchy):
    extended, _ = ecsim.align(hierarchy, [{3, 4}], how="union")
    assert {4} in extended.bottom().clusters and {4} in extended.top().clusters
    assert extended.restrict(range(4)) == hierarchy


TABLE = pd.DataFrame({"x": [1, 1, 0], "y": [0, 1, 1]}, index=["p", "q", "r"])
MASKS = [np.array([0, 0, 1]) == label for label in (0, 1)]


@pytest.mark.parametrize(
    ("build", "way_out"),
    [
        (lambda: Clustering.from_memberships(TABLE), "from_matrix"),
        (lambda: Clustering.from_clusters(TABLE), "from_matrix"),
        (lambda: Clustering.from_clusters(pl.DataFrame({"x": [1, 0]})), "from_matrix"),
        (lambda: Clustering.from_clusters(MASKS), "flatnonzero"),
        (lambda: Clustering.from_hierarchy(dict(enumerate(MASKS)), [(2, 0)]), "flatnonzero"),
        (lambda: Clustering.from_matrix(np.ma.masked_less([[0.9, 0.1]], 0.5)), "filled"),
        (lambda: Clustering.from_matrix(TABLE, elements=["r", "q", "p"]), "reorder"),
        (lambda: Clustering.from_labels(TABLE["x"], elements=["r", "q", "p"]), "reorder"),
        (lambda: Clustering.from_levels(TABLE.to_numpy()), "transpose"),
        (lambda: Clustering.from_hierarchy({1: [0], 2: [1]}, [(1, 0), (2, 0)]), "in that order"),
        (lambda: Clustering.from_hierarchy({1: [0], 2: [1]}, [("0", "1")]), "'1'"),
        (lambda: Clustering.from_hierarchy({1: [0]}, [{0, 1}]), "no order"),
        (lambda: Clustering.from_hierarchy({1: [0]}, [(0, 1)], heights=[1, 0]), "a mapping"),
        (lambda: ecsim.as_clustering(pd.Series([[0], [0, 1]])), "from_memberships"),
    ],
)
def test_constructors_refuse_what_they_would_misread(build, way_out):
    with pytest.raises((TypeError, ValueError), match=way_out):
        build()


def test_elements_may_repeat_or_replace_an_index():
    for names in (["p", "q", "r"], ["c", "b", "a"]):
        assert Clustering.from_matrix(TABLE, elements=names).elements == tuple(names)
    assert Clustering.from_labels(pd.Series([0, 0, 1]), elements=[2, 0, 1]).elements == (2, 0, 1)


def test_a_series_of_clusters_names_them():
    grouped = pd.Series({"x": [0, 1], "y": [1, 2]})
    assert Clustering.from_clusters(grouped).cluster_names == ("x", "y")


def test_unusual_numbers_as_labels_and_names():
    labels = [Decimal(1), Decimal(1), Decimal("NaN"), Decimal("NaN")]
    assert one_warning("2 missing", labels, [0, 0, 1, 1]) == 0.75
    names = range(10**20, 10**20 + 2)
    assert Clustering.from_labels([0, 1], elements=names).elements == tuple(names)


def test_constructors_without_the_option_give_advice_that_works():
    with pytest.warns(UserWarning, match="an empty list"):
        warned = Clustering.from_memberships({"p": [0], "q": None})
    with pytest.warns(UserWarning, match='missing="singleton"'):
        stack = Clustering.from_levels([[0, 0], [0, None]])
    with warnings.catch_warnings(action="error"):
        assert Clustering.from_memberships({"p": [0], "q": []}) == warned
        fine = ecsim.as_clustering([0, None], missing="singleton")
        assert Clustering.from_levels([[0, 0], fine]) == stack
        assert Clustering.from_levels([[0, 0], [0, None]], missing="singleton") == stack


@pytest.mark.parametrize("label", [-1, -1.0, "-1", "-1.0"])
@pytest.mark.parametrize(
    "noise", [-1, np.int8(-1), frozenset([-1]), np.array([-1]), {-1: 0}.keys()]
)
def test_noise_in_any_container_and_spelling(label, noise):
    assert element_sim([0, 0, label, label], [0, 0, 1, 1], noise=noise) == 0.75


@pytest.mark.parametrize("dtype", [int, object, "U1"])
def test_a_masked_first_label_is_missing_like_any_other(dtype):
    labels = np.ma.array(np.array([1, 1, 0, 0]).astype(dtype), mask=[True, True, False, False])
    assert element_sim(labels, [0, 0, 1, 1], missing="singleton") == 0.75


@pytest.mark.parametrize("unit", ["s", "us", "ns"])
def test_times_as_names_match_whatever_their_unit(unit):
    days = pd.date_range("2020-01-01", periods=4)
    named = Clustering.from_labels([0, 0, 1, 1], elements=days.to_numpy().astype(f"M8[{unit}]"))
    assert element_sim(named, pd.Series([7, 3, 7, 3], index=days[[0, 2, 1, 3]])) == 1
