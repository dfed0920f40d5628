"""`compare` and the registry: the same numbers as the functions, shared work, new measures."""

import functools
import inspect
import itertools
import pickle

import kinds
import numpy as np
import pytest
from manual import row_of_measure

import ecsim
from ecsim.clustering.inputs import reading
from ecsim.measures import pair as pair_module
from ecsim.measures.registry import BUILT_IN, MEASURES, measure

HALVES, THIRDS, COVER = [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2], [{0, 1, 2}, {2, 3, 4, 5}]
PUBLIC = [name for name in MEASURES if name in ecsim.__all__]
ON_REQUEST = [name for name in PUBLIC if not MEASURES[name].usual]


@pytest.fixture
def registry():
    before = dict(MEASURES), dict(BUILT_IN)
    yield
    for known, saved in zip((MEASURES, BUILT_IN), before, strict=True):
        known.clear()
        known.update(saved)


def test_the_papers_measures_are_public():
    papers = "rand ari omega jaccard f_measure fowlkes_mallows percentage_matching nmi onmi vi"
    assert {*papers.split(), "ami", "element_sim", "adjusted_element_sim"} <= set(PUBLIC)


@pytest.mark.parametrize("options", [{}, {"alpha": 0.7, "r": (2, -1), "norm": "max", "base": 2}])
def test_compare_gives_each_functions_value_to_the_last_bit(rng, options):
    makers = [kinds.partition, kinds.cover, kinds.soft, kinds.dendrogram]
    pairs = [(f(rng, 25)[0], g(rng, 25)[0]) for f, g in itertools.product(makers, repeat=2)]
    for a, b in [*pairs, rng.integers(7, size=(2, 999)), rng.integers(500, size=(2, 999))]:
        names = [name for name in ecsim.compare(a, b) if name in PUBLIC]
        taken = {name: MEASURES[name].taken_from(options) for name in names}
        together = {key: value for own in taken.values() for key, value in own.items()}
        alone = {name: getattr(ecsim, name)(a, b, **taken[name]) for name in names}
        assert ecsim.compare(a, b, measures=names, **together) == alone


@pytest.mark.parametrize("name", PUBLIC)
def test_a_function_shows_its_options_and_can_be_pickled(name):
    function = getattr(ecsim, name)
    a, b, *options = inspect.signature(function).parameters.values()
    assert (a.name, b.name) == ("a", "b") and all(o.kind is o.KEYWORD_ONLY for o in options)
    assert {o.name for o in options} == {*MEASURES[name].options, "align", "missing", "noise"}
    assert pickle.loads(pickle.dumps(function)) is function
    assert pickle.loads(pickle.dumps(MEASURES[name])) is MEASURES[name]


def test_the_sampled_measure_is_a_default_only_for_partitions():
    usual = {m.name for m in MEASURES.values() if m.usual and m.accepts(["partition"] * 2)}
    assert set(ecsim.compare(HALVES, THIRDS)) == usual
    assert "adjusted_element_sim" not in ecsim.compare(COVER, THIRDS)
    asked = ecsim.compare(COVER, THIRDS, measures="adjusted_element_sim", samples=7, seed=3)
    assert [*asked.values()] == [ecsim.adjusted_element_sim(COVER, THIRDS, samples=7, seed=3)]


def test_inputs_are_read_once_and_counted_once(monkeypatch):
    calls = []
    for module, name in (reading, "as_arrays"), (pair_module, "contingency"):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *x, f=real: calls.append(f.__name__) or f(*x))
    ecsim.compare(list("aaabbb"), list("xxyyzz"))
    assert calls == ["as_arrays", "as_arrays", "contingency"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"measures": ["ari", "arri"]}, ValueError, "no measure 'arri'.*ari"),
        ({"measures": [3]}, TypeError, "a name.*or a function"),
        ({"measures": [lambda a, b: 0, lambda a, b: 1]}, ValueError, "Two of the measures"),
        ({"measures": lambda a, b: 0, "norm": "max"}, TypeError, "'norm'"),
        ({"measures": "ari", "norm": "max"}, TypeError, "'norm'"),
        ({"norm": "sum"}, ValueError, "norm must be one of"),
        ({"variant": "lkf"}, ValueError, "variant must be one of"),
        ({"tables": "guess"}, ValueError, "tables must be one of"),
        ({"base": 1}, ValueError, "base must be"),
        ({"beta": -1}, ValueError, "beta must be"),
        ({"measures": "ari", "alpha": 2}, ValueError, "alpha"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        ecsim.compare(HALVES, THIRDS, **options)


def test_counts_refuse_what_they_are_not_defined_for():
    tree = ecsim.generate.random_dendrogram(6, seed=0)
    for count in (lambda: ecsim.pair_counts(COVER, THIRDS), lambda: ecsim.entropy(COVER)):
        with pytest.raises(ValueError, match=r"not defined.*omega"):
            count()
    with pytest.raises(ValueError, match=r"not defined.*element_sim"):
        ecsim.contingency_table(tree, THIRDS)


def test_the_table_gives_advantages_and_drawbacks(registry):
    @measure()
    def same(table):
        """Always 1.

        Advantage: It is
        quick.
        Drawback: It says nothing.
        """
        return 1

    notes = "| Always 1.<br>**Advantage:** It is quick.<br>**Drawback:** It says nothing. |"
    assert row_of_measure("same").endswith(notes)
    assert "(../measures/pairs.ipynb)" in row_of_measure("ari")


def test_a_contributed_measure_appears_everywhere(registry):
    @measure(range=(0, np.inf), distance=True, equal=0.0)
    def gap(table, *, power=1):
        """The difference between the numbers of clusters."""
        return abs(len(table.row_sizes) - len(table.column_sizes)) ** power

    assert ecsim.compare(HALVES, range(6), power=2)["gap"] == gap(HALVES, range(6), power=2) == 16
    assert "0 to ∞, a distance" in row_of_measure("gap")
    assert row_of_measure("gap").endswith("| The difference between the numbers of clusters. |")
    assert ecsim.similarity_matrix([HALVES, THIRDS], measure="gap").tolist() == [[0, 1], [1, 0]]


def test_a_users_measure(registry):
    @ecsim.register_measure(range=(0, 1), kinds=["partition", "cover"])
    def found(a, b, *, scale=1):
        assert a.elements == b.elements
        return scale * len(set(a.clusters) & set(b.clusters)) / len(a.clusters)

    backwards = {5: 1, 4: 1, 3: 1, 2: 0, 1: 0, 0: 0}
    assert ecsim.compare(COVER, backwards, scale=0.5)["found"] == 0.25
    assert 0 < ecsim.correct_for_chance(COVER, backwards, measure="found").expected < 0.5
    assert "found" not in ecsim.compare(ecsim.generate.random_dendrogram(6, seed=0), THIRDS)
    ecsim.register_measure(lambda a, b: 7, name="found")
    assert ecsim.compare(HALVES, THIRDS, measures="found") == {"found": 7}


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({}, "needs a name"),
        ({"name": "ari"}, "ecsim's own"),
        ({"name": "mine", "kinds": "tree"}, "kinds"),
        ({"name": "mine", "kinds": []}, "kinds"),
        ({"name": "mine", "range": (1, 0)}, "range"),
        ({"name": "mine", "range": 1}, "range"),
    ],
)
def test_a_bad_registration(registry, facts, message):
    with pytest.raises(ValueError, match=message):
        ecsim.register_measure(lambda a, b: 0, **facts)
    assert "mine" not in MEASURES


def test_compare_gives_some_measures_only_when_asked():
    assert {"bcubed", "split_join", "robinson_foulds"} <= set(ON_REQUEST)
    tree = ecsim.generate.random_dendrogram(6, seed=0)
    for pair in ((HALVES, THIRDS), (COVER, THIRDS), (tree, tree), (HALVES, tree)):
        assert not set(ON_REQUEST) & set(ecsim.compare(*pair))


@pytest.mark.parametrize("name", ON_REQUEST)
def test_a_users_measure_may_take_the_name_of_one_on_request(name, monkeypatch):
    tree = ecsim.Clustering.from_linkage(kinds.random_linkage(np.random.default_rng(0), 6))
    ours, entry = getattr(ecsim, name), BUILT_IN[name]
    a, b = next(
        pair
        for pair in ((HALVES, THIRDS), (HALVES, tree), (tree, tree))
        if entry.accepts([ecsim.as_clustering(x).kind for x in pair])
    )
    before = ours(a, b)
    monkeypatch.setitem(MEASURES, name, entry)  # so that it is put back
    ecsim.register_measure(lambda a, b: 42, name=name)
    assert (
        ecsim.compare(HALVES, THIRDS)[name]
        == ecsim.correct_for_chance(HALVES, THIRDS, measure=name, samples=2).expected
        == 42
    )
    assert (ecsim.similarity_matrix((HALVES, THIRDS), measure=name) == 42).all()
    assert ours(a, b) == before == ecsim.similarity_matrix([a], [b], measure=ours)[0, 0]


@pytest.mark.parametrize("name", PUBLIC)
def test_our_functions_stand_for_their_names(name):
    tree = ecsim.generate.random_dendrogram(6, seed=0)
    for a, b in (HALVES, THIRDS), (HALVES, tree), (tree, tree):
        if MEASURES[name].accepts([ecsim.as_clustering(x).kind for x in (a, b)]):
            options = MEASURES[name].taken_from({"alpha": 0.5, "norm": "max", "samples": 3})
            by_name = ecsim.compare(a, b, measures=name, **options)
            assert ecsim.compare(a, b, measures=getattr(ecsim, name), **options) == by_name


def test_a_users_function_is_a_measure_without_being_registered():
    def rand(a, b, scale=1):  # it only shares a name with ours
        assert a.elements == b.elements
        return scale * (len(b.sizes) - len(a.sizes))

    backwards = dict(reversed(list(enumerate(THIRDS))))
    by_max = functools.partial(ecsim.nmi, norm="max")
    found = ecsim.compare(COVER, backwards, measures=[rand, "omega", ecsim.omega], scale=3)
    assert found == {"rand": 3, "omega": ecsim.omega(COVER, THIRDS)}
    assert ecsim.compare(HALVES, THIRDS, measures=["nmi", by_max]) == {
        "nmi": ecsim.nmi(HALVES, THIRDS),
        "nmi(norm='max')": by_max(HALVES, THIRDS),
    }
    assert ecsim.similarity_matrix([COVER], [THIRDS], measure=rand, scale=3).tolist() == [[3]]
    chance = ecsim.correct_for_chance(HALVES, THIRDS, measure=rand, scale=3)
    assert (chance.observed, chance.expected, chance.adjusted) == (3, 3, None)
    ours = ecsim.correct_for_chance(HALVES, THIRDS, measure=ecsim.rand)
    assert ours == ecsim.correct_for_chance(HALVES, THIRDS)
    with pytest.raises(ValueError, match="Two of the measures are called 'rand'"):
        ecsim.compare(HALVES, THIRDS, measures=["rand", rand])
