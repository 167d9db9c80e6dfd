"""Cut a full cross of dimensions, as PC-Axis and JSON-stat store it, into series."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.exchange.cube import Coordinate, CubeSeries
from sitegen.inputs.file_settings import FileSettings, listed
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import (
    fold,
    is_bare_number,
    is_other_period,
    is_period,
    is_split_year,
    season_named,
    year_named,
)
from sitegen.inputs.refusals import SetAside
from sitegen.inputs.validation import shown, suggest

_TIME_LIST = re.compile(r"TLIST\(([A-Z])1")


@dataclass(frozen=True)
class Dimension:
    """One axis of a cube. `units` are by a category's code.

    `time` is empty unless the file marks this as its time; it may hold PC-Axis's `TLIST(M1)`.
    """

    id: str
    label: str
    codes: Sequence[str]
    labels: Sequence[str]
    time: str = ""
    units: Mapping[str, str] = field(default_factory=dict)


def cell_count(dimensions: Sequence[Dimension]) -> int:
    limits.check_count(len(dimensions), limits.DEPTH, "dimensions")
    return math.prod(len(dimension.codes) for dimension in dimensions)


def cut(
    dimensions: Sequence[Dimension],
    cells: Iterable[tuple[int, object]],
    stated: FileSettings,
    units: str = "",
) -> list[CubeSeries]:
    """Sort cells into series. A cell's number counts with the last dimension changing fastest."""
    sizes = [len(dimension.codes) for dimension in dimensions]
    strides = [math.prod(sizes[n + 1 :]) for n in range(len(sizes))]
    axes = _time_axes(dimensions, stated)
    periods, frequency = _periods([dimensions[n] for n in axes])
    others = [(d, _coordinates(d), strides[n]) for n, d in enumerate(dimensions) if n not in axes]
    found: dict[int, tuple[CubeSeries, str]] = {}
    for number, value in cells:
        first, time = number, 0
        for n in axes:
            place = number // strides[n] % sizes[n]
            first, time = first - place * strides[n], time * sizes[n] + place
        if first not in found:
            limits.check_count(len(found) + 1, limits.CUBE_SERIES, "series or more")
            key = tuple(known[first // stride % len(known)] for _, known, stride in others)
            own = (d.units.get(c.code) for (d, _, _), c in zip(others, key, strict=True))
            found[first] = CubeSeries(key, frequency), next(filter(None, own), units or _unit(key))
        series, unit = found[first]
        series.add(periods[time], value, unit)
    return [found[first][0] for first in sorted(found)]


def _coordinates(dimension: Dimension) -> list[Coordinate]:
    """The categories, with a code in front of any label that two of them share."""
    uses = Counter(dimension.labels)
    return [
        Coordinate(dimension.id, code, label if uses[label] == 1 else f"{code} {label}")
        for code, label in zip(dimension.codes, dimension.labels, strict=True)
    ]


def _unit(key: Sequence[Coordinate]) -> str:
    return next((c.text for c in key if headings.says(headings.UNITS, c.concept)), "")


def _time_axes(dimensions: Sequence[Dimension], stated: FileSettings) -> list[int]:
    """The place of the time dimension, or those of the year and of the month or quarter."""
    if stated.period_column is not None:
        return [_named(wanted, dimensions) for wanted in listed(stated.period_column)[:2]]
    dated = [n for n, d in enumerate(dimensions) if 2 * _dated(_times(d)) > len(d.codes)]
    marked = [n for n, d in enumerate(dimensions) if d.time]
    years = [n for n in dated if all(map(year_named, _times(dimensions[n])))]
    seasons = [n for n, d in enumerate(dimensions) if n not in dated and any(_seasons(d))]
    found = [n for n in marked if n in dated] or [n for n in dated if n not in years] or years
    found = [n for n in found if n not in years] or found or marked
    if not found:
        raise SetAside(
            "it has no time dimension; if one holds the periods, name it in the setting "
            f"period_column ({suggest('', [d.id for d in dimensions], 'dimensions')})"
        )
    found = [n for n in found if len(dimensions[n].codes) > 1] or found[:1]
    if len(found) > 1 and (seasons or found[0] not in years):
        names = " and ".join(shown(dimensions[n].id) for n in found)
        raise InputError(f"{names} all hold periods; name one in the setting period_column")
    return [found[0], *seasons[:1]] if found[0] in years else found[:1]


def _named(wanted: str | int, dimensions: Sequence[Dimension]) -> int:
    for n, dimension in enumerate(dimensions):
        if wanted == n + 1 or fold(str(wanted)) in (fold(dimension.id), fold(dimension.label)):
            return n
    advice = suggest(str(wanted), [dimension.id for dimension in dimensions], "dimensions")
    raise InputError(f"period_column: there is no dimension {shown(wanted)}; {advice}")


def _dated(texts: Sequence[str]) -> int:
    return sum(is_period(text) or is_split_year(text) for text in texts)


def _times(dimension: Dimension) -> Sequence[str]:
    """The codes or the labels, whichever say more: the code 20201 may be labelled 2020H1."""
    return max(
        (dimension.codes, dimension.labels),
        key=lambda texts: (_dated(texts), -sum(map(is_bare_number, texts))),
    )


def _seasons(dimension: Dimension) -> list[str | None]:
    """Each category as M01 or Q1, or None for a total. Empty if this is no such dimension."""
    letters = (("M", headings.MONTH), ("Q", headings.QUARTER))
    letter = next((x for x, role in letters if headings.says(role, dimension.label)), "")
    named = [season_named(label) for label in dimension.labels]
    if letter:
        pairs = zip(named, dimension.labels, dimension.codes, strict=True)
        return [
            name or season_named(letter + label) or season_named(code)
            for name, label, code in pairs
        ]
    # Without a telling name, I to IV may as well be regions or classes.
    written = {name for name, x in zip(named, dimension.labels, strict=True) if x.strip("IV.")}
    is_clear = len(written - {None}) >= 4 and named.count(None) <= 3
    return named if is_clear or dimension.time else []


def _periods(axes: Sequence[Dimension]) -> tuple[Sequence[str], tuple[Coordinate, ...]]:
    """The text of each period, and the frequency as an attribute if the file states it."""
    if len(axes) == 1:
        stated = _TIME_LIST.search(axes[0].time + axes[0].id)
        return _times(axes[0]), (Coordinate("FREQ", stated[1]),) if stated else ()
    years, labels = _times(axes[0]), axes[1].labels
    limits.check_count(len(years) * len(labels), limits.CUBE_SERIES, "periods")
    seasons = list(zip(_seasons(axes[1]) or [None] * len(labels), labels, strict=True))
    months = {name for name, _ in seasons if name and name[0] == "M"}
    is_whole = len(months or {name for name, _ in seasons if name}) == (12 if months else 4)
    # Unless every month is there, a label that is not understood may be one of them.
    ends = [name or ("" if is_whole or _is_total(x) else x) for name, x in seasons]
    return [f"{year_named(year) or year} {end}".strip() for year in years for end in ends], ()


def _is_total(label: str) -> bool:
    return is_other_period(label) or headings.says(headings.TOTAL, label)
