"""The chance level that is printed beside a similarity, against shuffling for real."""

import itertools
import json
import pickle

import numpy as np
import pytest
from kinds import KINDS, cover, dendrogram, partition, soft
from literal import element as literal

import ecsim
from ecsim import Clustering, generate
from ecsim.cli.main import main


def mean_of_all_shuffles(first, second):
    p, q = literal.affinity(first), literal.affinity(second)
    orders = map(list, itertools.permutations(range(len(p))))
    gaps = [np.abs(p - q[order][:, order]).sum(axis=1).mean() for order in orders]
    return 1 - np.mean(gaps) / (2 * 0.9)


@pytest.mark.parametrize("kind", KINDS)
def test_small_input_gets_the_mean_of_all_shuffles(rng, kind):
    for other in (partition, cover, dendrogram, kind):
        (a, dense_a), (b, dense_b) = kind(rng, 5), other(rng, 5)
        chance = ecsim.explain(a, b, r=(2, -1)).chance
        assert chance.expected == pytest.approx(mean_of_all_shuffles(dense_a(2), dense_b(-1)))
        assert not chance.sampled and "sampled" not in " ".join(chance.remarks)


@pytest.mark.parametrize("kind", KINDS)
def test_larger_input_gets_two_decimals(rng, kind):
    for other in (partition, soft, kind):
        a, b = kind(rng, 400)[0], other(rng, 400)[0]
        report = ecsim.explain(a, b)
        expected = ecsim.expected_element_sim(a, b, samples=10)
        assert report.chance.expected == pytest.approx(expected, abs=0.01)
        assert ("sampled" in str(report)) == bool(report.chance.sampled)


def test_few_classes_need_no_sample_and_no_shuffle():
    overlapping = generate.random_cover(20_000, 4, seed=0)
    chance = ecsim.explain(overlapping, overlapping).chance
    expected = ecsim.expected_element_sim(overlapping, overlapping, samples=4)
    assert (chance.sampled, chance.adjusted, chance.is_close) == (0, 1, False)
    assert chance.expected == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("clusters", [[{0}, {0}], [{0, 1}, {0, 1}], [{0}, {0}, {1}]])
def test_a_similarity_of_one_that_every_shuffle_has_is_close_to_chance(clusters):
    chance = ecsim.explain(clusters, clusters).chance
    assert (chance.similarity, chance.expected, chance.is_close) == (1, 1, True)


@pytest.fixture
def topics(rng):
    """A topic model, a noisy copy, and a copy with its rows shuffled."""
    weights = rng.dirichlet(np.full(10, 0.3), 600)
    copies = weights, weights * rng.lognormal(0, 0.2, weights.shape), rng.permutation(weights)
    return list(map(Clustering.from_matrix, copies))


def test_unrelated_topic_models_are_said_to_be_at_chance_and_the_advice_helps(topics):
    model, related, unrelated = topics
    report = ecsim.explain(model, unrelated)
    assert report.similarity > 0.8 and abs(report.chance.adjusted) < 0.03
    for text in (str(report), report._repr_html_()):
        assert f"chance level about {report.chance.expected:.3f}, adjusted" in text
        assert "close to its chance level" in text and "alpha=0.3" in text and "sampled" in text
    assert "close to" not in str(ecsim.explain(model, related))
    gaps = [
        ecsim.element_sim(model, related, alpha=x) - ecsim.element_sim(model, unrelated, alpha=x)
        for x in (0.9, 0.3)
    ]
    assert gaps[1] > 2 * gaps[0]
    assert "alpha" not in str(ecsim.explain(model, unrelated, alpha=0.3))


def test_partitions_get_no_advice_on_alpha_which_does_nothing_for_them():
    text = str(ecsim.explain([0, 0, 1, 1], [0, 1, 0, 1]))
    assert "0.500 (chance level 0.667, adjusted -0.500)" in text
    assert "below its chance level" in text and "alpha" not in text


def test_it_can_be_switched_off_and_survives_a_pickle(topics, monkeypatch):
    report = ecsim.explain(*topics[:2])
    assert str(pickle.loads(pickle.dumps(report))) == str(report)
    monkeypatch.delattr("ecsim.measures.element.baseline.chance_level")
    plain = ecsim.explain(*topics[:2], chance=False)
    assert plain.chance is None and "chance" not in str(plain) + plain._repr_html_()


def test_dropped_elements_are_not_shuffled():
    report = ecsim.explain([0, 0, 0, 1, 1, 1, None], [0, 0, 1, 1, 2, 2, 2], missing="drop")
    assert report.chance.expected == pytest.approx(7 / 15)
    assert "Compared on 6 elements, with 1 left out" in str(report)


@pytest.mark.parametrize(
    "flags",
    [[], ["--explain"], ["--estimate"], ["--seed", "3"], ["--missing", "drop"], ["--alpha", "0.7"]],
)
def test_the_command_line_prints_it_for_a_person_only(topics, flags, tmp_path, capsys):
    files = [str(tmp_path / name) for name in ("a.json", "b.json")]
    for clustering, file in zip(topics[::2], files, strict=True):
        ecsim.write(clustering, file)

    def printed(*more):
        assert main(["compare", *files, *more]) == 0
        return capsys.readouterr().out

    text = printed(*flags)
    [line] = [x for x in text.splitlines() if x.startswith("element_sim")]
    alpha = 0.7 if "--alpha" in flags else 0.9
    expected = ecsim.expected_element_sim(*topics[::2], alpha=alpha, samples=3)
    assert float(line.partition("chance level about ")[2][:5]) == pytest.approx(expected, abs=0.01)
    assert text.count("close to its chance level") == text.count("--alpha 0.3") == 1
    assert "sampled" in text
    if "--seed" not in flags:
        assert "chance" not in printed(*flags, "--no-chance").replace(str(tmp_path), "")
        assert json.loads(printed(*flags, "--json")).keys() <= {
            *("element_sim", "explanation", "low", "high", "confidence", "samples")
        }
