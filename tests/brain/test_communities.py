"""The two methods of community detection, and the matrices made from their clusterings."""

import sys
from functools import partial
from itertools import combinations, product

import literal.element
import numpy as np
import pytest

import ecsim
from ecsim import Clustering
from ecsim.studies import brain
from ecsim.studies.brain import communities
from ecsim.studies.brain.matrices import MATRICES

CLIQUES = [set(range(10)), set(range(9, 19)), set(range(19, 29)), set(range(28, 38))]


@pytest.fixture
def network():
    """Two pairs of cliques; those of a pair share a region. Region 38 has no edges."""
    weights = np.zeros((39, 39))
    for clique in CLIQUES:
        weights[np.ix_(list(clique), list(clique))] = 1
    return weights


@pytest.mark.kernels
def test_link_communities_overlap_have_levels_and_keep_singletons(network):
    found = brain.link_communities(network, resolutions=[1, 0.02])
    assert found.bottom() == Clustering.from_clusters([*CLIQUES, {38}])
    assert found.top() == Clustering.from_clusters([range(19), range(19, 38), {38}])


@pytest.mark.kernels
@pytest.mark.parametrize("resolution", [0.5, 1.0, 3.0])
def test_no_single_move_raises_modularity_once_the_nodes_have_settled(rng, resolution):
    traffic = np.triu(rng.random((25, 25)) * (rng.random((25, 25)) < 0.2))
    traffic = (traffic + traffic.T) / (2 * traffic.sum())
    volume, (rows, others) = traffic.sum(axis=1), np.nonzero(traffic)
    graph = np.searchsorted(rows, np.arange(26)), others.copy(), traffic[rows, others]
    community = communities._settle(*graph, volume, rng.permutation(25), resolution)

    def modularity(labels):
        return (traffic - resolution * np.outer(volume, volume))[labels[:, None] == labels].sum()

    assert len(set(community)) < 25
    for node, other in zip(rows, others, strict=True):
        moved = np.where(np.arange(25) == node, community[other], community)
        assert modularity(moved) <= modularity(community) + 1e-12


def test_link_communities_follow_the_seed(rng):
    noise = np.triu(rng.random((40, 40)) < 0.15, 1)
    first, again, other = (brain.link_communities(noise | noise.T, seed=s) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("method", [brain.link_communities, brain.oslom])
def test_a_network_without_edges_is_all_singletons(method):
    if method is brain.oslom:
        pytest.importorskip("coslomundir")
    assert method(np.zeros((3, 3))).bottom() == Clustering.from_clusters([{0}, {1}, {2}])


def test_the_real_oslom_finds_the_overlapping_cliques(network):
    pytest.importorskip("coslomundir")
    found = brain.oslom(network, effort=(5, 5))
    assert found.elements == tuple(range(39))
    assert found.bottom() == Clustering.from_clusters([*CLIQUES, {38}])


def test_the_real_oslom_follows_its_seed_and_threshold(rng):
    pytest.importorskip("coslomundir")
    noise = np.triu(rng.random((30, 30)) < 0.12, 1)
    found = [brain.oslom(noise | noise.T, p=p, effort=(1, 0)) for p in (0.9, 0.9, 1e-6)]
    assert found[0] == found[1]
    assert found[0].sizes.max() > found[2].sizes.max() == 1


def test_a_study_with_the_real_oslom_is_called_so(tiny_study, tmp_path):
    pytest.importorskip("coslomundir")
    options = {"method": partial(brain.oslom, effort=(1, 1)), "runs": 1, "checkpoints": tmp_path}
    study = tiny_study(**options, n_jobs=2)
    assert study.settings["method"] == "OSLOM, p 0.1, effort (1, 1)"
    assert study.clusterings[0][0].bottom() == Clustering.from_labels(np.repeat(range(3), 6))
    assert tiny_study(**options).clusterings == study.clusterings


def test_a_missing_oslom_names_the_extra_before_any_work(monkeypatch, tiny_study, tmp_path):
    monkeypatch.setitem(sys.modules, "coslomundir", None)
    with pytest.raises(ImportError, match=r"\[oslom\]"):
        tiny_study(method=brain.oslom, checkpoints=tmp_path / "saved")
    assert not (tmp_path / "saved").exists()


def test_a_failure_of_oslom_names_the_subject(monkeypatch, tiny_study):
    pytest.importorskip("coslomundir")
    monkeypatch.setattr(communities, "_PROGRAM", "raise SystemExit('out of memory')")
    with pytest.raises(ChildProcessError, match=r"Subject 0: OSLOM stopped .* out of memory"):
        tiny_study(method=brain.oslom)


def random_levels(rng, n=12):
    """Two levels of memberships, as matrices, in which some regions overlap."""
    own = [np.eye(k, dtype=bool)[rng.permutation(n) % k] for k in (2, 4)]
    return [(level | (rng.random(level.shape) < 0.1)).astype(float) for level in own]


def test_the_seven_matrices_are_means_over_all_pairs_of_runs(rng):
    levels = [[random_levels(rng) for _ in range(runs)] for runs in (2, 3, 1, 2)]
    flat = [[[Clustering.from_matrix(m) for m in run] for run in runs] for runs in levels]
    clusterings = [[Clustering.from_levels(run) for run in runs] for runs in flat]
    study = brain.run(
        brain.Cohort.from_clusterings(clusterings, list("aabb")), folds=2, permutations=1
    )
    scores = brain.subject_scores(clusterings)
    assert list(study.similarity) == list(MATRICES)
    for s, t in combinations(range(4), 2):
        weighted = [[np.hstack([top, np.exp(8) * low]) for top, low in levels[u]] for u in (s, t)]
        expected = np.mean([literal.element.scores(a, b) for a, b in product(*weighted)], axis=0)
        np.testing.assert_allclose([scores[s, t], scores[t, s]], [expected] * 2)
        assert study.similarity["element_sim"][s, t] == pytest.approx(expected.mean())
        for measure, (level, at) in product(
            (ecsim.element_sim, ecsim.onmi, ecsim.omega), (("top", 0), ("bottom", 1))
        ):
            mean = np.mean([measure(a[at], b[at]) for a, b in product(flat[s], flat[t])])
            assert study.similarity[f"{measure.__name__}_{level}"][t, s] == pytest.approx(mean)
    for matrix in study.similarity.values():
        np.testing.assert_array_equal(matrix.diagonal(), 1)
