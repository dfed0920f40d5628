"""The generated pages of the manual, as they would be built now."""

from tools import notebooks


def row_of_measure(name):
    """The row that the table of measures has for `name`."""
    page = {}
    for cell in notebooks.cells("reference/measures.ipynb"):
        if cell.tested:
            exec(cell.text, page)
    (row,) = (x for x in page["measures_table"]().splitlines() if x.startswith(f"| `{name}`<br>"))
    return row
