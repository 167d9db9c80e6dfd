"""Tables whose periods run across the columns, wholly or in part (a year a row)."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from sitegen.core.arrays import Ints
from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import FileSettings, how_to_state, listed
from sitegen.inputs.formats.grid import SPACES, Grid, GridRow
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import is_date, is_other_period, year_named
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.metadata import may_describe
from sitegen.inputs.parsing.numbers import CellColumn, is_missing, is_number
from sitegen.inputs.parsing.periods import WRITE_PERIODS
from sitegen.inputs.refusals import NoTable
from sitegen.inputs.tables import stacked_tables
from sitegen.inputs.tables.column_names import stated_beside
from sitegen.inputs.tables.column_roles import holds_numbers
from sitegen.inputs.tables.counters import counts_years
from sitegen.inputs.tables.descriptions import of_lines, of_rows, with_description
from sitegen.inputs.tables.heading_rows import HeadingRow, period_axis, season_axis, year_axis
from sitegen.inputs.tables.id_column import advice_on_ids, codes_of, with_codes
from sitegen.inputs.tables.key_columns import choose_keys, described, groups, title_of, unmerged
from sitegen.inputs.tables.raw_table import RawSeries, RawTable, find_columns
from sitegen.inputs.tables.split_periods import HEAD, check_calendar_heading, season_names
from sitegen.inputs.validation import shown, suggest

_NEAR_PERIOD = re.compile(r"\d{4}\W?\w{1,3}|\w{3}\W\d{4}|[^\W\d]+\d{5,8}")
_FISCAL_ORDER = (
    "the seasons are not in the calendar's order, as in fiscal years; write calendar years"
)


@dataclass(frozen=True)
class _RowObservations:
    """Some of a series' observations, from one row."""

    row: GridRow
    stub: list[str]
    measure: str
    titles: Sequence[GridRow]
    periods: list[str]
    cells: list[str]
    corner: str
    is_of_grid: bool = False


def read_across(grid: Grid, at: int, stated: FileSettings) -> RawTable:
    rows = list(grid.rows)
    titles = rows[:at]
    pieces: list[_RowObservations] = []
    first = axis = period_axis(rows, at)
    assert axis and first
    is_new = False
    for index, row in enumerate(rows[at + 1 :], at + 1):
        probe = row.at(axis.first + 1) or row.at(axis.first)
        may_head = not is_number(probe) or row.cells[: axis.first] == axis.row.cells[: axis.first]
        if may_head and not is_missing(probe) and (other := period_axis(rows, index, True)):
            # The row of years above it was taken for observations.
            if pieces and all(year_named(x) or not x for x in pieces[-1].cells):
                pieces = [piece for piece in pieces if piece.row is not rows[index - 1]]
            axis = other
        elif _has_figures(axis, row):
            _check_row(axis, row, grid.separator)
            pieces += _pieces(axis, row, titles)
            is_new = True
        elif not any(row.cells[max(axis.first, 1) :]):
            titles, is_new = [row] if is_new else [*titles[-HEAD:], row], False
    names = first.stub(first.row)
    return _table(pieces, names, rows[:at], stated, "the periods run across the columns")


def _has_figures(axis: HeadingRow, row: GridRow) -> bool:
    """Whether a row holds values.

    Cells like "12 kg" count, so that they are rejected, unless they form a row of units.
    """
    if any(is_number(row.at(c)) for c in axis.places):
        return True
    cells = [row.at(c) for c in axis.places]
    return 2 * len(set(cells)) > max(len(cells), 4) and holds_numbers(cells)


def _pieces(axis: HeadingRow, row: GridRow, titles: list[GridRow]) -> Iterator[_RowObservations]:
    columns: dict[str, list[int]] = {}
    for c in sorted(axis.places):
        columns.setdefault(axis.measures.get(c, ""), []).append(c)
    corner = axis.row.at(0) if axis.first else ""
    corner = "" if year_named(corner) or says(headings.CALENDAR, corner) else corner
    for measure, own in columns.items():
        periods, cells = [axis.places[c] for c in own], [row.at(c) for c in own]
        yield _RowObservations(row, axis.stub(row), measure, titles, periods, cells, corner)


def _check_row(axis: HeadingRow, row: GridRow, separator: str, is_complete: bool = False) -> None:
    """Reject a row with a value under a heading that is not a period, as it would be lost."""
    last, width = max(axis.places), len(axis.row.cells)
    is_short = separator == SPACES and len(row.cells) < width
    if is_short or any(map(is_number, row.cells[width:])):
        raise InputError(
            f"line {row.line}: found {len(row.cells)} cells under {width} headings; give "
            "each row one cell a heading, and put quotes around a cell that holds a separator"
        )
    for c in () if is_complete else range(max(axis.first - 1, 0), width):
        heading = axis.row.at(c)
        is_stray = c not in axis.places and is_number(row.at(c)) and not is_other_period(heading)
        if is_stray and (axis.first < c < last or _is_near_period(heading)):
            raise InputError(
                f"line {axis.row.line}: {shown(heading)}, above column {c + 1}, is not a "
                f"month or a quarter; {WRITE_PERIODS}, or remove the column"
            )


def _is_near_period(heading: str) -> bool:
    """Whether a heading is a mistyped period, or a period followed by an unknown note."""
    ends = (match.start() for match in re.finditer(r"(?<=\d)[^\d]", heading[:30]))
    is_noted = len(heading) < 30 and any(is_date(heading[:end]) for end in ends if end > 4)
    is_change = re.search(r"%|/.*\d{4}|\d{4}.*\d{4}", heading)
    return bool(_NEAR_PERIOD.fullmatch(heading)) or (is_noted and not is_change)


def read_grid(grid: Grid, at: int, stub: int, stated: FileSettings) -> RawTable:
    """Read a grid of years by seasons, whose headings are in row `at`.

    `stub` is the column of years, or of seasons if the years run across.
    """
    check_calendar_heading(grid.rows[: at + 1], stub)
    rows = _aligned(grid, at) if grid.separator == SPACES else list(grid.rows)
    find = season_axis if season_axis(rows[at]) else year_axis
    names = season_names([row.at(stub) for row in rows[at + 1 :]])
    part = year_named if find is season_axis else names.get
    first = axis = find(rows[at])
    assert axis and first
    pieces, titles, is_new, seen = [], rows[:at], False, set(axis.places.values())
    for row in rows[at + 1 :]:
        has_values = any(is_number(row.at(c)) for c in axis.places)
        if own := part(row.at(stub)):
            _check_row(axis, row, grid.separator, _has_whole_year(axis))
            for piece in _pieces(axis, row, titles) if has_values else ():
                pairs = ((own, x) if find is season_axis else (x, own) for x in piece.periods)
                cells = ["" if cell == row.at(stub) else cell for cell in piece.stub]
                periods = [*map(" ".join, pairs)]
                pieces.append(replace(piece, stub=cells, periods=periods, is_of_grid=True))
            is_new = True
        elif (other := find(row)) and _heads_again(other, first):
            axis = other
            seen |= set(axis.places.values())
        elif has_values and sum(map(bool, row.cells)) > 2 and not _is_summary(row.at(stub)):
            raise InputError(
                f"line {row.line}: {shown(row.at(stub))} is not a calendar year or month; correct "
                f"it, or if the table ends above it, {how_to_state('last_row', row.line - 1)}"
            )
        elif not has_values or not _is_summary(row.at(stub)):
            titles, is_new = [row] if is_new else [*titles[-HEAD:], row], False
    if find is season_axis:
        _check_seasons(first, seen)
    else:
        _check_row_order(pieces)
    captions = first.stub(first.row)
    return _table(pieces, captions, rows[:at], stated, "the table is a grid of years and seasons")


def _has_whole_year(axis: HeadingRow) -> bool:
    months = sum(name[0] == "M" for name in axis.places.values())
    return months == 12 or len(axis.places) in (4, 12)


def _heads_again(axis: HeadingRow, first: HeadingRow) -> bool:
    """Whether a row repeats the grid's headings.

    Values can look like numbered months, or like years, so the label must match too.
    """
    stub = axis.row.cells[: axis.first]
    is_worded = len(axis.places) > 1 and not any(map(is_number, axis.row.cells))
    return is_worded or not any(stub) or stub == first.row.cells[: first.first]


def _is_summary(label: str) -> bool:
    return (is_other_period(label) and not re.search(r"\d[-/]\d", label)) or says(
        headings.TOTAL, label
    )


def _check_seasons(axis: HeadingRow, seen: set[str]) -> None:
    months = [int(name[1:]) for name in axis.places.values() if name[0] == "M"]
    numbers = months or [int(name[1:]) for name in axis.places.values()]
    if len(set(numbers)) < len(numbers):
        fault = "the seasons are repeated; put one grid below the other"
    elif numbers not in (sorted(numbers), sorted(numbers, reverse=True)):
        fault = _FISCAL_ORDER
    elif (len(seen) == (11 if months else 3) and len(axis.row.cells) > len(seen) + axis.first) or (
        len(seen) == (11 if months else 3) and axis.first > 1
    ):
        fault = "one month or quarter is not named; correct its heading"
    else:
        return
    raise InputError(f"line {axis.row.line}: {fault}")


def _check_row_order(pieces: list[_RowObservations]) -> None:
    """Reject seasons in fiscal order, such as April to March, where years head the columns."""
    numbers = [int(piece.periods[0].partition(" ")[2].lstrip("MQ")) for piece in pieces]
    order = list(dict.fromkeys(numbers))
    if order not in (sorted(order), sorted(order, reverse=True)):
        top = max(order)
        if all((b - a) % top == 1 for a, b in pairwise(order)):
            raise InputError(f"line {pieces[0].row.line}: {_FISCAL_ORDER}")


def _aligned(grid: Grid, at: int) -> list[GridRow]:
    """Align a grid as R prints it: no heading above the years, and part years left blank."""
    years = [year for row in grid.rows[at:] if (year := year_named(row.at(0)))]
    rows, width = list(grid.rows[:at]), 0
    for row in grid.rows[at:]:
        cells = row.cells
        if (axis := season_axis(row)) and not year_named(row.at(0)):
            cells = cells if axis.first else ["", *cells]
            width = len(cells) if len(cells) == len(axis.places) + 1 else 0
        elif len(set(years)) > 1 and row.at(0) in (min(years), max(years)):
            blanks = [""] * (width - len(cells))
            cells = cells + blanks if row.at(0) == max(years) else [cells[0], *blanks, *cells[1:]]
        rows.append(GridRow(row.line, cells))
    return rows


def _table(
    pieces: list[_RowObservations],
    names: list[str],
    above: list[GridRow],
    stated: FileSettings,
    guess: str,
) -> RawTable:
    if not pieces:
        raise NoTable("there are periods and no values; put numbers below them")
    lines = [piece.row.line for piece in pieces]
    stubs = [
        CellColumn(name, [GridRow(0, piece.stub).at(c) for piece in pieces], lines)
        for c, name in enumerate(names)
    ]
    keys = _keys(pieces, stubs, stated)
    raw_series, found = [], groups(keys, len(pieces))
    for name, rows in found.items():
        own = [pieces[row] for row in rows]
        cells = [cell for piece in own for cell in piece.cells]
        values = CellColumn(name, cells, [p.row.line for p in own for _ in p.cells], "series")
        labels = [*described(stubs, rows[0]), own[0].measure]
        labels += [row.text for row in own[0].titles[-12:] if row not in above]
        title = stated_beside(own[0].titles, headings.TITLE) if keys and not stubs[1:] else ""
        periods = [period for piece in own for period in piece.periods]
        is_coded = keys and says(headings.CODE, keys[0].name)
        raw_series.append(
            RawSeries(
                values,
                periods,
                labels,
                title_of(keys, stubs, rows[0]) or (title if is_coded else ""),
            )
        )
        raw_series[-1] = _with_subjects(raw_series[-1], own[0], pieces[0])
    raw_series = _described(raw_series, found, pieces, stubs)
    remarks = [] if stated.layout else [guess]
    if chosen := find_columns("id_column", stated.id_column, [GridRow(0, names)], len(stubs)):
        measures = [pieces[rows[0]].measure for rows in found.values()]
        raw_series = with_codes(raw_series, codes_of(stubs[chosen[0]], found.values(), measures))
    else:
        remarks += advice_on_ids(dict(enumerate(stubs)), found)
    dates = {period: piece.row.line for piece in pieces for period in piece.periods}
    titles = [row.text for row in above]
    column = CellColumn("", list(dates), list(dates.values()))
    return RawTable(column, _wanted(raw_series, stated), titles, remarks)


def _described(
    raw_series: list[RawSeries],
    found: dict[str, Ints],
    pieces: list[_RowObservations],
    stubs: list[CellColumn],
) -> list[RawSeries]:
    """Add titles and units, from the cells before each series and the lines above its table."""
    beside = [unmerged(stub) for stub in stubs if may_describe(stub.name)]
    tables = {id(piece.titles): piece.titles for piece in pieces}
    lines = {key: of_lines(titles) for key, titles in tables.items()}
    uses = Counter(id(pieces[rows[0]].titles) for rows in found.values())
    described = []
    for raw, rows in zip(raw_series, found.values(), strict=True):
        key = id(pieces[rows[0]].titles)
        own = of_rows([stub.take(rows) for stub in beside], raw.values)
        described.append(with_description(raw, own, lines[key], uses[key] == 1))
    return described


def _keys(
    pieces: list[_RowObservations], stubs: list[CellColumn], stated: FileSettings
) -> list[CellColumn]:
    lines = [piece.row.line for piece in pieces]
    measures = CellColumn("", [piece.measure for piece in pieces], lines)
    sure = [measures] if any(measures.cells) else []
    if stated.keys is not None:
        header = [GridRow(0, [stub.name for stub in stubs])]
        chosen = find_columns("keys", stated.keys, header, len(stubs))
        return [*(unmerged(stubs[c]) for c in chosen), *sure]
    codes = {id(p.titles): p.titles for p in pieces}
    coded = {key: stated_beside(titles, headings.CODE) for key, titles in codes.items()}
    code = CellColumn("code", [coded[id(piece.titles)] for piece in pieces], lines)
    starts, titles = [piece.periods[0] for piece in pieces], _titles(pieces)
    used = [unmerged(stub) for stub in stubs if any(stub.cells)]
    if len(set(starts)) > 1:
        used = [stub for stub in used if not counts_years(stub, starts)]
    spare = [stub for stub in used if _is_aside(stub)]
    texts = [stub for stub in used if stub not in spare]
    spare = [
        stub for stub in spare if not (pieces[0].is_of_grid and _is_yearly_figure(stub, starts))
    ]
    if not texts and not all(code.cells):
        texts = [s for s in spare if not says(headings.ATTRIBUTE, s.name) and _may_name(s, pieces)][
            :1
        ]
    sure = [*([code] if all(code.cells) else []), *texts, *sure]
    sections = stacked_tables.section_column(titles, starts, sure, lines)
    bases = {own: stacked_tables.last_base(own) for own in set(titles)}
    base = CellColumn("", [bases[own] for own in titles], lines)
    return stacked_tables.with_bases(choose_keys(starts, sure, [sections, *spare]), [base])


def _titles(pieces: list[_RowObservations]) -> list[stacked_tables.Titles]:
    """Each row's titles and corner. A table with fewer titles keeps the upper ones of the last."""
    texts: dict[int, stacked_tables.Titles] = {}
    last: stacked_tables.Titles = ()
    for key, rows in {id(piece.titles): piece.titles for piece in pieces}.items():
        texts[key] = last = (*last[: max(len(last) - len(rows), 0)], *(row.text for row in rows))
    return [(*texts[id(piece.titles)], piece.corner) for piece in pieces]


def _is_yearly_figure(stub: CellColumn, starts: list[str]) -> bool:
    """Whether a column is new in most rows of a grid, so that it would make each year a series."""
    is_new = len(set(starts)) > 2 and 2 * len(set(stub.cells)) > len(starts)
    return is_new and not says(headings.NUMBERED, stub.name)


def _with_subjects(raw: RawSeries, own: _RowObservations, first: _RowObservations) -> RawSeries:
    """Give a title to a series that only its units or its base tell from the others."""
    name = raw.values.name
    if raw.title or not stacked_tables.is_aside(name) or name not in (r.text for r in own.titles):
        return raw
    subject = stacked_tables.subject(tuple(row.text for row in (*first.titles, *own.titles)))
    return replace(raw, title=f"{subject} {name}".strip())


def _may_name(stub: CellColumn, pieces: list[_RowObservations]) -> bool:
    """Whether a column may name series. A yearly figure, such as a mean, must not split one."""
    starts = [piece.periods[0] for piece in pieces]
    is_one_series = len(set(starts)) == len(starts) > 1
    return not is_one_series or len(set(stub.cells)) == 1 or says(headings.NUMBERED, stub.name)


def _is_aside(stub: CellColumn) -> bool:
    """Whether a column holds line numbers, weights or notes, which are keys of last resort."""
    is_note = says(headings.ATTRIBUTE, stub.name) or says(headings.OTHER_DATE, stub.name)
    return is_note or all(is_number(cell) or is_missing(cell) for cell in stub.cells)


def _wanted(raw_series: list[RawSeries], stated: FileSettings) -> list[RawSeries]:
    names = [raw.values.name for raw in raw_series]
    wanted = [str(name) for name in listed(stated.columns)]
    for name in wanted:
        if name not in names:
            advice = suggest(name, names, "series")
            raise InputError(f"columns: there is no series {shown(name)}; {advice}")
    return [raw for raw in raw_series if not wanted or raw.values.name in wanted]
