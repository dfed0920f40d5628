"""compare_groups against the definitions, on cohorts with nothing in them, and on bad input."""

import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from inference import trials
from literal import element

import ecsim
from ecsim.inference import groups as module
from ecsim.studies import brain

A, B = [0, 0, 1, 1], [0, 0, 0, 1]


def literal_effects(scores, groups):
    """Over the pairs from different groups, their groups' own mean score less the pair's."""
    pairs = list(combinations(range(len(groups)), 2))
    own = {
        g: np.mean([scores[s, t] for s, t in pairs if groups[s] == groups[t] == g], axis=0)
        for g in set(groups)
    }
    apart = [(s, t) for s, t in pairs if groups[s] != groups[t]]
    return np.mean([(own[groups[s]] + own[groups[t]]) / 2 - scores[s, t] for s, t in apart], axis=0)


def test_effects_and_p_values_equal_a_full_enumeration(rng):
    labels = [trials.noisy(rng, trials.planted(9, 3), 0.4) for _ in range(9)]
    covers = [trials.as_cover(rng, run) for run in labels]
    subjects = [*labels[:5], covers[5], [labels[6], covers[6], labels[6]], labels[7:]]
    plain, overlapping = (
        [element.from_labels(x) for x in labels],
        [element.from_clusters(x, 9) for x in covers],
    )
    runs = [
        *([x] for x in plain[:5]),
        [overlapping[5]],
        [plain[6], overlapping[6], plain[6]],
        plain[7:],
    ]
    scores = np.array(
        [
            [np.mean([element.scores(a, b) for a in s for b in t], axis=0) for t in runs]
            for s in runs
        ]
    )
    groups = np.array([0, 1, 0, 1, 0, 1, 1, 1])
    test = ecsim.compare_groups(subjects, groups, permutations=20_000)
    observed = literal_effects(scores, groups)
    np.testing.assert_allclose(test.elements["effect"], observed, atol=1e-9)
    null = np.array(
        [literal_effects(scores, np.isin(range(8), c)) for c in combinations(range(8), 3)]
    )
    assert test.p_value == pytest.approx(
        (null.mean(axis=1) >= observed.mean() - 1e-9).mean(), abs=0.02
    )
    largest = (null / null.std(axis=0)).max(axis=1)
    exact = [(largest >= size - 1e-9).mean() for size in observed / null.std(axis=0)]
    np.testing.assert_allclose(test.elements["p_value"], exact, atol=0.04)
    three = [0, 0, 1, 1, 1, 2, 2, 2]
    test = ecsim.compare_groups(subjects, three)
    np.testing.assert_allclose(test.elements["effect"], literal_effects(scores, three), atol=1e-9)
    assert np.isnan(test.spread_p_value) and "spread is not tested" in repr(test)


def test_the_trials_and_elements_in_parts_give_the_same_test(rng, monkeypatch):
    cohort = trials.in_blocks(rng, ["aaabb", "aabbb", "ab"])
    quick = trials.quick_test(**cohort, permutations=99, seed=0)
    monkeypatch.setattr(module, "_MOST_EFFECTS", 3000)
    test = pickle.loads(pickle.dumps(ecsim.compare_groups(**cohort, permutations=99)))
    assert (test.p_value, test.spread_p_value) == (quick.p_value, quick.spread_p_value)
    pd.testing.assert_frame_equal(test.elements, quick.elements)


@pytest.mark.parametrize("name", ["4 + 6 + 8 subjects", "2 unbalanced sites as blocks"])
def test_nothing_is_found_where_there_is_nothing(name):
    assert trials.rejections(trials.COHORTS[name], 300).max() <= 0.07


def test_moved_elements_are_not_taken_for_spread():
    differ, spread, _ = trials.rejections(trials.COHORTS["30 of 80 elements moved, 4 + 16"], 200)
    assert differ > 0.95 and spread <= 0.07


def test_a_large_noisy_group_differs_in_spread(rng):
    test = ecsim.compare_groups(**trials.cohort(rng, (5, 15), noise=(0.05, 0.5)))
    assert max(test.p_value, test.spread_p_value) < 0.05 and "group 1 varies most" in repr(test)


def test_moved_elements_are_found_under_their_names(rng):
    cohort, regions = (
        trials.cohort(rng, (15, 15), moved=6, noise=(0.1, 0.1)),
        [f"r{i}" for i in range(80)],
    )
    table = pd.DataFrame(np.transpose(cohort["clusterings"]), regions).add_prefix("s")
    groups = pd.Series(cohort["groups"], table.columns).sample(frac=1, random_state=0)
    test = ecsim.compare_groups(table, groups)
    largest = test.elements.nlargest(6, "effect")
    assert set(largest.index) == {*regions[:3], *regions[-3:]} and largest["p_value"].max() < 0.01
    assert test.p_value == 0.001


def test_dropped_elements_neither_agree_nor_differ():
    subjects = [[0, 0, 1, 1, None, None]] * 5 + [[0, 0, 1, 1, 1, None]] * 5
    test = ecsim.compare_groups(subjects, list("aaaaabbbbb"), missing="drop")
    assert test.p_value == test.spread_p_value == 1
    np.testing.assert_array_equal(test.elements["p_value"], [1] * 5 + [np.nan])


def test_the_brain_study_finds_regions_that_moved_in_every_patient():
    runs, groups = [[A]] * 6 + [[B]] * 6, ["control"] * 6 + ["patient"] * 6
    study = brain.run(
        brain.Cohort.from_clusterings(runs, groups), folds=2, repeats=20, permutations=99
    )
    assert study.regions.p_value.min() == 1 and study.comparison.p_value < 0.05
    direct = ecsim.compare_groups(runs, groups)
    np.testing.assert_allclose(study.comparison.elements["effect"], direct.elements["effect"])
    assert brain.summary(study)["comparison"]["p_value"] == study.comparison.p_value


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        (list("aab"), {}, "groups has 3 labels for 4 subjects"),
        (list("aaaa"), {}, "Two groups are needed"),
        (list("aaab"), {}, "'b' has only one subject"),
        (["a", "a", None, "b"], {}, "Subject 2 has no group"),
        (dict(zip("wxyz", "aabb", strict=True)), {}, "no entry for subject 0"),
        (pd.Series(list("aabb"), [3, 1, 2, 0]), {}, "subjects have no names"),
        (list("aabb"), {"blocks": [1, 2]}, "blocks has 2 labels"),
        (list("aabb"), {"blocks": [1, 1, 2, 2]}, "No block holds subjects of two groups"),
        (list("aabb"), {"permutations": 0}, "permutations must be"),
    ],
)
def test_bad_designs_are_refused(groups, options, message):
    with pytest.raises(ValueError, match=message):
        ecsim.compare_groups([A, A, B, B], groups, **options)


def test_a_design_that_can_show_nothing_is_warned_of():
    with pytest.warns(UserWarning, match="Too few subjects"):
        ecsim.compare_groups([A] * 3 + [B] * 3, list("aaabbb"))


@pytest.mark.heavy
def test_equal_groups_have_the_p_value_of_permanova(rng):
    distance = pytest.importorskip("skbio.stats.distance")
    cohort = trials.cohort(rng, (6, 6, 6), moved=2)
    matrix = distance.DistanceMatrix(np.sqrt(1 - ecsim.similarity_matrix(cohort["clusterings"])))
    theirs = distance.permanova(matrix, cohort["groups"], permutations=9999, seed=0)
    test = ecsim.compare_groups(**cohort, permutations=9999)
    assert test.p_value == pytest.approx(theirs["p-value"], abs=0.02)
    within = np.mean(list(test.within.values()))
    assert 1 + 6 * test.effect / (1 - within) == pytest.approx(theirs["test statistic"])
