"""A NumPy-style docstring as Markdown."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from numpydoc.docscrape import NumpyDocString

_LISTS = ("Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns")
_HEADING = re.compile(r"\n\n\w[\w ]*\n-{3,}\n")
_SYMBOLS = {name: f"\\{name}" for name in ("alpha", "beta", "Omega", "log")}
_SYMBOLS |= {"*": r"\times", "|": r"\mid"}
_MARKUP = re.compile(
    r"(?P<code>`+[^`]*`+)|(?:https://doi\.org/|doi: ?)?(?P<doi>\b10\.\d{4,5}/\S*[\w])"
    r"|(?P<symbol>\b(?:[A-Za-z]_[ij]|N[01][01])\b|sqrt\([^()]*\))"
    r"|[*<_$@^~\[\]\\]"
)


def escape(text: str) -> str:
    """Plain text as Markdown: outside backticks each sign means itself, and a DOI is a link."""

    def replaced(found: re.Match[str]) -> str:
        if found["doi"]:
            return f"[doi:{found['doi']}](https://doi.org/{found['doi']})"
        if found["symbol"]:
            return f"${tex(found[0])}$"
        return found["code"] or f"\\{found[0]}"

    return _MARKUP.sub(replaced, text)


def _symbol(found: re.Match[str]) -> str:
    word = found[0]
    if indexed := re.fullmatch(r"([A-Za-z])(?:_(\w)|(\d+))", word):
        return f"{indexed[1]}_{{{indexed[2] or indexed[3]}}}"
    return _SYMBOLS.get(word, word if len(word) == 1 else f"\\text{{{word}}}")


def tex(formula: str) -> str:
    """A docstring's formula, which is written to be read in a terminal, as TeX."""
    if root := re.fullmatch(r"(.*?)sqrt\(((?:[^()]|\([^()]*\))*)\)(.*)", formula):
        before, inside, after = map(tex, root.groups())
        return f"{before}\\sqrt{{{inside}}}{after}"
    typeset = re.sub(r"[A-Za-z]\w*|\*|(?<= )\|(?= )", _symbol, formula)
    # TeX drops spaces, so a word keeps those that part it from another word or a symbol.
    return re.sub(r"(?<=[\w})]) (?=\\text)|(?<=[a-z]{2}}) (?=[\w\\])(?!\\times)", r"\\ ", typeset)


def _block(text: str) -> str:
    if text.startswith(">>>"):
        return f"```python\n{text}\n```"
    if text.lstrip().startswith("- "):
        return escape(textwrap.dedent(text))
    if re.fullmatch(r" +[\w ()|*+-]+[=/][\w ()|*+/,-]+", text):
        return f"$${tex(text.strip())}$$"
    if text.startswith(" "):  # code or a table
        return f"```\n{textwrap.dedent(text)}\n```"
    words, prompt, example = text.partition("\n>>>")
    if prompt:
        return f"{_block(words)}\n\n{_block(f'>>>{example}')}"
    words = re.sub(r"^\.\. (?=\[)", "\n", words, flags=re.MULTILINE)  # a numbered reference
    return escape(re.sub(r"::$", ":", words)).strip()


def _prose(lines: list[str]) -> str:
    blocks = ("\n".join(block) for filled, block in groupby(lines, key=bool) if filled)
    return "\n\n".join(map(_block, blocks))


def _definition(entry: Any) -> str:
    names = ", ".join(f"`{name}`" for name in entry.name.split(", ") if name)
    term = " : ".join(filter(None, [names, escape(entry.type)]))
    meaning = textwrap.indent(_prose(entry.desc), "    ").lstrip()
    return f"{term}\n:   {meaning}" if meaning else term


def _see_also(entries: list[Any]) -> Iterator[str]:
    for names, meaning in entries:
        listed = ", ".join(f"`{name}`" for name, _ in names)
        yield f"- {listed}: {escape(' '.join(meaning))}" if meaning else f"- {listed}"


def summary(doc: str) -> str:
    """The first paragraph, on one line."""
    return " ".join(doc.partition("\n\n")[0].split())


def markdown(doc: str, heading: str = "## {}") -> str:
    """The whole docstring. `heading` is the form of a section's title."""
    parsed = NumpyDocString(doc)
    sections = {title: "\n\n".join(map(_definition, parsed[title])) for title in _LISTS}
    sections["See also"] = "\n".join(_see_also(parsed["See Also"]))
    for title in ("Warnings", "Notes", "References", "Examples"):
        sections[title] = _prose(parsed[title])
    parts = [_prose(_HEADING.split(doc)[0].splitlines())]  # the parser drops its indentation
    parts += [f"{heading.format(title)}\n\n{text}" for title, text in sections.items() if text]
    return "\n\n".join(parts)
