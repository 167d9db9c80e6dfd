"""The rows of a table as HTML. A book has 10,000 cells, and a template takes long over each."""

import re
from collections.abc import Sequence
from functools import lru_cache

from jinja2.runtime import Macro
from markupsafe import Markup, escape

_SPECIAL = re.compile("[&<>'\"]")


def table_row(row: Sequence[object], numeric: Sequence[int], numbers: bool, cell: Macro) -> Markup:
    """A row that its first cell heads. The macro `cell` writes those that are more than text.

    Only cells that differ from the table's usual kind, `numbers` or words, get a class.
    """
    if not isinstance(cell, Macro):  # The sandbox does not see what is called here.
        raise TypeError("table_row needs a macro to write its cells")
    cells = [
        (escape(each) if _SPECIAL.search(each) else each) if isinstance(each, str) else cell(each)
        for each in row
    ]
    return Markup(_pattern(len(cells), tuple(numeric), numbers) % tuple(cells))


@lru_cache(maxsize=256)
def _pattern(count: int, numeric: tuple[int, ...], numbers: bool) -> str:
    unusual = f'<td class="{"words" if numbers else "number"}">%s</td>'
    cells = ("<td>%s</td>" if (k in numeric) == numbers else unusual for k in range(1, count))
    return f'<tr><th scope="row">%s</th>{"".join(cells)}</tr>'
