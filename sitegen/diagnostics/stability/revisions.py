"""How far first estimates are revised as data arrive."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from sitegen.core.adjuster import Adjuster
from sitegen.core.arrays import Array
from sitegen.core.config.revision_policies import POLICY_HELP, PolicyName
from sitegen.core.config.settings import Options
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import remove
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import original_filled, without_rounding_error
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.diagnostic import (
    REVISIONS,
    Column,
    Diagnostic,
    Evidence,
    Numbers,
)
from sitegen.diagnostics.stability.refit_levels import LEVEL_HELP, LEVELS, Level

YEARS_AHEAD = 3


# Less than this gives first estimates that say little of how the series is revised today.
FEWEST_YEARS = 4
# In percent or in points, anything smaller than this is rounding error, and counts as none.
_ROUNDING = 1e-10


class RevisionOptions(Options):
    """The settings of the revision measures."""

    section: ClassVar[str] = "revisions"

    methods: Literal["primary", "all"] | tuple[str, ...] = Field(
        "primary", description='"primary", "all", or a list of further methods'
    )
    years: int = Field(5, ge=0, le=40, description="a number of years from 0 to 40")
    refit: Literal["re-estimated", "scratch"] = Field(
        "re-estimated", description='"re-estimated" or "scratch"'
    )
    year_ahead: Level = Field("held", description=LEVEL_HELP)
    policies: bool | tuple[PolicyName, ...] = Field(
        False, description=f"true, false, or a list of policies from: {POLICY_HELP}"
    )


@dataclass(frozen=True, eq=False)
class RevisionHistory(Timeline):
    """First estimates against the latest, for each period's adjusted value and percentage change.

    The concurrent ones are NaN at a gap.
    """

    start: Period
    hold: Hold
    percent: PercentScale
    concurrent: Array
    latest: Array
    concurrent_change: Array
    latest_change: Array

    def __len__(self) -> int:
        return len(self.latest)

    @property
    def level_revisions(self) -> Array:
        """In percent."""
        return _beyond_rounding(self.percent.between(self.concurrent, self.latest))

    @property
    def change_revisions(self) -> Array:
        """In percentage points."""
        return _beyond_rounding(self.latest_change - self.concurrent_change)

    @property
    def mean_level_revision(self) -> float:
        return float(np.nanmean(np.abs(self.level_revisions)))

    @property
    def mean_change_revision(self) -> float:
        return float(np.nanmean(np.abs(self.change_revisions)))

    @property
    def reversals(self) -> int:
        """The changes whose direction was later reversed."""
        first, latest = map(_beyond_rounding, (self.concurrent_change, self.latest_change))
        return int(np.count_nonzero(first * latest < 0))


def _beyond_rounding(differences: Array, size: float = 100.0) -> Array:
    """`size` is what stands for 100 percent."""
    return without_rounding_error(differences, _ROUNDING * size / 100)


def history(whole: Decomposition, vintages: Sequence[Decomposition], hold: Hold) -> RevisionHistory:
    """`vintages` end in successive periods, but for gaps."""
    percent, first = PercentScale.fitting([whole, *vintages]), vintages[0].end
    levels, changes = np.full((2, vintages[-1].end - first + 1), np.nan)
    places = [vintage.end - first for vintage in vintages]
    before, last = np.array([vintage.adjusted_filled[-2:] for vintage in vintages]).T
    levels[places], changes[places] = last, percent.between(before, last)
    part, latest = (
        slice(first - whole.start, first - whole.start + len(levels)),
        whole.adjusted_filled,
    )
    return RevisionHistory(
        first, hold, percent, levels, latest[part], changes, percent.changes(latest)[part]
    )


@dataclass(frozen=True)
class YearAheadRevisions:
    """D(k) and C(k) of Hillmer, Bell and Tiao (1983), (5.2) and (5.3), for k from 1.

    They compare the year from `start`, adjusted with projected factors, with its adjustment k
    years on. `levels` are in the data's units, and `changes` in percentage points.
    """

    start: Period
    hold: Hold
    levels: tuple[float, ...]
    changes: tuple[float, ...]


def year_ahead(
    base: Decomposition, later: Sequence[Decomposition], hold: Hold
) -> YearAheadRevisions:
    """`later` have one, two and three more years of data than `base`."""
    year = slice(len(base), len(base) + base.frequency)
    raw = original_filled(later[-1])[year]
    seasonal, calendar = base.seasonal_ahead[: len(raw)], base.calendar_ahead[: len(raw)]
    projected = remove(remove(raw, seasonal, base.mode), calendar, base.mode)
    percent = PercentScale.fitting(later[::-1])
    if percent.size is None and np.any(projected <= 0):
        percent = PercentScale(float(np.abs(raw).mean()))
    revised = np.array([each.adjusted_filled[year] for each in later])
    levels = _beyond_rounding(revised - projected, np.abs(raw).max())
    changes = _beyond_rounding(percent.changes(revised) - percent.changes(projected))[:, 1:]
    means = (tuple(np.abs(each).mean(axis=1).tolist()) for each in (levels, changes))
    return YearAheadRevisions(base.end + 1, hold, *means)


def refitted_year_ahead(adjuster: Adjuster, hold: Hold) -> YearAheadRevisions:
    whole = adjuster.result
    if (count := min(YEARS_AHEAD, len(whole) // whole.frequency - FEWEST_YEARS)) < 1:
        raise NotApplicable(f"they need {FEWEST_YEARS + 1} years of data")
    ends = [whole.end + -back * whole.frequency for back in range(count, 0, -1)]
    for end in ends:
        if np.isnan(whole.original[end - whole.start]):
            raise NotApplicable(f"they need a value for {end}")
    base, *later = (adjuster.on(whole.start, end, hold).result for end in ends)
    return year_ahead(base, [*later, whole], hold)


def refitted_history(adjuster: Adjuster, years: int, hold: Hold) -> RevisionHistory:
    whole = adjuster.result
    first = max(len(whole) - years * whole.frequency, FEWEST_YEARS * whole.frequency) - 1
    ends = [whole.start + t for t in range(first, len(whole) - 1) if np.isfinite(whole.original[t])]
    if not ends:
        raise NotApplicable(f"they need more than {FEWEST_YEARS} years of data")
    return history(whole, adjuster.vintages(list(_steps(ends, hold))), hold)


def _steps(ends: list[Period], hold: Hold) -> Iterator[tuple[Period, Hold]]:
    """As an office works: choose afresh once a year, and estimate again each period.

    So nothing that is held has seen later data.
    """
    chosen = ends[0]
    for end in ends:
        if end - chosen >= end.frequency:
            chosen = end
        yield end, Hold.NOTHING if end == chosen else hold


@dataclass(frozen=True, eq=False)
class Revisions:
    """Both measures of revision. `history` is None where it was not asked for."""

    year_ahead: YearAheadRevisions | NotComputed
    history: RevisionHistory | NotComputed | None


def _compute(evidence: Evidence) -> Revisions:
    options, replayed = evidence.settings.options(RevisionOptions), None
    if options.years:
        hold = LEVELS[options.refit]
        replayed = tried(lambda: refitted_history(evidence.adjuster, options.years, hold))
    ahead = tried(lambda: refitted_year_ahead(evidence.adjuster, LEVELS[options.year_ahead]))
    return Revisions(ahead, replayed)


def _numbers(revisions: Revisions) -> Numbers:
    found: dict[str, float | str] = {}
    if isinstance(ahead := revisions.year_ahead, YearAheadRevisions):
        found |= {f"revision_d{k}": value for k, value in enumerate(ahead.levels, 1)}
        found |= {f"revision_c{k}": value for k, value in enumerate(ahead.changes, 1)}
        found["revision_refit"] = ahead.hold.value
    if isinstance(revisions.history, RevisionHistory):
        found["revision_level"] = revisions.history.mean_level_revision
        found["revision_change"] = revisions.history.mean_change_revision
    return found


_COLUMNS = (
    *(Column(f"revision_d{k}", f"Levels, D({k})") for k in range(1, YEARS_AHEAD + 1)),
    *(Column(f"revision_c{k}", f"Changes, C({k})", 2) for k in range(1, YEARS_AHEAD + 1)),
    Column("revision_refit"),
    Column("revision_level", "First levels (%)", 2, optional=True),
    Column("revision_change", "First changes (points)", 2, optional=True),
)

DIAGNOSTIC = Diagnostic(
    REVISIONS, _compute, columns=_COLUMNS, numbers=_numbers, options=(RevisionOptions,)
)
