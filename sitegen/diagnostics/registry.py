"""The list of diagnostics, and the settings, statistics and columns that follow from it."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar, cast

from pydantic import create_model

from sitegen.core.config.settings import Options
from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import GROUPS, Diagnostic, Evidence
from sitegen.diagnostics.finding import Limits
from sitegen.diagnostics.model import checks
from sitegen.diagnostics.stability import revisions, seasonal_break, sliding_spans
from sitegen.diagnostics.statistics import (
    quality,
    residual_seasonality,
    seasonality,
    smoothness,
    spectral_peaks,
    trading_day,
)

# Findings of equal weight are listed in this order.
DIAGNOSTICS: tuple[Diagnostic[Any], ...] = (
    seasonality.DIAGNOSTIC,
    residual_seasonality.DIAGNOSTIC,
    spectral_peaks.DIAGNOSTIC,
    trading_day.DIAGNOSTIC,
    seasonal_break.DIAGNOSTIC,
    sliding_spans.DIAGNOSTIC,
    quality.DIAGNOSTIC,
    smoothness.DIAGNOSTIC,
    revisions.DIAGNOSTIC,
    checks.DIAGNOSTIC,
)

BY_GROUP = {group: [each for each in DIAGNOSTICS if each.group == group] for group in GROUPS}
_GROUPED = [each for group in BY_GROUP.values() for each in group]

STATISTICS = {key: info for each in _GROUPED for key, info in each.statistics.items()}

# Listed, so that summary.csv has the same columns whatever could be computed.
COLUMN_NAMES = (
    *STATISTICS,
    *(f"{key}_p" for key, info in STATISTICS.items() if info.test),
    *(column.key for each in DIAGNOSTICS for column in each.columns),
)

_OPTIONS = list(dict.fromkeys(kind for each in DIAGNOSTICS for kind in each.options))

# A subclass of every diagnostic's Limits, so that `settings.options` finds it for each of them.
GradeOptions = create_model(
    "GradeOptions",
    __base__=tuple(kind for kind in reversed(_OPTIONS) if issubclass(kind, Limits)),
    __module__=__name__,
)

SECTIONS: tuple[type[Options], ...] = (
    *(kind for kind in _OPTIONS if not issubclass(kind, Limits)),
    cast(type[Options], GradeOptions),
)


def statistics_in(evidence: Evidence) -> dict[str, Statistic]:
    """Every one of STATISTICS, in its order."""
    return {key: evidence[each][key] for each in _GROUPED for key in each.statistics}


def statistics_of(d: Decomposition) -> dict[str, Statistic]:
    return statistics_in(Evidence(d))


class _Placed(Protocol):
    """A row or a glossary term that may name the one that it precedes."""

    @property
    def before(self) -> str: ...


PlacedT = TypeVar("PlacedT", bound=_Placed)


def in_order(items: Sequence[PlacedT], name_of: Callable[[PlacedT], str]) -> tuple[PlacedT, ...]:
    """The items, with each that names another moved to stand before it."""
    placed = [item for item in items if not item.before]
    for item in (item for item in items if item.before):
        placed.insert([name_of(other) for other in placed].index(item.before), item)
    return tuple(placed)
