"""The laws that every method in the registry obeys."""

import json

import numpy as np
import pytest

import ecsim
from ecsim.cli.main import main
from ecsim.selection.data import Data
from ecsim.selection.methods import METHODS, prepare_method

TRUTH = np.repeat([0, 1, 2], 20)
POINTS = np.random.default_rng(0).normal(12 * np.eye(3)[TRUTH])


@pytest.fixture(params=METHODS)
def name(request):
    return request.param


def prepare(name):
    return prepare_method(name, Data.of(POINTS), None, size=48, threads=1)


def test_its_default_settings_find_three_blobs(name):
    found = ecsim.sweep(POINTS, name, runs=3, n_jobs=1)
    assert ecsim.ari(TRUTH, found.labels()) == 1
    assert prepare(name).title.lower() in " ".join(repr(found).lower().split())


def test_a_run_depends_on_its_seed_alone(name):
    rows, setting = np.arange(5, 53), prepare(name).settings[-1]
    (first, kept), (again, _) = (prepare(name).cluster(rows, setting, 7) for _ in "ab")
    assert ecsim.ari(first, again) == 1 and set(kept) <= set(rows)


def test_the_command_resumes_what_the_function_began(name, tmp_path, capsys):
    settings, out = prepare(name).settings[:2], tmp_path / "out"
    found = ecsim.sweep(POINTS, name, settings, runs=3, out=out, n_jobs=1)
    np.save(file := tmp_path / "points.npy", POINTS)
    flags = ["--method", name, "--settings", *settings, "--runs", 3, "--jobs", 1, "--out", out]
    assert main(list(map(str, ["sweep", file, *flags, "--json"]))) == 0
    assert json.loads(capsys.readouterr().out)["best"] == found.best
    assert len(list(out.glob("runs/*"))) == 3 * len(settings)


def test_it_is_listed_in_the_help_and_the_messages(name):
    assert f'"{name}" {METHODS[name].about}' in " ".join(ecsim.sweep.__doc__.split())
    with pytest.raises(ValueError, match=f'must be .*"{name}"'):
        ecsim.sweep(POINTS, "no such method")
