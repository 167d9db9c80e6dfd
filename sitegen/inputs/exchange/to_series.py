"""The one path from a cube to series: name them, set other frequencies aside, and parse them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from sitegen.core.errors import InputError
from sitegen.inputs.exchange.cube import Coordinate, Cube, CubeSeries
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.ids import slug
from sitegen.inputs.parsing.adjusted_labels import adjustment_label
from sitegen.inputs.parsing.dates import is_date, is_other_period, is_split_year
from sitegen.inputs.parsing.numbers import CellColumn, WorkbookNumber, is_missing
from sitegen.inputs.parsing.periods import ONLY_MONTHS
from sitegen.inputs.refusals import NoTable, OtherFrequency, SetAside
from sitegen.inputs.tables.raw_table import RawSeries, RawTable, some
from sitegen.inputs.tables.to_series import ParsedSeries, ParsedTable, parse_table
from sitegen.inputs.validation import shown, suggest

_SHORT = 60
_FREQUENCY = ("FREQ", "FREQUENCY", "BBK_STD_FREQ")
_OTHER_FREQUENCIES = {
    "A": "annual",
    **dict.fromkeys("SH", "half-yearly"),
    "W": "weekly",
    **dict.fromkeys("DB", "daily"),
}
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?", re.ASCII)
_CODE = re.compile(r"[\w@$.+-]{1,40}")
_YEAR = re.compile(r"\d{4}(-A1)?|\d{4}JJ00")
_DAY_OF_YEAR = re.compile(r"\d{4}-D\d{3}")
_LINE = re.compile(r"(^|: |\" on )line (?=\d)")


def parse_cube(cube: Cube, stated: FileSettings) -> ParsedTable:
    result = ParsedTable(remarks=list(cube.remarks))
    others: dict[str, list[str]] = {}
    raw_series = []
    described = zip(cube.series, _names(cube), _titles(cube), _codes(cube, stated), strict=True)
    for series, name, title, code in described:
        try:
            if not (frequency := _other_frequency(series)):
                raw_series.append(replace(_raw(series, name, title, stated), code=code))
            elif any(value is not None for value in series.values):
                others.setdefault(frequency, []).append(name or title)
        except InputError as error:
            result.faults.append(error)
    _parse(raw_series, cube, stated, result)
    for frequency, names in others.items():
        count = f"{len(names):,} {frequency} series ({some(names)})"
        result.faults.append(SetAside(f"{count}; {ONLY_MONTHS}"))
    if not result.found and not result.faults:
        empty = NoTable("it holds no values; download it again, with other periods or series")
        result.faults.append(SetAside(cube.set_aside) if cube.set_aside else empty)
    return result


def _parse(
    raw_series: list[RawSeries], cube: Cube, stated: FileSettings, result: ParsedTable
) -> None:
    """Parse as a table's series are parsed, so that the same checks hold."""
    lines = {p: n for raw in raw_series for n, p in enumerate(raw.periods, 1)}
    table = RawTable(CellColumn("", [*lines], [*lines.values()]), raw_series, [cube.title])
    try:
        parsed = parse_table(table, "", [], stated) if raw_series else ParsedTable()
    except InputError as error:
        parsed = ParsedTable(faults=[error])
    result.found += parsed.found
    result.remarks += parsed.remarks + _hashed_ids(parsed.found, cube, stated)
    for fault in parsed.faults:
        kind = SetAside if isinstance(fault, OtherFrequency) else type(fault)
        result.faults.append(kind(_LINE.sub(r"\1observation ", str(fault))))


def _other_frequency(series: CubeSeries) -> str:
    """The word for a frequency that is neither monthly nor quarterly."""
    for concept, code, _ in (*series.key, *series.attributes):
        if concept.upper() in _FREQUENCY and code in _OTHER_FREQUENCIES:
            return _OTHER_FREQUENCIES[code]
    if all(_YEAR.fullmatch(p) or (is_split_year(p) and not is_date(p)) for p in series.periods):
        return "annual"
    return "daily" if all(map(_DAY_OF_YEAR.fullmatch, series.periods)) else ""


def _raw(series: CubeSeries, name: str, title: str, stated: FileSettings) -> RawSeries:
    lines = range(1, len(series.periods) + 1)
    values = CellColumn(name, [*map(_cell, series.values)], lines, "series")
    _check_cells(series, values, stated)
    described = (*series.key, *series.attributes)
    _check_year_start(described, name)
    labels = [adjustment_label(c.concept, text) for c in described for text in (c.code, c.label)]
    units = CellColumn(name, series.units, lines, "series")
    first = next((u for u, cell in zip(series.units, values.cells, strict=True) if u and cell), "")
    changing = [units] if len(set(series.units)) > 1 else []
    return RawSeries(values, series.periods, labels, title, unit_columns=changing, units=first)


def _cell(value: object) -> str:
    """These formats write numbers in one way, so no decimal mark or flag is guessed."""
    text = "" if value is None else value.strip() if isinstance(value, str) else shown(value)
    if isinstance(value, int) and not isinstance(value, bool):
        text = str(value)
    if _NUMBER.fullmatch(text):
        return WorkbookNumber(text)
    return text if text == "-" or not is_missing(text) else ""


def _check_cells(series: CubeSeries, values: CellColumn, stated: FileSettings) -> None:
    marks = stated.missing if isinstance(stated.missing, tuple) else (stated.missing,)
    for period, cell in zip(series.periods, values.cells, strict=True):
        if not _is_period(period):
            fault = f"{shown(period)} is not a period; correct it, or download the file again"
        elif cell and not isinstance(cell, WorkbookNumber) and cell not in ("-", *marks):
            advice = f"correct it, or if it marks a gap, {how_to_state('missing', cell[:20])}"
            fault = f"{shown(cell)} for {period} is not a number; {advice}"
        else:
            continue
        raise InputError(f"series {shown(values.name)}: {fault}" if values.name else fault)


@lru_cache(maxsize=2**14)
def _is_period(text: str) -> bool:
    # Among months, 2020-13 is a damaged month more likely than a total.
    return is_date(text) or (is_other_period(text) and not re.fullmatch(r"\d{4}-13", text))


def _check_year_start(described: Sequence[Coordinate], name: str) -> None:
    for concept, code, _ in described:
        if concept == "REPORTING_YEAR_START_DAY" and not code.startswith("--01-01"):
            raise InputError(
                f"series {shown(name)}: its years start on {shown(code)}, so its periods are "
                "fiscal; save it as CSV with calendar periods"
            )


def _names(cube: Cube) -> list[str]:
    """The first way of naming that tells the series apart.

    Whole keys come first, so that a wider download keeps the names.
    """
    names: list[str] = []
    for names in _namings(cube):
        if len(set(names)) == len(names):
            break
    return names


def _namings(cube: Cube) -> Iterator[list[str]]:
    keys = [series.key for series in cube.series]
    if cube.is_coded:
        if all(series.code for series in cube.series):
            yield [series.code for series in cube.series]
        yield [".".join(c.code for c in key if _CODE.fullmatch(c.code)) for key in keys]
    else:
        whole = [_joined(key) for key in keys]
        if len(keys) == 1 or max(map(len, whole), default=0) <= _SHORT:
            yield [name or cube.title for name in whole]
        yield [_joined(key) for key in _varied(cube)]
    yield [".".join(c.code for c in key) for key in keys]


def _codes(cube: Cube, stated: FileSettings) -> Iterator[str]:
    """What `id_column` gives each series: one dimension's or attribute's code, or the whole key."""
    wanted = str(stated.id_column).casefold()
    for series in cube.series:
        codes = {"key": ".".join(c.code for c in series.key)}
        codes |= {c.concept.casefold(): c.code for c in (*series.attributes, *series.key)}
        if isinstance(stated.id_column, int):
            codes |= {str(n): c.code for n, c in enumerate(series.key, 1)}
        if stated.id_column is not None and wanted not in codes:
            advice = suggest(wanted, list(codes), "choices")
            raise InputError(f"id_column: there is no dimension {shown(wanted)}; {advice}")
        yield "" if stated.id_column is None else codes[wanted]


def _hashed_ids(found: Sequence[ParsedSeries], cube: Cube, stated: FileSettings) -> list[str]:
    """Suggest codes where labels give ids that end in a hash."""
    is_hashed = any(re.search("-[0-9a-f]{8}$", slug(one.series.name)) for one in found)
    has_codes = any(c.label not in ("", c.code) for series in cube.series for c in series.key)
    if cube.is_coded or stated.id_column is not None or not (is_hashed and has_codes):
        return []
    return [f"some ids end in a hash; for ids from codes, {how_to_state('id_column', 'key')}"]


def _varied(cube: Cube) -> list[list[Coordinate]]:
    """Each key without what all the series share."""
    keys = [series.key for series in cube.series]
    shared = set(keys[0]).intersection(*keys) if keys else set()
    return [[c for c in key if c not in shared] for key in keys]


def _joined(key: Sequence[Coordinate]) -> str:
    return ", ".join(dict.fromkeys(c.text for c in key if c.text))


def _titles(cube: Cube) -> Iterator[str]:
    """A series' own title, or else what sets it apart and then what the cube is about."""
    for series, varied in zip(cube.series, _varied(cube), strict=True):
        own = [c for c in varied or series.key if c.concept.upper() not in _FREQUENCY]
        if series.title or not (cube.title or any(c.label for c in own)):
            yield series.title
        else:
            parts = (_joined([c for c in own if c.text != cube.title]), cube.title)
            yield " – ".join(filter(None, parts))
