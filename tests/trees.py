"""Trees as nested lists of names, and the Newick text of them."""

from ecsim import Clustering
from ecsim.io.formats.trees import arrays_from_tree, parse_trees


def parse(text):
    return Clustering(arrays_from_tree(text, next(parse_trees(text))))


def spell(tree, mark="[&R]"):
    return mark + str(tree).translate(str.maketrans("[]", "()", "' ")) + ";"


def leaves(tree):
    return [x for child in tree for x in leaves(child)] if isinstance(tree, list) else [tree]


def random_tree(rng, n, most=2):
    """Join up to `most` random subtrees at a time."""
    parts = [f"t{at}" for at in range(n)]
    while len(parts) > 1:
        count = min(rng.integers(2, most + 1), len(parts))
        parts.append([parts.pop(rng.integers(len(parts))) for _ in range(count)])
    return parts[0]


def without(tree, gone):
    if not isinstance(tree, list):
        return None if tree in gone else tree
    left = [part for child in tree if (part := without(child, gone))]
    return left if len(left) > 1 else (left or [None])[0]
