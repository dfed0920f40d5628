import itertools

import numpy as np
import pytest
from kinds import KINDS, cover, dag, dendrogram, forest, partition
from literal import element as literal

import ecsim
from ecsim import Clustering


def real_clusters(clustering):
    """Its clusters by name, less the singletons that stand in for missing ones."""
    added = clustering._arrays.stand_ins
    named = enumerate(zip(clustering.cluster_names, clustering.clusters, strict=True))
    return [cluster for number, cluster in named if added is None or not added[number]]


def literal_fate(cluster, others):
    holding = [other for other in others if len(cluster & other) >= 0.75 * len(cluster)]
    pieces = [other for other in others if len(cluster & other) >= 0.75 * len(other)]
    if any(other in pieces for other in holding):
        return "kept"
    if len(cluster & set().union(*pieces)) >= 0.75 * len(cluster):
        return "split"
    return "merged" if holding else "scattered"


@pytest.mark.parametrize("kind", KINDS)
def test_losses_add_up_to_what_was_lost(rng, kind):
    for other in (partition, cover, kind):
        (a, dense_a), (b, dense_b) = kind(rng, 20), other(rng, 20)
        scores, weights = literal.scores(dense_a(2), dense_b(2)), dense_a(2)
        weights = weights[:, weights.any(axis=0)]
        losses = (1 - scores) @ (weights / weights.sum(axis=1, keepdims=True)) / 20

        report = ecsim.explain(a, b, r=2)
        assert report.similarity == pytest.approx(scores.mean(), abs=1e-10)
        own = sorted(c.loss for c in report.clusters if c.fate != "unclustered")
        assert len(own) == len(losses) - (len(a.clusters) - len(real_clusters(a)))
        assert all(np.isclose(losses, x, 0, 1e-10).sum() >= own.count(x) for x in own)
        assert [c.loss for c in report.clusters] == sorted(c.loss for c in report.clusters)[::-1]
        assert sum(c.loss for c in report.clusters) == pytest.approx(losses.sum(), abs=1e-10)
        assert sum(report.losses.values()) == pytest.approx(1 - report.similarity, abs=1e-12)
        assert [s for _, s in report.lowest(3)] == pytest.approx(sorted(scores)[:3], abs=1e-10)
        assert f"{report.similarity:.3f}" in str(report)


@pytest.mark.parametrize("kind", [partition, cover])
def test_fates_and_companions_follow_their_definitions(rng, kind):
    for _ in range(25):
        (a, _), (b, _) = kind(rng, 12), kind(rng, 12)
        report, scores = ecsim.explain(a, b), ecsim.element_scores(a, b)
        members, others = dict(real_clusters(a)), [c for _, c in real_clusters(b)]
        alone = set(range(12)).difference(*members.values())
        assert len(report.clusters) == len(members) + bool(alone)
        for change in report.clusters:
            own = members.get(change.name, alone)
            fate = "unclustered" if own is alone else literal_fate(own, others)
            assert (change.fate, change.size) == (fate, len(own))
            assert change.score == pytest.approx(scores[list(own)].mean())
        before, after = (set().union(*(c for c in side.clusters if 3 in c)) for side in (a, b))
        change = report.element(3)
        assert (set(change.lost), set(change.gained)) == (before - after, after - before)


def test_partners_are_named():
    report = ecsim.explain(list("aaaaabbcc"), list("pppqqrrrr"))
    partners = {c.name: (c.fate, c.partners) for c in report.clusters}
    assert partners == {
        "a": ("split", ("p", "q")),
        "b": ("merged", ("r",)),
        "c": ("merged", ("r",)),
    }


@pytest.mark.parametrize("given", ["labels", "noise", "absent", "uncovered"])
def test_elements_without_a_cluster_are_no_clusters(given):
    a, b = (
        dict(zip(range(8), "aaaabbbb", strict=True)),
        dict(zip(range(4, 11), "ppppqqq", strict=True)),
    )
    options = {"missing": "singleton", "align": "union"}
    if given == "uncovered":
        a, b = (
            Clustering.from_clusters(x, elements=range(11))
            for x in ({"a": range(4), "b": range(4, 8)}, {"p": range(4, 8), "q": range(8, 11)})
        )
    elif given != "absent":
        options["noise"] = blank = "?" if given == "noise" else None
        a, b = ([side.get(i, blank) for i in range(11)] for side in (a, b))
    report = ecsim.explain(a, b, **options)
    assert [(c.name, c.size, c.fate, c.partners) for c in report.clusters] == [
        ("a", 4, "gone", ()) if given == "absent" else ("a", 4, "scattered", (None,)),
        (None, 3, "unclustered", ("q",)),
        ("b", 4, "kept", ("p",)),
    ]
    assert sum(report.losses.values()) == pytest.approx(1 - report.similarity)
    assert "(2 of 2)" in str(report) and str(report).count("(no cluster)") == 2 - (
        given == "absent"
    )
    dropped = ecsim.explain(a, b, **options | {"missing": "drop"})
    assert [c.name for c in dropped.clusters] == ["b"] and len(dropped.losses) == 4


def test_a_level_that_leaves_elements_out_adds_no_clusters():
    a = Clustering.from_levels([[set(range(6))], [{0, 1}, {2, 3}]])
    changes = ecsim.explain(a, [0, 0, 1, 1, 2, 2]).clusters
    assert sorted((c.size, c.fate) for c in changes) == [
        (2, "kept"),
        (2, "kept"),
        (2, "unclustered"),
        (6, "split"),
    ]


def test_companions_in_a_hierarchy_are_the_nearest():
    a = Clustering.from_linkage([[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 4, 4]])
    b = Clustering.from_linkage([[0, 1, 1, 2], [2, 4, 2, 3], [3, 5, 4, 4]])
    assert ecsim.explain(a, b).element(2)[2:] == ((3,), (0, 1))


def test_names_are_escaped():
    hostile = "<script>x</script>\x1b[2J"
    report = ecsim.explain({hostile: hostile, "b": hostile}, {hostile: hostile, "b": 1})
    assert "<script>" not in report._repr_html_() and "&lt;script&gt;" in report._repr_html_()
    assert "\x1b" not in str(report) + repr(report.element(hostile))


def test_dropped_elements_keep_their_positions():
    report = ecsim.explain([None, 0, 0, 1], [0, 0, 1, 1], missing="drop")
    assert sorted(name for name, _ in report.lowest()) == [1, 2, 3]
    assert np.isfinite(report.similarity) and report.element(2).lost == (1,)
    with pytest.raises(ValueError, match="not among"):
        report.element(0)


def chain(rng, n):
    order = rng.permutation(n)
    grown = [order[0], *range(n, 2 * n - 2)]
    return Clustering.from_linkage(np.c_[grown, order[1:], np.arange(1, n), np.arange(2, n + 1)])


def test_fates_in_deep_and_nested_hierarchies(rng):
    crisp = [partition, cover, dendrogram, forest, dag]
    sides = [*(kind(rng, 60)[0] for kind in crisp), chain(rng, 60), chain(rng, 60)]
    for a, b in itertools.product(sides, repeat=2):
        others = [c for _, c in real_clusters(b)]
        expected = [(len(c), literal_fate(c, others)) for _, c in real_clusters(a)]
        changes = ecsim.explain(a, b, chance=False).clusters
        found = [(c.size, c.fate) for c in changes if c.fate != "unclustered"]
        assert sorted(found) == sorted(expected)


def test_a_chain_too_long_to_explain_is_refused_before_it_is_listed(rng, monkeypatch):
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.1")
    monkeypatch.delattr("ecsim.measures.element.fates.member_matrix")
    with pytest.raises(ecsim.TooLargeError, match="Explain a cut"):
        ecsim.explain(chain(rng, 2000), np.arange(2000) % 2)


@pytest.mark.parametrize("scale", [2.0**-1070, 2.0**1021])
def test_the_scale_of_the_weights_changes_neither_the_losses_nor_the_graph(scale):
    weights = np.array([[4, 0], [4, 1], [4, 4], [0, 4]])
    plain, scaled = Clustering.from_matrix(weights), Clustering.from_matrix(scale * weights)
    losses = [ecsim.explain(side, [0, 0, 1, 1]).losses for side in (plain, scaled)]
    assert losses[1] == pytest.approx(losses[0], abs=1e-12)
    assert abs(ecsim.element_graph(scaled) - ecsim.element_graph(plain)).max() < 1e-12
