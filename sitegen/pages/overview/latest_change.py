"""The sentences that open an overview, for a reader who does not know seasonal adjustment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics import latest_change
from sitegen.diagnostics.headline import HeadlineFigure, MethodAgreement
from sitegen.diagnostics.latest_change import (
    IN_PERCENT,
    ChangeBreakdown,
)
from sitegen.figures.common.figure import StyledMethod
from sitegen.pages.common.wording import listed, spoken
from sitegen.pages.overview.amounts import AmountFormat


@dataclass(frozen=True)
class Headline:
    """The overview's opening sentence, in three parts, of which `change` is stressed."""

    before: str
    change: str
    after: str

    def __str__(self) -> str:
        return f"{self.before} {self.change}{self.after}"


def headline(
    d: Decomposition, found: ChangeBreakdown, amounts: AmountFormat, seasonal: bool
) -> Headline:
    """The opening sentence. For a series that is not seasonal, it gives the raw change."""
    figure = HeadlineFigure.of(d, seasonal)
    moved = _moved(figure.change, amounts)
    if figure.change and figure.percent and not amounts.measure.percent:
        moved += f", or {replace(amounts, measure=IN_PERCENT).size(figure.percent)}"
    before = f"In {spoken(d.end)} the {'seasonally adjusted ' * seasonal}figure"
    if np.isnan(d.original[-1]):
        return Headline(before, "is missing", ".")
    if found.estimated:
        moved = moved.replace(" by ", " by an estimated ")
    value = amounts.with_units(amounts.level(figure.values[-1]))
    return Headline(before, moved, f", {'to' if figure.change else 'at'} {value}.")


def disagreement(drawns: Sequence[StyledMethod], amounts: AmountFormat, seasonal: bool) -> str:
    """What must be read before the headline where the methods are far apart; else nothing."""
    d = drawns[0].decomposition
    if not seasonal or latest_change.is_unadjusted(d):
        return ""
    found = MethodAgreement.of([each.decomposition for each in drawns])
    if not found.far_apart:
        return ""
    if found.interval and found.interval.component != "change" and found.outside[0]:
        other = drawns[found.interval.method].label
        how = f"{other} puts the level at {amounts.level(found.interval.estimate)}"
    else:
        low, high = (
            f"{amounts.signed(found.changes[k])} ({drawns[k].label})"
            for k in (int(np.nanargmin(found.changes)), int(np.nanargmax(found.changes)))
        )
        how = f"they put the change anywhere from {low} to {high}"
    return (
        f"The methods disagree on {spoken(d.end)}: {how}. "
        f"The figures below are those of {drawns[0].label}."
    )


def account(
    d: Decomposition, found: ChangeBreakdown, amounts: AmountFormat, seasonal: bool
) -> Iterator[str]:
    """The sentences that lead from the raw change to the adjusted one."""
    before = "the estimate for " * (d.end + -1 in found.estimated) + spoken(d.end + -1)
    if found.estimated:
        yield from _beside_a_gap(d, found, amounts, seasonal)
    if not seasonal:
        yield "The tests find no seasonal pattern, so this is the raw change, and the one to use."
    if latest_change.is_unadjusted(d):
        yield f"Nothing was taken out for the season or the calendar. The change is from {before}."
        return
    if seasonal:
        yield f"The raw figure {_moved(found.raw, amounts)} from {before}."
    text = f"The {'usual season' if seasonal else 'estimated season'} alone would have brought "
    text += _move(found.season, amounts)
    if found.calendar:
        text += f", and the calendar {_move(found.calendar, amounts)}"
    elif latest_change.has_calendar(d):
        text += "; the calendar made no difference"
    yield f"{text}."
    if seasonal:
        yield f"That leaves an adjusted change of {amounts.signed(found.adjusted)}."
    else:
        yield (
            f"That leaves an adjusted change of {amounts.signed(found.adjusted)}, but adjusting "
            "such a series mostly moves noise."
        )
    if any(each.period == d.end and each.kind != "extreme" for each in d.outliers):
        yield "The latest value is treated as an outlier; its effect stays in the adjusted figure."


def _beside_a_gap(
    d: Decomposition, found: ChangeBreakdown, amounts: AmountFormat, seasonal: bool
) -> Iterator[str]:
    missing = listed([spoken(period) for period in found.estimated])
    yield f"There is no value for {missing}, so the change rests on an estimate."
    if d.end not in found.estimated:
        place, change = latest_change.since_observed(
            d.adjusted if seasonal else d.original, amounts.measure
        )
        since, what = spoken(d.start + place), "adjusted figure" if seasonal else "figure"
        yield f"From {since}, which was observed, the {what} {_moved(change, amounts)}."


def _moved(change: float, amounts: AmountFormat) -> str:
    if not change:
        return "was unchanged"
    return f"{'rose' if change > 0 else 'fell'} by {amounts.size(change)}"


def _move(change: float, amounts: AmountFormat) -> str:
    return f"{direction(change)} of {amounts.size(change)}" if change else "no change"


def direction(change: float) -> str:
    return "a rise" if change > 0 else "a fall" if change < 0 else "no change"
