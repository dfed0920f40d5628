"""Objects of the large libraries, made by those libraries."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import importorskip
from sklearn.datasets import make_blobs

import ecsim
from ecsim import Clustering, as_clustering

pytestmark = pytest.mark.heavy

KARATE = nx.karate_club_graph()
TRIANGLES = nx.Graph([(3, 0), (0, 5), (5, 3), (1, 4), (4, 2), (2, 1)])
TRUTH = [{0, 3, 5}, {1, 2, 4}]
A, B = [0, 0, 1, 1, 2, 2], [0, 0, 1, 2, 2, 2]


def test_arrow_nulls():
    pa = importorskip("pyarrow")
    for values in ([0, 0, None, None, 1, 1], [2**60, 2**60, None, None, 2**60 + 1, 2**60 + 1]):
        numbers = pa.array(values)
        text = numbers.cast(pa.string())
        for labels in (
            *(numbers, text, text.dictionary_encode(), text.cast(pa.large_string())),
            *(pa.chunked_array([numbers[:3], numbers[3:]]), list(numbers), list(text)),
            *(pa.table({"a": numbers}), pa.record_batch({"a": text})),
            pd.Series(pd.arrays.ArrowExtensionArray(numbers)),
        ):
            assert ecsim.ari(labels, B, missing="drop") == 1
            assert ecsim.ari(labels, A, missing="singleton") == ecsim.ari([0, 0, 1, 2, 3, 3], A)


def test_arrow_in_every_role():
    pa = importorskip("pyarrow")
    table = pa.table({"a": A, "b": B})
    assert ecsim.consistency(table).tolist() == ecsim.consistency([A, B]).tolist()
    assert list(ecsim.similarity_matrix(table, as_pandas=True)) == ["a", "b"]
    assert ecsim.similarity_matrix(table, axis=0).shape == (6, 6)
    assert Clustering.from_levels(table) == Clustering.from_levels([A, B])
    assert Clustering.from_paths(table) == Clustering.from_paths(list(zip(A, B, strict=True)))
    assert Clustering.from_matrix(table).cluster_names[:2] == ("a", "b")
    assert Clustering.from_labels([0, 1], elements=pa.array(["p", "q"])).elements == ("p", "q")
    lists = pa.array([[0, 1], [1, 2, 3]])
    for clusters in (lists, list(lists), [x.values for x in lists]):
        assert Clustering.from_clusters(clusters) == as_clustering(lists.to_pylist())
    with pytest.raises(TypeError, match="from_memberships"):
        as_clustering(lists)
    assert Clustering.from_memberships(dict(enumerate(lists))).clusters[1] == {0, 1}
    with pytest.warns(UserWarning, match="holds the ids"):
        ecsim.consistency(table.append_column("id", pa.array(list("uvwxyz"))))
    indexed = pd.DataFrame({"a": A}, list("uvwxyz"))
    assert ecsim.ari(pa.table(indexed), indexed.sample(frac=1, random_state=0)) == 1


def test_columns_of_rows_and_lazy_tables():
    pa, dask = importorskip("pyarrow"), importorskip("dask.dataframe")
    rows = np.eye(3)[A]
    for column in (pa.array(rows.tolist()), pl.Series(rows)):
        assert Clustering.from_matrix(column) == as_clustering(A)
    with pytest.raises(TypeError, match="read_all"):
        ecsim.consistency(pa.table({"a": A}).to_reader())
    table = pd.DataFrame({"a": A, "b": B}, list("uvwxyz"))
    lazy = dask.from_pandas(table, npartitions=2)
    assert ecsim.ari(lazy["a"], A) == ecsim.ari(lazy["b"], table["b"][::-1]) == 1
    assert ecsim.consistency(lazy).tolist() == ecsim.consistency(table).tolist()


def test_xarray_coordinates():
    xr = importorskip("xarray")
    cells, order = list("uvwxyz"), [3, 0, 5, 1, 4, 2]
    for coords in ({"cell": cells}, {"cell": range(6)}, {"barcode": ("cell", cells)}):
        labels = xr.DataArray(A, coords, "cell")
        assert ecsim.ari(labels, labels[order]) == ecsim.ari(labels, A) == 1
        assert ecsim.ari(labels, pd.Series(A)) == ecsim.ari(list(labels), A) == 1
        assert ecsim.consistency([labels, labels[order]]).tolist() == [1] * 6
    assert ecsim.ari(xr.DataArray(A), A) == 1
    runs = xr.DataArray([A, B], {"run": ["a", "b"], "cell": cells})
    expected = ecsim.consistency(runs.T.to_pandas(), as_pandas=True)
    for given, axis in (runs, None), (runs.T, 1), (runs.to_dataset("run"), None):
        assert ecsim.consistency(given, axis=axis, as_pandas=True).equals(expected)
        assert list(ecsim.similarity_matrix(given, axis=axis, as_pandas=True)) == ["a", "b"]
    for built in (
        Clustering.from_levels(runs),
        Clustering.from_paths(runs.T),
        Clustering.from_matrix(runs.T),
        Clustering.from_labels(A, elements=runs.cell),
        as_clustering(runs.T[:, :1]),
    ):
        assert built.elements == tuple(cells)


def test_cdlib_nodes():
    cdlib = importorskip("cdlib")
    found = cdlib.NodeClustering(list(map(list, TRUTH)), TRIANGLES)
    assert ecsim.ari(found, TRUTH) == 1
    with pytest.warns(UserWarning, match="lists its nodes in another"):
        assert ecsim.ari([0, 1, 1, 0, 1, 0], found) == 1
    assert ecsim.ari(cdlib.NodeClustering([[0, 1], [2]], nx.path_graph(3)), [0, 0, 1]) == 1
    graph = igraph.Graph.Ring(5)
    assert as_clustering(cdlib.NodeClustering([[0, 1]], graph)).elements == tuple(range(5))
    graph.vs["name"] = list("abcde")
    assert as_clustering(cdlib.NodeClustering([["a", "b"]], graph)).elements == tuple("abcde")
    assert as_clustering(cdlib.NodeClustering([[0, 1]], graph)).elements == tuple(range(5))
    history = cdlib.TemporalClustering()
    for time in (2001, 2002):
        history.add_clustering(found, time)
    assert ecsim.similarity_matrix(history, as_pandas=True).loc[2001, 2002] == 1


def test_cdlib_edges_and_weights():
    algorithms = importorskip("cdlib.algorithms")
    links = algorithms.hierarchical_link_community(KARATE)
    assert as_clustering(links).elements == tuple(KARATE.edges)
    assert len(as_clustering(links).clusters) == len(links.communities)
    links = algorithms.hierarchical_link_community(TRIANGLES)
    assert ecsim.ari(links, {edge: edge[0] in TRUTH[0] for edge in TRIANGLES.edges}) == 1
    assert ecsim.ari(links, [0, 0, 0, 1, 1, 1]) == 1
    for fuzzy in (
        algorithms.principled_clustering(KARATE, 2),
        algorithms.frc_fgsn(KARATE, 1, 0.5, 3),
    ):
        assert as_clustering(fuzzy).kind == "soft"
        assert as_clustering(fuzzy) == Clustering.from_memberships(fuzzy.allocation_matrix)


def test_networkit():
    nk = importorskip("networkit")
    graph = nk.nxadapter.nx2nk(nx.barbell_graph(3, 0))
    detector = nk.community.PLM(graph)
    with pytest.raises(TypeError, match=r"run\(\)\.getPartition"):
        as_clustering(detector)
    partition = detector.run().getPartition()
    for value in (partition, nk.Cover(partition)):
        assert ecsim.ari(value, [0, 0, 0, 1, 1, 1]) == 1
    partition.extend()
    partition.extend()
    truth = [0, 0, 0, 1, 1, 1, 2, 2]
    with pytest.warns(UserWarning, match="2 missing"):
        assert ecsim.element_sim(partition, truth) == 7 / 8
    vector = partition.getVector()
    for labels in (vector, np.array(vector), np.array(vector, np.uint64), pd.Series(vector)):
        with pytest.warns(UserWarning, match=f"noise={2**64 - 1}"):
            ecsim.element_sim(labels, np.array(truth))
        assert ecsim.element_sim(labels, truth, noise=2**64 - 1) == 7 / 8
    assert ecsim.element_sim(partition, truth, noise=2**64 - 1) == 7 / 8
    cover = nk.Cover(4)
    cover.setUpperBound(2)
    for subset, node in (0, 0), (0, 1), (1, 1), (1, 2):
        cover.addToSubset(subset, node)
    assert as_clustering(cover) == Clustering.from_clusters([{0, 1}, {1, 2}], elements=range(4))
    with pytest.raises(TypeError, match="not a clustering"):
        as_clustering(graph)


def nine_triangles():
    graph = nx.Graph()
    for big in range(0, 27, 9):
        for small in range(big, big + 9, 3):
            nx.add_cycle(graph, range(small, small + 3))
        graph.add_edges_from([(big + 1, big + 3), (big + 2, big + 6), (big + 5, big + 7)])
    graph.add_edges_from([(4, 9), (8, 18), (17, 22)])
    return graph


@pytest.mark.parametrize("rename", [int, "n{}".format])
def test_infomap(rename, tmp_path):
    model = importorskip("infomap").Infomap(silent=True, num_trials=10, seed=1)
    nodes = model.add_networkx_graph(nx.relabel_nodes(nine_triangles(), rename))
    with pytest.raises(ValueError, match=r"run\(\)"):
        as_clustering(model)
    result = model.run()
    tree = as_clustering(model)
    assert tree.kind == "hierarchy" and tree == as_clustering(result)
    for cut, level in (tree.top(), 1), (tree.bottom(), -1):
        modules = result.modules(level)
        assert ecsim.ari(cut, modules) == ecsim.ari(cut, {nodes[x]: modules[x] for x in nodes}) == 1
    result.write_tree(str(tmp_path / "run.tree"))
    assert ecsim.element_sim(model, ecsim.read(tmp_path / "run.tree")) == pytest.approx(1)

    paths = result.multilevel_modules()
    with pytest.raises(ValueError, match=r"Use Clustering\.from_paths"):
        as_clustering(paths)
    with pytest.warns(UserWarning, match="from_paths"):
        Clustering.from_memberships(paths)
    assert ecsim.element_sim(Clustering.from_paths(paths), model) == pytest.approx(1)


def test_infomap_with_memory_overlaps():
    model = importorskip("infomap").Infomap(silent=True)
    for state, node in enumerate([1, 2, 3, 1, 4, 5]):
        model.add_state_node(state, node)
    model.add_links([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])
    result = model.run()
    assert as_clustering(model) == as_clustering(result) == as_clustering([{1, 2, 3}, {1, 4, 5}])


def test_scikit_network():
    hierarchy, flat = importorskip("sknetwork.hierarchy"), importorskip("sknetwork.clustering")
    data = importorskip("sknetwork.data")
    karate, pieces = data.karate_club(), data.from_edge_list(list(TRIANGLES.edges))
    for model in flat.Louvain(), hierarchy.Paris():
        with pytest.raises(ValueError, match="fit it first"):
            as_clustering(model)
    assert ecsim.ari(flat.Louvain().fit(pieces), TRUTH) == 1
    paris = hierarchy.Paris().fit(pieces)
    assert np.isinf(paris.dendrogram_).any()
    assert as_clustering(paris).cut(2) == as_clustering(TRUTH)
    assert Clustering.from_linkage(paris.dendrogram_) == as_clustering(paris)
    louvain = hierarchy.LouvainHierarchy().fit(karate)
    with pytest.warns(UserWarning, match="sizes are ignored"):
        tree = Clustering.from_linkage(louvain.dendrogram_, collapse_ties=True)
        assert Clustering.from_linkage(louvain, collapse_ties=True) == tree
    assert tree.sizes.max() == 34 and tree.cut(depth=1).kind == "partition"


@pytest.mark.parametrize("lost", [[], [7]])
def test_hdbscan(lost):
    points, blobs = make_blobs(90, centers=[[0, 0], [20, 0], [0, 50]], random_state=0)
    points[lost] = np.nan
    model = importorskip("hdbscan").HDBSCAN(min_cluster_size=20).fit(points)
    kept = np.setdiff1d(range(90), lost)
    truth = as_clustering(blobs).restrict(kept)
    assert ecsim.ari(model, blobs, noise=-1, missing="drop") == 1
    condensed = as_clustering(model.condensed_tree_)
    assert len(condensed) == 90 and condensed.sizes.max() == 90
    assert condensed.bottom().restrict(kept) == truth
    with pytest.raises(TypeError, match="pass condensed_tree_"):
        as_clustering(model.condensed_tree_.to_numpy())
    for tree in as_clustering(model.single_linkage_tree_), Clustering.from_linkage(model):
        assert tree.cut(3 + len(lost)).restrict(kept) == truth


def parse_tree(library, text):
    module = importorskip(library)
    if library in ("ete3", "ete4"):
        return module.Tree(text)
    if library == "dendropy":
        return module.Tree.get(data=text, schema="newick")
    return module.read(io.StringIO(text), "newick")


@pytest.mark.parametrize("library", ["ete3", "ete4", "dendropy", "Bio.Phylo"])
def test_phylogenetic_trees(library, tmp_path):
    texts = ["((a:1,b:1):2,(c:2,d:2):1);", "((a:1,c:1):2,b:3,d:3);", "((2:1,0:1):2,1:3);"]
    trees = [parse_tree(library, text) for text in texts]
    files = []
    for tree, text in zip(trees, texts, strict=True):
        (tmp_path / "tree.nwk").write_text(text)
        files.append(ecsim.read(tmp_path / "tree.nwk"))
        assert ecsim.element_sim(tree, files[-1]) == pytest.approx(1)
    value = ecsim.element_sim(*files[:2])
    assert value < 0.95 and ecsim.element_sim(*trees[:2]) == pytest.approx(value)
    assert ecsim.similarity_matrix(trees[:2])[0, 1] == pytest.approx(value)
    assert as_clustering(trees[0]).cut(3) == as_clustering([{"a", "b"}, {"c"}, {"d"}])
    levels = Clustering.from_linkage(trees[0], levels="distance").levels
    assert np.unique(levels) == pytest.approx([0, 1 / 3, 2 / 3, 1])
    assert Clustering.from_labels([0, 0, 1, 1], elements=trees[1]).elements == tuple("acbd")
    for read in (Clustering.from_labels, Clustering.from_clusters, ecsim.consistency):
        with pytest.raises(TypeError, match="as_clustering"):
            read(trees[0])
    with pytest.raises(TypeError, match="whole clustering"):
        as_clustering(trees[:2])


def test_subtrees_and_deep_trees():
    ete3 = importorskip("ete3")
    halves = ete3.Tree("((a,b),(c,d));").children
    assert Clustering.from_clusters(halves) == as_clustering([{"a", "b"}, {"c", "d"}])
    with pytest.warns(UserWarning, match="one cluster of its leaves"):
        assert as_clustering(halves) == Clustering.from_clusters(halves)
    with pytest.raises(ValueError, match="'a' is repeated"):
        as_clustering(ete3.Tree("((a,b),a);"))
    root = node = ete3.Tree()
    for leaf in range(3000):
        node.add_child(name=f"x{leaf}")
        node = node.add_child(name="end")
    assert len(as_clustering(root)) == 3001


def test_biopython_dendrograms():
    points, _ = make_blobs(20, random_state=0)
    tree = importorskip("Bio.Cluster").treecluster(points, method="a")
    assert all(as_clustering(tree).cut(k) == as_clustering(tree.cut(k)) for k in range(1, 20))


@pytest.mark.parametrize("rename", [int, "n{}".format, lambda node: node + 100])
def test_the_dendrogram_of_python_louvain(rename):
    community = importorskip("community")
    dendrogram = community.generate_dendrogram(nx.relabel_nodes(KARATE, rename), random_state=0)
    for levels in (dendrogram, dendrogram[::-1]):
        with pytest.raises((UserWarning, ValueError), match="partition_at_level"):
            Clustering.from_levels(levels)
    own = [community.partition_at_level(dendrogram, k) for k in range(len(dendrogram))]
    assert Clustering.from_levels(own[::-1]).top() == as_clustering(own[-1])
    with pytest.warns(UserWarning, match="coarser"):
        Clustering.from_levels(own)


def test_results_on_a_graph_that_came_from_networkx():
    leidenalg, infomap = importorskip("leidenalg"), importorskip("infomap")
    graph = igraph.Graph.from_networkx(TRIANGLES)
    assert (
        ecsim.ari(leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition), TRUTH) == 1
    )
    result = infomap.run(TRIANGLES)
    assert ecsim.ari(result, TRUTH) == 1
    with pytest.warns(UserWarning, match="lists its nodes in another"):
        ecsim.ari(result, [0, 0, 0, 1, 1, 1])
    named = igraph.Graph.TupleList(nx.relabel_nodes(TRIANGLES, "n{}".format).edges)
    found = named.connected_components()
    assert (
        ecsim.ari(infomap.run(named), found) == ecsim.ari(infomap.run(named), found.membership) == 1
    )
