"""The record of public signatures. Running this adds to it, and refuses to record a break."""

import json
import sys
from itertools import takewhile
from typing import TypeAlias

from tools import ROOT
from tools.public import public_names

RECORD = ROOT / "tests" / "package" / "signatures.json"

Signatures: TypeAlias = dict[str, list[str] | None]


def present() -> Signatures:
    """The parameters of each public function, and None for each class, property and field."""
    names = public_names()
    fields: Signatures = {f"{each.name}.{field}": None for each in names for field in each.fields}
    return dict(sorted((fields | {each.name: each.parameters for each in names}).items()))


def recorded() -> Signatures:
    """What users have been promised."""
    return dict(json.loads(RECORD.read_bytes())) if RECORD.exists() else {}


def _still_works(old: list[str] | None, new: list[str] | None) -> bool:
    """Whether `new` is `old`, with at most some more keyword-only options.

    An optional parameter may take a new name, if the old one stays as a keyword.
    """
    if old is None or new is None:
        return old == new
    positional = [list(takewhile(lambda each: each[0] != "*", side)) for side in (old, new)]
    optional = all("=" in each or each[0] == "*" for each in set(new) - set(old))
    # Each place keeps its parameter, or at least that parameter's default.
    places = [[each.partition("=")[2] or each for each in side] for side in positional]
    in_place = all(
        was == now or was not in positional[1] for was, now in zip(*positional, strict=False)
    )
    return places[0] == places[1] and in_place and set(old) <= set(new) and optional


def breaks(old: Signatures, new: Signatures) -> list[str]:
    """The changes from `old` to `new` that can stop a user's program, or change its results."""
    return [
        f"{name}: {was} became {new[name]}" if name in new else f"{name} is gone"
        for name, was in old.items()
        if name not in new or not _still_works(was, new[name])
    ]


if __name__ == "__main__":
    signatures = present()
    if broken := breaks(recorded(), signatures):
        sys.exit(
            "\n".join(broken) + "\nWhat is public stays public. If one of these was never "
            f"released, delete its line from {RECORD.relative_to(ROOT)} and run this again."
        )
    lines = (f" {json.dumps(name)}: {json.dumps(each)}" for name, each in signatures.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
