"""Parse X-13's data formats into a start period and rows of numbers."""

import re
from collections.abc import Iterable, Iterator

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, Period
from sitegen.inputs import limits
from sitegen.inputs.x13.arguments import Item, brief, to_number

LABEL_WIDTH = 6
_LAST_OF_2000S = 45


def _lines(text: str) -> Iterator[tuple[int, str]]:
    limits.check_count(text.count("\n"), limits.LINES, "lines")
    return ((place, line) for place, line in enumerate(text.split("\n"), 1) if line.strip())


def _number(item: Item) -> float:
    if (value := to_number(item.text)) is None:
        raise InputError(
            f'line {item.line}: found "{brief(item.text)}" where a number must be; correct it or '
            "the spec's format, and write -99999 for a missing value"
        )
    return value


def _require_few(count: int, line: int) -> None:
    if count > limits.PERIODS:
        raise InputError(
            f"line {line}: the data pass the limit of {limits.PERIODS:,} periods; cut them"
        )


def listed(items: Iterable[Item], columns: int) -> list[float]:
    values = []
    for item in items:
        values.append(_number(item))
        _require_few(len(values) // columns, item.line)
    return values


def free(text: str, columns: int) -> list[float]:
    """The `free` form: numbers separated by spaces or commas, any number to a line."""
    words = (
        Item(word[0], place)
        for place, line in _lines(text)
        for word in re.finditer(r"[^\s,]+", line)
    )
    return listed(words, columns)


def dated(text: str, frequency: int, columns: int) -> tuple[Period | None, list[float]]:
    """The `datevalue` form: a year, a period and the values on each line."""
    start, values = None, list[float]()
    for count, (place, line) in enumerate(_lines(text)):
        words = line.replace(",", " ").split()
        if len(words) != 2 + columns or not re.fullmatch(r"\d{4} \d\d?", " ".join(words[:2]), re.A):
            raise InputError(
                f'line {place}: found "{brief(" ".join(line.split()))}"; write a year of four '
                f"digits, a period and {columns} value{'s' * (columns > 1)}, apart by spaces"
            )
        year, season = int(words[0]), int(words[1])
        if not 1 <= season <= frequency:
            raise InputError(
                f"line {place}: found period {season} in a year of {frequency}; correct it, or "
                "period in the spec"
            )
        start = start or Period(year, season, frequency)
        if (period := Period(year, season, frequency)) != start + count:
            raise InputError(
                f"line {place}: found {period} where {start + count} must be; give every period "
                "in order, with -99999 for a missing value, and period = 4 in a quarterly spec"
            )
        _require_few(count + 1, place)
        values += [_number(Item(word, place)) for word in words[2:]]
    return start, values


def saved(text: str, frequency: int, columns: int) -> tuple[Period | None, list[float]]:
    """The `x13save` form: two lines of headings, then dates such as 198903."""
    rows = re.sub(r"(?m)^[ \t]*(\d{4})(\d\d)\b", r"\1 \2", "".join(text.split("\n", 2)[2:]))
    return dated(f"\n\n{rows}", frequency, columns)


def cards(
    text: str, frequency: int, label: str, *, left: bool, precision: int, yr2000: bool
) -> tuple[Period, list[Item]]:
    """The 1L and 1R forms: a line a year, with a label and a year of two digits at one end.

    The fields come back as text, with the decimal point that `precision` implies.
    """
    first, fields, labels = None, list[Item](), dict[str, None]()
    for place, line in _lines(text):
        own, year, body = (
            (line[:6], line[6:8], line[8:80]) if left else (line[74:80], line[72:74], line[:72])
        )
        labels[own.strip()] = None
        if own.strip() != label:
            continue
        if not re.fullmatch("[ 0-9][0-9]", year):
            columns = "7 and 8" if left else "73 and 74"
            raise InputError(
                f'line {place}: found "{year}" in columns {columns}; put the year there'
            )
        first = first or int(year) + (2000 if yr2000 and int(year) <= _LAST_OF_2000S else 1900)
        if int(year) != (due := first + len(fields) // frequency) % 100:
            raise InputError(
                f"line {place}: found year {year} where {due} must be; give every year in order"
            )
        fields += _fields(body, place, frequency, precision)
        _require_few(len(fields), place)
    if first is None:
        found = brief(", ".join(filter(None, labels))) or "none"
        raise InputError(
            f'no line has the label "{label}" (found: {found}); correct name or format in the spec'
        )
    return Period(first, 1, frequency), fields


def _fields(body: str, line: int, frequency: int, precision: int) -> Iterator[Item]:
    """The values on one line. A quarter's value is in the field of its last month."""
    words = [body[at : at + 6].strip() for at in range(0, 6 * MONTHLY, 6)]
    step = MONTHLY // frequency
    if any(to_number(word) for place, word in enumerate(words, 1) if place % step):
        raise InputError(
            f"line {line}: found values outside fields 3, 6, 9 and 12, where quarters stand; "
            "move them, or write period = 12 in the spec"
        )
    for word in words[step - 1 :: step]:
        yield Item(f"{word}e-{precision}" if re.fullmatch(r"[+-]?\d+", word) else word, line)


def unpadded(fields: list[Item], trim_zeros: bool) -> tuple[int, list[float]]:
    """How many fields pad the first year, and the values up to the padding of the last."""
    used = [
        place
        for place, field in enumerate(fields)
        if field.text and not (trim_zeros and to_number(field.text) == 0)
    ]
    return (used[0], listed(fields[used[0] : used[-1] + 1], 1)) if used else (0, [])
