"""Read data files into Series: bytes, cells, layout, periods and numbers, then names."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from sitegen.core.errors import InputError, UsageError
from sitegen.core.series import Series
from sitegen.inputs.doubts import doubts
from sitegen.inputs.exchange.standards import read_cubes
from sitegen.inputs.exchange.to_series import parse_cube
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.containers import ContainedGrid, is_data, parts
from sitegen.inputs.formats.decoding import read_bytes
from sitegen.inputs.formats.grid import Grid
from sitegen.inputs.formats.signatures import ExchangeFile
from sitegen.inputs.ids import MAX_LENGTH, is_generic, slug
from sitegen.inputs.parsing.dates import is_date, is_other_period
from sitegen.inputs.refusals import NoTable, OtherFrequency, SetAside, UnnamedRates
from sitegen.inputs.tables.layout import lay_out
from sitegen.inputs.tables.raw_table import RawTable, some
from sitegen.inputs.tables.split_periods import sample
from sitegen.inputs.tables.to_series import ParsedSeries, ParsedTable, parse_table
from sitegen.inputs.yearly_sheets import join_years, with_year, year_groups

_PLAIN_SHEET = re.compile(
    r"(sheet|tabelle|feuille?|hoja|foglio|blad|planilha|ark|data)? ?\d*", re.I
)
_METADATA = re.compile("meta.?d[ao]|caract[eé]ristiques|characteristics|datanotes", re.I)
_NAMES_CELLS = re.compile(r"\b(cells? [A-Z]+|line )\d")
_MOST_FAULTS = 10
_ONLY_REMARKED = OtherFrequency | UnnamedRates


class _Notes(NoTable):
    """A sheet or zip member could not be read, and seems to hold only notes."""


@dataclass(frozen=True)
class FileContents:
    """The series read from one data file, with the messages about it.

    `remarks` say what was guessed or left out, and `problems` what could not be read.
    """

    series: list[Series]
    remarks: list[str]
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Source:
    """One table's series, and the names of the zip member, sheet and subtitle that hold it."""

    where: str
    places: tuple[str, str, str]
    parsed: ParsedTable
    is_cube: bool = False


def data_files(source: Path) -> list[Path]:
    """SOURCE itself, or the data files directly in it, by name."""
    if not source.exists():
        raise UsageError(f"{source} does not exist; name a folder of series, or one data file")
    paths = sorted(filter(_is_data, source.iterdir())) if source.is_dir() else [source]
    if not paths:
        raise UsageError(f"{source} holds no data file; put CSV files or workbooks directly in it")
    return paths


def _is_data(path: Path) -> bool:
    return is_data(path.name) and not path.is_dir()


def read_file(path: Path, stated: FileSettings | None = None) -> list[Series]:
    """Every monthly or quarterly series in one file. Raises InputError if any has a fault."""
    reading = examine(path, stated or FileSettings())
    if reading.problems:
        raise InputError(reading.problems[0])
    return reading.series


def examine(path: Path, stated: FileSettings, data: bytes | None = None) -> FileContents:
    """Read a file's series, remarks and problems. Raises InputError if no series can be read."""
    # A name that the file system could not decode must still be writable as UTF-8.
    file = path.name.encode(errors="replace").decode()
    contained = parts(read_bytes(path) if data is None else data, file, stated)
    sources = [s for part in contained for s in _sources(part, stated)]
    faults = [(s.where, fault) for s in sources for fault in s.parsed.faults]
    problems = [f"{at}{e}" for at, e in faults if not isinstance(e, NoTable | _ONLY_REMARKED)]
    filled = [source for source in sources if source.parsed.found]
    if not filled:
        ranked = sorted(faults, key=lambda pair: isinstance(pair[1], NoTable))
        reasons = problems or [f"{at}{error}" for at, error in ranked]
        is_sound = faults and all(isinstance(e, SetAside | _Notes) for _, e in faults)
        raise (SetAside if is_sound and isinstance(ranked[0][1], SetAside) else InputError)(
            (reasons or ["there are periods and no values; put numbers beside them"])[0]
        )
    filled = _with_years_joined(filled)
    found = _identified(_titled(_all_named(filled, file)), file)
    remarks = [f"{source.where}{text}" for source in filled for text in source.parsed.remarks]
    remarks += _few([f"{at}left out: {e}" for at, e in faults if isinstance(e, _ONLY_REMARKED)])
    remarks += _few([f"{at}left out: {e}" for at, e in faults if type(e) is NoTable])
    remarks += _few([f"{at}left out: it holds no series" for at, e in faults if type(e) is _Notes])
    remarks += doubts([one.series for one in found], stated)
    if adjusted := [one.series.id for one in found if one.is_adjusted]:
        remarks.append(
            f"warning: the file labels {some(adjusted)} as already seasonally adjusted, or as "
            "a product of an adjustment; use the unadjusted figures"
        )
    return FileContents([one.series for one in found], [*dict.fromkeys(remarks)], _few(problems))


def _few(messages: list[str]) -> list[str]:
    more = len(messages) - _MOST_FAULTS
    return messages[:_MOST_FAULTS] + [f"{more} more were left out for such reasons"] * (more > 0)


def _sources(part: ContainedGrid, stated: FileSettings) -> Iterator[_Source]:
    member, grid = PurePosixPath(part.member), None
    stem = str(member.with_suffix("")) if part.member else ""
    try:
        if isinstance(content := part.load(), ExchangeFile):
            yield from _cube_sources(content, part, stem, stated)
            return
        grid = content
        for table in _tables(grid, part.sheet or stem, stated):
            result = parse_table(table, grid.separator, [part.sheet], stated)
            result.remarks[:0] = grid.guesses
            subtitle = table.titles[-1] if table.titles else ""
            yield _Source(part.where, (stem, part.sheet, subtitle), result)
    except InputError as error:
        is_stated = stated.sheet is not None or stated.member is not None
        is_notes = _METADATA.search(part.member) or (part.where and grid and _is_notes(grid))
        if lost := [text for text in (grid.guesses if grid else ()) if text.startswith("warning")]:
            error = type(error)(f"{error} ({lost[0]})")
        if is_notes and not is_stated and not isinstance(error, OtherFrequency):
            error = NoTable(str(error)) if lost else _Notes(str(error))
        yield _Source(part.where, (stem, part.sheet, ""), ParsedTable(faults=[error]))


def _cube_sources(
    file: ExchangeFile, part: ContainedGrid, stem: str, stated: FileSettings
) -> Iterator[_Source]:
    if _METADATA.search(part.member) and stated.member is None:
        raise NoTable("it is the zip's metadata")
    cubes = read_cubes(file, stated)
    for cube in cubes:
        name = cube.name if cubes[1:] else ""
        where = part.where + f"{name}: " * bool(name)
        yield _Source(where, (stem, name, ""), parse_cube(cube, stated), is_cube=True)


def _tables(grid: Grid, place: str, stated: FileSettings) -> list[RawTable]:
    try:
        return lay_out(grid, stated)
    except InputError as error:
        if (dated := with_year(grid, place)) is None:
            raise
        try:
            return lay_out(dated, stated)
        except InputError:
            raise error from None


def _with_years_joined(sources: list[_Source]) -> list[_Source]:
    tables, joined = [(source.places, source.parsed) for source in sources], []
    for group in year_groups(tables):
        own = [sources[at] for at in group]
        if len(own) > 1:
            # A remark that names cells or lines must keep its sheet.
            for source in own:
                said = source.parsed.remarks
                said[:] = [source.where * bool(_NAMES_CELLS.search(x)) + x for x in said]
            own = [_Source("", *join_years([tables[at] for at in group]), own[0].is_cube)]
        joined += own
    return joined


def _is_notes(grid: Grid) -> bool:
    """Whether an unreadable sheet or zip member has too few figures to be a table."""
    cells = {cell for row in sample(grid.rows) for cell in row.cells[:100]}
    dates = sum(is_date(cell) or is_other_period(cell) for cell in cells)
    return dates < 6 and sum(bool(re.fullmatch(r"[-\d.,]+", cell)) for cell in cells) < 36


def _all_named(sources: list[_Source], file: str) -> list[ParsedSeries]:
    """A zip's tables are named among themselves, so that a cube beside them changes no id."""
    tables = [source for source in sources if not source.is_cube]
    named, cubes = _named(tables, file), [source for source in sources if source.is_cube]
    return named + (_named(tables + cubes, file)[len(named) :] if cubes else [])


def _named(sources: list[_Source], file: str) -> list[ParsedSeries]:
    """Name the series. Where two tables share a name, the sheet or zip member is added to it."""
    levels = [n for n in range(3) if len({source.places[n] for source in sources}) > 1]
    # Tables on different sheets need no subtitle.
    levels = (
        levels
        if len({s.places[:2] for s in sources}) < len(sources)
        else [n for n in levels if n < 2]
    )
    names = [{slug(one.series.name) for one in source.parsed.found} for source in sources]
    uses = Counter(name for own in names for name in own)
    stem = Path(file.removesuffix(".gz")).stem
    named = []
    for source, own in zip(sources, names, strict=True):
        place = ", ".join(filter(None, (source.places[n] for n in levels)))
        is_shared = place and any(uses[name] > 1 for name in own)
        for one in source.parsed.found:
            name = one.series.name
            if is_generic(name) and not (one.is_keyed and name):
                name = f"{stem} {place}".strip() if _PLAIN_SHEET.fullmatch(place) else place
            elif is_shared:
                name = f"{place}: {name}"
            named.append(replace(one, series=replace(one.series, name=name)))
    return named


def _titled(found: list[ParsedSeries]) -> list[ParsedSeries]:
    """Add the name to a title that several series have, so that their pages can be told apart."""
    uses = Counter(one.series.title for one in found)
    return [
        replace(
            one, series=replace(s, title=s.name if s.title in s.name else f"{s.title} ({s.name})")
        )
        if (s := one.series).title and uses[s.title] > 1
        else one
        for one in found
    ]


def _identified(found: list[ParsedSeries], file: str) -> list[ParsedSeries]:
    """Give each series its id.

    Key values such as <5 and >5 have the same slug, and users cannot rename them as they can a
    heading, so they get a hash as a suffix.
    """
    codes = Counter(slug(one.series.id) for one in found if one.series.id)
    # A code that several sheets have needs the name too, which then holds the sheet's.
    ids = [
        slug(s.id if codes[slug(s.id)] == 1 else f"{s.id} {s.name}") if s.id else slug(s.name)
        for s in (one.series for one in found)
    ]
    uses = Counter(ids)
    identified = []
    for one, id_ in zip(found, ids, strict=True):
        if uses[id_] > 1 and one.is_keyed:
            digest = hashlib.sha256(one.series.name.encode(errors="replace")).hexdigest()[:8]
            id_ = f"{id_[: MAX_LENGTH - 9].rstrip('-')}-{digest}"
        identified.append(replace(one, series=replace(one.series, id=id_, file=file)))
    return identified
