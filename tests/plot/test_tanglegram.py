"""The tanglegram draws the trees that it was given, with few crossings."""

from itertools import combinations, product

import numpy as np
import pytest
from trees import leaves, parse, plant_moves, random_tree, spell

import ecsim
from ecsim.plot import tanglegram


def read_orders(ax):
    """The names on the left and on the right, from the top down."""
    placed = sorted((text.get_position()[::-1], text.get_text()) for text in ax.texts)
    return [[name for (_, x), name in placed if x * side > 0] for side in (-1, 1)]


def list_orders(tree):
    if not isinstance(tree, list):
        return [[tree]]
    return [z for x, y in product(*map(list_orders, tree)) for z in (x + y, y + x)]


def crossings(left, right):
    return sum(right.index(x) > right.index(y) for x, y in combinations(left, 2))


def test_small_trees_get_the_best_of_their_orders(rng):
    for n in (2, 3, 6, 6, 7, 7):
        a, b = random_tree(rng, n), random_tree(rng, n)
        left, right = read_orders(tanglegram(parse(spell(a)), parse(spell(b))))
        assert left in list_orders(a) and right in list_orders(b)
        best = min(crossings(x, y) for x, y in product(list_orders(a), list_orders(b)))
        assert crossings(left, right) == best


def test_equal_trees_do_not_cross_however_they_are_written(rng):
    def mirror(tree):
        return [mirror(child) for child in tree[::-1]] if isinstance(tree, list) else tree

    tree = random_tree(rng, 40, 5)
    left, right = read_orders(tanglegram(parse(spell(tree)), parse(spell(mirror(tree)))))
    assert left == right and sorted(left) == sorted(leaves(tree))


def test_a_large_tree_is_folded_and_its_moves_are_picked_out(rng):
    a, b, _ = plant_moves(rng, 2048, "balanced", 2)
    ax = tanglegram(a, b)
    assert 30 < len(read_orders(ax)[0]) <= 60
    bold = {text.get_text() for text in ax.texts if text.get_weight() == "bold"}
    assert bold == set(ecsim.explain(a, b, chance=False).moves().clade)


def test_lines_have_the_colours_of_their_scores():
    a, b = parse("((a,b),(c,(d,x)));"), parse("(((a,c),b),d);")
    ax = tanglegram(a, b, r=3, missing="drop")
    (links,) = (each for each in ax.collections if each.get_gid() == "links")
    scores = np.asarray(ecsim.element_scores(a, b, r=3, align="intersection", as_pandas=True))
    assert np.allclose(np.sort(links.get_array()), np.sort(scores))
    with pytest.raises(ValueError, match="needs two trees"):
        tanglegram(a, dict.fromkeys(a.elements, 0))
