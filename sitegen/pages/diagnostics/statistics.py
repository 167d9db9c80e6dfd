"""Tables of statistics: one method's with their meanings, and all methods' side by side."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.registry import BY_GROUP, STATISTICS, in_order
from sitegen.diagnostics.stability.revisions import YearAheadRevisions
from sitegen.pages.common.outcomes import assessed
from sitegen.pages.common.views import Cell, Chapter, Row, Table, TableStyle
from sitegen.pages.common.wording import MISSING, decimals_for, number, p_value, sentence
from sitegen.review.adjustment.outcomes import Review

_MOST_IN_COLUMN = 7


def p_text(statistic: Statistic) -> str:
    return "" if statistic.p_value is None else p_value(statistic.p_value)


def explained(statistics: Mapping[str, Statistic]) -> Table:
    rows = _grouped(lambda key: _explained_row(key, statistics[key]))
    columns = ("Statistic", "Value", "p-value", "What it measures")
    return Table("Every statistic of this adjustment", columns, tuple(rows), (1, 2), style="whole")


def tests_table(caption: str, statistics: Mapping[str, Statistic], keys: Iterable[str]) -> Table:
    rows = tuple(_test_row(key, statistics[key]) for key in keys)
    return Table(caption, ("Test", "Value", "p-value", "Remark"), rows, (1, 2))


def _grouped(row_of: Callable[[str], Row]) -> Iterator[Row]:
    for group, diagnostics in BY_GROUP.items():
        if keys := [key for each in diagnostics for key in each.statistics]:
            yield (group,)
            yield from map(row_of, keys)


def _test_row(key: str, statistic: Statistic) -> tuple[str, str, str, str]:
    about, remarks = STATISTICS[key], [sentence(statistic.detail)] * bool(statistic.detail)
    if statistic.value is None:
        return about.label, MISSING, "", sentence(f"Not computed: {statistic.absent}")
    if (clean := statistic.without_outliers) and clean.value is not None:
        value, tail = number(clean.value, about.decimals), _p_small(clean)
        remarks.append(f"Without outliers: {value}{f', {tail}' if tail else ''}.")
    value = number(statistic.value, about.decimals)
    return about.label, value, p_text(statistic), " ".join(remarks)


def _explained_row(key: str, statistic: Statistic) -> Row:
    *cells, remark = _test_row(key, statistic)
    return (
        *cells,
        Cell(f"{remark} {STATISTICS[key].meaning}".strip(), small=STATISTICS[key].source),
    )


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
        *_columns(every),
        *_grouped(lambda key: _across(key, every, pairs[0][0].method)),
    )
    aheads = (a.year_ahead for a in every)
    holds = dict.fromkeys(
        ahead.hold.value for ahead in aheads if isinstance(ahead, YearAheadRevisions)
    )
    note = (
        f"{MISSING} stands for a statistic that was not computed; the method's book says why. "
        "Spans here have each method's own length. D(k) is in the data's units, and C(k) in "
        "percentage points." + "".join(f" Their refit level: {hold}." for hold in holds)
    )
    columns = ("Statistic", *(outcome.title for outcome, _ in pairs))
    style: TableStyle = "dense wide" if len(pairs) > _MOST_IN_COLUMN else "dense"
    table = Table("By method", columns, rows, tuple(range(1, len(columns))), note, style)
    yield Chapter("statistics", "All statistics", (table,))


def _across(key: str, every: Sequence[Assessment], book: str) -> Row:
    about, found = STATISTICS[key], (assessment.statistics[key] for assessment in every)
    cells = (Cell(number(own.value, about.decimals), _p_small(own)) for own in found)
    small = "a p-value: small is bad" * (key == "seas_signif")
    return (Cell(about.label, small, f"{book}.html#statistics"), *cells)


def _numbers(label: str, key: str, every: Sequence[Assessment], decimals: int | None) -> Row:
    """Without `decimals`, the largest value gets three digits."""
    found = (assessment.numbers.get(key) for assessment in every)
    values = [None if isinstance(value, str) else value for value in found]
    if decimals is None:
        decimals = decimals_for(max(filter(None, values), default=0.0), 3)
    return (label, *(number(value, decimals) for value in values))


def _columns(every: Sequence[Assessment]) -> Iterator[Row]:
    """The rows of the diagnostics whose results are not Statistics."""
    for group, diagnostics in BY_GROUP.items():
        shown = [column for each in diagnostics for column in each.columns if column.label]
        if shown:
            yield (group,)
        for column in in_order(shown, lambda column: column.key):
            if not column.optional or any(column.key in found.numbers for found in every):
                yield _numbers(column.label, column.key, every, column.decimals)
