"""What holds for every format in the registry. A new format is tried through its `example`."""

import gzip
import json
import warnings

import pytest
from file_samples import assert_sound, mutated

import ecsim
from ecsim.cli.main import main
from ecsim.io.registry import FORMATS

WITH_EXAMPLE = [entry for entry in FORMATS.values() if entry.example]
for_each = pytest.mark.parametrize("entry", WITH_EXAMPLE, ids=lambda entry: entry.name)


def test_every_format_of_one_text_file_has_an_example():
    for entry in FORMATS.values():
        is_binary = any(sign.stage in ("bytes", "folder") for sign in entry.signs)
        assert entry.example or is_binary or entry.name == "hidef", entry.name  # it has two files


def test_every_name_means_one_format_and_is_in_the_help():
    names = [name for entry in FORMATS.values() for name in (entry.name, *entry.aliases)]
    assert len(set(names)) == len(names)
    for function in ecsim.read, ecsim.read_many:
        assert [name for name in names if f'"{name}"' not in function.__doc__] == []
    assert all(f'"{x.name}"' in ecsim.write.__doc__ for x in FORMATS.values() if x.writer)


@for_each
def test_the_example_is_recognised_however_it_is_saved(saved, capsys, entry):
    name, text = entry.example
    expected = ecsim.read(saved("renamed.dat", text), format=entry.name)
    assert_sound(expected)
    told = [] if entry.signs else ["--format", entry.name]
    windows = text.replace("\n", "\r\n")
    for content in text, windows.encode("utf-16"), gzip.compress(windows.encode("utf-8-sig")):
        assert main(["show", str(path := saved(name, content)), "--json", *told]) == 0
        assert json.loads(capsys.readouterr().out)["format"] == entry.name
        assert ecsim.read(path, format=None if entry.signs else entry.name) == expected


@pytest.mark.parametrize("entry", [x for x in WITH_EXAMPLE if x.writer], ids=lambda x: x.name)
def test_what_is_written_comes_back(saved, tmp_path, entry):
    clustering = ecsim.read(saved(*entry.example), format=entry.name)
    for ending in entry.writer.endings:
        ecsim.write(clustering, path := tmp_path / f"written{ending}")
        assert ecsim.read(path) == clustering


@for_each
def test_a_damaged_example_is_sound_or_refused_by_name(saved, tmp_path, rng, entry):
    name, text = entry.example
    for _ in range(30):
        path = saved(name, mutated(text.encode(), rng))
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                assert_sound(ecsim.read(path, format=entry.name))
        except ValueError as error:
            assert str(error).startswith(str(tmp_path)) and "\n" not in str(error)
