"""The results of an option study, and when they are clear enough to advise a change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sitegen.diagnostics.changes import Absent
from sitegen.diagnostics.grades import Grade
from sitegen.diagnostics.spans import SlidingSpans
from sitegen.diagnostics.statistics import Statistic
from sitegen.methods.x11 import X11Tables

# A gain in S(%) + MM(%) is clear if it is this many points, and this share of the present sum.
CLEAR_POINTS, CLEAR_SHARE = 10.0, 1 / 3
_NO_WORSE = 2.0
_LEFT = ("spectrum-left", "seasonal-break")
# Lothian (1984), for series under 15 years: the filter for a ratio below each limit.
_LOTHIAN = ((2.3, "stable"), (4.1, "3x3"), (5.2, "3x5"), (6.5, "3x9"), (float("inf"), "stable"))


@dataclass(frozen=True, eq=False)
class Trial:
    """One row, with the keys that would make it. Without a `grade`, it could not be made."""

    label: str
    changes: tuple[tuple[str, object], ...]
    spans: SlidingSpans | Absent
    statistics: Mapping[str, Statistic] = field(default_factory=dict)
    grade: Grade | None = None
    current: bool = False

    @property
    def leftovers(self) -> tuple[str, ...]:
        """What its tests find still in the adjusted series."""
        findings = self.grade.findings if self.grade else ()
        failed = ("poor", "uncertain")
        return tuple(f.fault for f in findings if f.anchor in _LEFT and f.result in failed)


@dataclass(frozen=True)
class Advice:
    trial: Trial
    reason: str


@dataclass(frozen=True)
class Experiment:
    """`name` is "seasonal-filter", "trading-day", "extension", "span" or "transform"."""

    name: str
    trials: tuple[Trial, ...]
    advice: Advice | None


@dataclass(frozen=True)
class OptionStudy:
    """`tables` are the primary's, if it is of the X-11 family."""

    experiments: tuple[Experiment, ...]
    tables: X11Tables | None


def lothian(ratio: float) -> str:
    """The filter for a global moving seasonality ratio, as Findley et al. (1990) state the rule."""
    return next(name for limit, name in _LOTHIAN if ratio < limit)


def advise(trials: Sequence[Trial]) -> Advice | None:
    """Only a row that leaves nothing behind can win, since a rigid filter is always stable."""
    current = next((trial for trial in trials if trial.current), None)
    if current is None or not isinstance(now := current.spans, SlidingSpans):
        return None
    sound = [
        (trial, trial.spans)
        for trial in trials
        if trial is not current and isinstance(trial.spans, SlidingSpans) and not trial.leftovers
    ]
    # Fewer spans, or more held, give smaller percentages of themselves.
    fair = [(t, s) for t, s in sound if len(s.spans) >= len(now.spans) and s.hold is now.hold]
    for trial, spans in sorted(fair, key=lambda pair: _flagged(pair[1])):
        gain = _flagged(now) - _flagged(spans)
        figures = (
            f"S goes from {now.seasonal.share:.1f}% to {spans.seasonal.share:.1f}%, and MM from "
            f"{now.change.share:.1f}% to {spans.change.share:.1f}%"
        )
        if gain >= max(CLEAR_POINTS, CLEAR_SHARE * _flagged(now)) and _no_worse(spans, now):
            return Advice(
                trial, f"It is clearly more stable, and leaves nothing behind: {figures}."
            )
        if current.leftovers and gain > -CLEAR_POINTS:
            mended = current.leftovers[0][0].lower() + current.leftovers[0][1:]
            return Advice(trial, f"As it stands, {mended}. This mends that: {figures}.")
    return None


def _flagged(spans: SlidingSpans) -> float:
    return spans.seasonal.share + spans.change.share


def _no_worse(spans: SlidingSpans, now: SlidingSpans) -> bool:
    pairs = ((spans.seasonal, now.seasonal), (spans.change, now.change))
    return all(new.share <= old.share + _NO_WORSE for new, old in pairs)
