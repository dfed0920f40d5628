"""What the shells of Windows pass on, and its default encoding, imitated."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from ecsim.cli.main import COMMANDS, main
from ecsim.cli.options import in_flags
from tools import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder in ("res1", "res2", "old [1]"):
        Path(folder).mkdir()
        for seed, labels in enumerate(["0011", "0011", "0001"]):
            rows = "".join(f"{x},{label}\r\n" for x, label in zip("αβγδ", labels, strict=True))
            Path(folder, f"seed{seed}.csv").write_bytes(f"id,label\r\n{rows}".encode())
    Path("runs.csv").write_text("id,k_1,k_2,j\na,0,1,0\nb,0,1,1\nc,1,0,1\nd,1,0,1\n")

    def run(*arguments, status=0):
        found, (out, err) = main(arguments), capsys.readouterr()
        assert found == status, err
        return err if status else out

    return run


@pytest.mark.parametrize("command", ["stability", "track"])
@pytest.mark.parametrize(
    "pattern", ["res1/seed*.csv", "res1/seed?.csv", "'res1/*.csv'", "res1/seed[0-9].csv"]
)
def test_a_wildcard_is_the_files_that_it_matches(run, command, pattern):
    assert run(command, pattern) == run(command, *(f"res1/seed{k}.csv" for k in range(3)))


def test_a_name_comes_before_a_pattern(run):
    files = [f"old [1]/seed{k}.csv" for k in range(3)]
    assert run("stability", "old [1]/*.csv") == run("stability", *files)
    assert "4 elements" in run("show", files[0])


def test_where_one_file_is_wanted_a_wildcard_must_match_one(run):
    assert json.loads(run("compare", "res1/*0.csv", "res2/*1.csv", "--json"))["element_sim"] == 1
    assert "matches 3 files, not one" in run("show", "res1/*.csv", status=2)
    assert "matches 0 files" in run("stability", "res9/*.csv", status=2)


def test_single_quotes_around_a_pattern_are_the_shells(run):
    expected = run("stability", "runs.csv", "--columns", "k_*")
    assert run("stability", "runs.csv", "--columns", "'k_*'") == expected
    assert run("stability", "runs.csv", "--columns='k_*'") == expected


@pytest.mark.parametrize("command", COMMANDS)
def test_examples_and_advice_use_double_quotes(run, command):
    examples = [line for line in run(command, "--help").splitlines() if "  ecsim " in line]
    assert not [line for line in examples if " '" in line]
    assert in_flags('Pass column="cell type".') == 'Pass --column "cell type".'
    assert in_flags('Pass column="$HOME x".') == "Pass --column '$HOME x'."


def test_no_text_is_read_or_written_in_the_systems_encoding(run):
    commands = [
        ["compare", "res1/seed0.csv", "res1/seed2.csv", "--explain", "--scores", "scores.csv"],
        ["stability", "res1/*.csv", "--report", "report.html"],
        ["track", "res1/*.csv"],
    ]
    code = f"from ecsim.cli.main import main; assert not any(map(main, {commands}))"
    flags = ["-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    done = subprocess.run(
        [sys.executable, *flags, "-c", code],
        env=os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)},
        capture_output=True,
        encoding="cp1252",
    )
    assert done.returncode == 0 and str(ROOT / "ecsim") not in done.stderr, done.stderr
    assert "δ" in Path("scores.csv").read_text("utf-8-sig")


def test_numba_is_held_back_on_intel_macs_alone():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (held,) = (x for x in map(Requirement, declared["dependencies"]) if "<" in str(x.specifier))
    assert held.name == "numba" and "0.62.1" in held.specifier and "0.63" not in held.specifier
    assert held.marker.evaluate({"sys_platform": "darwin", "platform_machine": "x86_64"})
    assert not held.marker.evaluate({"sys_platform": "darwin", "platform_machine": "arm64"})
