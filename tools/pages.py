"""Lay out the project that Quarto renders: the notebooks as readers should see them.

nbdev's own processing hides exported cells, which here are the lesson, so it is not used.
"""

import ast
import base64
import importlib
import re
import shutil
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from execnb.shell import CaptureShell

from tools import ROOT, markup, notebooks, reference
from tools.notebooks import NOTEBOOKS, Cell

_CELL_OPTIONS = ("echo", "output", "code-fold", "code-summary", "fig-alt", "fig-cap", "label")
_LONG_DOCSTRING = 8  # lines; a longer one would push its code off the screen


def _only_imports(cell: Cell) -> bool:
    return all(
        isinstance(each, ast.Import | ast.ImportFrom)
        or (isinstance(each, ast.If) and ast.unparse(each.test) == "TYPE_CHECKING")
        for each in cell.tree.body
    )


def _run_afresh(cell: Cell, notebook: list[Cell]) -> Cell:
    """An `#| exec_doc` cell with new outputs. It sees the notebook's module and its imports."""
    shell = CaptureShell()
    if module := notebooks.module_of(notebook):
        shell.user_ns.update(vars(importlib.import_module(module)))
    imports = [each for each in notebook if each.tested and _only_imports(each)]
    for each in [*imports, cell]:
        outputs = shell.run(each.text)
        if shell.exc:
            raise ValueError(f"an exec_doc cell failed: {shell.exc!r}")
    return replace(cell, outputs=outputs)


def _is_progress_bar(output: dict[str, Any]) -> bool:
    return output.get("name") == "stderr" and "".join(output["text"]).endswith("\r")


def _offline(output: dict[str, Any]) -> dict[str, Any]:
    """An output with its HTML wrapped in Markdown; bare, it makes Quarto load scripts."""
    if html := "".join(output.get("data", {}).get("text/html", "")):
        return output | {"data": {"text/markdown": [f"````{{=html}}\n{html}\n````"]}}
    return output


def _within_site(name: str, file: str) -> str | None:
    """The target on the site of a link to `file`; None for a file that the site lacks."""
    target = ((NOTEBOOKS / name).parent / file).resolve()
    if not target.exists():
        raise ValueError(f"it links to {file}, which is absent")
    if not target.is_relative_to(NOTEBOOKS):
        return None
    index = next(target.glob("index.*"), None)
    return f"{file.rstrip('/')}/{index.name}" if index else file


def _shown(name: str, number: int, cell: Cell, notebook: list[Cell]) -> Cell:
    if cell.kind == "markdown":
        text = notebooks.relink(cell.text, lambda file: _within_site(name, file))
        return replace(cell, text=markup.for_quarto(text, reference.addresses()))
    options = {key: value for key, value in cell.directives.items() if key in _CELL_OPTIONS}
    if cell.exported:
        options["label"] = f"exported-{number}"  # for the stylesheet, and the function pages
    if cell.shows_code and notebooks.module_of(notebook) and _only_imports(cell):
        label = "Imports" if cell.exported else "Imports for the examples"
        options |= {"code-fold": "true", "code-summary": label}
    elif (
        cell.exported and name.startswith("studies/") and re.search(r"\b(Figure|Axes)\b", cell.text)
    ):
        options = {"code-fold": "true", "code-summary": "The code that draws"} | options
    if "exec_doc" in cell.directives:
        cell = _run_afresh(cell, notebook)
    lasting = [each for each in cell.outputs if not _is_progress_bar(each)]
    return replace(cell, directives=options, outputs=list(map(_offline, lasting)))


def _fold_docstrings(cell: Cell) -> list[Cell]:
    """An exported cell with its long docstrings cut to a line, and then those, folded."""
    if (
        not cell.directives.get("label", "").startswith("exported")
        or "code-fold" in cell.directives
    ):
        return [cell]
    text, folded = cell.text, []
    for node in ast.walk(cell.tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            doc = ast.get_docstring(node) or ""
            if doc.count("\n") >= _LONG_DOCSTRING:
                written = ast.get_source_segment(cell.text, node.body[0]) or ""
                text = text.replace(written, written.partition("\n\n")[0] + ' ..."""')
                folded.append(f"{node.name}\n\n{textwrap.indent(doc, '    ')}")
    if not folded:
        return [cell]
    whole = "\n\n".join(folded)
    fold = '<details class="docstring"><summary>The full docstring</summary>'
    return [
        replace(cell, text=text),
        notebooks.prose(f"{fold}\n\n````\n{whole}\n````\n\n</details>"),
    ]


def page(name: str, cells: list[Cell]) -> tuple[dict[str, Any], list[Cell]]:
    """A notebook's front matter, and its cells without the hidden ones."""
    title, summary, rest = notebooks.heading(cells)
    if not title:
        raise ValueError("its first cell must begin with '# Title'")
    front: dict[str, Any] = {"title": title, "subtitle": summary}
    if module := notebooks.module_of(cells):
        rest = f"*The cells with a blue bar are the source of* `{module}`.\n\n{rest}"
        if not name.startswith("studies/"):
            front["search"] = False  # or the source would outrank the page of the function
    body = enumerate([notebooks.prose(rest), *cells[1:]])
    shown = [_shown(name, number, cell, cells) for number, cell in body if not cell.hidden]
    keys = markup.citation_keys().values()
    if any(f"@{key}" in cell.text for cell in shown if cell.kind == "markdown" for key in keys):
        front["bibliography"] = "../" * name.count("/") + "references.bib"
    return front, [part for cell in shown for part in _fold_docstrings(cell)]


def _front_matter(front: dict[str, Any]) -> str:
    return f"---\n{yaml.safe_dump(front, allow_unicode=True, width=1000)}---\n"


def _save_page(path: Path, front: dict[str, Any], cells: list[Cell]) -> None:
    """Write a notebook, and for the gallery its last picture as a thumbnail."""
    outputs = [output.get("data", {}) for cell in cells for output in cell.outputs]
    pictures = [data["image/png"] for data in outputs if "image/png" in data]
    if path.parent.name == "gallery" and pictures:
        path.with_suffix(".png").write_bytes(base64.b64decode("".join(pictures[-1])))
        front = front | {"image": f"{path.stem}.png", "image-alt": front["subtitle"]}
    notebooks.save(path, [Cell("raw", _front_matter(front), {}, []), *cells])


def _save_function_pages(source: Path) -> list[str]:
    faults = []
    (source / reference.FOLDER).mkdir()
    for each, members in reference.entries():
        own = {reference.title(each), *(p.partition("=")[0] for p in each.parameters or ())}
        # Inside `ecsim.plot`, a bare `flow` means `plot.flow`.
        home = f"{each.home}."
        known = reference.addresses()
        near = {name.removeprefix(home): at for name, at in known.items() if name.startswith(home)}
        pages = {name: at for name, at in (near | known).items() if name not in own}
        front = {"title": f"`{reference.title(each)}`", "sidebar": "reference"}
        front["from"] = "markdown-smart"  # quotes stay straight, as they are typed
        try:
            text = markup.link_names(reference.function_page(each, members), pages)
        except ValueError as fault:
            faults.append(f"The docstring of {each.name}: {fault}")
        else:
            (source / reference.page_of(each)).write_text(_front_matter(front) + text, "utf-8")
    return faults


def prepare(source: Path) -> list[str]:
    """Write the project into the new folder `source`, and return the faults found on the way."""
    shutil.copytree(NOTEBOOKS, source, ignore=shutil.ignore_patterns("*.ipynb", "*.py", ".*"))
    for file in (ROOT / "_quarto.yml", ROOT / "tools" / "website.scss"):
        shutil.copy(file, source)
    faults = _save_function_pages(source)
    for name in notebooks.names():
        cells = reference.tables() if name == reference.PAGE else notebooks.cells(name)
        try:
            _save_page(source / name, *page(name, cells))
        except ValueError as fault:
            faults.append(f"{name}: {fault}")
    return faults
