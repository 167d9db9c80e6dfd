"""Tables of statistics: one method's with their meanings, and all methods' side by side."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from sitegen.diagnostics.common.acceptable_range import AcceptableRange, RangeRule
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import Column
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.registry import BY_GROUP, DIAGNOSTICS, STATISTICS, in_order
from sitegen.diagnostics.stability.revisions import YearAheadRevisions
from sitegen.pages.common.outcomes import assessed
from sitegen.pages.common.views import OUT_OF_RANGE, Cell, Chapter, Row, Table, TableStyle
from sitegen.pages.common.wording import MISSING, decimals_for, number, p_value, sentence
from sitegen.review.adjustment.outcomes import Review

_MOST_IN_COLUMN = 7
_LEGEND = (
    f"{OUT_OF_RANGE} marks a value outside its acceptable range. The range is that of the grades "
    "where they set one, and otherwise the conventional one. A test that is also made without "
    "outliers counts by its smaller p-value. A mark alone does not decide the grade."
)


def p_text(statistic: Statistic) -> str:
    return "" if statistic.p_value is None else p_value(statistic.p_value)


def explained(found: Assessment) -> Table:
    rows = tuple(_grouped(lambda key: _explained_row(key, found)))
    columns = ("Statistic", "Value", "p-value", "Acceptable", "What it measures")
    return Table("Every statistic of this adjustment", columns, rows, (1, 2, 3), _LEGEND, "whole")


def tests_table(caption: str, found: Assessment, keys: Iterable[str]) -> Table:
    rows = tuple((*_test_cells(key, found), _remarks(key, found.statistics[key])) for key in keys)
    columns = ("Test", "Value", "p-value", "Acceptable", "Remark")
    return Table(caption, columns, rows, (1, 2, 3), _LEGEND)


def marked(text: str, key: str, found: Assessment) -> str | Cell:
    """A cell for the Column with this key, marked as the comparison's table marks it."""
    column = next(column for each in DIAGNOSTICS for column in each.columns if column.key == key)
    value = found.numbers.get(key)
    out = not isinstance(value, str) and _range(column.acceptable, found).excludes(value)
    return _cell(text, out)


def _cell(text: str, out_of_range: bool, small: str = "") -> str | Cell:
    """Plain text where that is all, since a Cell takes ten times as long to store and render."""
    return Cell(text, small, out_of_range=out_of_range) if small or out_of_range else text


def _range(rule: RangeRule | None, found: Assessment) -> AcceptableRange:
    return rule(found.evidence.settings) if rule else AcceptableRange()


@lru_cache(maxsize=256)
def _range_text(limits: AcceptableRange) -> str:
    if limits.high == 0 and limits.low == -math.inf:
        return "0"
    ends = (("≥", limits.low), ("≤", limits.high))
    # No-break spaces keep a range on one line of a narrow column.
    parts = (["p"] * limits.of_p + [sign, _limit(end)] for sign, end in ends if math.isfinite(end))
    return ", ".join(map("\N{NO-BREAK SPACE}".join, parts))


def _limit(value: float) -> str:
    return np.format_float_positional(value, trim="-")


def _deciding(statistic: Statistic) -> Statistic:
    """The test with outliers or the one without, whichever has the smaller p-value."""
    clean = statistic.without_outliers
    if clean is None or clean.p_value is None or clean.p_value >= (statistic.p_value or 0):
        return statistic
    return clean


def _is_out(limits: AcceptableRange, statistic: Statistic) -> bool:
    return limits.excludes(_deciding(statistic).p_value if limits.of_p else statistic.value)


def _without_outliers(limits: AcceptableRange, statistic: Statistic) -> str:
    """The p-value without outliers, where the one that is shown would not explain the mark."""
    p = _deciding(statistic).p_value
    if not limits.of_p or p is None or limits.excludes(p) == limits.excludes(statistic.p_value):
        return ""
    return f"{p_value(p)} without outliers"


def _grouped(row_of: Callable[[str], Row]) -> Iterator[Row]:
    for group, diagnostics in BY_GROUP.items():
        if keys := [key for each in diagnostics for key in each.statistics]:
            yield (group,)
            yield from map(row_of, keys)


def _test_cells(key: str, found: Assessment) -> Row:
    about, statistic = STATISTICS[key], found.statistics[key]
    limits = _range(about.acceptable, found)
    out, value = _is_out(limits, statistic), number(statistic.value, about.decimals)
    return (
        about.label,
        _cell(value, out and not limits.of_p),
        _cell(p_text(statistic), out and limits.of_p, _without_outliers(limits, statistic)),
        _range_text(limits),
    )


def _remarks(key: str, statistic: Statistic) -> str:
    if statistic.value is None:
        return sentence(f"Not computed: {statistic.absent}")
    remarks = [sentence(statistic.detail)] * bool(statistic.detail)
    if (clean := statistic.without_outliers) and clean.value is not None:
        value, tail = number(clean.value, STATISTICS[key].decimals), _p_small(clean)
        remarks.append(f"Without outliers: {value}{f', {tail}' if tail else ''}.")
    return " ".join(remarks)


def _explained_row(key: str, found: Assessment) -> Row:
    about, remark = STATISTICS[key], _remarks(key, found.statistics[key])
    return (*_test_cells(key, found), Cell(f"{remark} {about.meaning}".strip(), about.source))


def _p_small(statistic: Statistic) -> str:
    """Nothing for a statistic that is itself a p-value."""
    if statistic.p_value is None or statistic.p_value == statistic.value:
        return ""
    return "p<0.001" if statistic.p_value < 0.001 else f"p={statistic.p_value:.3f}"


def compared(review: Review) -> Iterator[Chapter]:
    if not (pairs := assessed(review)):
        return
    every = [found for _, found in pairs]
    grades = (Cell(a.grade.name, href=f"{o.method}.html#grade", grade=True) for o, a in pairs)
    rows: tuple[Row, ...] = (
        ("Grade", *grades),
        *_by_group(every, pairs[0][0].method),
    )
    aheads = (a.year_ahead for a in every)
    holds = dict.fromkeys(
        ahead.hold.value for ahead in aheads if isinstance(ahead, YearAheadRevisions)
    )
    note = (
        f"{_LEGEND} "
        f"{MISSING} stands for a statistic that was not computed; the method's book says why. "
        "Spans here have each method's own length. D(k) is in the data's units, and C(k) in "
        "percentage points." + "".join(f" Their refit level: {hold}." for hold in holds)
    )
    columns = ("Statistic", *(outcome.title for outcome, _ in pairs))
    style: TableStyle = "dense wide" if len(pairs) > _MOST_IN_COLUMN else "dense"
    table = Table("By method", columns, rows, tuple(range(1, len(columns))), note, style)
    yield Chapter("statistics", "All statistics", (table,))


def _shared_range(ranges: Sequence[AcceptableRange]) -> str:
    """For the head of a row. A variant may state limits of its own."""
    texts = list(dict.fromkeys(filter(None, map(_range_text, ranges))))
    return f"acceptable: {' or '.join(texts)}{', by method' * (len(texts) > 1)}" if texts else ""


def _across(key: str, every: Sequence[Assessment], book: str) -> Row:
    about, cells = STATISTICS[key], []
    ranges = [_range(about.acceptable, found) for found in every]
    for found, limits in zip(every, ranges, strict=True):
        own = found.statistics[key]
        small = "; ".join(filter(None, (_p_small(own), _without_outliers(limits, own))))
        cells.append(_cell(number(own.value, about.decimals), _is_out(limits, own), small))
    return (Cell(about.label, _shared_range(ranges), f"{book}.html#statistics"), *cells)


def _numbers(column: Column, every: Sequence[Assessment]) -> Row:
    found = (assessment.numbers.get(column.key) for assessment in every)
    values = [None if isinstance(value, str) else value for value in found]
    if (decimals := column.decimals) is None:
        decimals = decimals_for(max(filter(None, values), default=0.0), 3)
    ranges = [_range(column.acceptable, assessment) for assessment in every]
    cells = (
        _cell(number(value, decimals), limits.excludes(value))
        for value, limits in zip(values, ranges, strict=True)
    )
    return (Cell(column.label, _shared_range(ranges)), *cells)


def _by_group(every: Sequence[Assessment], book: str) -> Iterator[Row]:
    """Under each heading, its Statistics and then the Columns of other results."""
    for group, diagnostics in BY_GROUP.items():
        rows = [_across(key, every, book) for each in diagnostics for key in each.statistics]
        shown = [column for each in diagnostics for column in each.columns if column.label]
        rows += [
            _numbers(column, every)
            for column in in_order(shown, lambda column: column.key)
            if not column.optional or any(column.key in found.numbers for found in every)
        ]
        if rows:
            yield from ((group,), *rows)
