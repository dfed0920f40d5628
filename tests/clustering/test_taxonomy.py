import networkx as nx
import pandas as pd
import pytest

import ecsim
from ecsim import Clustering

PARENTS = {"CD4": "T", "CD8": "T", "NKT": ["T", "NK"], "T": "all", "NK": "all", "mono": "all"}
EDGES = [(p, c) for c, above in PARENTS.items() for p in ([above] if c != "NKT" else above)]
LABELS = ["CD4", "CD4", "CD8", "T", "NKT", "mono"]


def test_every_form_of_a_taxonomy_gives_the_hierarchy_of_its_edges():
    members = {term: [i for i, x in enumerate(LABELS) if x == term] for term in LABELS}
    expected, graph = Clustering.from_hierarchy(members, EDGES), nx.DiGraph(EDGES)
    ontology = nx.MultiDiGraph([*((c, p, "is_a") for p, c in EDGES), ("all", "T", "has_part")])
    unused = PARENTS | {"all": None, "Th1": "CD4", "leaf": "plant"}
    for parents in PARENTS, pd.Series(unused), graph, graph.reverse(), graph.pred, ontology:
        lifted = Clustering.from_taxonomy(LABELS, parents)
        assert ecsim.element_sim(lifted, expected, r=3) == 1
        assert dict(zip(lifted.cluster_names, lifted.clusters, strict=True))["T"] == set(range(5))


def test_unlabelled_elements_are_in_no_term():
    labels = pd.Series([*LABELS, None, "?"], list("abcdefgh"))
    lifted = Clustering.from_taxonomy(labels, PARENTS, noise="?", missing="drop")
    assert (
        ecsim.element_sim(lifted, Clustering.from_taxonomy(labels[:6], PARENTS), missing="drop")
        == 1
    )


@pytest.mark.parametrize(
    ("labels", "parents", "cause"),
    [
        (["CD4", "CD 8"], PARENTS, "Is 'CD 8' meant to be 'CD8'"),
        (LABELS, PARENTS | {"all": "CD8"}, "cycle"),
        (["a"], nx.DiGraph([("a", "b"), ("b", "a")]), "cycle"),
        (["b"], nx.DiGraph([("a", "b"), ("b", "c")]), "which way"),
        (["CD4", "CD8"], {"T": ["CD4", "CD8"]}, "children"),
        (LABELS, nx.Graph(EDGES), "directed"),
        (LABELS, EDGES, "mapping"),
    ],
)
def test_bad_taxonomies_are_refused(labels, parents, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        Clustering.from_taxonomy(labels, parents)


def test_many_clusters_take_the_name_of_most_of_their_members(rng):
    truth, found = pd.Series(rng.choice(list("abc"), 200)), pd.Series(rng.integers(25, size=200))
    named = ecsim.match_labels(found, to=truth, many=True)
    assert (named.groupby(found).nunique() == 1).all()
    assert (named == truth).sum() == pd.crosstab(found, truth).max(axis=1).sum()
