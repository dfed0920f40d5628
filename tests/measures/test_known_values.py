"""Values from brute-force evaluation, and the inputs that other libraries have got wrong."""

import json
import math
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecsim
from ecsim import generate
from ecsim.measures.registry import applicable

TWO_PARTITIONS = ("partition", "partition")
NORMS = ("min", "geometric", "arithmetic", "max")
HALVES, THIRDS = [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2]
TWO = [{0, 1, 2}, {2, 3, 4, 5}], [{0, 1, 2, 3}, {3, 4, 5}]
THREE = [{0, 1, 2, 3}, {3, 4, 5}, {5, 6, 7}], [{0, 1, 2}, {2, 3, 4, 5}, {6, 7}]
ONE_MOVED = [0, 1, 1, 0, 2, 1], [0, 1, 1, 0, 2, 2]
NAMED = {"a": 0, "b": 0, "c": 1, "d": 1}, {"a": 0, "b": 1, "c": 1, "e": 1}
UNEQUAL = [{0, 1}, {2, 3}, {4, 5}], [{0, 1}, {2, 3}]
P1 = [0, 0, 0, 0, 1, 1, 1, 2, 2, 2], [0, 0, 0, 1, 1, 1, 1, 1, 2, 3]
P2 = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2], [0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2]
C1 = [{0, 1, 2, 3}, {3, 4, 5}, {5, 6, 7}], [{0, 1, 2}, {2, 3, 4, 5}, {6, 7}]
C2 = [{0, 1, 2, 3, 4}, {2, 3, 4, 5, 6}, {7, 8, 9}], [{0, 1}, {2, 3, 4}, {3, 4, 5, 6, 7}, {7, 8, 9}]
C3 = [
    ecsim.Clustering.from_clusters(sets, elements=range(10))
    for sets in ([{0, 1, 2, 3}, {3, 4, 5}], [{0, 1, 2}, {4, 5, 6}])
]


def near(number, within=1e-10):
    return pytest.approx(number, abs=within)


@pytest.mark.parametrize(
    ("name", "pair", "options", "value"),
    [
        ("ari", (HALVES, THIRDS), {}, near(8 / 33)),
        ("nmi", (HALVES, THIRDS), {}, near(0.515804, 1e-6)),
        ("onmi", (HALVES, THIRDS), {}, near(0.396241, 1e-6)),
        ("onmi", (HALVES, THIRDS), {"variant": "mcdaid"}, near(1 / 3)),
        ("onmi", ONE_MOVED, {}, near(0.6318685296)),
        ("onmi", ONE_MOVED, {"variant": "clusim"}, near(0.7449589906)),
        ("vi", ([0, 0, 1, 1], [0, 1, 1, 1]), {}, near(0.8239592165)),
        ("vi", ([0, 0, 1, 1], [0, 1, 1, 1]), {"base": 2}, near(1.1887218755)),
        ("onmi", TWO, {}, near(0.4795739585)),
        ("onmi", TWO, {"variant": "mcdaid"}, near(0.4787039714)),
        ("onmi", TWO, {"variant": "clusim"}, near(0.5091546966)),
        ("omega", THREE, {}, near(26 / 47)),
        ("onmi", THREE, {}, near(0.552054, 1e-6)),
        ("onmi", THREE, {"variant": "mcdaid"}, near(0.537841, 1e-6)),
        ("ari", (THIRDS, [0, 0, 1, 1, -1, -1]), {"noise": -1}, near(16 / 21)),
        ("ari", ([[0, 1, 2], [3, 4]], [[0, 1], [2, 3, 4]]), {}, near(1 / 6)),
        ("ari", NAMED, {"align": "intersection"}, near(-0.5)),
        ("omega", UNEQUAL, {"align": "union"}, near(16 / 21)),
        ("omega", UNEQUAL, {"align": "intersection"}, 1),
        ("omega", ([{0, 1, 2}, {2, 3}], [{0, 3}, {1, 3}, {2}]), {}, near(-0.8)),
    ],
)
def test_small(name, pair, options, value):
    assert getattr(ecsim, name)(*pair, **options) == value


@pytest.mark.kernels
def test_each_normaliser():
    a, b = [0, 0, 0, 0, 1, 1, 1, 1], [0, 0, 1, 1, 1, 2, 2, 3]
    nmi, ami = ([f(a, b, norm=norm) for norm in NORMS] for f in (ecsim.nmi, ecsim.ami))
    assert nmi == near([0.6556390622, 0.4749462874, 0.4512873404, 0.3440520691])
    assert ami == near([0.4071745261, 0.2460340862, 0.2288089285, 0.1591097916])


def test_philosophy(data):
    paths = sorted((data / "clusim").glob("*.json"))
    a, b = (ecsim.Clustering.from_memberships(json.loads(path.read_text())) for path in paths)
    assert [ecsim.omega(a, b), ecsim.onmi(a, b)] == near([0.0807547883, 0.0597800481])


def test_lfr_against_infomap(data):
    rows = map(str.split, (data / "lfr/community.dat").read_text().splitlines())
    a = ecsim.Clustering.from_memberships({int(node): homes for node, *homes in rows})
    b = dict(np.loadtxt(data / "infomap/lfr_network.clu", int, usecols=(0, 1)).tolist())
    assert [ecsim.omega(a, b), ecsim.onmi(a, b)] == near([0.7804140377, 0.8712359101])


@pytest.mark.parametrize(
    ("share", "means"),
    [
        (0.25, [0.71, 0.56, 0.56]),
        (0.5, [0.46, 0.25, 0.1]),
        (0.6, [0.37, 0.16, 0.01]),
        (1, [0.16, 0, 0]),
    ],
)
def test_the_papers_shuffles(rng, share, means):
    start = generate.equal_sized(1024, 32)
    copies = (generate.shuffled(start, fraction=share, seed=rng) for _ in range(30))
    values = [[*ecsim.compare(start, b, measures=["nmi", "ari", "onmi"]).values()] for b in copies]
    assert_allclose(np.mean(values, axis=0), means, atol=0.012)


def test_the_papers_skewed_sizes(rng):
    start, seen = generate.equal_sized(1024, 32), []
    for _ in range(4):
        run = generate.attachment_snapshots(start, steps=200_000, every=2_000, seed=rng)
        for b in (generate.shuffled(snapshot, seed=rng) for snapshot in run):
            seen.append([ecsim.entropy(b, base=2), ecsim.nmi(start, b), ecsim.jaccard(start, b)])
    bits, values = np.array(seen)[:, 0], np.array(seen)[:, 1:]
    means = [values[abs(bits - at) < 0.1].mean(axis=0) for at in (4.9, 4, 3)]
    assert_allclose(means, [[0.156, 0.016], [0.122, 0.023], [0.111, 0.027]], atol=0.01)


def test_the_papers_numbers_of_clusters(rng):
    start, counts = generate.equal_sized(1024, 8), (8, 16, 64, 256, 1024)
    others = (generate.shuffled(generate.equal_sized(1024, c), seed=rng) for c in counts)
    assert [ecsim.nmi(start, b) for b in others] == near([0.012, 0.022, 0.082, 0.246, 0.462], 0.01)


def test_counts_do_not_overflow():
    a, b = [0] * 100_000 + [1] * 100_000, [0] * 150_000 + [1] * 50_000
    assert ecsim.ari(a, b) == 199996 / 799993


def test_nothing_overflows_at_a_hundred_million():
    n = 10**8
    a, b = np.zeros((2, n), np.int8)
    a[n // 2 :], b[3 * n // 4 :] = 1, 1
    free_of_scale = [m.name for m in applicable(TWO_PARTITIONS) if m.range[1] == 1]
    free_of_scale += ["mi", "vi", "rmi", "southwood"]
    large = ecsim.compare(a, b, measures=free_of_scale)
    assert large == near(ecsim.compare(a[::100], b[::100], measures=free_of_scale), 1e-4)
    assert large["rand"] == near(5 / 8, 1e-7) and large["ari"] == near(1 / 4, 1e-7)
    for name in ("rand", "mi"):
        expected = ecsim.correct_for_chance(a, b, measure=name, model="num").expected
        assert expected == pytest.approx({"rand": 1 / 2, "mi": 1 / (2 * n)}[name], rel=1e-5)


@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.uint64, bool, float])
def test_the_dtype_stays_out_of_the_arithmetic(dtype):
    a, b = np.array([[0] * 600 + [1] * 400, [0] * 500 + [1] * 500], dtype)
    assert ecsim.fowlkes_mallows(a, b) == near(0.8233416231)


def traced(work):
    """The result of `work`, and the most bytes that it held."""
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_many_clusters_need_no_dense_table():
    i = np.arange(200_000)
    ecsim.compare(i[:9000] // 2, (i[:9000] + 1) // 2)  # compile before tracing
    values, peak = traced(lambda: ecsim.compare(i // 2, (i + 1) // 2))
    assert values["ari"] == near(-5.000025e-06, 1e-12) and peak < 500 * len(i)
    assert values["percentage_matching"] == values["element_sim"] == 0.5


def test_large_covers_need_no_list_of_pairs():
    n = 60_000  # two billion pairs of elements in the giant, and 400 million pairs of clusters
    a, b = ([range(n), *(range(i, i + 3) for i in range(s, n - 3, 3))] for s in (0, 1))
    a, b = ecsim.align(a, b)
    ecsim.compare(*TWO, measures=["omega", "onmi"])  # compile before tracing
    values, peak = traced(lambda: ecsim.compare(a, b, measures=["omega", "onmi"]))
    assert values["omega"] == near(1 / 3, 1e-3) and 0.4 < values["onmi"] < 0.7 and peak < 500 * n


@pytest.mark.parametrize("norm", [*NORMS, "log_k", "log_n"])
def test_no_noise_over_a_zero_normaliser(norm):
    a, b = [3] * 1000, [3] * 999 + [8]
    assert ecsim.nmi(a, b, norm=norm) == ecsim.ami(a, b, norm=norm) == 0


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([4, 4, 4], [9, 9, 9]),
        (list("vwxyz"), [4, 3, 2, 1, 0]),
        ([0], [5]),
        ([0, 10**15, 10**15, -7], [0, 1, 1, 2]),
        ([1, "1", 1, "1"], [0, 1, 0, 1]),
    ],
)
def test_equal_partitions_however_degenerate(a, b):
    fixed = {m.name: m.equal for m in applicable(TWO_PARTITIONS) if m.equal is not None}
    assert ecsim.compare(a, b, measures=fixed) == fixed
    assert (fixed["ari"], fixed["vi"], fixed["southwood"]) == (1, 0, math.inf)
    assert {f(a, b, norm=norm) for f in (ecsim.nmi, ecsim.ami) for norm in NORMS} == {1}
    assert ecsim.onmi(a, b, variant="mcdaid") == ecsim.rmi(a, b, normalized=True) == 1


@pytest.mark.parametrize(
    ("table", "value"), [([[10, 1], [1, 0]], 10 / 12), ([[1, 0, 0], [1, 0, 0], [0, 1, 1]], 2 / 4)]
)
def test_the_best_matching_need_not_be_full(table, value):
    a, b = (np.repeat(index, np.ravel(table)) for index in np.indices(np.shape(table)))
    assert ecsim.percentage_matching(a, b) == ecsim.percentage_matching(b, a) == value


def test_noise_is_a_cluster_only_with_a_warning():
    with pytest.warns(UserWarning, match="noise=-1"):
        assert ecsim.ari(np.array(THIRDS), np.array([0, 0, 1, 1, -1, -1])) == 1


@pytest.mark.parametrize(
    ("name", "options", "known"),
    [
        # bcubed 1.5
        ("bcubed_precision", {}, [(P1, "0.72000000"), (C1, "0.8854166667"), (C2, "0.8623809524")]),
        ("bcubed_recall", {}, [(P1, "0.65000000"), (C1, "0.7395833333"), (C2, "0.69000000")]),
        ("bcubed", {}, [(P1, "0.6832116788"), (C1, "0.8059561966"), (C2, "0.7666196319")]),
        # xmeasures
        ("average_f1", {}, [(P1, "0.677083"), (C1, "0.838095"), (C3, "0.761905")]),
        ("average_f1", {"weighted": True}, [(P1, "0.725000"), (C1, "0.842222"), (C3, "0.768707")]),
        # fstar 0.0.2
        ("f_star", {}, [(P1, "0.5858333333"), (C1, "0.7282407407"), (C3, "0.6203571429")]),
        ("f_star", {"outliers": False}, [(C3, "0.6339285714")]),
        ("split_join", {}, [(P1, "5.000"), (P2, "5.000")]),  # igraph
        ("pair_sets_index", {}, [(P1, "0.2760416667"), (P2, "0.12000000")]),  # genieclust
        ("scaled_nmi", {}, [(P1, "0.3896730933"), (P2, "0.6758702356")]),  # by the formula alone
        ("dirichlet_rmi", {}, [(P1, "0.05829"), (P2, "0.38068")]),  # clustering-mi 0.2.2
    ],
)
def test_the_values_that_other_programs_gave(name, options, known):
    for pair, digits in known:
        assert f"{getattr(ecsim, name)(*pair, **options):.{len(digits) - 2}f}" == digits


def test_the_values_that_other_programs_gave_on_dblp(data):
    from benchmarks.covers_input import dblp

    found = ecsim.compare(*dblp()[1:3], measures=["average_f1", "f_star"])
    assert found == near({"average_f1": 0.9511127664, "f_star": 0.9608070882})
