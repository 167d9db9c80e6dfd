"""The sentences that open an overview, for a reader who does not know seasonal adjustment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.period import season_word
from sitegen.diagnostics import latest_change
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.latest_change import ChangeBreakdown, ChangeScale
from sitegen.diagnostics.stability.revisions import RevisionHistory
from sitegen.figures.common.figure import StyledMethod
from sitegen.pages.common.wording import listed, spoken
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.review.adjustment.pass_through import passed_through

_NAMED = 3


@dataclass(frozen=True)
class Headline:
    """The overview's opening sentence, in three parts, of which `change` is stressed."""

    before: str
    change: str
    after: str


@dataclass(frozen=True)
class Answer:
    """A reader's question about the latest change, with its answer.

    `term` is the entry of the guide that explains it.
    """

    term: str
    question: str
    verdict: str
    text: str


def headline(
    d: Decomposition, found: ChangeBreakdown, amounts: AmountFormat, seasonal: bool
) -> Headline:
    """The opening sentence. For a series that is not seasonal, it gives the raw change."""
    change, level = (found.adjusted, d.adjusted_filled) if seasonal else (found.raw, d.original)
    moved = _moved(change, amounts)
    if (
        seasonal
        and change
        and not amounts.measure.percent
        and (share := latest_change.percent_change(d))
    ):
        moved += f", or {replace(amounts, measure=ChangeScale(True, 0)).size(share)}"
    before = f"In {spoken(d.end)} the {'seasonally adjusted ' * seasonal}figure"
    if np.isnan(d.original[-1]):
        return Headline(before, "is missing", ".")
    if found.estimated:
        moved = moved.replace(" by ", " by an estimated ")
    value = amounts.with_units(amounts.level(level[-1]))
    return Headline(before, moved, f", {'to' if change else 'at'} {value}.")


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


def answers(
    drawns: Sequence[StyledMethod],
    history: RevisionHistory | NotComputed | None,
    amounts: AmountFormat,
    seasonal: bool,
) -> list[Answer]:
    """The questions and answers about the latest change.

    The first of `drawns` is the primary. Only the first question applies to a raw headline.
    """
    d = drawns[0].decomposition
    if not seasonal or latest_change.is_unadjusted(d):
        return [_unusual(passed_through(d), amounts)]
    return [
        _unusual(d, amounts),
        _interval(drawns, amounts),
        _agreement(drawns, amounts),
        _revision(history, amounts),
    ]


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
    return f"{_direction(change)} of {amounts.size(change)}" if change else "no change"


def _direction(change: float) -> str:
    return "a rise" if change > 0 else "a fall" if change < 0 else "no change"


def _unusual(d: Decomposition, amounts: AmountFormat) -> Answer:
    found, what = (
        latest_change.usual(d, amounts.measure),
        "adjusted " * (not latest_change.is_unadjusted(d)),
    )
    if np.isnan(d.original[-2:]).any():
        verdict, text = "That cannot be said", "An estimate in a gap makes any change look mild."
    elif found is None:
        verdict, text = "Too soon to say", "Too few earlier changes were observed."
    else:
        earlier = f"{found.count} {what}changes before it"
        low, high = amounts.signed(found.low), amounts.signed(found.high)
        reach = f"were {low}" if low == high else f"lay between {low} and {high}"
        if found.side:
            way, few = "high" if found.side > 0 else "low", f"Only {found.as_far}"
            verdict = f"Yes, unusually {way}"
            text = (
                f"{few if found.as_far else 'None'} of the {earlier} "
                f"{'were' if found.as_far > 1 else 'was'} as {way}. Most {reach}."
            )
        else:
            share = "all" if found.within == found.count else found.within
            verdict, text = "No, within the usual range", f"Of the {earlier}, {share} {reach}."
    return Answer("unusual", "Is that unusual?", verdict, text)


def _interval(drawns: Sequence[StyledMethod], amounts: AmountFormat) -> Answer:
    methods, question = [each.decomposition for each in drawns], "How sure is it?"
    if (found := latest_change.bounds(methods, amounts.measure)) is None:
        text = f"No method used here gives one for this {season_word(methods[0].frequency)}."
        return Answer("interval", question, "No interval", text)
    write = amounts.signed if found.component == "change" else amounts.level
    reach = f"from {write(found.low)} to {write(found.high)}"
    interval = f"{100 * found.level:g}% interval"
    if found.component != "change":
        verdict, what = "An interval for the level only", "level"
    elif found.low <= 0 <= found.high:
        verdict, what = "The direction is in doubt", "change"
    elif found.estimate * amounts.measure.last(methods[0].adjusted_filled) <= 0:
        verdict, what = "The direction is disputed", "change"
    else:
        verdict, what = f"Very likely {_direction(found.estimate)}", "change"
    if found.method:
        text = (
            f"Another method, {drawns[found.method].label}, puts the {what} at "
            f"{write(found.estimate)}, with a {interval} {reach}."
        )
    else:
        text = f"The {interval} for the adjusted {what} runs {reach}."
    return Answer("interval", question, verdict, f"{text} It leaves out errors in the data.")


def _agreement(drawns: Sequence[StyledMethod], amounts: AmountFormat) -> Answer:
    changes = latest_change.changes_by_method(
        [each.decomposition for each in drawns], amounts.measure
    )
    known, question = changes[np.isfinite(changes)], "Do the methods agree?"
    if len(known) < 2:
        text = f"Only {drawns[0].label} gives a figure for this period."
        return Answer("agreement", question, "There is only one", text)
    others = [
        each.label
        for each, change in zip(drawns, changes, strict=True)
        if np.isfinite(change) and np.sign(change) != np.sign(changes[0])
    ]
    agreed, direction = len(known) - len(others), _direction(changes[0])
    low, high = amounts.signed(known.min()), amounts.signed(known.max())
    text = f"Each puts it at {low}." if low == high else f"Estimates run from {low} to {high}."
    if not others:
        who = "both" if agreed == 2 else f"all {agreed}"
        return Answer("agreement", question, f"Yes, {who} show {direction}", text)
    if len(others) <= _NAMED:
        text = f"{listed(others)} {'do' if len(others) > 1 else 'does'} not. {text}"
    verdict = f"{agreed} of {len(known)} {'show' if agreed > 1 else 'shows'} {direction}"
    start = "Mostly" if 3 * agreed > 2 * len(known) else "No"
    return Answer("agreement", question, f"{start}: {verdict}", text)


def _revision(history: RevisionHistory | NotComputed | None, amounts: AmountFormat) -> Answer:
    question = "Will it be revised?"
    found = (
        latest_change.revised(history, amounts.measure)
        if isinstance(history, RevisionHistory)
        else None
    )
    if found is None:
        text = "First estimates change as data arrive, but by how much was not measured here."
        return Answer("revision", question, "Probably", text)
    if not found.mean:
        text = f"None of the last {found.count} first estimates of the change has been revised."
        return Answer("revision", question, "It has not been so far", text)
    size = amounts.size(found.mean).replace("%", " percentage points")
    text = (
        f"That is the average revision so far of the last {found.count} first estimates of the "
        f"change; {found.reversals or 'none'} of them changed direction."
    )
    return Answer("revision", question, f"By about {size}", text)
