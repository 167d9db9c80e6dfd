"""The results of an option study, and when they are clear enough to advise a change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import Changes, Evidence
from sitegen.diagnostics.finding import FAILED, Finding
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.grading.grades import Grade, findings_of
from sitegen.diagnostics.stability import seasonal_break
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.diagnostics.statistics import residual_seasonality, trading_day
from sitegen.methods.x11 import X11Tables

# A gain in S(%) + MM(%) is clear if it is this many points, and this share of the present sum.
CLEAR_POINTS, CLEAR_SHARE = 10.0, 1 / 3
_NO_WORSE = 2.0
# Lothian (1984), for series under 15 years: the filter for a ratio below each limit.
_LOTHIAN = ((2.3, "stable"), (4.1, "3x3"), (5.2, "3x5"), (6.5, "3x9"), (float("inf"), "stable"))


@dataclass(frozen=True, eq=False)
class Trial:
    """One adjustment that the option study tried, with the settings that would make it.

    Without a `grade`, it could not be made. One that was made for the study alone has only the
    `statistics` that the study shows, and its `trial_grade`.
    """

    label: str
    changes: Changes
    spans: SlidingSpans | NotComputed
    statistics: Mapping[str, Statistic] = field(default_factory=dict)
    grade: Grade | None = None
    current: bool = False
    result: Decomposition | None = None

    @classmethod
    def of(cls, label: str, found: Assessment, spans: SlidingSpans | NotComputed) -> "Trial":
        """An adjustment that has been made already."""
        return cls(label, (), spans, found.statistics, found.grade)

    @property
    def leftovers(self) -> tuple[Finding, ...]:
        """The tests that find seasonality or trading-day effects still in it, worst first."""
        return tuple(f for f in self._findings("spectrum-left") if f.result in FAILED)

    @property
    def is_tested(self) -> bool:
        """A test that could not be made never counts as passed."""
        return any(f.result != "not computed" for f in self._findings("spectrum-left"))

    @property
    def has_break(self) -> bool:
        return any(f.result in FAILED for f in self._findings("seasonal-break"))

    def _findings(self, anchor: str) -> list[Finding]:
        return [f for f in (self.grade.findings if self.grade else ()) if f.anchor == anchor]


def trial_grade(evidence: Evidence) -> Grade:
    """The findings by which trials are compared: what is left in the series, and any break."""
    jumps = seasonal_break.seasonal_break(evidence, large_only=True)
    return Grade.of(
        (
            *findings_of(residual_seasonality.DIAGNOSTIC, evidence),
            *findings_of(trading_day.DIAGNOSTIC, evidence),
            *seasonal_break.findings(jumps, evidence),
        )
    )


@dataclass(frozen=True)
class Advice:
    """A trial that is clearly better than the settings in use, and why."""

    trial: Trial
    reason: str


@dataclass(frozen=True)
class Experiment:
    """The trials of one setting, and any advice that follows.

    `name` is "seasonal-filter", "trading-day", "extension", "span" or "transform".
    """

    name: str
    trials: tuple[Trial, ...]
    advice: Advice | None


@dataclass(frozen=True)
class OptionStudy:
    """The experiments on a series' primary method.

    `tables` are the primary's, if it is of the X-11 family.
    """

    experiments: tuple[Experiment, ...]
    tables: X11Tables | None


def lothian(ratio: float) -> str:
    """The filter for a global moving seasonality ratio, as Findley et al. (1990) state the rule."""
    return next(name for limit, name in _LOTHIAN if ratio < limit)


def advise(trials: Sequence[Trial]) -> Advice | None:
    """Of the rows that beat the current one, the first that no other beats in its turn.

    Rows run from the least rigid, so a more rigid one has to earn its place.
    """
    current = next((trial for trial in trials if trial.current), None)
    if current is None or current.grade is None or current.grade.name == "not seasonal":
        return None
    better = [Advice(t, why) for t in trials if t is not current and (why := beats(t, current))]
    unbeaten = (a for a in better if not any(beats(other.trial, a.trial) for other in better))
    return next(unbeaten, None)


def beats(trial: Trial, rival: Trial) -> str:
    """Why `trial` is clearly better than `rival`; empty if it is not.

    A rigid filter is always stable, so a trial that leaves an effect in the series never wins.
    """
    if trial.leftovers or not trial.is_tested or (trial.has_break and not rival.has_break):
        return ""
    # A p-value that only just crosses its limit is no reason to change.
    left = next((f.fault for f in rival.leftovers if f.result == "poor"), "")
    mends = left and f"Without it, {left[0].lower()}{left[1:]}."
    new, old = trial.spans, rival.spans
    if isinstance(old, NotComputed):
        return mends
    if isinstance(new, NotComputed) or not comparable(new, old):
        return ""
    if "span" in dict(trial.changes):
        # A later start drops flagged periods, which hides them and mends nothing.
        old = _on_periods_of(new, old)
    gain = _flagged(old) - _flagged(new)
    figures = (
        f"S is {new.seasonal.share:.1f}% against {old.seasonal.share:.1f}%, and MM "
        f"{new.change.share:.1f}% against {old.change.share:.1f}%"
    )
    if gain >= max(CLEAR_POINTS, CLEAR_SHARE * _flagged(old)) and _no_worse(new, old):
        return f"It is clearly more stable, and leaves no seasonality: {figures}."
    return f"{mends} {figures}." if mends and gain > -CLEAR_POINTS else ""


def comparable(new: SlidingSpans, old: SlidingSpans) -> bool:
    """Whether the percentages compare: as many spans, the same refit level, and the same base."""
    same_base = (new.percent.size is None) == (old.percent.size is None)
    return len(new.spans) >= len(old.spans) and new.hold is old.hold and same_base


def _on_periods_of(later: SlidingSpans, spans: SlidingSpans) -> SlidingSpans:
    """`spans` with S and MM counted only from where `later` tests them."""
    untested = int(np.argmax(~np.isnan(later.seasonal.values)))
    skipped = np.arange(len(spans.seasonal.values)) < later.start + untested - spans.start
    seasonal, change = (
        replace(measure, values=np.where(skipped, np.nan, measure.values))
        for measure in (spans.seasonal, spans.change)
    )
    return replace(spans, seasonal=seasonal, change=change)


def _flagged(spans: SlidingSpans) -> float:
    return spans.seasonal.share + spans.change.share


def _no_worse(spans: SlidingSpans, now: SlidingSpans) -> bool:
    pairs = ((spans.seasonal, now.seasonal), (spans.change, now.change))
    return all(new.share <= old.share + _NO_WORSE for new, old in pairs)
