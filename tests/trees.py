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


def grow(rng, n, shape):
    """The parent of each node of a binary tree. The leaves are 0 to n - 1; the root is its own."""
    parents, parts = list(range(2 * n - 1)), list(range(n))
    for node in range(n, 2 * n - 1):
        for _ in range(2):
            at = {"balanced": 0, "chain": -1, "random": rng.integers(len(parts))}[shape]
            parents[parts.pop(at)] = node
        parts.append(node)
    return parents


def plant_moves(rng, n, shape, count, largest=30):
    """A tree, the same with `count` small clades grafted far away, and those clades."""

    def build(parents):
        edges = [(parent, node) for node, parent in enumerate(parents) if parent != node]
        return Clustering.from_hierarchy({leaf: [leaf] for leaf in range(n)}, edges)

    def climb(node):
        return {node} | {node := parents[node] for _ in iter(lambda: parents[node] == node, True)}

    parents = grow(rng, n, shape)
    before, clades, used = list(parents), [], set()
    sizes = [1] * n + [0] * (n - 1)
    for node, parent in enumerate(parents[:-1]):
        sizes[parent] += sizes[node]
    while len(clades) < count:
        node, target = int(rng.integers(2 * n - 2)), int(rng.integers(n))
        fork = parents[node]
        if sizes[node] > largest or parents[fork] == fork:
            continue
        inside = {node}
        for below in range(node - 1, -1, -1):
            inside |= {below} if before[below] in inside else set()
        (sister,) = (x for x, parent in enumerate(parents) if parent == fork and x != node)
        touched = inside | {fork, sister, target, parents[target]}
        if used & touched or len(climb(node) ^ climb(target)) < 8 or target in inside:
            continue
        parents[sister], parents[fork], parents[target] = parents[fork], parents[target], fork
        used |= touched
        clades.append(frozenset(x for x in inside if x < n))
    return build(before), build(parents), clades
