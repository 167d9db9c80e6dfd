"""The overview's tables: the latest periods, next year's factors, and what the chart marks."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.events import KINDS, Event
from sitegen.core.period import season_word
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.latest_change import factors_ahead, has_calendar
from sitegen.figures.overview.main_chart import modelled
from sitegen.pages.common.views import Cell, Row, Table
from sitegen.pages.common.wording import number, signed
from sitegen.pages.overview.amounts import AmountFormat

PERIODS = 13

_PLAIN = KINDS | {
    "AO": "one unusual value",
    "LS": "a lasting shift in the level",
    "TC": "a jump that fades",
    "IO": "a shock that carries on",
    "SO": "a change in the seasonal pattern",
}


def last_periods(d: Decomposition, amounts: AmountFormat, seasonal: bool = True) -> Table:
    """The table of the latest periods, the newest first."""
    adjusted, measure, word = d.adjusted_filled, amounts.measure, season_word(d.frequency)
    change, annual = measure.changes(adjusted), measure.changes(adjusted, d.frequency)
    raw, gaps = measure.changes(original_filled(d)), np.isnan(d.original)
    places = range(len(d))[::-1][:PERIODS]
    rows = tuple(
        (
            str(d.start + k),
            Cell(amounts.level(adjusted[k]), small="estimate" * bool(gaps[k])),
            amounts.cell(change[k]),
            amounts.cell(annual[k]),
            "missing" if gaps[k] else amounts.level(d.original[k]),
            amounts.cell(raw[k]),
            amounts.level(d.trend[k]),
        )
        for k in places
    )
    columns = (word.title(), "Adjusted", "Change", "On the year", "Original", "Raw change", "Trend")
    note = f"Changes are on the {word} before, and “on the year” is that of the adjusted figure."
    if gaps[-(PERIODS + d.frequency) :].any():
        note += " Where a value is missing, they use its estimate."
    if not seasonal:
        note += " The series is not seasonal, so read the original and its raw change."
    caption = amounts.with_units(f"The last {len(rows)} {word}s")
    return Table(caption, columns, rows, tuple(range(1, 7)), note, "dense")


def next_year(d: Decomposition, amounts: AmountFormat, seasonal: bool = True) -> Table:
    ratios, word, both = d.mode == "multiplicative", season_word(d.frequency), factors_ahead(d)
    parts = {"Seasonal": d.seasonal_ahead}
    if has_calendar(d):
        parts |= {"Calendar": d.calendar_ahead, "Combined": both}
    rows = tuple(
        (
            str(d.end + (k + 1)),
            *(
                number(v[k], 4) if ratios else signed(v[k], amounts.decimals)
                for v in parts.values()
            ),
            *[f"{signed(100 * (both[k] - 1), 1)}%"] * ratios,
        )
        for k in range(len(both))
    )
    which = list(parts)[-1].lower()
    note = (
        f"To adjust a new raw figure, divide it by its {word}’s {which} factor. The effect is how "
        "far the raw figure is expected to lie from the adjusted one."
        if ratios
        else f"To adjust a new raw figure, subtract its {word}’s {which} amount."
    )
    if not seasonal:
        note = "The series is not seasonal, so these should not be applied to new figures."
    columns = (word.title(), *parts, *["Effect"] * ratios)
    caption = f"{d.end + 1} to {d.end + len(both)}"
    caption = caption if ratios else amounts.with_units(caption)
    return Table(caption, columns, rows, tuple(range(1, len(columns))), note, "dense")


def marked(d: Decomposition, events: Sequence[Event]) -> list[Row]:
    """A row for each stated event and each outlier found: its period, kind and source."""
    stated = {(single.kind, single.first) for event in events for single in event.single()}
    found = [(event, "", "stated by the analyst") for event in events]
    found += [
        (
            Event.at(o.kind, o.period),
            ", upward" if o.size > 0 else ", downward",
            "found in the data",
        )
        for o in modelled(d)
        if (o.kind, o.period) not in stated
    ]
    return [
        (
            str(event.first) + f" to {event.last}" * (event.last != event.first),
            f"{_plainly(event)}{way} ({event.kind})",
            source,
        )
        for event, way, source in sorted(found)
    ]


def _plainly(event: Event) -> str:
    run = event.kind == "AO" and event.last != event.first
    return "a run of unusual values" if run else _PLAIN.get(event.kind, "an outlier")
