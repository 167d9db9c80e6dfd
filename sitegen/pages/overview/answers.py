"""A reader's questions about the latest change. Each answer takes the others into account."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Mask
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import season_word
from sitegen.diagnostics import latest_change
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.headline import MethodAgreement
from sitegen.diagnostics.latest_change import LatestInterval, TypicalRevision
from sitegen.diagnostics.stability.revisions import RevisionHistory
from sitegen.figures.common.figure import StyledMethod
from sitegen.pages.common.wording import listed
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.pages.overview.latest_change import direction
from sitegen.review.adjustment.pass_through import passed_through

_NAMED = 3


@dataclass(frozen=True)
class Answer:
    """A reader's question about the latest change, with its answer.

    `term` is the entry of the guide that explains it.
    """

    term: str
    question: str
    verdict: str
    text: str


def answers(
    drawns: Sequence[StyledMethod],
    history: RevisionHistory | NotComputed | None,
    amounts: AmountFormat,
    seasonal: bool,
) -> list[Answer]:
    """The questions and answers about the latest change.

    The first of `drawns` is the primary. Only the first question applies to a raw headline.
    """
    d, labels = drawns[0].decomposition, [each.label for each in drawns]
    if not seasonal or latest_change.is_unadjusted(d):
        return [_unusual(passed_through(d), amounts)]
    found, revised = MethodAgreement.of([each.decomposition for each in drawns]), None
    if isinstance(history, RevisionHistory):
        revised = latest_change.revised(history, amounts.measure)
    return [
        _unusual_by_method(d, found, labels[0], amounts),
        Answer("interval", "How sure is it?", *_certainty(d, found, labels, revised, amounts)),
        Answer("agreement", "Do the methods agree?", *_agreement(found, labels, amounts)),
        Answer("revision", "Will it be revised?", *_revision(revised, found.far_apart, amounts)),
    ]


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


def _unusual_by_method(
    d: Decomposition, found: MethodAgreement, primary: str, amounts: AmountFormat
) -> Answer:
    """The primary's answer, unless methods that are far apart would give another."""
    own, usual = _unusual(d, amounts), latest_change.usual(d, amounts.measure)
    if not found.far_apart or usual is None or np.isnan(d.original[-2:]).any():
        return own
    sides = (found.known > usual.high).astype(int) - (found.known < usual.low)
    if np.all(sides[1:] == usual.side):
        return own
    way = ("within the usual range", "unusually high", "unusually low")[usual.side]
    text = f"By {primary} it is {way}. {own.text}"
    return replace(own, verdict="That depends on the method", text=text)


def _certainty(
    d: Decomposition,
    found: MethodAgreement,
    labels: Sequence[str],
    revised: TypicalRevision | None,
    amounts: AmountFormat,
) -> tuple[str, str]:
    if (interval := found.interval) is None:
        text = f"No method used here gives one for this {season_word(d.frequency)}."
        return "No interval", text
    of_change = interval.component == "change"
    write, what = (amounts.signed, "change") if of_change else (amounts.level, "level")
    name, lender = f"{100 * interval.level:g}% interval", labels[interval.method]
    puts = f"Another method, {lender}, puts the {what} at {write(interval.estimate)}"
    if found.outside[0]:
        return "Not sure", (
            f"{puts}. The figure of {labels[0]} lies outside that method’s {name}, which is "
            "therefore no guide to it."
        )
    reach = f"from {write(interval.low)} to {write(interval.high)}"
    if interval.method:
        text = f"{puts}, with a {name} {reach}."
    else:
        text = f"The {name} for the adjusted {what} runs {reach}."
    if of_change:
        verdict, why = _of_direction(found, interval, revised)
    else:
        verdict, why = "An interval for the level only", ""
    return verdict, " ".join(filter(None, (text, "It leaves out errors in the data.", why)))


def _of_direction(
    found: MethodAgreement, interval: LatestInterval, revised: TypicalRevision | None
) -> tuple[str, str]:
    """A direction is "very likely" only if nothing else on the page speaks against it."""
    change = float(found.changes[0])
    if found.far_apart:
        return "Not sure", "The methods differ by more than it allows."
    if found.opposed.any():
        return "The direction is in doubt", "Not every method shows the same direction."
    if interval.low <= 0 <= interval.high:
        why = "It includes zero, and agreement between methods does not narrow it."
        return "Within the margin of error", why * (len(found.known) > 1)
    if revised is not None and revised.mean >= abs(change):
        return f"{direction(change).capitalize()}, but within the usual revision", ""
    return f"Very likely {direction(change)}", ""


def _named(labels: Sequence[str], which: Mask) -> list[str]:
    return [label for label, chosen in zip(labels, which, strict=True) if chosen]


def _agreement(
    found: MethodAgreement, labels: Sequence[str], amounts: AmountFormat
) -> tuple[str, str]:
    if (count := len(found.known)) < 2:
        return "There is only one", f"Only {labels[0]} gives a figure for this period."
    others, way = _named(labels, found.opposed), direction(found.changes[0])
    low, high = amounts.signed(found.known.min()), amounts.signed(found.known.max())
    text = f"Each puts it at {low}." if low == high else f"Estimates run from {low} to {high}."
    if not found.far_apart and (strays := _named(labels, found.outside)):
        text += f" {listed(strays)} {'lie' if len(strays) > 1 else 'lies'} outside the interval."
    if not others:
        shown = f"{'both' if count == 2 else f'all {count}'} show {way}"
        if not found.far_apart:
            return f"{'Mostly:' if found.outside.any() else 'Yes,'} {shown}", text
        of_level = found.interval and found.interval.component != "change" and found.outside[0]
        if of_level:
            return "No, not on the level", f"For the change, {shown}. {text}"
        return "No, not on the size", f"{text} They share only the sign."
    if len(others) <= _NAMED:
        text = f"{listed(others)} {'do' if len(others) > 1 else 'does'} not. {text}"
    agreed = count - len(others)
    start = "Mostly" if 3 * agreed > 2 * count and not found.far_apart else "No"
    return f"{start}: {agreed} of {count} {'show' if agreed > 1 else 'shows'} {way}", text


def _revision(
    found: TypicalRevision | None, far_apart: bool, amounts: AmountFormat
) -> tuple[str, str]:
    if found is None:
        text = "First estimates change as data arrive, but by how much was not measured here."
        return "Probably", text
    if not found.mean:
        text = f"None of the last {found.count} first estimates of the change has been revised."
        return "It has not been so far", text
    size = amounts.size(found.mean).replace("%", " percentage points")
    text = (
        f"That is the average revision so far of the last {found.count} first estimates of the "
        f"change; {found.reversals or 'none'} of them changed direction."
    )
    if far_apart:
        return f"Usually by about {size}", f"{text} With the methods so far apart, it may be more."
    return f"By about {size}", text
