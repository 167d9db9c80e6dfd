"""The rows of a table as HTML. A book has 10,000 cells, and a template takes long over each."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from jinja2.runtime import Macro
from markupsafe import Markup

from sitegen.pages.rendering.escaping import escaped


def table_rows(
    rows: Sequence[Sequence[Any]], numeric: Sequence[int], numbers: bool, cell: Macro, group: Macro
) -> Markup:
    """Rows that their first cells head. The macro `cell` writes those that are more than text.

    Only cells that differ from the table's usual kind, `numbers` or words, get a class.
    The macro `group` writes a row of one cell.
    """
    if not (isinstance(cell, Macro) and isinstance(group, Macro)):
        # The sandbox does not see what is called here.
        raise TypeError("table_rows needs macros to write its cells and groups")
    places = tuple(numeric)
    written = [
        _pattern(len(row), places, numbers) % _cells(row, cell) if len(row) > 1 else group(row[0])
        for row in rows
    ]
    return Markup("".join(written))


def _cells(row: Sequence[Any], cell: Macro) -> tuple[str, ...]:
    try:
        text = "".join(row)
    except TypeError:  # Some cell is more than text.
        return tuple([escaped(each) if isinstance(each, str) else cell(each) for each in row])
    return tuple(row if escaped(text) == text else map(escaped, row))


@lru_cache(maxsize=256)
def _pattern(count: int, numeric: tuple[int, ...], numbers: bool) -> str:
    unusual = f'<td class="{"words" if numbers else "number"}">%s</td>'
    cells = ("<td>%s</td>" if (k in numeric) == numbers else unusual for k in range(1, count))
    return f'<tr><th scope="row">%s</th>{"".join(cells)}</tr>\n'
