"""Parse X-13's data formats into a start period and rows of numbers."""

import re
from collections.abc import Iterable, Iterator

from sitegen.core.errors import InputError
from sitegen.core.period import Period
from sitegen.inputs import limits
from sitegen.inputs.x13.language.arguments import Item, brief, to_number


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    limits.check_count(text.count("\n"), limits.LINES, "lines")
    return ((place, line) for place, line in enumerate(text.split("\n"), 1) if line.strip())


def _number(item: Item) -> float:
    if (value := to_number(item.text)) is None:
        raise InputError(
            f'line {item.line}: found "{brief(item.text)}" where a number must be; correct it or '
            "the spec's format, and write -99999 for a missing value"
        )
    return value


def require_few(count: int, line: int) -> None:
    if count > limits.PERIODS:
        raise InputError(
            f"line {line}: the data pass the limit of {limits.PERIODS:,} periods; cut them"
        )


def listed(items: Iterable[Item], columns: int) -> list[float]:
    values = []
    for item in items:
        values.append(_number(item))
        require_few(len(values) // columns, item.line)
    return values


def free(text: str, columns: int) -> list[float]:
    """The `free` form: numbers separated by spaces or commas, any number to a line."""
    words = (
        Item(word[0], place)
        for place, line in numbered_lines(text)
        for word in re.finditer(r"[^\s,]+", line)
    )
    return listed(words, columns)


def dated(text: str, frequency: int, columns: int) -> tuple[Period | None, list[float]]:
    """The `datevalue` form: a year, a period and the values on each line."""
    start, values = None, list[float]()
    for count, (place, line) in enumerate(numbered_lines(text)):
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
        require_few(count + 1, place)
        values += [_number(Item(word, place)) for word in words[2:]]
    return start, values


def saved(text: str, frequency: int, columns: int) -> tuple[Period | None, list[float]]:
    """The `x13save` form: two lines of headings, then dates such as 198903."""
    rows = re.sub(r"(?m)^[ \t]*(\d{4})(\d\d)\b", r"\1 \2", "".join(text.split("\n", 2)[2:]))
    return dated(f"\n\n{rows}", frequency, columns)
