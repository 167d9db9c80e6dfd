"""Find columns of numbers that have no heading, such as a user's growth rates beside a download."""

import re
from itertools import pairwise

from sitegen.inputs.formats.grid import SPACES
from sitegen.inputs.formats.rows import Rows
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import is_missing, is_number

_THOUSANDS = re.compile(r"-?\d{1,3},\d{3}(\.\d*)?")


def side_columns(
    above: Rows, body: Rows, date: int, numeric: list[int], separator: str
) -> list[int]:
    """The unheaded columns after the first headed one; none if values may have slipped into them.

    `above` has every row that may hold headings, and `body` a sample of the observations.
    """
    headed = [c for c in numeric if any(_is_word(row.at(c)) for row in above)]
    bare = [c for c in numeric if headed and c > headed[0] and c not in headed]
    if not bare or any(row.at(c) for row in above if row.line < body[0].line for c in bare):
        return []
    is_covered = any(len(row.cells) > bare[-1] for row in above)
    # Headings that are one short may lack the periods' heading, as R writes them.
    is_in_line = is_covered or any(says(headings.TIME, row.at(date)) for row in above)
    is_long = len({row.at(date) for row in body}) < len(body)

    def is_side(c: int) -> bool:
        filled = [row for row in body if row.at(c)]
        is_split = separator in (",", SPACES) and _may_be_split(filled, headed[0], c, is_covered)
        if is_split or (not is_covered and len(filled) < 3):
            return False
        is_partial = separator != SPACES and any(r.at(headed[0]) and not r.at(c) for r in body)
        return is_partial or (c > headed[-1] and is_in_line and not is_long)

    return bare if all(map(is_side, bare)) else []


def _is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def _may_be_split(rows: Rows, first: int, column: int, is_covered: bool) -> bool:
    """Whether in each row a number such as 1,234.5 or 12,5 may have lacked its quotes."""
    fits = _THOUSANDS.fullmatch if is_covered else is_number
    pairs = ([*map(",".join, pairwise(row.cells[first : column + 1]))] for row in rows)
    return all(is_number(own[-1]) or any(map(fits, own)) for own in pairs)
