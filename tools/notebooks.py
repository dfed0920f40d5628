"""The notebooks as the other tools see them: cells, their directives, and their links."""

import ast
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from tools import ROOT

NOTEBOOKS = ROOT / "nbs"

_DIRECTIVE = re.compile(r"#\s?\|\s*([\w-]+):?[ \t]*(.*)\n?")
_CODE_OR_LINK = re.compile(
    r"(?P<ticks>`+).*?(?P=ticks)"  # code is matched first, so that it is left alone
    r"|(?P<bang>!?)\[(?P<text>(?:[^\[\]`]|`[^`]*`)*)\]\((?P<target>[^()\s]+)\)",
    re.DOTALL,
)


@dataclass(frozen=True)
class Cell:
    """A cell, with its `#|` lines taken off its text."""

    kind: str
    text: str
    directives: dict[str, str]
    outputs: list[dict[str, Any]]

    @property
    def tree(self) -> ast.Module:
        """The syntax of a code cell, with its `%` and `!` lines turned into calls."""
        code: str = TransformerManager().transform_cell(self.text)
        return ast.parse(code)

    @property
    def exported(self) -> bool:
        return any(name.startswith("export") for name in self.directives)

    @property
    def hidden(self) -> bool:
        """Whether readers see nothing of it."""
        unwanted = "hide" in self.directives or self.directives.get("include") == "false"
        return unwanted or not self.text

    @property
    def shows_code(self) -> bool:
        return self.kind == "code" and not self.hidden and self.directives.get("echo") != "false"

    @property
    def tested(self) -> bool:
        """Whether `make test` runs it."""
        skipped = self.directives.keys() & {"slow", "notest"}
        return self.kind == "code" and not skipped and self.directives.get("eval") != "false"


def _cell(stored: dict[str, Any]) -> Cell:
    text, directives = "".join(stored["source"]), {}
    while stored["cell_type"] == "code" and (line := _DIRECTIVE.match(text)):
        directives[line[1]] = line[2].strip()
        text = text[line.end() :]
    return Cell(stored["cell_type"], text.strip("\n"), directives, stored.get("outputs", []))


def cells(name: str) -> list[Cell]:
    """The cells of the notebook `name`, a path below `nbs/`."""
    return [_cell(each) for each in json.loads((NOTEBOOKS / name).read_bytes())["cells"]]


def names() -> list[str]:
    """Every notebook, as a path below `nbs/`."""
    found = (path.relative_to(NOTEBOOKS) for path in NOTEBOOKS.rglob("*.ipynb"))
    return sorted(path.as_posix() for path in found if ".ipynb_checkpoints" not in path.parts)


def module_of(notebook: list[Cell]) -> str | None:
    """The module that a notebook exports, if it exports one."""
    for cell in notebook:
        if module := cell.directives.get("default_exp"):
            return f"ecsim.{module}".removesuffix(".__init__")
    return None


def heading(notebook: list[Cell]) -> tuple[str, str, str]:
    """A notebook's title, its `>` summary, and the rest of its first cell; empty if untitled."""
    opening = re.match(r"# (.+)\n*((?:>.*\n?)*)", notebook[0].text)
    if notebook[0].kind != "markdown" or not opening:
        return "", "", ""
    summary = " ".join(line.lstrip("> ") for line in opening[2].splitlines())
    return opening[1], summary, notebook[0].text[opening.end() :].strip()


def relink(markdown: str, target_for: Callable[[str], str | None]) -> str:
    """Give each link to a file the target `target_for(file)`; None leaves only its text."""

    def replaced(found: re.Match[str]) -> str:
        if found["ticks"] or re.match(r"#|\w+:", found["target"]):
            return found[0]
        file, mark, fragment = found["target"].partition("#")
        if (target := target_for(file)) is None:
            return found["text"]
        return f"{found['bang']}[{found['text']}]({target}{mark}{fragment})"

    return _CODE_OR_LINK.sub(replaced, markdown)


def save(path: Path, notebook: list[Cell]) -> None:
    """Write a notebook, laid out as nbdev lays it out."""
    stored = []
    for number, cell in enumerate(notebook):
        options = "".join(f"#| {name}: {value}\n" for name, value in cell.directives.items())
        source = (options + cell.text).splitlines(keepends=True)
        entry: dict[str, Any] = {"cell_type": cell.kind, "id": str(number), "metadata": {}}
        ran = {"execution_count": None, "outputs": cell.outputs} if cell.kind == "code" else {}
        stored.append(entry | ran | {"source": source})
    kernel = {"display_name": "python3", "language": "python", "name": "python3"}
    whole = {"cells": stored, "metadata": {"kernelspec": kernel}}
    text = json.dumps(
        whole | {"nbformat": 4, "nbformat_minor": 5}, indent=1, sort_keys=True, ensure_ascii=False
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(f"{text}\n".encode())


def prose(text: str) -> Cell:
    """A Markdown cell."""
    return Cell("markdown", text, {}, [])
