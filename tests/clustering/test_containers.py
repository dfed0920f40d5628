"""Arrays, items and iterables of libraries that ecsim does not know, by every way in."""

import array
import collections
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.cluster.hierarchy import cut_tree

import ecsim
from ecsim import Clustering, as_clustering

A, B = [0, 0, 1, 1, 2, 2], [0, 0, 1, 2, 2, 2]
Z = np.array([[0, 1, 1.0, 2], [2, 3, 2, 2], [4, 5, 4, 4]])


class Offers:
    """An array with `__array__` and nothing else."""

    def __init__(self, values):
        self.values = np.array(values)

    def __array__(self, dtype=None, copy=None):
        return self.values


class Packs:
    """An array with DLPack and nothing else."""

    def __init__(self, values):
        self.values = np.array(values)

    def __dlpack__(self, **options):
        return self.values.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.values.__dlpack_device__()


class Tensor(Offers):
    """As in PyTorch: its items are tensors, hashed by identity and compared by value."""

    __hash__ = object.__hash__
    shape = property(lambda self: self.values.shape)

    def __eq__(self, other):
        return self.values == np.asarray(other)

    def __len__(self):
        return len(self.values)

    def __getitem__(self, at):
        return Tensor(self.values[at])

    def __iter__(self):
        return map(Tensor, self.values)


class Bag:
    def __init__(self, items):
        self.items = items

    def __iter__(self):
        return iter(self.items)


ARRAYS = [Offers, Packs, Tensor]


@pytest.mark.parametrize(
    "spell",
    [
        *ARRAYS,
        *(lambda x, wrap=wrap: [wrap(v) for v in x] for wrap in [*ARRAYS, np.array]),
        *(lambda x, wrap=wrap: wrap(np.c_[x]) for wrap in [*ARRAYS, np.array, np.asmatrix]),
        lambda x: map(Tensor, x),
        lambda x: dict(zip(Tensor(range(6)), Tensor(x), strict=True)),
        lambda x: pd.Series(np.fromiter(Tensor(x), object)),
        lambda x: array.array("i", x),
        lambda x: memoryview(bytes(x)),
        lambda x: dict(enumerate(x)).values(),
        lambda x: pl.DataFrame({"label": x}).lazy(),
        collections.deque,
        collections.UserList,
    ],
)
@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_labels_in_any_container(spell):
    assert ecsim.ari(spell(A), B) == pytest.approx(4 / 9)
    assert Clustering.from_labels(spell(A)) == as_clustering(A)
    assert ecsim.similarity_matrix([spell(A), B])[0, 1] == pytest.approx(ecsim.element_sim(A, B))
    assert Clustering.from_levels([[0] * 6, spell(A)]).bottom() == as_clustering(A)


@pytest.mark.parametrize("wrap", ARRAYS)
def test_any_array_in_every_role(wrap):
    cover, levels = [[0, 1, 2], [2, 3, 4]], [[0] * 6, A]
    for clusters in (list(map(wrap, cover)), [[wrap(x) for x in c] for c in cover]):
        assert as_clustering(clusters) == Clustering.from_clusters(clusters) == as_clustering(cover)
    assert Clustering.from_clusters(wrap(cover)) == as_clustering(cover)
    assert Clustering.from_matrix(wrap(np.eye(3)[A])) == as_clustering(A)
    assert Clustering.from_matrix(list(map(wrap, np.eye(3)[A]))) == as_clustering(A)
    assert Clustering.from_linkage(wrap(Z)) == Clustering.from_linkage(Z)
    assert Clustering.from_levels(wrap(levels)) == Clustering.from_levels(levels)
    assert Clustering.from_paths(wrap(np.transpose(levels))) == Clustering.from_levels(levels)
    assert Clustering.from_memberships({wrap(5): wrap([0, 1]), 6: wrap(1)}).sizes.tolist() == [1, 2]
    tree = Clustering.from_hierarchy({1: wrap([0, 1]), 2: wrap([2])}, wrap([[0, 1], [0, 2]]))
    assert tree.sizes.tolist() == [2, 1, 3]
    for names in (wrap([7, 5]), [wrap(7), wrap(5)]):
        assert Clustering.from_labels([0, 1], elements=names).elements == (7, 5)
        assert Clustering.from_clusters([[5]], elements=names).elements == (7, 5)
        assert as_clustering(range(9)).restrict(names).elements == (5, 7)
    for noise in (wrap(2), wrap([2])):
        assert as_clustering(A, noise=noise) == as_clustering([0, 0, 1, 1, 2, 3])
    expected = ecsim.consistency([A, B]).tolist()
    assert ecsim.consistency(wrap([A, B])).tolist() == expected
    assert ecsim.consistency(wrap(np.transpose([A, B])), axis=1).tolist() == expected


def test_a_masked_item_is_missing():
    items = list(np.ma.array([0, 0, 1, 1], mask=[0, 0, 1, 1]))
    assert ecsim.element_sim(items, [0, 0, 1, 1], missing="singleton") == 0.75


def test_scipy_cuts_and_record_arrays():
    assert as_clustering(cut_tree(Z, 3)) == as_clustering([0, 0, 1, 2])
    runs = np.rec.fromarrays([A, B], names="a,b")
    assert ecsim.consistency(runs).tolist() == ecsim.consistency([A, B]).tolist()
    assert as_clustering(runs) == as_clustering([0, 0, 1, 2, 3, 3])


def test_an_unknown_iterable_warns_until_it_is_declared():
    for items, declare in (A, Clustering.from_labels), ([{0}, {1, 2}], Clustering.from_clusters):
        with pytest.warns(UserWarning, match=f"does not know Bag.*{declare.__name__}"):
            assert as_clustering(Bag(items)) == as_clustering(items)
        assert declare(Bag(items)) == as_clustering(items)
    for call in (ecsim.consistency, Clustering.from_levels):
        with pytest.warns(UserWarning, match="does not know Bag"):
            call([Bag(A), B])


@pytest.mark.parametrize("link", ["children", "edges"])
@pytest.mark.parametrize(
    "read",
    [
        as_clustering,
        Clustering.from_labels,
        Clustering.from_clusters,
        Clustering.from_levels,
        Clustering.from_paths,
        ecsim.consistency,
    ],
)
def test_an_unknown_graph_or_tree_is_refused(link, read):
    linked = Bag([[0, 1], [2, 3]])
    setattr(linked, link, [])
    with pytest.raises(TypeError, match="a graph or a tree"):
        read(linked)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([object(), object(), object()], "No two of the labels"),
        (pd.Series([("a", 0), ("b", 0)]), "No two of the labels"),
        (np.rec.fromarrays([range(6), A]), "No two of the labels"),
        ((np.arange(5), np.array(A)), "repeat their members"),
        ([pd.Series(A), pd.Series(B)], "repeat their members"),
        ([list("aab"), list("xyy")], "repeat their members"),
        ([["p", 0], ["q", 0], ["r", 1]], r"dict\(pairs\)"),
        ([[frozenset("abc")], [frozenset("ab"), frozenset("c")]], "from_levels"),
    ],
)
def test_doubtful_readings_warn(value, message):
    with pytest.warns(UserWarning, match=message):
        as_clustering(value)


def test_their_innocent_twins_do_not():
    assert len(as_clustering([[0, 1, 0, 1], [2, 3, 4], [4, 5]])) == 6  # one was joined to its twin
    one, other = object(), object()
    assert as_clustering([one, one, other]) == as_clustering([0, 0, 1])
    assert as_clustering([[0, 1, 1], [2, 3]]) == as_clustering([0, 0, 1, 1])
    assert len(as_clustering([[frozenset("ab"), frozenset("bc")], [frozenset("cd")]])) == 3
    assert len(as_clustering([[0, 1, 5, 7], [2, 3, 8, 9]])) == 8  # a linkage, but for its sizes


def test_what_is_no_single_clustering():
    for value in (
        [as_clustering(A), as_clustering(B)],
        {"run": as_clustering(A)},
        [SimpleNamespace(labels_=A)],
    ):
        with pytest.raises(TypeError, match="whole clustering"):
            as_clustering(value)
    with pytest.raises(ValueError, match="sparse matrix"):
        as_clustering(sparse.dok_matrix(np.eye(3)))
    with pytest.raises(TypeError, match="single value"):
        ecsim.consistency([np.array(0), np.array(1)])
