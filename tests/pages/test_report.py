"""Reports, as text and in Chromium."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import ecsim

ODD = """</script><b id="bold">T&NK</b> {{ 7 * 7 }} %{x} $x$ "'"""
RUNS = {ODD: [list("aaaabbbb")] * 3, "fine": [list("aaaabbcc"), list("aaaabccc")]}
POINTS = np.column_stack([np.arange(8), np.arange(8) % 3])


def figures(path):
    return json.loads(re.search(r'id="figures">(.*?)</script>', path.read_text("utf-8"))[1])


def pages(folder):
    table, change = ecsim.stability(RUNS), ecsim.explain([ODD] * 4 + ["b"] * 4, [0, 0, 1, 1] * 2)
    return [
        ecsim.report(found, folder / f"{at}.html", embedding=POINTS, title=ODD)
        for at, found in enumerate([table, change])
    ]


def test_text_is_escaped_and_the_numbers_are_there(tmp_path):
    table, change = (path.read_text("utf-8") for path in pages(tmp_path))
    for text in table, change:
        assert '<b id="bold">' not in text and "{{ 7 * 7 }}" in text
    assert f"<td>{ecsim.stability(RUNS)['fine']['mean']:.3f}</td>" in table
    assert "similarity 0.500 (chance level" in change


def test_a_comparison_says_what_was_compared_and_where_the_members_are(tmp_path):
    old = pd.Series(list("aaaaabb"), name="release 1")
    new = pd.Series(list("pppqrr"), [0, 1, 2, 3, 5, 6], name="release 2")
    found = ecsim.explain(old, new, align="intersection")
    text = ecsim.report(found, tmp_path / "a.html").read_text("utf-8")
    assert "The second, release 2, is a partition of 6 elements in 3 clusters." in text
    assert "3 in p, 1 in q, 1 gone" in text and "<em>scattered</em>" in text


def test_an_embedding_is_matched_by_name(tmp_path):
    names = list("stuvwxyz")
    table = ecsim.stability({1: pd.DataFrame(RUNS["fine"], columns=names).T})
    named = pd.DataFrame(POINTS, names)
    first, second = (
        ecsim.report(table, tmp_path / f"{s}.html", embedding=named[::s]) for s in (1, -1)
    )
    assert figures(first) == figures(second)
    with pytest.raises(ValueError, match="not in embedding"):
        ecsim.report(table, first, embedding=named.rename(str.upper))


def test_bad_calls_write_nothing(tmp_path):
    with pytest.raises(ValueError, match=r"\.html"):
        ecsim.report(ecsim.stability(RUNS), tmp_path / "cells.h5ad")
    with pytest.raises(TypeError, match="not dict"):
        ecsim.report(RUNS, tmp_path / "a.html")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def page(program):
    from playwright import sync_api as playwright

    browser = program("chromium", "chromium-browser")
    with playwright.sync_playwright() as driver:
        page, faults = driver.chromium.launch(executable_path=browser).new_page(offline=True), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on(
            "request",
            lambda r: r.url.startswith(("file:", "data:", "blob:")) or faults.append(r.url),
        )
        yield page
        assert not faults


@pytest.mark.heavy
def test_the_pages_work_offline_and_show_labels_as_text(page, tmp_path):
    table, change = pages(tmp_path)
    page.goto(change.as_uri())
    assert page.locator("#map .point").count() == 8 and ODD in page.locator("td").all_inner_texts()
    page.goto(table.as_uri())
    assert page.inner_text("h1") == ODD and not page.locator("#bold").count()
    assert ODD in page.locator("#tree .ytick").all_text_contents()
    colours = "document.getElementById('map').data[0].marker.color"
    assert page.evaluate(colours) == [1] * 8
    page.select_option("#setting", label="fine")
    expected = np.sort(ecsim.stability(RUNS).scores["fine"])
    assert sorted(page.evaluate(colours)) == pytest.approx(expected, abs=0.003)
    assert page.locator(".clusters:visible tbody tr").count() == 3
    page.select_option("#colour", label="cluster")
    assert set(page.evaluate(colours)) == {0, 1, 2}
    page.locator("#tree .point").first.click(force=True)
    page.wait_for_selector(".clusters:visible >> text=2 of 2 clusters")


@pytest.mark.heavy
def test_a_million_elements_take_under_ten_megabytes(page, tmp_path, rng):
    points = rng.random((10**6, 2))
    runs = {
        k: [(points[:, 0] * k + shift).astype(np.int8) for shift in (0, 0.1)]
        for k in range(2, 22, 2)
    }
    path = ecsim.report(ecsim.stability(runs), tmp_path / "large.html", embedding=points)
    assert path.stat().st_size < 10**7
    page.goto(path.as_uri())
    page.select_option("#colour", label="cluster")
    page.wait_for_selector("#map .hm image")
