"""A sudden and lasting change in the seasonal pattern, which smooth seasonals only blur."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.events import Event
from sitegen.core.period import Period, season_names
from sitegen.core.scale import LOG
from sitegen.diagnostics.common.acceptable_range import AcceptableRange
from sitegen.diagnostics.common.additive_components import LOG_POINTS, additive_components
from sitegen.diagnostics.common.glossary import UNUSUAL_PERIODS, GlossaryTerm
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.diagnostic import (
    STABILITY,
    Column,
    Diagnostic,
    Evidence,
    Numbers,
    Proposal,
)
from sitegen.diagnostics.finding import (
    Finding,
    Limits,
    as_history,
    limit_pair,
    result_above,
    rule_text,
)
from sitegen.diagnostics.proposals import recent_crises, stated_crises, with_events
from sitegen.diagnostics.stability.pattern_jumps import Jump, PatternChanges
from sitegen.regarima.model import Model

_FEWEST_YEARS = 8
_NAMED_SEASONS = 3


class BreakLimits(Limits):
    """The limits of the jump in the seasonal pattern."""

    break_ratio: tuple[float, float] = limit_pair(4.0, 5.0, "the ratios")


@dataclass(frozen=True, eq=False)
class SeasonalBreak:
    """How far the seasonal pattern jumps at each date.

    `ratios` has, for each period from `start`, the squared jump in the year that it begins, or NaN.
    The unit is the usual squared difference between neighbouring three-year patterns, so that a
    pattern which drifts steadily gives ratios near 1. `recent` is the worst jump from
    `first_judged` on, and `earlier` the worst before. The `crises` were left out.
    """

    start: Period
    ratios: Array
    first_judged: Period
    recent: Jump | None
    earlier: Jump | None
    crises: tuple[Event, ...]


def seasonal_break(evidence: Evidence, large_only: bool = False) -> SeasonalBreak | NotComputed:
    """With `large_only`, a jump within the limits is not dated, and counts as none."""
    d, limits = evidence.decomposition, evidence.settings.options(BreakLimits)
    if len(d) < _FEWEST_YEARS * d.frequency:
        return NotComputed(f"it needs {_FEWEST_YEARS} years")
    parts = additive_components(d)
    raw = parts.raw_seasonal
    if (model := d.extra(Model)) is not None and model.power == parts.power:
        stated = model.effect("seasonal")[model.observed]
        raw = raw - stated * (LOG_POINTS if parts.power == LOG else 1)
    changes = PatternChanges(d.start, raw, ~evidence.crises.mask(d), parts.resolution)
    if np.isnan(ratios := changes.ratios()).all():
        return NotComputed("it needs six years outside the runs of outliers")
    first = limits.first_judged(d)
    worst: dict[bool, Jump] = {}  # By whether it is recent.
    for jump in changes.peaks(ratios, min(limits.break_ratio) if large_only else -np.inf):
        recent = jump.period >= first
        if recent not in worst or _is_break(jump, limits) > _is_break(worst[recent], limits):
            worst[recent] = jump
        if jump.ratio <= limits.break_ratio[0] and len(worst) == 1 + (first > d.start):
            break  # The rest are lower, and none of them is a break.
    runs = evidence.crises.runs
    return SeasonalBreak(d.start, ratios, first, worst.get(True), worst.get(False), runs)


def _is_break(jump: Jump, limits: BreakLimits) -> bool:
    return jump.sudden and jump.ratio > limits.break_ratio[0]


def findings(found: SeasonalBreak | NotComputed, evidence: Evidence) -> Iterator[Finding]:
    limits = evidence.settings.options(BreakLimits)
    finding = Finding(
        "A break in the seasonal pattern",
        "The seasonal pattern changes suddenly",
        f"the ratio is {rule_text(limits.break_ratio, 'above')}; a drift is at most uncertain",
        "sitegen's own test, calibrated by simulation and on published series",
        "seasonal-break",
        "If you know a cause, state the break in events (written like so1990-12, for a changed "
        "month).",
    )
    if isinstance(found, NotComputed):
        yield replace(finding, result="not computed", value=found.reason)
        return
    if found.recent is None:
        yield replace(finding, value=f"no jump stands out from {found.first_judged} on")
    else:
        yield _judged(finding, found.recent, limits)
    if found.earlier is not None and _is_break(found.earlier, limits):
        judged = _judged(finding, found.earlier, limits)
        yield as_history(judged, "The seasonal pattern changed suddenly in earlier years")


def _judged(finding: Finding, jump: Jump, limits: BreakLimits) -> Finding:
    result = result_above(jump.ratio, limits.break_ratio)
    value = f"the squared jump near {jump.period} is {jump.ratio:.1f} times the usual"
    if result == "passed":
        return replace(finding, value=value)
    value += f", and largest in {_named(jump.largest(_NAMED_SEASONS))}"
    if jump.sudden:
        return replace(finding, result=result, value=value)
    return replace(
        finding,
        fault="The seasonal pattern drifts quickly",
        advice="Smooth factors lag behind such a drift, so expect revisions of these periods.",
        result=result if "break_ratio" in limits.model_fields_set else "uncertain",
        value=f"{value}; a gradual change fits it better than a step",
    )


def _named(periods: list[Period]) -> str:
    *first, last = (season_names(period.frequency)[period.season - 1] for period in periods)
    return f"{', '.join(first)} and {last}" if first else last


def stated_breaks(evidence: Evidence) -> Iterator[Proposal]:
    """Seasonal outliers where a recent jump is largest: in one season, then in more."""
    found, limits = evidence[DIAGNOSTIC], evidence.settings.options(BreakLimits)
    if isinstance(found, NotComputed) or (jump := found.recent) is None:
        return
    if jump.ratio <= limits.break_ratio[0]:
        return
    year = jump.period.frequency
    # The seasons sum to nothing, so a break in all but one is a break in all.
    for count in sorted({1, _NAMED_SEASONS, year // 2, year - 1}):
        periods = jump.largest(count)
        events = [Event.at("SO", period) for period in periods]
        label = f"a stated break in {_named(periods)}"
        yield from with_events(evidence, label, events)
        if runs := recent_crises(evidence):
            yield from with_events(evidence, f"{label}, and a stated crisis", (*runs, *events))


def _numbers(found: SeasonalBreak | NotComputed) -> Numbers:
    if isinstance(found, NotComputed) or found.recent is None:
        return {}
    return {"break_ratio": found.recent.ratio}


DIAGNOSTIC: Diagnostic[SeasonalBreak | NotComputed] = Diagnostic(
    STABILITY,
    seasonal_break,
    columns=(
        Column(
            "break_ratio",
            "Seasonal break ratio",
            1,
            acceptable=lambda settings: AcceptableRange(
                high=settings.options(BreakLimits).break_ratio[0]
            ),
        ),
    ),
    numbers=_numbers,
    findings=findings,
    proposals=lambda evidence: (*stated_crises(evidence), *stated_breaks(evidence)),
    options=(BreakLimits,),
    terms=(
        GlossaryTerm(
            *("seasonal-break", "Seasonal break", "seasonal breaks?"),
            "A sudden change in the yearly pattern. Methods expect slow change, so they adjust the "
            "years on both sides of it badly.",
            group=UNUSUAL_PERIODS,
        ),
    ),
)
