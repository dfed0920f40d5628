"""Turn Markdown that reads well in Jupyter into Quarto's own.

| In a notebook | On the site |
|---|---|
| `> **Note:** …`, `> **Warning:** …` | a callout |
| `<details><summary>Answer</summary> … </details>` | the same, with its Markdown rendered |
| `[Rand (1971)](https://doi.org/…)` | a citation, if `nbs/references.bib` has that DOI |
| `[the figure](#fig-walk)` | a numbered cross-reference |
| a public name in backticks | a link to its page |
"""

import re
from collections.abc import Mapping
from functools import cache

from tools.notebooks import NOTEBOOKS

_ASIDE = re.compile(r"^> \*\*(Note|Warning):\*\* (.*(?:\n>.*)*)", re.MULTILINE)
_FOLDED = re.compile(r"<details>\s*<summary>(.*?)</summary>(.*?)</details>", re.DOTALL)
_CITED = re.compile(r"\[[^\[\]]+\s\(\d{4}\)\]\(https://doi\.org/([^\s)]+)\)")
_FIGURE = re.compile(r"\[[^\[\]]+\]\(#(fig-[\w-]+)\)")
_NAME = re.compile(
    r"^#+ [^\n]*"  # headings and links are matched first, so that they are left alone
    r"|\[(?:[^\[\]`]|`[^`]*`)*\]\([^()\s]+\)"
    r"|(?P<ticks>`+)(?P<name>.*?)(?P=ticks)",
    re.DOTALL | re.MULTILINE,
)


@cache
def citation_keys() -> dict[str, str]:
    """The key of each entry of the bibliography, by its DOI in lower case."""
    text = (NOTEBOOKS / "references.bib").read_text(encoding="utf-8")
    entries = re.findall(r"^@\w+\{([^,]+),[^@]*?\bdoi = \{(.*?)\}", text, re.MULTILINE)
    return {doi.lower(): key for key, doi in entries}


def _callout(aside: re.Match[str]) -> str:
    text = re.sub(r"\n> ?", "\n", aside[2])
    return f"::: {{.callout-{aside[1].lower()}}}\n{text}\n:::"


def _citation(link: re.Match[str]) -> str:
    key = citation_keys().get(link[1].lower())
    return f"@{key}" if key else link[0]


def link_names(text: str, pages: Mapping[str, str]) -> str:
    """Link each name in backticks that `pages` has an address for."""

    def linked(found: re.Match[str]) -> str:
        page = pages.get(found["name"] or "")
        return f"[{found[0]}]({page})" if page else found[0]

    return _NAME.sub(linked, text)


def for_quarto(text: str, pages: Mapping[str, str]) -> str:
    """A Markdown cell with every replacement of the table above."""
    text = _ASIDE.sub(_callout, text)
    text = _FOLDED.sub(r"<details><summary>\1</summary>\n\n\2\n\n</details>", text)
    text = _FIGURE.sub(r"@\1", _CITED.sub(_citation, text))
    return link_names(text, pages)
