"""The function reference, from the public signatures and docstrings.

`make export` writes the tables of `nbs/reference/functions.ipynb`. The page of each function is
made only when the site is built.
"""

import ast
import inspect
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from tools import docstrings, notebooks
from tools.public import Public, public_names

PAGE, FOLDER = "reference/functions.ipynb", "reference/api"
LESSONS = {"tutorials": "Course", "howto": "How-to", "gallery": "Gallery"}

OPENING = """# Functions

> Every public name, by topic.

`help(ecsim.element_sim)` gives all there is to know about a function, and on the site each name
leads to the same text. Wherever a function wants a clustering, it takes a `Clustering` or anything
that `as_clustering` accepts. Names that are not on this page are private, and may change.

<!-- `make export` writes this notebook. To change an entry, edit its docstring. -->"""

# A module belongs to the first topic whose prefix it has. They are shown in this order.
TOPICS = {
    "Element-centric similarity": ("ecsim.measures.element",),
    "Clusterings": ("ecsim.clustering",),
    "Files": ("ecsim.io",),
    "Many clusterings": ("ecsim.ensemble",),
    "Choosing clusters": ("ecsim.selection",),
    "Intervals and tests": ("ecsim.inference",),
    "The other measures": ("ecsim.measures",),
    "Pictures and reports": ("ecsim.plot", "ecsim.pages"),
    "Generators": ("ecsim.generate",),
    "Studies": ("ecsim.studies",),
    "Errors and limits": ("ecsim",),
}


def title(each: Public) -> str:
    """The heading of an entry."""
    return each.name.removeprefix("ecsim.")


@cache
def entries() -> list[tuple[Public, list[Public]]]:
    """Each public function and class, with its methods and properties."""
    found: list[tuple[Public, list[Public]]] = []
    for each in public_names():
        if each.owner:
            found[-1][1].append(each)
        else:
            found.append((each, []))
    return found


def page_of(each: Public) -> str:
    """Where an entry's page is. A class is marked, as some file systems ignore case."""
    return f"{FOLDER}/{title(each)}{'-class' if inspect.isclass(each.value) else ''}.qmd"


@cache
def addresses() -> dict[str, str]:
    """The page for each way to write a public name."""
    found = {}
    for each, members in entries():
        found[each.name] = found[title(each)] = f"/{page_of(each)}"
        for member in members:
            anchor = member.name.rpartition(".")[2]
            found[member.name] = found[title(member)] = f"/{page_of(each)}#{anchor}"
    # `align` is a function, but far more often it means the option.
    options = Counter(p.partition("=")[0] for each, _ in entries() for p in each.parameters or ())
    return {name: page for name, page in found.items() if options[name] < 5}


@cache
def _notebooks() -> dict[str, list[notebooks.Cell]]:
    return {name: notebooks.cells(name) for name in notebooks.names()}


@cache
def _sources() -> dict[str | None, str]:
    return {notebooks.module_of(cells): name for name, cells in _notebooks().items()}


def _link(name: str, up: str, anchor: str = "") -> str:
    return f"[{notebooks.heading(_notebooks()[name])[0]}]({up}{name}{anchor})"


def _source_link(each: Public) -> str:
    """A link to the cell that defines it."""
    name, wanted = _sources()[each.module], each.name.rpartition(".")[2]
    for number, cell in enumerate(_notebooks()[name]):
        defined = cell.tree.body if cell.exported and not cell.hidden else []
        if any(isinstance(x, ast.FunctionDef | ast.ClassDef) and x.name == wanted for x in defined):
            return _link(name, "/", f"#exported-{number}")
    return _link(name, "/")


def _uses(each: Public) -> Iterator[str]:
    """For each part of the manual, a line with the pages whose code names it."""
    written = title(each) if inspect.isclass(each.value) else ".".join(each.name.split(".")[-2:])
    use = re.compile(rf"\b{re.escape(written)}\b")
    for folder, part in LESSONS.items():
        links = [
            _link(name, "/")
            for name, cells in _notebooks().items()
            if name.startswith(f"{folder}/")
            and any(cell.shows_code and use.search(cell.text) for cell in cells)
        ]
        if links:
            yield f"- {part}: {', '.join(links)}"


def _description(each: Public, heading: str) -> Iterator[str]:
    if (parameters := each.parameters) is not None:
        on_instance = each.owner and inspect.isfunction(each.value)
        call = f"{f'.{each.value.__name__}' if on_instance else each.name}({', '.join(parameters)})"
        lines = textwrap.wrap(call, 96, subsequent_indent="    ", break_on_hyphens=False)
        yield "\n".join(["```python", *lines, "```"])
    yield docstrings.markdown(each.doc, heading)
    if each.fields and "\nAttributes\n" not in each.doc:
        yield f"Fields: {', '.join(f'`{field}`' for field in each.fields)}."


def function_page(each: Public, members: list[Public]) -> str:
    """The Markdown of one entry's page."""
    parts = list(_description(each, "## {}"))
    for member in members:
        name = member.name.rpartition(".")[2]
        parts += [f"## `{name}` {{#{name}}}", *_description(member, "**{}**")]
    places = "\n".join([f"- Source: {_source_link(each)}", *_uses(each)])
    return "\n\n".join([*parts, "## Read on", places]) + "\n"


def tables() -> list[notebooks.Cell]:
    """The page of all functions: a table for each topic."""
    rows = defaultdict(list)
    for each, _ in sorted(entries(), key=lambda entry: title(entry[0]).lower()):
        topic = next(topic for topic, start in TOPICS.items() if each.module.startswith(start))
        purpose = docstrings.escape(docstrings.summary(each.doc)).replace("|", "\\|")
        source = f"[source](../{_sources()[each.module]})"
        rows[topic].append(f"| `{title(each)}` | {purpose} | {source} |")
    header = "| Name | Purpose | |\n|------|------------|--|"
    texts = ["\n".join([f"## {topic}\n", header, *rows[topic]]) for topic in TOPICS if rows[topic]]
    return [notebooks.prose(text) for text in [OPENING, *texts]]


if __name__ == "__main__":
    notebooks.save(notebooks.NOTEBOOKS / PAGE, tables())
