"""The tools that make the site, the README and the page of functions."""

import base64
import re

import pytest

import ecsim
from benchmarks import report
from tools import (
    ROOT,
    docstrings,
    markup,
    notebooks,
    oldest,
    pages,
    quarto,
    readme,
    reference,
    website,
)
from tools.notebooks import Cell, prose


def code(text, *outputs, **directives):
    return Cell("code", text, directives, list(outputs))


def test_links_are_rewritten_and_code_is_not():
    kept = "`f[0](x)` [web](https://example.org/a) [here](#top)\n```\ng[1](y)\n```"
    text = f"[`a[0]`, b](a.ipynb#part) ![c](c.png) {kept}"
    expected = f"[`a[0]`, b](nbs/a.ipynb#part) ![c](nbs/c.png) {kept}"
    assert notebooks.relink(text, "nbs/{}".format) == expected


def test_the_readme_shows_what_the_page_shows():
    picture = {"data": {"image/png": base64.b64encode(b"png").decode(), "text/plain": ["<F>"]}}
    text, pictures = readme.readme(
        [
            prose("# T\n\n[a](tutorials/a.ipynb) [licence](../LICENSE)"),
            code("secret()", {"text": ["unseen"]}, hide=""),
            code("draw()", picture, **{"echo": "false", "fig-alt": "Two maps"}),
            code("print(1)", {"text": ["1\n"]}),
        ]
    )
    assert text.split("\n\n")[1:] == [
        "# T",
        "[a](nbs/tutorials/a.ipynb) [licence](LICENSE)",
        "![Two maps](nbs/readme/figure-1.png)",
        "```python\nprint(1)\n```",
        "```text\n1\n```\n",
    ]
    assert pictures == {"nbs/readme/figure-1.png": b"png"}


def test_a_page_shows_exported_code_and_no_hidden_cell():
    links = "See [the licence](../LICENSE) and [the gallery](gallery/)."
    cells = [
        prose(f"# A: b\n\n> One\n> line.\n\n{links}"),
        code("", default_exp="support.arrays"),
        code("def f(): ...", export=""),
        code("dull()", hide=""),
        code("import math"),
        code("print(math.floor(2.5), 'Floats' in dir())", {"text": ["stale"]}, exec_doc=""),
        code("table", {"name": "stderr", "text": [" \r"]}, {"data": {"text/html": ["<table>"]}}),
    ]
    front, (opening, exported, _, fresh, table) = pages.page("a.ipynb", cells)
    assert front == {"title": "A: b", "subtitle": "One line.", "search": False}
    assert opening.text.endswith("See the licence and [the gallery](gallery/index.qmd).")
    assert exported.text == "def f(): ..." and exported.directives == {"label": "exported-2"}
    assert "".join(fresh.outputs[0]["text"]) == "2 True\n"
    assert list(table.outputs[0]["data"]) == ["text/markdown"]
    for faulty, cause in [
        (cells[1:], "Title"),
        ([cells[0], code("absent()", exec_doc="")], "NameError"),
        ([cells[0], prose("[gone](gone.ipynb)")], "gone.ipynb, which is absent"),
    ]:
        with pytest.raises(ValueError, match=cause):
            pages.page("a.ipynb", faulty)


def test_a_long_docstring_is_folded():
    source = 'def f():\n    """One.\n\n' + "    More.\n" * 9 + '    """\n    return 1'
    _, (_, shown, fold) = pages.page("a.ipynb", [prose("# A\n\nB"), code(source, export="")])
    assert shown.text == 'def f():\n    """One. ..."""\n    return 1'
    assert fold.text.startswith("<details") and fold.text.count("More.") == 9


def test_a_plain_formula_becomes_tex():
    tex = docstrings.tex("FM = N11 / sqrt((a + b) alpha) - log(T)")
    assert tex == r"\text{FM} = N_{11} / \sqrt{(a + b) \alpha} - \log(T)"


def test_the_project_for_quarto_has_no_fault_and_every_page_that_its_sidebar_names(tmp_path):
    source = tmp_path / "source"
    assert pages.prepare(source) == []
    named = re.findall(r"[ ]([\w/]+\.(?:ipynb|qmd))", (source / "_quarto.yml").read_text())
    assert named and [name for name in named if not (source / name).exists()] == []
    text = (source / reference.FOLDER / "element_sim.qmd").read_text()
    assert "similarity.ipynb#exported-" in text and "tutorials/from_scratch.ipynb" in text
    assert (source / "gallery" / "flow.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("written", "rendered"),
    [
        ("> **Note:** a\n> b\n\nc", "::: {.callout-note}\na\nb\n:::\n\nc"),
        (
            "<details><summary>Answer</summary>a</details>",
            "<details><summary>Answer</summary>\n\na\n\n</details>",
        ),
        ("[Hubert and Arabie (1985)](https://doi.org/10.1007/bf01908075)", "@hubert1985"),
        ("[A (1900)](https://doi.org/10.1/unknown)", "[A (1900)](https://doi.org/10.1/unknown)"),
        ("see [the picture](#fig-a)", "see @fig-a"),
        ("`ari` `x`\n## `ari`\n[`ari`](y)", "[`ari`](/p) `x`\n## `ari`\n[`ari`](y)"),
        ("```\n`ari`\n```", "```\n`ari`\n```"),
    ],
)
def test_plain_markdown_becomes_quartos(written, rendered):
    assert markup.for_quarto(written, {"ari": "/p"}) == rendered


def test_dead_links_lost_pages_and_remote_parts_are_faults(tmp_path):
    (tmp_path / "a.html").write_text('<h2 id="here"></h2><a href="https://example.org/#x"></a>')
    (tmp_path / "lost.html").write_text('<span class="math inline">$\\oops$</span>')
    (tmp_path / "s.css").write_text('@import"https://example.org/font";')
    (tmp_path / "index.html").write_text(
        '<a href="a.html#here"></a><a href="a.html#gone"></a><img src="b.png">'
        '<script src="https://example.org/x.js"></script>'
    )
    causes = ["a.html#gone", "b.png", "x.js", "oops", "font", "links to lost.html"]
    faults = list(website.site_faults(tmp_path))
    assert all(cause in fault for cause, fault in zip(causes, faults, strict=True))


def test_quarto_is_taken_from_the_path_or_installed_once_or_asked_for(tmp_path, monkeypatch):
    def program(name, script):
        (path := tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return str(path)

    monkeypatch.setenv("PATH", str(tmp_path))
    environment, log = tmp_path / "environment", tmp_path / "log"
    with pytest.raises(SystemExit, match=r"quarto\.org"):
        quarto.find_quarto(environment)
    conda = program("conda", f'/bin/mkdir "{environment}"; echo "$@" >> "{log}"')
    for _ in range(2):
        assert quarto.find_quarto(environment)[:2] == [conda, "run"]
    assert log.read_text().count("conda-forge") == 1
    on_path = program("quarto", "")
    assert quarto.find_quarto(environment) == [on_path]


def test_a_docstring_becomes_markdown():
    doc = (
        "Gives a * b < 1 for `*x`.\n\n    s = a_i\n\nParameters\n----------\n"
        "a, b : int\n    How\n    many.\n\nReturns\n-------\nfloat\n    It.\n\n"
        "See Also\n--------\nari : Pairs.\n\nReferences\n----------\nA. doi:10.1000/a_b.\n\n"
        "Examples\n--------\n>>> 2 * 2\n4"
    )
    assert docstrings.markdown(doc).split("\n\n") == [
        "Gives a \\* b \\< 1 for `*x`.",
        "$$s = a_{i}$$",
        *("## Parameters", "`a`, `b` : int\n:   How\n    many."),
        *("## Returns", "float\n:   It."),
        *("## See also", "- `ari`: Pairs."),
        *("## References", "A. [doi:10.1000/a_b](https://doi.org/10.1000/a_b)."),
        *("## Examples", "```python\n>>> 2 * 2\n4\n```"),
    ]


def test_the_published_figures_are_the_stored_results():
    results = report.load_results()
    assert report.overview_text(results) in [cell.text for cell in notebooks.cells("index.ipynb")]
    page = notebooks.cells("reference/performance.ipynb")
    assert report.page_text(results) in [cell.text for cell in page]


def test_figures_from_several_machines_say_which_and_unmeasured_jobs_are_left_out():
    results = {
        "covers.philosophy": report.Measurement("an old box, Linux", "1.0", [report.Row("a", 2)]),
        "routes.dag": report.Measurement("a new box, Linux", "2.0", [report.Row("b", 3)]),
    }
    text = report.page_text(results)
    assert re.findall(r"(?m)^\| Two (\w+).*\| (\d) \|$", text) == [("covers", "1"), ("DAGs", "2")]
    assert "Set-up 1 is ecsim 1.0 on an old box. Set-up 2 is ecsim 2.0 on a new box." in text
    assert "Measured with ecsim 1.0 on an old box." in report.overview_text(results)


def test_the_oldest_versions_are_exact_and_have_no_extras():
    floors = dict(each.split("==") for each in oldest.floors())
    assert {"numpy", "dask", "openpyxl"} <= floors.keys()


def test_the_citation_and_the_changelog_name_this_version():
    assert f"\nversion: {ecsim.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    headings = [cell.text.splitlines()[0] for cell in notebooks.cells("reference/changelog.ipynb")]
    assert headings[1] == f"## {ecsim.__version__}"
