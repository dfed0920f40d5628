"""The tables of an explanation, against sets and counters."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from kinds import KINDS, dendrogram

import ecsim
from ecsim import Clustering

HOW = [
    {"align": "intersection", "missing": "singleton"},
    {"align": "union", "missing": "singleton"},
    {"missing": "drop"},
    {"align": "intersection", "missing": "drop"},
]


def version(rng, letter):
    labels = [None, *(f"{letter}{c}" for c in range(9))]
    return {f"r{i}": labels[rng.integers(10)] for i in rng.permutation(24)[:20]}


def labelled(side):
    return set(side.to_pandas().dropna().pipe(lambda x: x.index if x.ndim == 1 else x.element))


def company(labels, element, among):
    own = labels.get(element)
    return {e for e in among if own is not None and labels.get(e) == own} | {element}


@pytest.mark.parametrize("how", HOW)
def test_two_versions_of_records(rng, how):
    for _ in range(10):
        a = version(rng, "a")
        b = version(rng, "b")
        b |= {e: a[e] and a[e].upper() for e in b if e in a and rng.random() < 0.8}
        found = ecsim.explain(a, b, **how)
        if how["missing"] == "drop":
            a, b = ({e: c for e, c in side.items() if c} for side in (a, b))
        both = a.keys() & b.keys()
        among = a.keys() | b.keys() if how.get("align") == "union" else both
        expected = {e: "changed" for e in both if company(a, e, among) != company(b, e, among)}
        expected |= dict.fromkeys(a.keys() - both, "went") | dict.fromkeys(b.keys() - both, "came")
        elements, clusters = found.changed_elements(), found.to_pandas()
        assert elements.change.to_dict() == expected
        assert elements.before.tolist() == [a.get(e) for e in elements.index]
        assert elements.after.tolist() == [b.get(e) for e in elements.index]
        assert (elements.score.notna() == elements.index.isin(among)).all()
        assert (elements.query("change == 'changed'").score < 1).all()
        assert clusters.loss.sum() == pytest.approx(1 - found.similarity)
        assert set(clusters.index) - {None} == set(a.values()) - {None}
        for name, row in clusters[clusters.index.notna()].iterrows():
            members = {e for e in a if a[e] == name}
            flows = Counter(b[e] for e in members & both)
            main = {e for e in b if b[e] is not None and b[e] == row.main}
            moved = (members & both) - main if len(members & both) > 1 else set()
            assert len(main & members) == max([0, *(n for c, n in flows.items() if c)])
            assert (row["size"], row.went) == (len(members), len(members - both))
            assert (row.came, row.joined) == (len(main - both), len(main & both - members))
            assert row.moved == len(moved) and set(row.partners) == set(flows)
            assert set(elements.index[elements.moved]) & members == moved
            assert (row.fate == "gone") == (row.went >= 0.75 * len(members))


@pytest.mark.parametrize("kind", KINDS)
def test_what_did_not_change_scores_exactly_one(rng, kind):
    found = ecsim.explain(a := kind(rng, 30)[0], a, missing="singleton")
    table = found.to_pandas()
    assert found.changed_elements().empty and {c.score for c in found.clusters} == {1}
    assert (table.score == 1).all() and not table[["loss", "moved", "joined"]].any(axis=None)


@pytest.mark.parametrize("how", HOW)
def test_every_kind_has_its_newcomers_and_leavers(rng, how):
    for first, second in zip(KINDS, [*KINDS[1:], KINDS[0]], strict=True):
        a, b = first(rng, 14)[0].restrict(range(12)), second(rng, 14)[0].restrict(range(3, 14))
        if how["missing"] == "drop" and not labelled(a) & labelled(b):
            continue  # nothing is left to compare
        found = ecsim.explain(a, b, chance=False, **how)
        assert found.to_pandas().loss.sum() == pytest.approx(1 - found.similarity)
        change = found.changed_elements().change
        if how["missing"] != "drop":
            assert set(change.index[change == "went"]) == {0, 1, 2}
            assert set(change.index[change == "came"]) == {12, 13}
        assert "went" in str(found)


def test_a_small_part_that_splits_off_is_shown():
    found = ecsim.explain([0] * 5799, [0] * 4914 + [1] * 885)
    assert "0 (4,914), 1 (885)" in str(found) and found.clusters[0].partners == (0, 1)
    assert found.changed_elements().moved.sum() == 885


def test_a_cover_keeps_its_numbers_and_lists_only_the_members_of_changed_clusters():
    a, b = [{8, 9}, {0, 1, 2}, {2, 3}, {3, 4, 5}], [{0, 1, 2}, {2, 3}, {3, 4}, {5, 6}]
    found = ecsim.explain(a, b, align="intersection")
    assert found.to_pandas().fate.to_dict() == {0: "gone", 1: "kept", 2: "kept", 3: "split"}
    table = found.changed_elements()
    assert table.index.tolist() == [3, 4, 5, 8, 9, 6] and table.index[table.moved].tolist() == [5]
    assert table.loc[3, ["before", "after"]].tolist() == [(2, 3), (1, 2)]


def test_names_keep_their_types():
    index = pd.MultiIndex.from_product([["d1", "d2"], [1, 2]])
    found = ecsim.explain(pd.Series([1, 1, 1, 2], index), pd.Series([5, 5, 6, 6], index))
    table = found.changed_elements()
    assert table.index.equals(index) and table.before.dtype == np.int64
    paths = [Clustering.from_paths([("T", "4"), ("T", "4"), ("T", x), ("B",)]) for x in "48"]
    assert ecsim.explain(*paths).changed_elements().loc[2, "after"] == ("T", "8")


def test_in_two_trees_those_that_moved_are_the_moves(rng, tmp_path):
    a, b = (dendrogram(rng, 12)[0] for _ in "ab")
    found = ecsim.explain(a, b, chance=False)
    moved = found.changed_elements().query("moved").index
    assert set(moved) == set().union(*found.moves().members)
    counted = found.to_pandas()[["size", "moved"]].itertuples(index=False, name=None)
    assert sorted(counted) == sorted((len(x), len(x & set(moved))) for x in a.clusters)
    same = ecsim.explain(a, a, chance=False)
    assert same.changed_elements().empty and ecsim.report(same, tmp_path / "same.html").exists()
