"""What the registry says of each measure is true. A measure is tested here by being registered."""

import copy
import itertools
import math
import warnings

import kinds
import numpy as np
import pandas as pd
import pytest
from literal import measures as literal
from manual import row_of_measure

import ecsim
from ecsim import Clustering, generate
from ecsim.clustering.arrays import UNLABELLED
from ecsim.measures.pair import Pair
from ecsim.measures.registry import KINDS, MEASURES

TWO_PARTITIONS = ("partition", "partition")


def for_measures(wanted):
    entries = [entry for entry in MEASURES.values() if wanted(entry)]
    return pytest.mark.parametrize("entry", entries, ids=[entry.name for entry in entries])


every_measure = for_measures(bool)
of_partitions = for_measures(lambda entry: entry.accepts(TWO_PARTITIONS))
of_trees = for_measures(lambda entry: "hierarchy" in entry.kinds and not entry.costly)
MAKERS = {
    "partition": kinds.partition,
    "cover": kinds.cover,
    "soft": kinds.soft,
    "hierarchy": kinds.dendrogram,
}
ONE_OF_EACH = {
    "partition": [0, 0, 1, 1],
    "cover": [{0, 1, 2}, {2, 3}],
    "soft": Clustering.from_matrix([[1, 0], [0.8, 0.2], [0.5, 0.5], [0, 1]]),
    "hierarchy": generate.random_dendrogram(4, seed=0),
}


def value(entry, a, b, **options):
    return ecsim.compare(a, b, measures=entry.name, **options)[entry.name]


def near(number):
    return pytest.approx(number, abs=1e-11)


def pairs_for(entry, rng):
    """Every pair of partitions of up to four elements, then random pairs of each accepted kind."""
    for n in range(1, 5) if entry.accepts(TWO_PARTITIONS) else ():
        yield from itertools.product(
            map(Clustering.from_clusters, literal.all_partitions(n)), repeat=2
        )
    accepted = ["partition"] if entry.costly else entry.kinds  # a sampled value obeys no exact law
    for sides in filter(entry.accepts, itertools.product(accepted, repeat=2)):
        for n in rng.integers(2, 40, 1 + 16 // len(accepted) ** 2).tolist():
            yield tuple(MAKERS[kind](rng, n)[0] for kind in sides)


@pytest.fixture(scope="module")
def scored():
    """For a measure, its pairs with their values; made once for all the laws."""
    made = {}

    def scores(entry):
        if entry.name not in made:
            pairs = pairs_for(entry, np.random.default_rng(0))
            made[entry.name] = [(a, b, value(entry, a, b)) for a, b in pairs]
        return made[entry.name]

    return scores


@every_measure
def test_range(entry, scored):
    for a, b, found in scored(entry):
        assert type(found) is float and entry.range[0] <= found <= entry.range[1], (a, b)


@every_measure
def test_symmetry(entry, scored):
    both_ways = [(found, value(entry, b, a)) for a, b, found in scored(entry)]
    if entry.name == "v_measure":  # it has a direction only when beta is not 1
        a, b = [0, 0, 1, 1], [0, 0, 1, 2]
        both_ways.append((value(entry, a, b, beta=2), value(entry, b, a, beta=2)))
    assert entry.symmetric == all(forth == near(back) for forth, back in both_ways)


@for_measures(lambda entry: not entry.mixed)
def test_equal_clusterings(entry, scored):
    with_itself = {value(entry, a, a) for a in {a for a, _, _ in scored(entry)}}
    assert len(with_itself) > 1 if entry.equal is None else with_itself == {entry.equal}


@of_partitions
def test_direction(entry):
    memberships = 1.5 if "cover" in entry.kinds and not entry.costly else 1
    a = generate.random_cover(200, 5, memberships=memberships, seed=0)
    noisy = (generate.shuffled(a, fraction=share, seed=0) for share in (0, 0.1, 0.4, 1))
    unrelated = generate.random_cover(200, 9, memberships=memberships, seed=1)
    *values, far = (value(entry, a, b) * (1 if entry.distance else -1) for b in (*noisy, unrelated))
    assert sorted(values) == values and values[0] < far


@of_partitions
def test_names_and_order_do_not_matter(entry, scored, rng):
    for a, b, found in scored(entry)[-20:]:
        if {a.kind, b.kind} <= {"partition", "cover"}:
            name = [f"element {i}" for i in rng.permutation(len(a))]
            a, b = ([{name[i] for i in c} for c in side.clusters[::-1]] for side in (a, b))
            assert value(entry, a, b) == near(found)


@of_partitions
def test_input_forms_agree_and_stay_unchanged(entry, rng):
    a, b = rng.integers(4, size=(2, 30))
    forms = [
        np.ndarray.tolist,
        lambda x: x.astype(np.int8),
        lambda x: x.astype(np.uint64) * 10**15,
        lambda x: x.astype(float),
        lambda x: [f"type {label}" for label in x],
        lambda x: pd.Categorical(x, categories=range(9)),
        lambda x: pd.Series(x, index=[f"cell {i}" for i in range(30)]).sample(30, random_state=rng),
        lambda x: dict(enumerate(x.tolist())),
        literal.clusters_of,
        Clustering.from_labels,
    ]
    for form in forms:
        given = form(a), form(b)
        before = copy.deepcopy(given)
        assert value(entry, *given) == near(value(entry, a, b))
        assert all(np.all(x == y) for x, y in zip(given, before, strict=True))


@of_partitions
def test_reading_options(entry):
    a, b = [0, 0, 1, 1, 2, 2], [0, 0, 0, 1, -1, -1]
    measure = getattr(ecsim, entry.name, lambda *sides, **options: value(entry, *sides, **options))
    alone, dropped = value(entry, a, [0, 0, 0, 1, 2, 3]), value(entry, a[:4], b[:4])
    whole, part = dict(enumerate(a)), dict(enumerate(b[:4]))
    takes_outliers = entry.as_given == UNLABELLED  # then a missing label is like an absent element
    unlabelled = measure(whole, part, align="union") if takes_outliers else alone
    assert measure(a, b, noise=-1) == near(unlabelled)
    assert measure(a, b, noise=-1, missing="drop") == near(dropped)
    assert measure(whole, part, align="union", missing="singleton") == near(alone)
    assert (measure(whole, part, align="union") == near(alone)) != bool(entry.as_given)
    assert measure(whole, part, missing="drop") == near(dropped)
    assert measure(whole, part, align="intersection") == near(dropped)
    with warnings.catch_warnings(record=True, action="always") as warned:
        assert measure(a, [0, 0, 0, 1, math.nan, math.nan]) == near(unlabelled)
    assert ["singleton" in str(each.message) for each in warned] == [True] * (not takes_outliers)
    for first, second, message in [
        ([], [], "empty"),
        (whole, part, "different"),
        (a, [0], "6 and 1"),
    ]:
        with pytest.raises(ValueError, match=message):
            measure(first, second)


@of_trees
def test_direction_for_trees(entry):
    tree = generate.random_dendrogram(200, seed=0)
    a = tree.cut(10) if entry.mixed else tree
    noisy = (generate.shuffled(tree, fraction=share, seed=0) for share in (0, 0.02, 0.2, 1))
    values = [value(entry, a, b) * (1 if entry.distance else -1) for b in noisy]
    assert sorted(set(values)) == values


@of_trees
def test_names_order_and_absence_for_trees(entry, rng):
    za, zb = kinds.random_linkage(rng, 20), kinds.random_linkage(rng, 20)

    def side(z, order, names):
        """The tree with its leaves listed in another order."""
        z = z.copy()
        z[:, :2] = np.append(np.argsort(order), np.arange(20, 39))[z[:, :2].astype(int)]
        return Clustering.from_linkage(z, elements=[names[i] for i in order])

    def pair(names, shuffle):
        a, b = (side(z, shuffle(20), names) for z in (za, zb))
        return a.cut(4) if entry.mixed else a, b

    a, b = pair(range(20), np.arange)
    assert value(entry, *pair([f"leaf {i}" for i in range(20)], rng.permutation)) == near(
        value(entry, a, b)
    )
    part = b.prune(range(15))
    shared = value(entry, a.prune(range(15)), part)
    assert value(entry, a, part, align="intersection") == near(shared)
    assert value(entry, a, part, missing="drop") == near(shared)
    with pytest.raises(ValueError, match="different"):
        value(entry, a, part)


@of_trees
def test_trees_can_be_corrected_for_chance(entry):
    tree = generate.random_dendrogram(30, seed=0)
    a = tree.cut(5) if entry.mixed else tree
    found = ecsim.correct_for_chance(a, tree, measure=entry.name, samples=5)
    assert found.adjusted == 1 and found.expected != found.observed


@every_measure
def test_kinds(entry):
    for sides in itertools.product(KINDS, repeat=2):
        a, b = (ONE_OF_EACH[kind] for kind in sides)
        if entry.accepts(sides):
            options = entry.taken_from({"samples": 5})
            assert entry.range[0] <= value(entry, a, b, **options) <= entry.range[1]
        else:
            with pytest.raises(ValueError, match=f"{entry.name} is not defined.*element_sim"):
                value(entry, a, b)


@every_measure
def test_it_is_in_the_table(entry):
    assert entry.summary.endswith(".") and f" | {entry.summary}" in row_of_measure(entry.name)
    assert ecsim.list_measures()[entry.name]["kinds"] == entry.kinds


@every_measure
def test_its_other_names_are_listed_and_lead_to_it(entry):
    assert row_of_measure(entry.name).endswith(f"{entry.synonyms} |")
    for name in entry.synonyms.split("; "):
        if name and "(" not in name:
            with pytest.raises(ValueError, match=f"Did you mean.*'{entry.name}'"):
                ecsim.compare([0], [0], measures=name)


@for_measures(lambda entry: entry.sums)
def test_a_formula_on_sums_takes_arrays(entry, scored):
    sums = [entry.sums(Pair(a, b).table) for a, b, _ in scored(entry)]
    together = type(sums[0])(*np.array(sums, dtype=float).T)
    assert entry.formula(together).tolist() == near([found for _, _, found in scored(entry)])
