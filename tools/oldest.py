"""Print pip constraints that hold each dependency at the oldest version in pyproject.toml."""

import re
import tomllib

from tools import ROOT


def floors() -> list[str]:
    """`name==version` for each `name>=version`, the extras' included, on any platform."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [each for extra in project["optional-dependencies"].values() for each in extra]
    declared = [*project["dependencies"], *extras]
    return sorted({re.sub(r"(\[.*\])?>=", "==", each) for each in declared if ";" not in each})


if __name__ == "__main__":
    # The oldest Matplotlib cannot start in a later IPython, and sets off warnings in pyparsing.
    print(*floors(), "ipython<9", "pyparsing<3.3", sep="\n")
