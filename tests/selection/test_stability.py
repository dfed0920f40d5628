"""The stability table's columns and methods, against plain loops."""

import base64
import pickle
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from copies import noisy_copies, with_gaps, with_singletons
from kinds import KINDS
from literal import ensemble as literal
from scipy import stats

import ecsim
from ecsim.engine.runs import packing

STORED = (
    "gASVjgEAAAAAAACMFGVjc2ltLmVuc2VtYmxlLnRhYmxllIwOU3RhYmlsaXR5VGFibGWUk5QpgZR9lCiMBHJvd3OUXZR9"
    "lCiMBWdyb3VwlEsBjARydW5zlEsCjAhkaXN0aW5jdJRLAowIY2x1c3RlcnOUSwKMBmZld2VzdJRLAowEbW9zdJRLAowE"
    "bWVhbpRHP+AAAAAAAACMA3EwNZRHP+AAAAAAAACMA3EyNZRHP+AAAAAAAACMA3E1MJRHP+AAAAAAAACMCWNvbW1vbmVz"
    "dJRHP+AAAAAAAACMB2NlbnRyYWyUSwB1YYwGc2NvcmVzlH2USwGMFm51bXB5Ll9jb3JlLm11bHRpYXJyYXmUjAxfcmVj"
    "b25zdHJ1Y3SUk5SMBW51bXB5lIwHbmRhcnJheZSTlEsAhZRDAWKUh5RSlChLAUsDhZRoGYwFZHR5cGWUk5SMAmY4lImI"
    "h5RSlChLA4wBPJROTk5K/////0r/////SwB0lGKJQxgAAAAAAADgPwAAAAAAAOA/AAAAAAAA4D+UdJRic3ViLg=="
)


@pytest.fixture
def runs(rng):
    return noisy_copies(rng, np.arange(60) % 4, 7, 0.2)


def test_the_interval_is_the_jackknife_and_the_coefficient_is_scices(runs):
    row = ecsim.stability({0: runs}, weights={0: [2, 1, 1, 1, 1, 1, 1]})[0]
    listed = [runs[0], *runs]
    matrix = np.array([[literal.label_scores(a, b).mean() for a in listed] for b in listed])
    without = [
        np.mean([matrix[p] for p in combinations(range(8), 2) if t not in p]) for t in range(8)
    ]
    margin = stats.t.ppf(0.975, 7) * np.sqrt(7 * np.var(without))
    assert [row["low"], row["high"]] == pytest.approx([row["mean"] - margin, row["mean"] + margin])
    assert row["inconsistency"] == pytest.approx(1 / matrix.mean())


def test_chance_is_the_mean_over_all_shuffles():
    runs = [[0, 0, 0, 1, 2], [0, 0, 1, 1, 1], [0, 0, 1, 1, 1], [0, 1, 2, 3, 3]]
    shuffled = [
        literal.label_scores(np.array(a), np.array(b)[list(order)]).mean()
        for a, b in combinations(runs, 2)
        for order in permutations(range(5))
    ]
    assert ecsim.stability({0: runs})[0]["chance"] == pytest.approx(np.mean(shuffled))


def test_chance_and_counts_on_subsamples(rng, runs):
    runs = with_gaps(rng, with_singletons(rng, runs, 0.05), 0.3)
    row, pairs = ecsim.stability({0: runs}, missing="drop")[0], list(combinations(runs, 2))
    levels = [ecsim.expected_element_sim(a, b, missing="drop") for a, b in pairs]
    assert row["chance"] == pytest.approx(np.mean(levels))
    assert row["compared"] == round(np.mean([np.isfinite(a + b).sum() for a, b in pairs]))
    for missing in "drop", "singleton":
        row = ecsim.stability({0: runs}, missing=missing)[0]
        assert row["most"] == max(len(set(run[np.isfinite(run)])) for run in runs)


@pytest.mark.parametrize("missing", ["drop", "singleton"])
def test_stand_ins_are_no_clusters_in_the_labels(missing):
    runs = [[None, 0, 0, 1, 1, 1, None], [0, 0, 0, None, 1, 1, None], [0, 0, None, 1, 1, 1, None]]
    table = ecsim.stability({0: runs}, missing=missing)
    for each in table, table.by_cluster_count():
        assert each.labels().cat.codes.tolist() == [1, 1, 1, 0, 0, 0, -1]
        assert each.rows[0]["clusters"] == 2 and each.rows[0]["mean"] == table[0]["mean"]


def test_chance_of_any_kinds_and_without_it(rng):
    runs = [kind(rng, 12)[0] for kind in KINDS[::2]]
    levels = [ecsim.explain(a, b).chance.expected for a, b in combinations(runs, 2)]
    assert ecsim.stability({0: runs})[0]["chance"] == pytest.approx(np.mean(levels))
    bare = ecsim.stability({0: runs, 1: runs}, chance=False)
    assert "chance" not in f"{bare.rows}{bare}{bare._repr_html_()}"


def test_a_small_cluster_that_half_the_runs_merge_is_shown():
    apart = np.repeat(range(5), [2000, 2000, 2000, 2000, 40])
    for runs in [apart, apart % 4] * 10, [apart % 4, apart] * 10:
        table = ecsim.stability({0: runs})
        small = table.cluster_table().iloc[-1]
        assert round(table[0]["worst"], 2) == 0.48 == round(small["consistency"], 2)
        assert small[["size", "stable", "confused_with", "confusion"]].tolist() == [
            40,
            False,
            "0",
            0.5,
        ]


def test_confusion_is_the_mean_over_members_and_runs(runs):
    table = ecsim.stability({0: runs})
    labels, together = table.labels().to_numpy(), (runs[:, :, None] == runs[:, None]).mean(axis=0)
    for name, row in table.cluster_table().iterrows():
        means = {x: together[labels == name][:, labels == x].mean() for x in set(labels) - {name}}
        assert row["confusion"] == pytest.approx(max(means.values()))
        assert row["confusion"] == pytest.approx(means[row["confused_with"]])
        assert row["consistency"] == pytest.approx(table.scores[0][labels == name].mean())


def test_groups_in_other_orders_are_matched_by_name(runs):
    first = pd.DataFrame(runs.T, [f"e{i}" for i in range(60)])
    with pytest.warns(UserWarning, match="scores_frame"):
        table = ecsim.stability({1: first, 2: first[::-1], 3: first[10:]})
    scores = table.scores_frame()
    assert scores.index.equals(first.index) and np.allclose(scores[1], scores[2])
    assert scores[3].isna().tolist() == [True] * 10 + [False] * 50
    assert table.labels(1).equals(table.labels(2))
    with pytest.raises(ValueError, match="cannot be matched"):
        ecsim.stability({1: runs, 2: runs[:, 10:]}).scores_frame()


def test_names_carry_over_and_are_not_reused():
    steps = {1: "aaaaaabbbb", 2: "ccccaabbbb", 3: "bbbbddaaac"}
    table = ecsim.stability({s: [list(run)] * 2 for s, run in reversed(steps.items())})
    assert table.best == 3
    assert ["".join(table.labels(s)) for s in steps] == ["0000001111", "0000221111", "0000221113"]


def test_regrouping_keeps_every_run_and_weight():
    two, other, three, four = [0, 0, 1, 1], [0, 1, 1, 1], [0, 0, 1, 2], [0, 1, 2, 3]
    table = ecsim.stability({0.5: [two, three], 1: [other, four]}, weights={0.5: [1, 3]})
    by_count = table.by_cluster_count()
    assert [(row["group"], row["runs"]) for row in by_count] == [(2, 2), (3, 3)]
    assert by_count[2]["mean"] == pytest.approx(ecsim.element_sim(two, other))


def test_one_cluster_and_all_singletons_are_never_the_answer():
    assert ecsim.stability({1: [[0] * 9] * 3, 9: [range(9)] * 3}).best is None


@pytest.mark.parametrize(
    ("pattern", "names", "groups"),
    [
        ("leiden_{r}_s*", ["leiden_10_s", "leiden_2_s", "leiden_0.5_s", "other"], [0.5, 2, 10]),
        ("*_{r}_?", ["rna_snn_1e-2_", "rna_snn_0.10_"], [0.01, 0.1]),
        ("(a)[{m}].{k}-*", ["(a)[ward].3-", "(a)[mean].2-"], [("ward", 3), ("mean", 2)]),
    ],
)
def test_patterns(pattern, names, groups):
    table = pd.DataFrame({f"{name}{seed}": [0, 0, 1] for name in names for seed in "01"})
    found = ecsim.stability(table.assign(depth=[0.1, 0.2, 0.3]), pattern=pattern)
    assert [(row["group"], row["runs"]) for row in found] == [(group, 2) for group in groups]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("k*", "braces"),
        ("k{k}*", "no telling"),
        ("x{k}", "'k1'"),
        (None, "pattern="),
    ],
)
def test_bad_patterns(pattern, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ecsim.stability(pd.DataFrame({"k1": [0, 0], "k2": [0, 1]}), pattern=pattern)


def test_settings_are_printed_and_found_as_people_write_them(runs):
    table = ecsim.stability({0.1 + 0.2: runs, 1: runs})
    assert "0.3000" not in repr(table) + table._repr_html_() and table[0.3] is table.rows[0]
    with pytest.raises(KeyError, match="no group 7"):
        table.labels(7)


def test_a_table_that_version_0_1_stored_opens():
    table = pickle.loads(base64.b64decode(STORED))
    assert isinstance(table, ecsim.StabilityTable) and "0.500" in repr(table)
    assert table.to_pandas()["mean"].tolist() == [0.5] and len(table.scores[1]) == 3


def test_a_sweep_packs_each_run_once(monkeypatch):
    calls, number = [], packing._canonical_numbers
    monkeypatch.setattr(packing, "_canonical_numbers", lambda *x: calls.append(x) or number(*x))
    points = np.arange(60.0).reshape(30, 2)
    ecsim.sweep(points, lambda x, k, seed: x[:, 0] // 2 % k, [2, 3], runs=4, n_jobs=1)
    assert len(calls) == 2 * 4
