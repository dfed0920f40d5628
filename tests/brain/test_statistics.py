"""The classifier and the test of regions, on made-up similarities."""

from itertools import combinations

import numpy as np
import pytest
from literal.brain import nested_knn_fold, region_difference
from sklearn.metrics import accuracy_score, balanced_accuracy_score

from ecsim.studies.brain import compare_regions, nested_knn
from ecsim.studies.brain.statistics import deal, neighbours, predict


def clouds(rng, sizes, gap):
    codes = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    points = rng.normal(size=(len(codes), 3)) + gap * codes[:, None]
    return np.exp(-np.linalg.norm(points[:, None] - points, axis=2) / 4), codes


@pytest.mark.kernels
@pytest.mark.parametrize(
    ("sizes", "folds", "max_k", "twins"), [((29, 19), 10, 15, False), ((9, 8, 6), 3, 6, True)]
)
def test_k_and_predictions_equal_scikit_learn(rng, sizes, folds, max_k, twins):
    similarity, codes = clouds(rng, sizes, 0.7)
    if twins:  # pairs of one group at distance 0
        copy_of = np.arange(len(codes))
        for group in range(len(sizes)):
            first, second = np.flatnonzero(codes == group)[:2]
            copy_of[second] = first
        similarity = similarity[np.ix_(copy_of, copy_of)]
    inner = deal(codes, folds, 1, rng)
    predicted, chosen = predict(*neighbours(similarity), codes, inner, len(sizes), max_k)
    for outer in (0, 1, folds - 1):
        k, expected = nested_knn_fold(1 - similarity, codes, inner[0, outer], max_k)
        assert chosen[0, outer] == k
        np.testing.assert_array_equal(predicted[0, inner[0, outer] < 0], expected)


def test_no_test_subject_influences_k(rng):
    similarity, codes = clouds(rng, (29, 19), 0.7)
    inner = deal(codes, 10, 5, rng)
    chosen = predict(*neighbours(similarity), codes, inner, 2, 15)[1]
    assert len(np.unique(chosen)) > 5  # k is sensitive to the data that it may see
    for repeat, outer in np.ndindex(5, 10):
        aside = inner[repeat, outer] < 0
        scrambled = np.where(aside | aside[:, None], rng.random((48, 48)), similarity)
        flipped = np.where(aside, 1 - codes, codes)
        again = predict(*neighbours(scrambled), flipped, inner, 2, 15)[1]
        assert again[repeat, outer] == chosen[repeat, outer]


def test_outer_and_inner_folds_are_stratified(rng):
    codes = rng.permutation(np.repeat([0, 1], [29, 19]))
    inner = deal(codes, 10, 20, rng)
    assert ((inner < 0).sum(axis=1) == 1).all()
    for members in (codes == 0, codes == 1, codes >= 0):
        assert np.ptp((inner[..., members] < 0).sum(axis=2)) <= 1
        counts = (inner[..., members, None] == np.arange(10)).sum(axis=2)
        assert np.ptp(counts, axis=2).max() <= 1


def test_the_reported_rates_are_those_of_the_predictions(rng):
    similarity, codes = clouds(rng, (29, 19), 1)
    groups = np.array(["well", "ill"])[codes]
    found = nested_knn(similarity, groups, repeats=3, permutations=19)
    for repeat, predicted in enumerate(found.predicted):
        assert found.accuracy[repeat] == pytest.approx(accuracy_score(groups, predicted))
        balanced = balanced_accuracy_score(groups, predicted)
        assert found.balanced_accuracy[repeat] == pytest.approx(balanced)
    assert found.majority_rate == 29 / 48
    assert found.p_value == 1 / 20
    again = nested_knn(similarity, groups, repeats=3, permutations=19)
    np.testing.assert_array_equal(again.shuffled_accuracy, found.shuffled_accuracy)


@pytest.mark.kernels
@pytest.mark.parametrize(("sizes", "folds", "voters"), [((2, 2), 2, 1), ((4, 3), 3, 2)])
def test_k_never_exceeds_the_voters(rng, sizes, folds, voters):
    found = nested_knn(*clouds(rng, sizes, 0), folds=folds, repeats=20, permutations=1)
    assert found.k.max() <= voters


def test_p_values_are_uniform_when_groups_do_not_differ(rng):
    options = {"repeats": 2, "permutations": 19, "seed": rng}
    p = np.array([nested_knn(*clouds(rng, (14, 10), 0), **options).p_value for _ in range(100)])
    assert (p <= 0.1).mean() < 0.18
    assert 0.45 < p.mean() < 0.62


@pytest.mark.parametrize(
    ("similarity", "groups", "options", "message"),
    [
        (np.eye(4), list("aabb"), {}, r"'a' has only 2 subjects \(0, 1\), too few for 10 folds"),
        (np.eye(4), list("aaaa"), {"folds": 2}, "Two groups are needed"),
        (np.eye(4), [0, 0, np.nan, 1], {"folds": 2}, "Subject 2 has no group"),
        (np.eye(5), list("aabb"), {"folds": 2}, "4 by 4"),
        (1 - np.eye(4), list("aabb"), {"folds": 2}, "For distances"),
        (np.full((4, 4), np.nan), list("aabb"), {"folds": 2}, "finite"),
        (np.eye(4), list("aabb"), {"folds": 1}, "folds must be"),
        (np.eye(4), list("aabb"), {"folds": 2, "repeats": 0}, "repeats must be"),
    ],
)
def test_bad_input_to_the_classifier_is_refused(similarity, groups, options, message):
    with pytest.raises(ValueError, match=message):
        nested_knn(similarity, groups, **options)


def subject_effects(rng, subjects, regions):
    """Scores in which pairs that share a subject are strongly dependent."""
    typical = rng.uniform(0.3, 1, size=(subjects, regions)) * rng.uniform(0.1, 1, size=regions)
    return typical[:, None] * typical


def test_region_p_values_equal_a_full_enumeration(rng):
    scores, groups = subject_effects(rng, 8, 5), np.array(list("abbabbab"))
    found = compare_regions(scores, groups, permutations=20_000)
    observed = region_difference(scores, groups == "a")
    np.testing.assert_allclose(found.difference, observed)
    null = np.array(
        [region_difference(scores, np.isin(range(8), c)) for c in combinations(range(8), 3)]
    )
    largest = abs(null / null.std(axis=0)).max(axis=1)
    exact = [(largest >= size - 1e-9).mean() for size in abs(observed / null.std(axis=0))]
    np.testing.assert_allclose(found.p_value, exact, atol=0.03)


def test_the_family_wise_error_is_controlled(rng):
    groups = np.repeat([0, 1], [12, 8])
    tests = (
        compare_regions(subject_effects(rng, 20, 60), groups, permutations=99, seed=rng)
        for _ in range(300)
    )
    assert 0.015 < np.mean([test.p_value.min() <= 0.05 for test in tests]) < 0.085


def test_a_region_that_everyone_agrees_on_is_not_significant(rng):
    scores = subject_effects(rng, 20, 3)
    scores[..., 0] = 1
    assert compare_regions(scores, np.repeat([0, 1], [13, 7])).p_value[0] == 1
