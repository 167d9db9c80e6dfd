"""What has changed in a series since an earlier release, and why."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.config.frozen import FrozenSeries
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable, explain
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Timeline
from sitegen.diagnostics.comparison.release_changes import (
    CAUSES,
    RevisedValues,
    period_changes,
    split,
)
from sitegen.diagnostics.stability.revisions import RevisionHistory
from sitegen.review.adjustment.corrections import corrections_since
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.releases import revision_steps
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.releases.release import Release
from sitegen.review.summary import ChangeSummary, Summary

FACTS = {
    "primary": "Primary method",
    "grade": "Grade",
    "transform": "Transform",
    "arima": "ARIMA model",
    "calendar": "Calendar effects",
    "outliers": "Outliers",
    "seasonal_filter": "Seasonal filter",
    "trend_filter": "Trend filter",
}
# Settings that change no adjusted value of the primary.
_COSMETIC = (
    *("title", "units", "group", "source", "methods", "books", "option_study", "force_totals"),
    *("force", "frozen", "revise", "carry_outliers", "grades", "spans", "revisions"),
)
_STRUCTURE = ("transform", "arima", "constant", "trading_day", "easter", "outliers")
# Measured by tests/benchmarks/alerts.py.
_REVISION_TO_CHANGE = 0.4
# As a share of the level, for a series that is never revised.
_LEAST_USUAL = 1e-4
_DOUBT = 1e-7

ChangedFact = tuple[str, str, str]


@dataclass(frozen=True, eq=False)
class ReleaseChanges(Timeline):
    """A series' revisions since an earlier release, over the periods that both have.

    `unsplit` says why the revisions are not split by cause, if they are not. `usual` is the
    series' usual revision of the level, in percent or in the data's units as `percent` says.
    """

    start: Period
    earlier: Release
    today: Decomposition
    percent: bool
    raw: RevisedValues
    levels: RevisedValues
    changes: RevisedValues
    facts: tuple[ChangedFact, ...]
    settings: tuple[ChangedFact, ...]
    unsplit: str
    usual: float

    def __len__(self) -> int:
        return len(self.levels.old)

    @property
    def scale(self) -> Array:
        """It turns a revision of the level into percent, or leaves it in the data's units."""
        return 100 / self.levels.old if self.percent else np.ones(len(self))

    @property
    def revised_raw(self) -> Ints:
        old, new = self.raw.old, self.raw.new
        return np.flatnonzero((old != new) & ~(np.isnan(old) & np.isnan(new)))

    @property
    def new_periods(self) -> list[Period]:
        return [period for period in self.today.periods if period > self.earlier.original.end]


@dataclass(frozen=True)
class NotCompared:
    """A series that cannot be set against the earlier release: "new", or "not compared"."""

    status: str
    reason: str


def facts_of(summary: Summary) -> dict[str, str]:
    primary = next(method for method in summary.methods if method.method == summary.primary)
    fields = {**primary.fields, "primary": primary.title, "grade": summary.grade}
    return {label: str(fields.get(key) or "none") for key, label in FACTS.items()}


def mean_revision_of(summary: Summary) -> float | None:
    primary = next(method for method in summary.methods if method.method == summary.primary)
    found = primary.fields.get("revision_level")
    return found if isinstance(found, float) and found > 0 else None


def changes_since(
    earlier: Release, review: Review, summary: Summary, settings: Mapping[str, str]
) -> ReleaseChanges | NotCompared:
    old, today = earlier.adjusted, review.primary.decomposition
    if today is None:
        return NotCompared("not compared", "it has no adjustment today")
    if old.frequency != today.frequency or min(old.end, today.end) <= max(old.start, today.start):
        return NotCompared("not compared", f"it ran from {old.start} to {old.end} then")
    first, last = max(old.start, today.start), min(old.end, today.end)

    def shared(values: Array, start: Period) -> Array:
        return cut(values, start, first, last)

    differing = (*_differences(earlier.settings, settings), *_corrections(earlier, review))
    rows, unsplit = None, ""
    try:
        rows = [shared(d.adjusted, d.start) for d in _steps(earlier, review, today, differing)]
    except Exception as error:
        unsplit = explain(error)
    pair = shared(old.values, old.start), shared(today.adjusted, today.start)
    raw = shared(earlier.original.values, old.start), shared(today.original, today.start)
    if np.array_equal(*raw, equal_nan=True) and _are_alike(*pair):
        pair, rows = (pair[0], pair[0]), rows and [pair[0]] * len(rows)
    percent = not any((values <= 0).any() for values in (*pair, *(rows or ())))
    levels = split(*pair, rows)
    moves = [period_changes(values, percent) for values in (levels.old, levels.new, *(rows or ()))]
    return ReleaseChanges(
        start=first,
        earlier=earlier,
        today=today,
        percent=percent,
        raw=RevisedValues(*raw, None),
        levels=levels,
        changes=split(moves[0], moves[1], moves[2:] or None),
        facts=tuple(_differences(earlier.facts, facts_of(summary))),
        settings=differing,
        unsplit=unsplit,
        usual=_usual_revision(review.primary, levels.old, percent, earlier.mean_revision),
    )


def _are_alike(one: Array, other: Array) -> bool:
    """Whether they differ only as another version or processor makes an optimizer's results."""
    return bool(np.allclose(one, other, _DOUBT, 0, equal_nan=True))


def _usual_revision(primary: Outcome, earlier: Array, percent: bool, then: float | None) -> float:
    """The median revision of a first estimate. An accident can inflate it, so `then` caps it.

    Without a history of revisions, it is judged from the size of the series' changes.
    """
    history = primary.assessment.history if primary.assessment else None
    if isinstance(history, RevisionHistory):
        sizes = np.abs(history.latest - history.concurrent)
        sizes = 100 * sizes / np.abs(history.latest) if percent else sizes
    else:
        sizes = _REVISION_TO_CHANGE * np.abs(period_changes(earlier, percent))
    sizes = sizes[np.isfinite(sizes)]
    least = _LEAST_USUAL * (100 if percent else float(np.nanmean(np.abs(earlier))) or 1.0)
    usual = float(np.median(sizes)) if len(sizes) else 0.0
    return max(min(usual, then) if percent and then else usual, least)


def _steps(
    earlier: Release, review: Review, today: Decomposition, differing: tuple[ChangedFact, ...]
) -> list[Decomposition]:
    if (old := earlier.configured) is None:
        raise NotApplicable(earlier.why_not)
    now = ConfiguredSeries(review.series, review.settings, review.job_inputs)
    same = (
        earlier.primary == today.method
        and all(key.split(".")[0] in _COSMETIC for key, _, _ in differing)
        and (choices := _choices(old.job_inputs.frozen, today.method)) is not None
        and choices == _choices(frozen_of(review), today.method)
    )
    made = revision_steps.steps(old, now, earlier.primary, with_parameters=not same)
    # With the same choices, all that is left is estimation: today's own is the one that counts.
    if same and _are_alike(made[0].adjusted, earlier.adjusted.values):
        made[-1] = today
    return made


def _corrections(earlier: Release, review: Review) -> Iterator[ChangedFact]:
    """Those made since the earlier release that may have moved the primary's numbers."""
    then = earlier.configured and earlier.configured.job_inputs.frozen
    now, adjuster = frozen_of(review), review.primary.adjuster
    if then and now and adjuster and then.version != now.version:
        for each in corrections_since(then.version):
            if each.bears_on(adjuster):
                yield each.title, f"not in sitegen {then.version}", f"since {each.version}"


def _choices(record: FrozenSeries | None, method: str) -> tuple[object, ...] | None:
    if record is None or (own := record.methods.get(method)) is None:
        return None
    shared = (getattr(own.model or record.model, name) for name in _STRUCTURE)
    return *shared, own.seasonal_filter, own.trend_filters, own.power, own.arima


def _differences(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[ChangedFact]:
    """A key that only one version of the program knows is no difference."""
    return ((key, old[key], new[key]) for key in new if old.get(key, new[key]) != new[key])


def change_summary(found: ReleaseChanges | NotCompared) -> ChangeSummary:
    if isinstance(found, NotCompared):
        return ChangeSummary(status=found.status, reason=found.reason)
    revised, new = found.levels.largest(found.scale), found.new_periods
    named = [name for name, _, _ in found.facts] + ["Settings"] * bool(found.settings)
    changed = len(revised) or new or named or len(found.revised_raw)
    since = ChangeSummary(
        status="changed" if changed else "unchanged",
        new_periods=len(new),
        revised_raw=len(found.revised_raw),
        sign_changes=int(found.changes.changed_sign.sum()),
        percent=found.percent,
        differences=tuple(name for name in named if name != FACTS["grade"]),
        grade=found.earlier.facts[FACTS["grade"]],
    )
    if not len(revised):
        return since
    at, parts = int(revised[0]), found.levels.parts
    largest = {
        "period": str(found.start + at),
        "revision": float(found.levels.revision[at] * found.scale[at]),
        "relative": float(abs(found.levels.revision[at]) / np.nanmean(np.abs(found.levels.old))),
        "usual": found.usual,
        "cause": "" if parts is None else list(CAUSES.values())[np.abs(parts[:, at]).argmax()],
    }
    return since.model_copy(update=largest)
