import json

import numpy as np
import pandas as pd
import pytest

import ecsim
from ecsim.cli.main import main

COLUMNS = "time", "node", "community"
STEPS = {
    1: {"007": "x", "7": "x", "c": "y", "d": "y"},
    2: {"007": "p", "7": "q", "c": "q", "e": "q"},
    10: {"7": "u", "c": "u", "e": "v", "f": "v"},
}
ROWS = pd.DataFrame([(t, e, c) for t in STEPS for e, c in STEPS[t].items()], columns=COLUMNS)


def groups(history):
    members = history.memberships.groupby(["step", "cluster"], sort=False).element.agg(frozenset)
    return [set(step) for _, step in members.groupby(level=0, sort=False)]


@pytest.mark.parametrize(
    "time",
    [
        int,
        lambda t: t / 2,
        "week{}".format,
        "2024-{:02}-01".format,
        lambda t: pd.Timestamp(2024, t, 1),
    ],
)
def test_shuffled_rows_give_the_steps_in_order(time):
    rows = ROWS.assign(time=ROWS.time.map(time), other=0).sample(frac=1, random_state=1)
    for table in rows, rows.to_dict("list"):
        history = ecsim.track(table, columns=COLUMNS)
        assert groups(history) == groups(ecsim.track(STEPS))
        assert list(history.scores) == [time(2), time(10)]


def test_text_without_an_order_is_doubted_and_categories_are_followed():
    rows = ROWS.assign(time=ROWS.time.map({1: "May", 2: "June", 10: "July"})).sort_values("time")
    with pytest.warns(UserWarning, match="order of their first rows"):
        ecsim.track(rows, columns=COLUMNS)
    rows["time"] = pd.Categorical(rows.time, ["April", "May", "June", "July"], ordered=True)
    assert list(ecsim.track(rows, columns=COLUMNS).scores) == ["June", "July"]


@pytest.mark.parametrize("steps", [STEPS, {9: [{1, 2, 3}, {3, 4}], 3: [{1, 2}, {2, 3, 4}, {5}]}])
def test_memberships_go_back_in_and_the_other_tables_are_refused(steps):
    history = ecsim.track(steps)
    again = ecsim.track(history.memberships)
    assert groups(again) == groups(history) and again.scores.equals(history.scores)
    for table in history.clusters, history.events:
        with pytest.raises(TypeError, match="memberships go to"):
            ecsim.track(table)


def test_a_long_table_is_not_taken_for_three_steps(rng):
    with pytest.raises(ValueError, match=r"columns=\('time', 'node', 'community'\)"):
        ecsim.track(ROWS[["node", "community", "time"]])
    rows = np.c_[np.arange(60) // 20, np.arange(60) % 20, rng.integers(3, size=60)]
    with pytest.warns(UserWarning, match="times in a column"):
        ecsim.track(pd.DataFrame(rows, columns=["jahr", "wer", "wo"]))
    assert len(ecsim.track(pd.DataFrame(rng.integers(8, size=(60, 3)))).scores) == 60
    for table, columns, cause in [
        (ROWS, COLUMNS[:2], "three columns"),
        (ROWS, ("time", "id", "community"), "no column 'id'"),
        (ROWS.replace({"c": None}), COLUMNS, "'node' has an empty cell"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ecsim.track(table, columns=columns)


def test_the_command_reads_long_tables_and_its_own(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ROWS[::-1].to_csv("rows.csv", index=False)
    ROWS.to_parquet("rows.parquet")
    assert main(["track", "rows.csv"]) == 2
    assert "--long time node community" in capsys.readouterr().err
    for words in (
        ["rows.csv", "--long", *COLUMNS, "--memberships", "own.csv"],
        ["rows.csv", "--columns", *COLUMNS],
        ["rows.parquet", "--long", *COLUMNS],
        ["own.csv"],
    ):
        assert not main(["track", *words, "--json"])
        steps = json.loads(capsys.readouterr().out)["steps"]
        assert [(step["step"], step["elements"]) for step in steps] == [(1, 4), (2, 4), (10, 4)]
        assert [step["score"] for step in steps[1:]] == ecsim.track(STEPS).scores.mean().tolist()


@pytest.mark.parametrize(
    ("weeks", "warned"),
    [
        ((1, 10, 2), True),
        ((10, 1, 2), True),
        ((10, 2), True),
        ((1, 2, 10), False),
        ((10, 2, 1), False),
    ],
)
def test_files_sorted_as_text_bring_a_warning(tmp_path, capsys, weeks, warned):
    files = [tmp_path / f"week{week}.csv" for week in weeks]
    for file in files:
        file.write_text("id,label\na,1\nb,1\nc,2\n")
    assert not main(["track", *map(str, files)])
    assert ("sorted as text" in capsys.readouterr().err) == warned
