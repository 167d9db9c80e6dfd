"""X-13's formats of fixed columns: those of X-11's punched cards, and Fortran formats."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, repeat

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, Period
from sitegen.inputs import limits
from sitegen.inputs.x13.data.data_formats import listed, numbered_lines, require_few
from sitegen.inputs.x13.language.arguments import Item, brief, to_number

_LAST_OF_2000S = 45
_MOST_FIELDS, _DEEPEST = 5000, 5
_DESCRIPTOR = re.compile(r"(\d{0,4})(?:[fedg](\d{1,3})\.(\d\d?)|([x/(]))|t(\d{1,4})|([,)])", re.A)


@dataclass(frozen=True)
class CardLayout:
    """Where a year's values stand: `lines` of fields `width` wide, after `indent` columns.

    The label and the year follow the values of the last line if `indent` is 0.
    """

    lines: int
    width: int
    indent: int
    label: slice
    year: slice


CARD_LAYOUTS = {
    "1l": CardLayout(1, 6, 8, slice(0, 6), slice(6, 8)),
    "1r": CardLayout(1, 6, 0, slice(74, 80), slice(72, 74)),
    "2l": CardLayout(2, 12, 8, slice(0, 6), slice(6, 8)),
    "2r": CardLayout(2, 12, 0, slice(74, 80), slice(72, 74)),
    "2l2": CardLayout(2, 11, 12, slice(0, 8), slice(8, 12)),
}


@dataclass(frozen=True)
class CardOptions:
    """A spec's `name`, `precision`, `yr2000` and `trimzero`."""

    label: str = ""
    precision: int = 0
    yr2000: bool = True
    trim_zeros: bool = False


def cards(
    text: str, frequency: int, layout: CardLayout, options: CardOptions
) -> tuple[Period, list[Item]]:
    """The fields of the labelled series as text, with the point that `precision` implies."""
    first, fields, labels = None, list[Item](), dict[str, None]()
    label = options.label[: layout.label.stop - layout.label.start].strip()
    for rows in _years(text, layout, frequency):
        place, line = rows[0 if layout.indent else -1]
        labels[own := line[layout.label].strip()] = None
        if own != label:
            continue
        year = _year(Item(line[layout.year], place), layout, options.yr2000)
        first = first or year
        due = first + len(fields) // frequency
        if (year - due) % 10 ** len(line[layout.year]):
            raise InputError(
                f"line {place}: found year {line[layout.year]} where {due} must be; give every "
                "year in order"
            )
        fields += (_scaled(each, options.precision) for each in _fields(rows, layout, frequency))
        require_few(len(fields), place)
    if first is None:
        found = brief(", ".join(filter(None, labels))) or "none"
        raise InputError(
            f'no line has the label "{label}" (found: {found}); correct name or format in the spec'
        )
    return Period(first, 1, frequency), fields


def _years(text: str, layout: CardLayout, frequency: int) -> Iterator[list[tuple[int, str]]]:
    """The numbered lines of each year. A line without a label may be blank, or lack at the end."""
    if layout.lines == 1 or frequency != MONTHLY:
        yield from ([row] for row in numbered_lines(text))
        return
    limits.check_count(text.count("\n"), limits.LINES, "lines")
    rows = list(enumerate([*text.rstrip().split("\n"), ""], 1))
    yield from (rows[at : at + 2] for at in range(0, len(rows) - 1, 2))


def _year(field: Item, layout: CardLayout, yr2000: bool) -> int:
    first, last = layout.year.start + 1, layout.year.stop
    if not re.fullmatch("[ 0-9][0-9]" if last - first == 1 else "[1-9][0-9]{3}", field.text):
        columns = f"{first} {'and' if last - first == 1 else 'to'} {last}"
        raise InputError(
            f'line {field.line}: found "{field.text}" in columns {columns}; put the year there'
        )
    if (year := int(field.text)) > 99:
        return year
    return year + (2000 if yr2000 and year <= _LAST_OF_2000S else 1900)


def _fields(rows: list[tuple[int, str]], layout: CardLayout, frequency: int) -> list[Item]:
    """A year's values. In 1L and 1R, a quarter's value is in the field of its last month."""
    count = MONTHLY if layout.lines == 1 else frequency // len(rows)
    starts = range(layout.indent, layout.indent + count * layout.width, layout.width)
    items = [Item(line[at : at + layout.width].strip(), n) for n, line in rows for at in starts]
    step = len(items) // frequency
    if any(to_number(item.text) for place, item in enumerate(items, 1) if place % step):
        raise InputError(
            f"line {rows[0][0]}: found values outside fields 3, 6, 9 and 12, where quarters stand; "
            "move them, or write period = 12 in the spec"
        )
    return items[step - 1 :: step]


def _scaled(field: Item, decimals: int) -> Item:
    """A number without a point has its last digits as decimals."""
    if (match := re.fullmatch(r"([+-]?\d+)(?:[ed]([+-]?\d{1,3}))?", field.text, re.I)) is None:
        return field
    return Item(f"{match[1]}e{int(match[2] or 0) - decimals}", field.line)


def unpadded(fields: list[Item], trim_zeros: bool, columns: int = 1) -> tuple[int, list[float]]:
    """How many fields pad the first year, and the values up to the padding of the last."""
    used = [
        place
        for place, field in enumerate(fields)
        if field.text and not (trim_zeros and to_number(field.text) == 0)
    ]
    return (used[0], listed(fields[used[0] : used[-1] + 1], columns)) if used else (0, [])


# A Fortran format's step: "f" with a width and decimals, "x" or "t" with columns, or "/".
_Step = tuple[str, int, int]


def fortran(text: str, written: str, columns: int) -> list[Item]:
    """The fields that a format such as (4x, 12f6.1) reads, up to the end of the text."""
    steps, again = _format_steps(written)
    limits.check_count(text.count("\n"), limits.LINES, "lines")
    lines, row, at, fields = text.rstrip().split("\n"), 0, 0, list[Item]()
    for kind, width, decimals in chain(steps, chain.from_iterable(repeat([("/", 0, 0), *again]))):
        if kind == "f":
            fields.append(_scaled(Item(lines[row][at : at + width].strip(), row + 1), decimals))
            require_few(len(fields) // columns, row + 1)
        row += kind == "/"
        at = {"/": 0, "t": width - 1}.get(kind, at + width)
        if row == len(lines):
            break
    return fields


def _format_steps(written: str) -> tuple[list[_Step], list[_Step]]:
    """The steps, and those that further lines repeat: from the last outer group on, if any."""
    text, at, again = "".join(written.lower().split()), 1, 0
    groups: list[tuple[int, list[_Step]]] = [(1, [])]
    while (match := _DESCRIPTOR.match(text, at)) and len(groups) <= _DEEPEST:
        count, width, decimals, sign, tab, mark = match.groups()
        at, times, steps = match.end(), int(count or 1), groups[-1][1]
        if mark == ")" and len(groups) == 1:
            if at == len(text) and any(kind == "f" for kind, *_ in steps[again:]):
                return steps, steps[again:]
            break
        if mark == ")":
            again = len(groups[0][1])
            groups[-2][1].extend(steps * groups.pop()[0])
        elif sign == "(":
            groups.append((times, []))
        elif width:
            steps += [("f", int(width), int(decimals))] * times
        elif not mark:
            steps += [("t", max(int(tab), 1), 0)] if tab else [(sign, int(sign == "x"), 0)] * times
        if len(groups[-1][1]) * groups[-1][0] > _MOST_FIELDS:
            break
    raise InputError(
        f"the format {brief(written)} cannot be read; write one of at most {_MOST_FIELDS:,} fields "
        "with F, E, D, G, X, T, / and groups, such as (4x, 12f6.1)"
    )
