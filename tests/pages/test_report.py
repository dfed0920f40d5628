"""Reports, as text and in Chromium."""

import itertools
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import ecsim

ODD = """</script><b id="bold">T&NK</b> {{ 7 * 7 }} %{x} $x$ "'"""
RUNS = {ODD: [list("aaaabbbb")] * 3, "res 2": [list("aaaabbcc"), list("aaaabccc")]}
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
    assert f"<td>{ecsim.stability(RUNS)['res 2']['mean']:.3f}</td>" in table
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
    table = ecsim.stability({1: pd.DataFrame(RUNS["res 2"], columns=names).T})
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


@pytest.fixture(scope="module")
def cells():
    """An AnnData of 30 small clusters, and a grid of parameters on it."""
    anndata, _ = pytest.importorskip("anndata"), pytest.importorskip("igraph")
    rng, kinds = np.random.default_rng(0), np.repeat(range(30), 15)
    points = rng.normal(8 * rng.normal(size=(30, 6))[kinds])
    obs = pd.DataFrame({"type": kinds}, [f"cell-{at}" for at in range(len(kinds))])
    adata = anndata.AnnData(np.zeros((len(kinds), 60)), obs, obsm={"X_pca": points})
    adata.obsm["X_umap"] = points[:, :2]
    grid = {"n_neighbors": [8, 10], "n_pcs": [2, 6], "resolution": [0.5, 1]}
    return adata, ecsim.sweep(adata, "leiden", grid, runs=3, reference="type", n_jobs=1)


def read(found, folder):
    """The page without its scripts."""
    return ecsim.report(found, folder / "a.html").read_text("utf-8").split("</main>")[0]


def test_a_grid_names_each_value_and_maps_the_merit(cells, tmp_path):
    text, drawn = read(found := cells[1], tmp_path), figures(tmp_path / "a.html")
    name = "n_neighbors {}, n_pcs {}, resolution {}".format(*found.best)
    assert all(f"{verb} {name}" in text for verb in ("Use", "Recommended:", "It chose"))
    assert f"<td>{found[found.best]['merit']:.3f}</td>" in text and "<em>merit</em>" in text
    merits = drawn["charts"]["consistency"]["data"][0]["z"]
    assert np.ravel(merits) == pytest.approx([row["merit"] for row in found], abs=1e-3)
    assert [tree["rows"] for tree in drawn["trees"]] == [[0, 1], [2, 3], [4, 5], [6, 7]]


@pytest.mark.parametrize(
    ("made", "words"),
    [
        ({}, "the first 6 principal components"),
        ({"n_pcs": 4}, "the first 4 principal components"),
        ({"use_rep": "X_scVI"}, "the scVI representation"),
        ({"use_rep": "X"}, "the data matrix"),
    ],
)
def test_the_methods_are_in_a_biologists_words(cells, tmp_path, made, words):
    from sklearn.neighbors import kneighbors_graph

    adata = cells[0].copy()
    adata.obsm["X_scVI"] = adata.obsm["X_pca"]
    adata.obsp["connectivities"] = kneighbors_graph(adata.obsm["X_pca"], 10)
    adata.uns["neighbors"] = {"params": {"n_neighbors": 10, **made}}
    found = ecsim.sweep(adata, "leiden", [1], runs=3, separation=False, n_jobs=1)
    methods = re.search('id="methods">(.*?)</p>', read(found, tmp_path))[1]
    assert f"10 nearest neighbours in {words}" in methods and "450 cells" in methods
    assert "Traag" in methods and "most often put them with" in methods
    assert not re.search(r"obs[mp]|elements", methods)


def test_nothing_looks_recommended_when_nothing_is(tmp_path, rng):
    cloud = ecsim.sweep(rng.normal(size=(200, 2)) * [4, 1], "kmeans", [2, 3], runs=3)
    single = ecsim.stability({1: [list("aaaabbbb")], 2: [list("aaaabbcc")]})
    assert cloud.cluster_table(2)["stable"].all()
    for found in cloud, single:
        text = read(found, tmp_path)
        assert not re.search(r'class="(best|found)"|>stable<|\(recommended|nan', text)
        assert figures(tmp_path / "a.html")["best"] is None


def test_a_selection_is_drawn_with_its_own_names(tmp_path):
    runs = ["aaaaaabbbb", "aaaaaabbbb", "aaxxyybbcc", "axyaxybbcc"]
    found = ecsim.stability({at: [list(run)] for at, run in enumerate(runs)})
    chosen = pickle.loads(pickle.dumps(found.select()))
    text = read(chosen, tmp_path)
    assert "3 clusters were selected" in text and "This gave 3 clusters." in text
    nodes = figures(tmp_path / "a.html")["trees"][0]["data"][-1]
    named = sorted((y, name) for y, name in zip(nodes["y"], nodes["text"], strict=True) if name)
    assert named == [(0, "0"), (1, "0"), (2, "1"), (2, "2"), (3, "1"), (3, "2")]
    ax = ecsim.plot.cluster_tree(chosen)
    assert sorted((x.get_position()[1], x.get_text()) for x in ax.texts if x.get_text()) == named
    assert sum(width > 1 for width in nodes["marker"]["line"]["width"]) == 3


PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


@pytest.fixture
def page(program, request):
    from playwright import sync_api as playwright

    browser = program("chromium", "chromium-browser")
    with playwright.sync_playwright() as driver:
        device, faults = getattr(request, "param", {}), []
        page = driver.chromium.launch(executable_path=browser).new_page(offline=True, **device)
        page.set_default_timeout(120_000)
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
    colours = "document.getElementById('map').data.at(-1).marker.color"
    assert page.evaluate(colours) == [1] * 8
    page.select_option("#setting", label="setting res 2")
    expected = np.sort(ecsim.stability(RUNS).scores["res 2"])
    assert sorted(page.evaluate(colours)) == pytest.approx(expected, abs=0.003)
    assert page.locator(".clusters:visible tbody tr").count() == 3
    page.select_option("#colour", label="cluster")
    assert set(page.evaluate(colours)) == {0, 1, 2}
    page.locator("#tree .point").first.click(force=True)
    page.wait_for_selector(".clusters:visible >> text=2 of 2 clusters")


def centre(target):
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.heavy
def test_hovering_clicking_and_copying(page, cells, tmp_path):
    found = cells[1]
    page.goto(ecsim.report(found, tmp_path / "a.html").as_uri())
    assert page.evaluate("[...document.querySelectorAll('table')].every(x => x.offsetWidth < 1216)")
    boxes = [label.bounding_box() for label in page.locator("#map .annotation-text").all()]
    assert len(boxes) == found[found.best]["clusters"] == 30
    for a, b in itertools.combinations(boxes, 2):
        assert abs(a["x"] - b["x"]) >= min(a["width"], b["width"]) or abs(a["y"] - b["y"]) >= 12
    for at, colour in enumerate(["consistency", "cluster"]):
        page.select_option("#colour", label=colour)
        page.mouse.move(*centre(page.locator("#map .point").nth(at)))
        page.wait_for_selector("#map .hovertext")
        name, cluster, score = page.locator("#map .hovertext .line").all_text_contents()
        assert cluster == f"cluster {found.labels()[name]}"
        expected = found.scores_frame()[found.best][name]
        assert float(score.removeprefix("consistency")) == pytest.approx(expected, abs=0.01)

    row, name = page.evaluate("document.getElementById('tree').data.at(-1).customdata.at(-1)")
    page.mouse.click(*centre(page.locator("#tree .point").last))
    assert page.inner_text("tr.marked button") == name
    assert 0 <= page.locator("#map").bounding_box()["y"] < 300
    lit = page.evaluate("document.getElementById('map').data.at(-1).x.length")
    assert lit == (found.labels(found.rows[row]["group"]) == name).sum()

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.press("#copy", "Enter")
    page.wait_for_selector("text=Copied.")
    assert page.evaluate("navigator.clipboard.readText()") == page.inner_text("#methods")


@pytest.mark.heavy
@pytest.mark.parametrize("page", [PHONE], indirect=True)
def test_a_phone_fits_the_pages_and_a_swipe_scrolls(page, cells, tmp_path):
    touch = page.context.new_cdp_session(page)
    for path in *pages(tmp_path), ecsim.report(cells[1].select(), tmp_path / "a.html"):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator("#tree").bounding_box()["width"] > 20 * 30
    for target in "#map", "#consistency", "#tree .point":
        x, y = centre(page.locator(target).first)
        before = page.evaluate("scrollY")
        for step, kind in enumerate(["touchStart", *["touchMove"] * 5, "touchEnd"]):
            finger = [{"x": x, "y": y - 25 * step}] * (kind != "touchEnd")
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": finger})
            page.wait_for_timeout(120)
        assert page.evaluate("scrollY") > before + 50 and not page.locator("tr.marked").count()
    page.touchscreen.tap(*centre(page.locator("#tree .point").first))
    page.wait_for_selector("tr.marked")
    page.touchscreen.tap(*centre(page.locator("#map .point").last))
    page.wait_for_selector("#map .hovertext >> text=cell-")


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
