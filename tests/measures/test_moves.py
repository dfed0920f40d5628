"""What moved between two trees."""

import numpy as np
import pytest
from trees import leaves, parse, plant_moves, random_tree, spell, without

import ecsim
from ecsim import Clustering
from ecsim.measures.trees import moves as search


def list_clades(tree):
    if not isinstance(tree, list):
        return set()
    return {frozenset(leaves(tree))}.union(*map(list_clades, tree))


@pytest.mark.parametrize("shape", ["balanced", "random", "chain"])
def test_planted_moves_are_found(rng, shape):
    a, b, planted = plant_moves(rng, 600, shape, 5)
    for pair in (a, b), (b, a):
        moves = ecsim.explain(*pair, chance=False).moves()
        assert set(map(frozenset, moves.members)) == set(planted)
        assert moves["size"].tolist() == sorted(map(len, planted), reverse=True)


@pytest.mark.parametrize("careful", [0, 200])
def test_any_two_trees_agree_without_their_moves(rng, monkeypatch, careful):
    monkeypatch.setattr(search, "CAREFUL_ROUNDS", careful)
    for n in [*range(2, 12), 60] * 3:
        a, b = (random_tree(rng, n, rng.integers(2, 6)) for _ in range(2))
        moves = ecsim.explain(parse(spell(a)), parse(spell(b)), chance=False).moves()
        gone = [leaf for members in moves.members for leaf in members]
        assert len(set(gone)) == len(gone) < n
        assert list_clades(without(a, gone)) == list_clades(without(b, gone))


def test_the_report_begins_with_the_move_and_names_clades_by_their_taxa():
    a = parse("((((a,b)98,(c,d)),(e,f)),((g,h),(i,j)));")
    b = parse("(((c,d),(e,f)),((g,h),((i,(b,a)),(j,new))));")
    report = ecsim.explain(a, b, align="intersection")
    row = ["a + b", 2, "beside c + d", "beside i", ("a", "b")]
    assert report.moves().to_numpy().tolist() == [row]
    text = str(report)
    assert text.index("beside i") < text.index("fate") and "node" not in text
    assert "a … f (6)" in report.to_pandas().index
    same = ecsim.explain(a, a)
    assert "Nothing moved" in str(same) and same.moves().empty


def test_a_deep_tree_is_reported_without_listing_its_members(rng):
    a, b, _ = plant_moves(rng, 2500, "chain", 2)
    text = str(ecsim.explain(a, b, chance=False))
    assert "What moved (2 of 2)" in text and "fate" not in text


def test_reparented_terms_moved_and_renamed_ones_did_not():
    old = {f"genus{g}": f"family{g // 5}" for g in range(30)}
    old |= {f"family{f}": f"order{f // 2}" for f in range(6)}
    new = old | {"genus0": "family3", "genus15": "family0", "genus7": "order2", "family4": "order0"}
    new = {x.replace("family1", "renamed"): y.replace("family1", "renamed") for x, y in new.items()}
    members = {f"genus{g}": [f"species{g}.{s}" for s in range(3)] for g in range(30)}
    a, b = (Clustering.from_hierarchy(members, [x[::-1] for x in t.items()]) for t in (old, new))
    moves = ecsim.explain(a, b, chance=False).moves()
    assert moves[["clade", "came_from", "went_to"]].to_numpy().tolist()[1:] == [
        ["genus0", "in family0", "in family3"],
        ["genus15", "in family3", "in family0"],
        ["genus7", "in family1", "in order2"],
    ]
    assert moves.clade[0] == "family4"


def test_stacks_that_nest_have_moves_and_other_kinds_are_refused():
    top, fine = np.repeat([0, 1], 6), np.repeat([0, 1, 2, 3], 3)
    a, b = Clustering.from_levels([top, fine]), Clustering.from_levels([top, [1, *fine[1:]]])
    assert ecsim.explain(a, b).moves().members.tolist() == [(0,)]
    crossing = Clustering.from_levels([top, np.arange(12) % 3])
    for other, cause in (top, "needs two trees"), (crossing, "not a tree"):
        report = ecsim.explain(a, other)
        assert "What moved" not in str(report)
        with pytest.raises(ValueError, match=cause):
            report.moves()
