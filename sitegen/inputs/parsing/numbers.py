"""Parse columns of cells as numbers, with one decimal mark for each whole column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.parsing.cells import CodedCells, Codes
from sitegen.inputs.parsing.plain_numbers import COMMA, OTHER, POINT, PlainNumbers, plain_numbers
from sitegen.inputs.validation import shown

_MISSING = re.compile(
    r"|#?n/?[adv]|n\.[abdv]\.?|k\.a\.|<na>|nan|nat|null|none|\.+|…+|[-–—－]+|[xcfsw/·]|\*+"
    r"|nm|#n/a n/a"
    r"|not (?:available|applicable)|no data(?: reported)?|missing|n/e|: ?@?[a-z]{0,4}"
    r"|\([a-z]{1,2}\)|\[[a-z]{1,2}\]|\.\. ?[a-z]",
    re.IGNORECASE,
)
_DASHES = ("-", "–", "—", "－")
# Marks of quality beside a value. Not k, m or bn, which would change its size.
_FLAG = re.compile(
    r"(?<=\d)(?: ?\*+| ?†| (?!bn)[bcdefinprsuvz]{1,4}| ?[A-FPRepr]"
    r"| ?\(\w{1,3}\)| ?\[\w{1,3}\]| \w\))$"
    r"|^(?:[prePRE] |\([prePRE]\) ?|\* ?)(?=[-\d])"
)
_MISSING_CODES = {-999.0, -9999.0, -99999.0, -999999.0, -99.99, -999.9, -999.99, -9999.9}
# Not NFKC, which would turn a footnote's raised 1 into a digit.
_TO_ASCII = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {
    ord(odd): ord(usual) for odd, usual in zip("−–▲\xa0\u202f\u2009’", "---   '", strict=True)
}
_UNIT = re.compile(r"^([-+]?)[$€£¥] ?| ?[$€£¥%]$")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:{thousands}\d\d)+"
    whole = rf"(?:\d+|{grouped}{thousands}\d{{3}})"
    return re.compile(rf"[-+]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_DIGITS = {
    ".": str.maketrans("", "", ", '"),
    ",": str.maketrans(",", ".", ". '"),
}


# Lines of numbers that have no grouping, exponent or flag, by their decimal mark.
_SIMPLE = {m: re.compile(rf"(?:-?+[0-9]++(?:[{m}][0-9]++)?+\n|\n)*+") for m in _PATTERNS}
_PLAIN_CHARACTERS = b"0123456789.,-\n"


class WorkbookNumber(str):
    """The text of a workbook's numeric cell, which is read the same under any decimal mark."""

    __slots__ = ()


@dataclass(frozen=True)
class CellColumn:
    """The cells of one series, and their lines in the file."""

    name: str
    cells: Sequence[str]
    lines: Sequence[int]
    kind: str = "column"

    def take(self, rows: Sequence[int] | Ints) -> "CellColumn":
        cells, at = self.cells, np.asarray(rows, dtype=np.intp)
        own = cells[at] if isinstance(cells, CodedCells) else [cells[r] for r in at.tolist()]
        return CellColumn(self.name, own, self._lines[at].data, self.kind)

    @cached_property
    def _lines(self) -> Codes:
        return np.asarray(self.lines, dtype=np.int32)

    def refusal(self, row: int, fault: str) -> InputError:
        where = f", {self.kind} {shown(self.name)}" if self.name else ""
        return InputError(f"line {self.lines[row]}{where}: {shown(self.cells[row])} {fault}")


@dataclass(frozen=True)
class _Sifted:
    """A column's plain numbers, with the decimal `marks` that fit them, and its other cells."""

    values: Array
    marks: str
    other_rows: Ints
    others: Sequence[str]

    @cached_property
    def joined(self) -> str:
        """The other cells, a line each, so that one search can look at them all."""
        return _joined(self.others)


def _joined(cells: Sequence[str]) -> str:
    return "\n".join([*cells, ""])


def _sifted(cells: Sequence[str], parsed: dict[int, PlainNumbers]) -> _Sifted:
    """Set apart the plain numbers of a long file, whose texts are all `parsed` at once."""
    if not isinstance(cells, CodedCells) or cells.texts.dtype == object:
        return _Sifted(np.empty(len(cells)), ".,", np.arange(len(cells)), cells)
    if id(cells.texts) not in parsed:
        parsed[id(cells.texts)] = plain_numbers(cells.texts)
    own = parsed[id(cells.texts)]
    values, forms = own.values.take(cells.codes), own.forms.take(cells.codes)
    found, rows = int(np.bitwise_or.reduce(forms)), (forms == OTHER).nonzero()[0]
    marks = "." * (not found & COMMA) + "," * (not found & POINT)
    return _Sifted(values, marks, rows, cells.texts[cells.codes[rows]].tolist())


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    text = _bare(cell)
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def _bare(cell: str) -> str:
    """A cell without its flag, currency sign or per cent sign; empty for a missing value."""
    is_plain = cell.isascii() and cell[:1].isdigit() and cell[-1].isdigit()
    if is_plain or isinstance(cell, WorkbookNumber):
        return cell
    if is_missing(cell):
        return ""
    text = cell if cell.isascii() else cell.translate(_TO_ASCII)
    return _UNIT.sub(r"\1", _FLAG.sub("", text.removeprefix("'"))) or cell


def read_numbers(
    columns: Sequence[CellColumn], separator: str, stated: FileSettings
) -> tuple[list[Array | InputError], list[str]]:
    """Each column's values or its fault, and what was guessed.

    A column that fits both decimal marks follows the others.
    """
    options: list[dict[str, Array] | InputError] = []
    parsed: dict[int, PlainNumbers] = {}
    cells = [_sifted(column.cells, parsed) for column in columns]
    for column, own in zip(columns, cells, strict=True):
        try:
            swapped = _as_stated(column, stated)
            sifted = own if swapped is column else _sifted(swapped.cells, parsed)
            options.append(_readings(swapped, sifted, stated.decimal))
        except InputError as error:
            options.append(error)
    proven = {mark for o in options if isinstance(o, dict) and len(o) == 1 for mark in o}
    values: list[Array | InputError] = []
    guesses = set()
    for column, own, readings in zip(columns, cells, options, strict=True):
        try:
            if isinstance(readings, InputError):
                raise readings
            mark = _choose(column, readings, proven, separator)
            values.append(_checked(column, own, readings[mark], stated))
            guesses |= set(_guesses(own, readings[mark], mark, stated))
        except InputError as error:
            values.append(error)
    return values, sorted(guesses)


def _guesses(cells: _Sifted, values: Array, mark: str, stated: FileSettings) -> Iterator[str]:
    if mark == "," and not stated.decimal:
        yield "the comma is the decimal mark"
    has_marks = cells.joined.encode(errors="replace").translate(None, _PLAIN_CHARACTERS)
    if has_marks and any(_FLAG.search(cell) for cell in cells.others if not cell[-1:].isdigit()):
        yield "letters and marks after values were taken for flags, and ignored"
    gaps = np.isnan(values[cells.other_rows]).nonzero()[0].tolist()
    if not stated.dash and any(cells.others[at] in _DASHES for at in gaps):
        yield f"a dash was read as a gap; if it means nil, {how_to_state('dash', 'zero')}"


def _gap_marks(stated: FileSettings) -> tuple[str | float, ...]:
    marks = () if stated.missing is None else stated.missing
    return marks if isinstance(marks, tuple) else (marks,)


def _as_stated(column: CellColumn, stated: FileSettings) -> CellColumn:
    swaps = dict.fromkeys(_DASHES if stated.dash == "zero" else (), "0")
    swaps |= {mark: "" for mark in _gap_marks(stated) if isinstance(mark, str)}
    return replace(column, cells=[swaps.get(c, c) for c in column.cells]) if swaps else column


def _readings(column: CellColumn, cells: _Sifted, decimal: str | None) -> dict[str, Array]:
    """The column's values under each decimal mark that fits all of it."""
    others, joined = cells.others, cells.joined
    if not (simple := _simple_marks(joined, len(others))):
        others = [*map(_bare, others)]
        simple = _simple_marks(joined := _joined(others), len(others))
    if (simple := [mark for mark in simple if mark in cells.marks]) and len(others):
        cells.values[cells.other_rows] = _simple_values(joined)
    if decimal in simple or (simple and not decimal and not _may_be_grouped(column, cells, simple)):
        return dict.fromkeys(decimal or simple, cells.values)
    texts = others if len(others) == len(column.cells) else [*map(_bare, column.cells)]
    found, misfits = {}, []
    for mark in decimal or _PATTERNS:
        if mark in simple:
            found[mark] = cells.values
        elif (misfit := _misfit(texts, mark)) is None:
            plain = (
                t if isinstance(t, WorkbookNumber) else t.translate(_DIGITS[mark]) for t in texts
            )
            found[mark] = np.array([float(text or "nan") for text in plain])
        else:
            misfits.append(misfit)
    if found:
        return found
    row = max(misfits)
    if not is_number(cell := column.cells[row]):
        advice = f"correct it, or if it marks a gap, {how_to_state('missing', cell[:20])}"
        if cell[0] + cell[-1] == "()" and is_number(cell[1:-1]):
            advice = "brackets can mean a loss or an uncertain value, so write a sign or drop them"
        raise column.refusal(row, f"is not a number; {advice}")
    rule = f'decimal = "{decimal}"' if decimal else "the numbers above it"
    raise column.refusal(row, f"does not agree with {rule} on the decimal mark; use one throughout")


def _may_be_grouped(column: CellColumn, cells: _Sifted, simple: list[str]) -> bool:
    """Whether the mark in simple numbers may part thousands. The first of them mostly tell."""
    if len(simple) == len(_PATTERNS):
        return False
    first = np.isfinite(cells.values).nonzero()[0][:8].tolist()
    fits = _PATTERNS["," if simple == ["."] else "."].fullmatch
    texts = (_bare(column.cells[row]) for row in first)
    return all(isinstance(text, WorkbookNumber) or fits(text) for text in texts)


def _simple_marks(joined: str, count: int) -> list[str]:
    """The decimal marks under which lines of text are all plain numbers, or empty."""
    if joined.count("\n") != count:
        return []
    mark = "," if "," in joined else "."
    return [] if not _SIMPLE[mark].fullmatch(joined) else [mark] if mark in joined else [*_SIMPLE]


def _simple_values(joined: str) -> Array:
    lines = f"\n{joined}".replace(",", ".")
    if "\n\n" in lines:  # Twice, since gaps in a row share their line ends.
        lines = lines.replace("\n\n", "\nnan\n").replace("\n\n", "\nnan\n")
    return np.fromstring(lines, sep="\n")


def _misfit(texts: Sequence[str], mark: str) -> int | None:
    fits = _PATTERNS[mark].fullmatch
    rows = (
        r
        for r, text in enumerate(texts)
        if text and not (isinstance(text, WorkbookNumber) or fits(text))
    )
    return next(rows, None)


def _choose(
    column: CellColumn, readings: dict[str, Array], proven: set[str], separator: str
) -> str:
    if len(readings) == 1:
        return next(iter(readings))
    differ = np.abs(readings["."]) != np.abs(readings[","])
    rows = np.flatnonzero(differ & ~np.isnan(readings["."]))
    if not len(rows):
        return "."
    larger, smaller = sorted(readings, key=lambda mark: -abs(readings[mark][rows[0]]))
    # Beside 950 and 987, 1,020 is a thousand and twenty.
    plain = np.abs(readings["."][~differ])
    is_grouped = len(plain) and plain.min() >= 100 and np.abs(readings[smaller][rows]).min() < 2
    is_usual = separator == "," and smaller == "."
    if is_usual and not is_grouped:
        return "."
    if len(proven) == 1:
        return next(iter(proven))
    if is_grouped and not is_usual:
        return larger
    either = " or ".join(f"{readings[mark][rows[0]]:.12g}" for mark in (larger, smaller))
    advice = f"for the first, {how_to_state('decimal', larger)}; for the second, use {smaller!r}"
    raise column.refusal(int(rows[0]), f"can be {either}; {advice}".replace("'", '"'))


def _checked(column: CellColumn, cells: _Sifted, values: Array, stated: FileSettings) -> Array:
    if codes := [mark for mark in _gap_marks(stated) if not isinstance(mark, str)]:
        values = np.where(np.isin(values, codes), np.nan, values)
    if len(rows := np.flatnonzero(np.isinf(values))):
        raise column.refusal(int(rows[0]), "is too large; correct it, or leave the cell empty")
    coded = values < 0
    if stated.missing is None and coded.any() and all(x in _MISSING_CODES for x in values[coded]):
        code = float(values[coded][0])
        setting = how_to_state("missing", int(code) if code.is_integer() else code)
        advice = f"if so, {setting}; if not, missing = []"
        fault = f"looks like a code for a missing value; {advice}"
        raise column.refusal(int(coded.argmax()), fault)
    per_cent = ["%" in cell for cell in column.cells] if "%" in cells.joined else []
    if any(per_cent) and len(rows := np.flatnonzero(~np.isnan(values) & ~np.array(per_cent))):
        raise column.refusal(int(rows[0]), "stands among percentages; write them all in one way")
    return values
