"""Saved work is reused after an interruption, and never for other data or settings."""

import functools
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest

from ecsim.studies import brain
from ecsim.studies.brain import subjects


@pytest.fixture
def saves(monkeypatch):
    """The kind of each piece of work that gets computed and saved."""
    kinds, save = [], subjects._save

    def recording(result, paths):
        kinds.append(paths[0].parent.parent.name)
        save(result, paths)

    monkeypatch.setattr(subjects, "_save", recording)
    return kinds


def test_an_interrupted_study_resumes(tiny_study, tmp_path, saves, monkeypatch):
    save = subjects._save

    def interrupted(result, paths):
        if len(saves) == 4:
            raise KeyboardInterrupt
        save(result, paths)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(subjects, "_save", interrupted)
        tiny_study(checkpoints=tmp_path, density=0.4)
    resumed, fresh = tiny_study(checkpoints=tmp_path, density=0.4), tiny_study(density=0.4)
    assert len(saves) == 6
    assert resumed.clusterings == fresh.clusterings
    for name, matrix in fresh.similarity.items():
        np.testing.assert_allclose(resumed.similarity[name], matrix)


def test_only_what_a_change_touches_is_computed_again(tiny_study, tmp_path, saves):
    simulated = brain.simulate_cohort(controls=3, patients=3, regions=12)
    series = np.array(simulated.data)

    def computed(tr=2.5, **options):
        saves.clear()
        cohort = brain.Cohort.from_timeseries(series, simulated.groups, tr=tr)
        tiny_study(cohort, checkpoints=tmp_path, **{"density": 0.3, "runs": 1} | options)
        return saves.count("coherence"), saves.count("clusterings")

    assert computed() == (6, 6)
    assert computed(r=2, repeats=2, n_jobs=2) == (0, 0)
    method = functools.partial(brain.link_communities, resolutions=[1])
    for change in ({"density": 0.4}, {"seed": 1}, {"runs": 2}, {"method": method}):
        assert computed(**change) == (0, 6)
    assert computed(tr=2) == computed(band=(0.02, 0.1)) == (6, 6)
    series[2, 100, 5] += 1e-6
    assert computed() == (1, 1)


def test_damaged_checkpoints_are_replaced(tiny_study, tmp_path, saves):
    first = tiny_study(checkpoints=tmp_path)
    cut, gone, *_ = sorted(tmp_path.glob("clusterings/*/2-of-2.json"))
    cut.write_text(cut.read_text()[:40])
    gone.unlink()
    assert tiny_study(checkpoints=tmp_path).clusterings == first.clusterings
    assert len(saves) == 6 + 2


def test_a_method_that_cannot_be_fingerprinted_is_not_saved(tiny_study, tmp_path, saves):
    lock = threading.Lock()

    def method(network, seed):
        with lock:
            return brain.link_communities(network, seed=seed)

    with pytest.warns(UserWarning, match="clusterings are not saved"):
        tiny_study(checkpoints=tmp_path, method=method)
    assert not saves


def test_checkpoints_of_the_first_release_are_read_in_place(tiny_study, tmp_path, saves):
    """ecsim 0.1.0 wrote them, for the same call."""
    with zipfile.ZipFile(Path(__file__).with_name("checkpoints_0.1.0.zip")) as archive:
        archive.extractall(tmp_path)
    series = np.arange(6 * 128 * 8).reshape(6, 128, 8) ** 3 % 1009.0
    cohort = brain.Cohort.from_timeseries(series, list("aaabbb"), tr=2.5)
    tiny_study(cohort, checkpoints=tmp_path, density=0.9, runs=1)
    assert not saves
