"""Read a PC-Axis file: statements of the form KEYWORD[language]("subject")=values; then DATA."""

import codecs
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.exchange.cube import AGAIN, Cube, tidy
from sitegen.inputs.exchange.dimensions import Dimension, cell_count, cut
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.formats.decoding import decode
from sitegen.inputs.parsing.dates import is_period
from sitegen.inputs.validation import shown

# The text after the equals sign, by keyword and subject, in the file's main language.
_Statements = dict[tuple[str, str], str]
_KEYWORD = re.compile(
    r'[\s;]*+([A-Za-z][\w-]*+)\s*+(?:\[([\w-]*+)\])?\s*+(?:\(((?:"[^"]*+"|[^")])*+)\))?\s*+='
)
_VALUE = re.compile(r'((?:"[^"]*+"|[^";=]++)*+);')
_ITEM = re.compile(r'(?:"[^"]*+"\s*+)++')
_CELL = re.compile(r'"[^"\n]*+"|[^\s,;]++')
_CODE_PAGE = re.compile(rb'CODEPAGE\s*=\s*"([\w -]{1,30})"')
_RANGE = re.compile(r'TLIST\(([MQ])1\W+(\d{4})(\d\d?)"?\s*-\s*"?(\d{4})(\d\d?)"')
_NIL = '"-"'


def read_pc_axis(data: bytes, stated: FileSettings) -> list[Cube]:
    text, remarks = decode(data, stated.encoding or _code_page(data))
    statements, body = _statements(text)
    stub, heading = (_items(statements.get((word, ""), "")) for word in ("STUB", "HEADING"))
    if not stub and not heading:
        raise InputError(f"it has neither STUB nor HEADING, so it is not valid PC-Axis; {AGAIN}")
    limits.check_count(len(stub + heading), limits.DEPTH, "dimensions")
    dimensions = [_dimension(name, statements) for name in stub + heading]
    limits.check_count(cell_count(dimensions), limits.CUBE_CELLS, "cells")
    if any(word == "KEYS" for word, _ in statements):
        cells = _keyed_cells(body, dimensions, len(stub), statements)
        remarks.append("the rows that the file omits were read as zeros, as PC-Axis defines them")
    else:
        cells = _all_cells(body, cell_count(dimensions))
    if _NIL in cells and not stated.dash:
        remarks.append(f"a dash was read as zero; if it is a gap, {how_to_state('dash', 'gap')}")
    values = _values(cells, None if stated.dash == "gap" else "0")
    series = cut(dimensions, values, stated, _text(statements, "UNITS"))
    title = next(filter(None, (_text(statements, w) for w in ("CONTENTS", "TITLE"))), "")
    return [Cube(series, title, remarks=tuple(remarks))]


def _code_page(data: bytes) -> str | None:
    """The declared code page, unless an editor has since saved the file as UTF-8."""
    with suppress(UnicodeDecodeError):
        data.decode()
        return None
    if (declared := _CODE_PAGE.search(data[: 2**16])) is None:
        return None
    name = declared[1].decode()
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        advice = how_to_state("encoding", "cp1252")
        raise InputError(f"CODEPAGE {shown(name)} is not known; {advice}") from None
    # Windows writes its own dashes and quotes under the name of the standard that lacks them.
    return "cp1252" if codecs.lookup(name).name == "iso8859-1" else name


def _statements(text: str) -> tuple[_Statements, str]:
    """The statements, and the text of the data."""
    found: _Statements = {}
    at = count = 0
    while keyword := _KEYWORD.match(text, at):
        if (word := keyword[1].upper()) == "DATA":
            return found, text[keyword.end() :]
        if (value := _VALUE.match(text, keyword.end())) is None:
            break
        limits.check_count(count := count + 1, limits.XML_HELD, "statements or more")
        if not keyword[2] or keyword[2] == _text(found, "LANGUAGE"):
            found.setdefault((word, ",".join(_items(keyword[3] or ""))), value[1])
        at = value.end()
    rest = text[at:].lstrip()
    line = text.count("\n", 0, len(text) - len(rest)) + 1
    fault = f"{shown(rest[:40])} is no whole PC-Axis statement" if rest else "DATA is missing"
    raise InputError(f"line {line}: {fault}, so the file is damaged or cut short; {AGAIN}")


def _items(value: str) -> list[str]:
    """The quoted texts of a list. Those with no comma between them are parts of one."""
    limits.check_count(value.count('"') // 2, limits.XML_HELD, "texts in one statement")
    return [tidy("".join(item.split('"')[1::2])) for item in _ITEM.findall(value)]


def _text(statements: _Statements, word: str, subject: str = "") -> str:
    return " ".join(_items(statements.get((word, subject), "")))


def _dimension(name: str, statements: _Statements) -> Dimension:
    time = statements.get(("TIMEVAL", name), "")
    times = _time_values(time)
    labels = _items(statements.get(("VALUES", name), "")) or times
    codes = _items(statements.get(("CODES", name), "")) or labels
    if not labels or len(codes) != len(labels):
        fault = f"{len(labels)} VALUES and {len(codes)} CODES" if labels else "no VALUES"
        raise InputError(f"the variable {shown(name)} has {fault}; {AGAIN}")
    is_dated = all(map(is_period, labels)) or all(map(is_period, codes))
    if len(times) == len(labels) and not is_dated:
        codes = times
    units = {}
    if name == _text(statements, "CONTVARIABLE"):
        units = {c: _text(statements, "UNITS", x) for c, x in zip(codes, labels, strict=True)}
    return Dimension(name, name, codes, labels, time[:20], units)


def _time_values(time: str) -> list[str]:
    """TIMEVAL's periods, which it gives as a list or as a range."""
    if (span := _RANGE.search(time[:80])) is None:
        return _items(time)
    length, digits = (12, 2) if span[1] == "M" else (4, 1)
    first, last = (int(span[n]) * length + int(span[n + 1]) - 1 for n in (2, 4))
    return [f"{n // length}{n % length + 1:0{digits}d}" for n in range(first, last + 1)]


def _split(body: str) -> list[str]:
    limits.check_count(max(map(body.count, " \t\n,;")), 4 * limits.CUBE_CELLS, "separators")
    return _CELL.findall(body)


def _all_cells(body: str, count: int) -> list[str]:
    cells = _split(body)
    if len(cells) != count:
        raise InputError(
            f"DATA has {len(cells):,} values, and its variables call for {count:,}, so the file "
            f"is damaged or cut short; {AGAIN}"
        )
    # Offices do omit the semicolon, so its absence alone does not show that digits were lost.
    decimals = [len(cell.partition(".")[2]) for cell in cells[-50:] if cell[-1] != '"']
    if body[-1] in "0123456789.-+eE" and not (decimals and 0 < decimals[-1] == max(decimals)):
        raise _unfinished()
    return cells


def _unfinished() -> InputError:
    return InputError(
        f"DATA does not end with a semicolon, so it may be cut short; {AGAIN}, or add one"
    )


def _keyed_cells(
    body: str, dimensions: Sequence[Dimension], keys: int, statements: _Statements
) -> list[str]:
    """The cells of a file with KEYS, in which each row opens with its place in the stub."""
    given, width = _split(body), math.prod(len(d.codes) for d in dimensions[keys:])
    if not body.rstrip().endswith(";"):
        raise _unfinished()
    if len(given) % (keys + width):
        raise InputError(f"a row of DATA lacks some of its {keys + width} keys and values; {AGAIN}")
    places = [_key_places(dimension, statements) for dimension in dimensions[:keys]]
    cells, seen = ["0"] * cell_count(dimensions), set()
    for count, at in enumerate(range(0, len(given), keys + width), 1):
        row = 0
        for dimension, known, key in zip(dimensions, places, given[at : at + keys], strict=False):
            if (place := known.get(tidy(key.strip('"')))) is None:
                fault = f"{shown(key.strip(chr(34)))} is not a value of {shown(dimension.id)}"
                raise InputError(f"row {count} of DATA: {fault}; {AGAIN}")
            row = row * len(dimension.codes) + place
        if row in seen:
            raise InputError(f"row {count} of DATA repeats the keys of another; keep one")
        seen.add(row)
        cells[row * width : (row + 1) * width] = given[at + keys : at + keys + width]
    return cells


def _key_places(dimension: Dimension, statements: _Statements) -> dict[str, int]:
    by_code = "CODES" in statements.get(("KEYS", dimension.id), "").upper()
    codes = _items(statements.get(("CODES", dimension.id), "")) if by_code else []
    return {key: place for place, key in enumerate(codes or dimension.labels)}


def _values(cells: Sequence[str], nil: str | None) -> Iterator[tuple[int, object]]:
    for number, cell in enumerate(cells):
        text = cell.strip('"')
        yield number, nil if text == "-" else text
