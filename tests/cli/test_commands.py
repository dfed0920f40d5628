"""`ecsim compare` and `ecsim stability`, as they are typed."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecsim
from ecsim.cli.main import main

FILES = {
    "a.csv": "id,label\np,0\nq,0\nr,0\ns,1\nt,1\n=u,1\n",
    "b.tsv": "id\tlabel\n=u\t2\nt\t2\ns\t1\nr\t1\nq\t0\np\t0\n",
    "fewer.csv": "id,label\np,0\nq,0\nr,NA\ns,-1\n",
    "x.txt": "0 1 2\n2 3 4 5\n",
    "y.txt": "0 1 2 3\n3 4 5\n",
    "pairs.txt": "1 2\n3 4\n",
    "z1.nwk": "((0:1,1:1):3,(2:2,3:2):2);",
    "z2.txt": "0 1 1 2\n2 4 2 3\n3 5 4 4\n",
    "tied.nwk": "(((0:1,1:1):0,2:1):3,3:4);",
    "star.nwk": "((0:1,1:1,2:1):3,3:4);",
    "runs.csv": "id,k_1,k_2,j_1,j_2,truth\na,0,1,0,0,x\nb,0,1,0,0,x\nc,1,0,0,0,y\nd,1,0,1,1,y\n",
    "seed=1.csv": "id,label\np,0\nq",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command among the files; give its output (parsed, if JSON) and its messages."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(command, status=0):
        found = main(shlex.split(command))
        out, err = capsys.readouterr()
        assert found == status, err
        return json.loads(out) if "--json" in command and not status else out, err

    return run


def test_several_numbers_in_one_noise_flag(run):
    together = run("compare a.csv b.tsv --noise=0,2 --json")[0]
    assert together == run("compare a.csv b.tsv --noise 0 --noise 2 --json")[0]
    assert together != run("compare a.csv b.tsv --json")[0]


def test_version_and_help(run):
    assert run("--version")[0] == f"ecsim {ecsim.__version__}\n"
    assert all(name in run("--help")[0] for name in ("demo", "compare", "stability", "study"))
    for name in ("compare", "stability"):
        examples = run(f"{name} --help")[0].partition("examples:\n")[2].splitlines()
        assert len(examples) > 2
        for example in examples:  # they get as far as looking for their files
            Path("runs.csv").unlink(missing_ok=True)
            assert "No such file" in run(example.replace("ecsim", "", 1), 2)[1]


@pytest.mark.parametrize("files", ["a.csv b.tsv", "x.txt y.txt", "z1.nwk z2.txt", "a.csv a.csv"])
def test_json_is_what_the_library_gives(run, files):
    expected = ecsim.compare(*map(ecsim.read, files.split()))
    expected = {name: value if np.isfinite(value) else None for name, value in expected.items()}
    assert run(f"compare {files} --json") == (expected, "")


def test_table_and_scores(run):
    out, err = run("compare a.csv b.tsv --measure element_sim ari --scores s.csv")
    assert "partition, 6 elements, 3 clusters" in out and not err
    assert out.splitlines()[-2:] == [
        "element_sim   0.555556  (chance level 0.467, adjusted 0.167)",
        "ari           0.242424",
    ]
    scores = pd.read_csv("s.csv")
    assert scores["id"].tolist() == [*"pqrst", "'=u"]
    np.testing.assert_allclose(scores["score"], np.array([2, 2, 1, 1, 2, 2]) / 3)


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ("z1.nwk z2.txt", 0.8925292816),
        ("z1.nwk z2.txt --r 5", 0.8233812791),
        ("z1.nwk z2.txt --r-a 5 --r-b 5", 0.8233812791),
        ("z1.nwk z2.txt --levels shortest_path", 0.8868627449),
        ("z1.nwk z2.txt --levels distance", 0.8927655138),
        ("tied.nwk star.nwk --collapse-ties", 1),
        ("x.txt y.txt --estimate", 0.8237547893),
        ("runs.csv runs.csv --column-a truth --column-b K_2", 1),
        ("runs.csv runs.csv --column k_1 --column-b j_1", 7 / 12 - 1 / 24),
        ("a.csv fewer.csv --align intersection --missing drop --noise -1", 1),
        ("pairs.txt pairs.txt --format clusters", 1),
    ],
)
def test_flags_reach_the_library(run, arguments, value):
    found, err = run(f"compare {arguments} --json")
    assert found["element_sim"] == pytest.approx(value, abs=1e-9) and not err


def test_options_of_measures(run):
    a, b, x, y = map(ecsim.read, ["a.csv", "b.tsv", "x.txt", "y.txt"])
    found = run("compare a.csv b.tsv --measure nmi vi --norm max --base 2 --json")[0]
    assert found == {"nmi": ecsim.nmi(a, b, norm="max"), "vi": ecsim.vi(a, b, base=2)}
    found = run("compare x.txt y.txt --alpha 0.5 --variant mcdaid --json")[0]
    assert found == ecsim.compare(x, y, alpha=0.5, variant="mcdaid")
    found = run("compare x.txt y.txt --estimate --samples 3 --seed 4 --json")[0]
    estimate = ecsim.estimate_element_sim(x, y, samples=3, seed=4)
    assert (found["element_sim"], found["low"]) == (estimate.value, estimate.low)


def test_explain(run):
    explanation = ecsim.explain(ecsim.read("a.csv"), ecsim.read("b.tsv"))
    assert run("compare a.csv b.tsv --explain")[0].endswith(f"{explanation}\n")
    found = run("compare a.csv b.tsv --explain --measure ari --json")[0]
    assert found["explanation"]["losses"] == explanation.losses


def test_warnings_name_the_file_and_leave_json_clean(run):
    found, err = run("compare a.csv fewer.csv --align union --json --scores s.tsv")
    lines = err.splitlines()
    assert len(lines) == 2 and all(line.startswith("ecsim: warning: fewer.csv") for line in lines)
    assert "--missing drop" in lines[0] and "--noise -1" in lines[1]
    assert pd.read_csv("s.tsv", sep="\t")["score"].mean() == pytest.approx(found["element_sim"])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare a.csv absent.csv", "absent.csv: No such file"),
        ("compare a.csv seed=1.csv", "seed=1.csv, line 3"),
        ("compare a.csv runs.csv", "--column-b."),
        ("compare pairs.txt a.csv", "--format-a table for 2 elements in 2 clusters"),
        ("compare runs.csv z1.nwk --column truth", "--column-a"),
        ("compare a.csv fewer.csv --missing singleton --noise none", "--align intersection"),
        ("compare x.txt y.txt --measure ari", "x.txt against y.txt: ari is not defined"),
        ("compare a.csv b.tsv --measure nope", "element_sim"),
        ("compare a.csv b.tsv --alpha 2", "--alpha"),
        ("compare a.csv b.tsv --r nan", "--r"),
        ("compare a.csv b.tsv --jobs 0", "--jobs"),
        ("compare a.csv b.tsv --scores a.csv", "overwrite"),
        ("compare a.csv b.tsv --scores no/s.csv", "folder"),
        ("compare a.csv b.tsv --scores s.json", "writes a table"),
        ("stability runs.csv --scores s.NPY.gz", "writes a table"),
        ("compare a.csv b.tsv --estimate --explain", "--explain"),
        ("compare a.csv", "required"),
        ("stability a.csv", "two runs"),
        ("stability a.csv a.csv", "twice"),
        ("stability a.csv x.txt", "x.txt"),
        ("stability runs.csv --columns nope", "'k_1'"),
        ("stability runs.csv --reference nope", "No column matches"),
        ("stability runs.csv --reference 'k*'", "one column"),
    ],
)
def test_bad_input_is_one_line(run, command, message):
    out, err = run(command, 2)
    assert not out and err.count("\n") == 1 and message in err


def test_stability(run):
    found, err = run(
        "stability runs.csv --columns 'k_*' j_1 --reference truth --json --scores s.csv"
    )
    scores = pd.read_csv("s.csv", index_col="id")
    assert scores.index.tolist() == list("abcd") and not err
    np.testing.assert_allclose(scores["consistency"], [7 / 9, 7 / 9, 5 / 9, 2 / 3])
    np.testing.assert_allclose(scores["agreement"], [8 / 9, 8 / 9, 7 / 9, 5 / 6])
    assert [found["consistency"], found["agreement"]] == pytest.approx(scores.mean().tolist())
    assert run("stability runs.csv --reference truth --json")[0]["runs"] == 4
    assert "consistency, mean" in run("stability runs.csv")[0]


def test_stability_of_groups_and_of_files(run):
    groups = run("stability runs.csv --groups 'k_*' 'j_*' --json --scores s.csv")[0]["groups"]
    assert [(row["group"], row["consistency"]) for row in groups] == [("k_*", 1), ("j_*", 1)]
    assert pd.read_csv("s.csv").columns.tolist() == ["id", "consistency k_*", "consistency j_*"]
    assert run("stability a.csv b.tsv --json")[0]["consistency"] == pytest.approx(5 / 9)
    assert run("stability a.csv --reference b.tsv --json")[0]["agreement"] == pytest.approx(5 / 9)
    command = "stability fewer.csv a.csv --align union --missing drop --noise -1 --scores s.csv"
    assert run(f"{command} --json")[0]["consistency"] == 1
    assert pd.read_csv("s.csv").dropna()["id"].tolist() == ["p", "q"]


def test_a_new_process_loads_no_heavy_library(run):
    command = [sys.executable, "-X", "importtime", "-m", "ecsim", "compare", "a.csv", "b.tsv"]
    root = Path(ecsim.__file__).parents[1]
    command[-2:] = [str(Path(name).resolve()) for name in command[-2:]]
    done = subprocess.run([*command, "--measure", "ari"], capture_output=True, text=True, cwd=root)
    assert done.returncode == 0 and "0.242424" in done.stdout
    assert not any(f" {name}\n" in done.stderr for name in ("pandas", "sklearn", "matplotlib"))


PHILOSOPHY = (
    "clusim/ground_truth_community_Philosophy.json clusim/detected_community_Philosophy.json"
)


@pytest.mark.parametrize(
    ("arguments", "values"),
    [
        (PHILOSOPHY, {"element_sim": 0.4905649034, "omega": 0.0807547883, "onmi": 0.0597800481}),
        (
            "lfr/community.dat infomap/lfr_network.clu",
            {"element_sim": 0.3787910336, "omega": 0.7804140377, "onmi": 0.8712359101},
        ),
        ("oslom oslom/tp", {"element_sim": 0.4070881854}),
        ("oslom oslom/tp --r 8", {"element_sim": 0.8520208905}),
    ],
)
def test_known_values_from_real_files(run, data, monkeypatch, arguments, values):
    monkeypatch.chdir(data)
    found = run(f"compare {arguments} --json --measure {' '.join(values)}")[0]
    assert found == pytest.approx(values, abs=1e-9)


def test_seurat_resolutions(run, data):
    table = shlex.quote(str(data / "seurat/multires_seurat_metadata.csv"))
    found = run(f"stability {table} --columns 'integrated_snn_res.*' --scores s.csv --json")[0]
    scores = pd.read_csv("s.csv")["consistency"]
    assert found["consistency"] == pytest.approx(0.6697643726, abs=1e-9)
    assert [scores[0], scores.min()] == pytest.approx([0.67029676, 0.21886346], abs=1e-8)
