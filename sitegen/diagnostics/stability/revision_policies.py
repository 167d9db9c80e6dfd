"""What a run of releases cost its readers in revisions, and its distance from today's estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.revision_policies import Freedom
from sitegen.core.errors import NotApplicable
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.common.percent_changes import PercentScale

# A smaller revision, in percent or points, does not show in a figure with one decimal.
VISIBLE = 0.05


@dataclass(frozen=True)
class PolicyScore:
    """The measures of one policy. Levels are in percent, and changes in percentage points.

    A release's revisions are those of the last year that the release before it had published.
    `revising` is the percentage of releases with a visible one, and `reversals` counts the changes
    that went from a visible rise to a visible fall, or back. The distances are of first figures.
    """

    policy: Freedom
    releases: int
    revising: float
    level_revision: float
    change_revision: float
    largest_revision: float
    reversals: int
    level_distance: float
    change_distance: float


@dataclass(frozen=True, eq=False)
class PolicyHistory:
    """A policy's score, and the `largest` revision of a change in each of its releases."""

    score: PolicyScore
    ends: tuple[Period, ...]
    largest: Array


@dataclass(frozen=True)
class PolicyReplay:
    """Each policy's history, from the most rigid. `own` is the policy of today's estimate."""

    histories: Mapping[Freedom, PolicyHistory | NotComputed]
    own: Freedom
    percent: PercentScale

    @property
    def computed(self) -> list[PolicyHistory]:
        return [each for each in self.histories.values() if isinstance(each, PolicyHistory)]


def policy_history(
    policy: Freedom, releases: Sequence[Series], today: Series, percent: PercentScale
) -> PolicyHistory:
    """The first of the `releases` is the starting point, and is not scored."""
    year = today.frequency
    seen = [
        _compared(old, new, old.end + -year, old.end, percent) for old, new in pairwise(releases)
    ]
    levels, before, after = np.array(seen).swapaxes(0, 1)
    first = [_compared(new, today, old.end, new.end, percent) for old, new in pairwise(releases)]
    off, first_changes, latest_changes = np.hstack(first)
    revisions = np.abs(after - before)
    largest = np.nan_to_num(revisions).max(axis=1)
    visible = np.maximum(largest, np.nan_to_num(np.abs(levels)).max(axis=1)) >= VISIBLE
    flipped = (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) >= VISIBLE)
    score = PolicyScore(
        policy=policy,
        releases=len(seen),
        revising=float(100 * visible.mean()),
        level_revision=_mean_size(levels),
        change_revision=_mean_size(revisions),
        largest_revision=float(largest.max()),
        reversals=int(flipped.sum()),
        level_distance=_mean_size(off),
        change_distance=_mean_size(latest_changes - first_changes),
    )
    return PolicyHistory(score, tuple(each.end for each in releases[1:]), largest)


def _compared(old: Series, new: Series, base: Period, last: Period, percent: PercentScale) -> Array:
    """After `base`: the revisions of the level, the old changes and the new ones."""
    was, now = (cut(each.values, each.start, base, last) for each in (old, new))
    return np.array([percent.between(was, now), percent.changes(was), percent.changes(now)])[:, 1:]


def _mean_size(values: Array) -> float:
    if not len(known := np.abs(values[np.isfinite(values)])):
        raise NotApplicable("the replayed years have no two values in a row")
    return float(known.mean())
