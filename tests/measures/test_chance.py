"""The three models of chance against enumeration and against exact integer formulas."""

import functools
import math

import numpy as np
import pytest
from literal import measures as literal
from numpy.testing import assert_allclose

import ecsim
from ecsim import correct_for_chance
from ecsim.clustering.size_laws import any_partition_sizes, fixed_number_sizes, observed_sizes
from ecsim.engine.expected_mi import expected_mi

MODELS = pytest.mark.parametrize("model", ["perm", "num", "all"])
SIDES = pytest.mark.parametrize("one_sided", [False, True])
A, B = [{0, 1, 2}, {3, 4}], [{0}, {1, 2}, {3, 4}]


def rand(a, b):
    both, *_, neither = counts = literal.pair_counts(a, b)
    return (both + neither) / sum(counts) if sum(counts) else 1


@functools.cache
def stirling_rows(n):
    """S(m, k), the number of partitions of m elements into k clusters, for m up to n."""
    rows = [[1]]
    for _ in range(n):
        last = [0, *rows[-1], 0]
        rows.append([last[k] + k * last[k + 1] for k in range(len(last) - 1)])
    return rows


@MODELS
@SIDES
@pytest.mark.parametrize(
    ("a", "b"),
    [(A, B), ([{0, 1, 2, 3}], [{0, 1, 2}, {3}]), ([{0, 1}, {2}], [{0}, {1}, {2}]), ([{0}], [{0}])],
)
def test_exact_means_equal_enumeration(a, b, model, one_sided):
    for name, measure in (("rand", rand), ("mi", literal.mi)):
        found = correct_for_chance(a, b, measure=name, model=model, one_sided=one_sided)
        expected = literal.expected(measure, a, b, model, one_sided)
        assert found.expected == pytest.approx(expected, abs=1e-12)
        assert found.standard_error == 0 and found.adjusted <= 1


@pytest.mark.parametrize("k", [2, 3, 17, 150, 298, 299, None])
def test_size_laws_equal_the_integer_formulas(k):
    n, rows = 300, stirling_rows(300)
    if k is None:
        law, whole, rest = any_partition_sizes(n), sum(rows[n]), [sum(row) for row in rows]
    else:
        law, whole = fixed_number_sizes(n, k), rows[n][k]
        rest = [row[k - 1] if k <= len(row) else 0 for row in rows]
    often = np.bincount(law.sizes, law.often, minlength=n + 1)[1:]
    exact = [math.comb(n, s) * rest[n - s] / whole for s in range(1, n + 1)]
    assert_allclose(often, exact, rtol=1e-10, atol=1e-12)


@SIDES
@pytest.mark.parametrize(("k_a", "k_b"), [(3, 4), (3, 200), (200, 3), (1, 5)])
def test_the_short_way_for_large_clusters(rng, k_a, k_b, one_sided):
    a, b = (rng.permutation(600) % k for k in (k_a, k_b))
    law = observed_sizes(np.bincount(a)) if one_sided else fixed_number_sizes(600, k_a)
    found = correct_for_chance(a, b, measure="mi", model="num", one_sided=one_sided).expected
    assert found == pytest.approx(expected_mi(600, *law, *fixed_number_sizes(600, k_b)), abs=1e-12)


@MODELS
@SIDES
def test_a_sampled_mean_is_within_its_error(model, one_sided):
    options = {"measure": "purity", "model": model, "one_sided": one_sided, "samples": 300}
    found = correct_for_chance(A, B, **options)
    exact = literal.expected(literal.purity, A, B, model, one_sided)
    assert abs(found.expected - exact) < 4 * found.standard_error < 0.05


def test_the_standard_error_is_the_spread_between_seeds():
    runs = [correct_for_chance(A, B, measure="vi", samples=15, seed=seed) for seed in range(60)]
    spread, error = np.std([r.expected for r in runs]), np.mean([r.standard_error for r in runs])
    assert spread == pytest.approx(error, rel=0.3)
    assert runs[0] == correct_for_chance(A, B, measure="vi", samples=15, seed=0)


def test_the_familiar_corrections_are_special_cases(rng):
    a, b = rng.integers(4, size=50), rng.integers(7, size=50)
    cases = [("rand", {}, ecsim.ari(a, b)), ("element_sim", {}, ecsim.adjusted_element_sim(a, b))]
    cases += [("mi", {"norm": n, "base": 2}, ecsim.ami(a, b, norm=n)) for n in ("min", "max")]
    for name, options, value in cases:
        adjusted = correct_for_chance(a, b, measure=name, **options).adjusted
        assert adjusted == pytest.approx(value, abs=1e-12)


@MODELS
@pytest.mark.parametrize("labels", [[0], [0, 0, 0], [0, 1, 2], [0, 0, 1, 1]])
def test_equal_partitions_are_adjusted_to_one(labels, model):
    for name in ("rand", "vi", "jaccard"):
        assert (
            correct_for_chance(labels, labels, measure=name, model=model, samples=9).adjusted == 1
        )
    assert correct_for_chance(labels, labels, model=model).adjusted == 1


def test_covers_are_shuffled():
    a, b = (ecsim.generate.random_cover(60, 4, seed=seed) for seed in (0, 1))
    omega = correct_for_chance(a, b, measure="omega")
    assert abs(omega.expected) < 4 * omega.standard_error  # Omega is adjusted already
    assert correct_for_chance(a, b, measure="overlap_quality", samples=5).adjusted is None
    labels = np.arange(60) % 3
    assert correct_for_chance(a, labels, measure="onmi", model="num", one_sided=True).expected > 0


@pytest.mark.parametrize(
    ("a", "options", "message"),
    [
        (A, {"model": "perm1"}, "model must be one of"),
        (A, {"samples": 1}, "samples must be"),
        (A, {"measure": "luck"}, "no measure"),
        (A, {"measure": "mi", "norm": "sum"}, "norm must be one of"),
        (B, {"measure": "southwood"}, "not finite"),
        ([*A, {2, 3}], {"measure": "omega", "model": "num"}, "draws partitions"),
        ([*A, {2, 3}], {}, "rand is not defined for a cover"),
    ],
)
def test_what_cannot_be_corrected(a, options, message):
    with pytest.raises(ValueError, match=message):
        correct_for_chance(a, B, **options)
