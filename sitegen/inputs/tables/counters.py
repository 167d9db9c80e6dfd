"""Columns that count rows or years, and rows of weights: numbers that are no observations."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sitegen.core.period import MONTHLY
from sitegen.inputs.formats.grid import GridRow
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import fold, readings
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import CellColumn, is_missing, is_number

_COUNT = re.compile(r"([0-9]{1,9})(?:\.0?)?")
_ERA_NAME = re.compile("明治|大正|昭和|平成|令和|民國|民国|showa|heisei|reiwa")
_ERA_YEAR = re.compile(rf"({_ERA_NAME.pattern}|[mtshr]\.?)? ?([0-9]{{1,4}}|元)(?:年度?)?")
# The western year less the year of an era: Japan's five, of which Taisho is also Taiwan's count,
# the Buddhist era, and the western year itself in four digits or two.
_ERAS = frozenset((1867, 1911, 1925, 1988, 2018, -543, 0, 1900, 2000))
_WHOLES = (1, 100, 1000, 10_000, 100_000)
_ENOUGH = 5000


def numbers_rows(cells: Sequence[str], heading: str = "", is_first: bool = True) -> bool:
    """Whether a column numbers the rows, of which some may have been removed or sorted."""
    cells = cells[:_ENOUGH]
    if len(cells) <= 4 or not all(map(_COUNT.fullmatch, filter(None, cells))):
        return False
    numbers = [int(float(cell)) for cell in cells if cell]
    if len(numbers) < 0.9 * len(cells):
        return False
    steps = Counter(b - a for a, b in pairwise(numbers))
    step, count = steps.most_common(1)[0]
    is_regular = step != 0 and count >= 0.6 * steps.total()
    if says(headings.COUNTER, heading) or (is_first and says(headings.ROW_NUMBER, heading)):
        is_dense = max(numbers) - min(numbers) < 1.5 * len(numbers) == 1.5 * len(set(numbers))
        return is_regular or (is_dense and len(numbers) > MONTHLY)
    # Under another heading an unbroken count may be a regressor for the trend.
    has_skips = len(steps) > 1 and all(other * step > 0 for other in steps)
    is_count = is_regular and abs(step) == 1 and len(numbers) > MONTHLY
    return is_count and (has_skips or not heading)


def counts_years(column: CellColumn, periods: Sequence[str]) -> bool:
    """Whether a column gives its row's year again, as Heisei 28 or 28 beside 2016."""
    if says(headings.ERA, column.name):
        return True
    seen, is_named, filled = set(), False, 0
    for cell, period in zip(column.cells[:_ENOUGH], periods, strict=False):
        if not cell or not (stamps := readings(period).values()):
            continue
        if _ERA_NAME.fullmatch(fold(cell)):
            is_named = True
            continue
        if not (match := _ERA_YEAR.fullmatch(fold(cell))):
            return False
        number = 1 if match[2] == "元" else int(match[2])
        # A Japanese fiscal year runs to March.
        years = {s.year - late for s in stamps for late in {0, s.month <= 3}}
        if not any(year - number in _ERAS for year in years):
            return False
        seen.add(number)
        is_named, filled = is_named or not cell.isascii(), filled + 1
    return is_named or len(seen) > 2 or (len(seen) == 2 and min(seen) > 1 and filled > MONTHLY)


def without_weights(above: list[GridRow], values: list[int], kept: Sequence[int]) -> list[GridRow]:
    """The rows above a table, less those that give its series' weights. `kept` are lines."""
    rows, is_named = [], False
    for row in above:
        if row.line in kept or not holds_weights(row, values, is_named):
            rows.append(row)
        is_named = is_named or all(row.at(c) and not is_number(row.at(c)) for c in values)
    return rows


def holds_weights(row: GridRow, values: list[int], is_named: bool = False) -> bool:
    """Whether a row's label says so or, below the series' names, its numbers make up a whole."""
    cells = [cell for c in values if not is_missing(cell := row.at(c))]
    if not cells or not all(map(is_number, cells)):
        return False
    labels = [cell for cell in row.cells if cell and not is_number(cell)]
    if any(says(headings.WEIGHT, label) for label in labels):
        return True
    plain = [cell.replace(",", ".").rstrip("% ") for cell in cells]
    is_plain = all(re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) for text in plain)
    is_other = any(re.search(r"\d", x) or says(headings.CODE, x) for x in labels)
    if not is_named or not is_plain or is_other or len(cells) < 2:
        return False
    weights = [*map(float, plain)]
    total = sum(weights)
    # The first column may be the total of the others.
    sums = (total, total / 2) if abs(2 * weights[0] - total) < 0.002 * total else (total,)
    return any(abs(each / whole - 1) < 0.002 for each in sums for whole in _WHOLES)
