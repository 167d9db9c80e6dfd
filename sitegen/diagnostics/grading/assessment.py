"""Everything that the diagnostics say of one adjustment."""

from dataclasses import dataclass

from sitegen.diagnostics.common.percent_changes import NotComputed
from sitegen.diagnostics.grading.grades import Grade
from sitegen.diagnostics.stability.revisions import RevisionHistory, YearAheadRevisions
from sitegen.diagnostics.stability.seasonal_break import SeasonalBreak
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.diagnostics.statistics import ABOUT, Statistic

_MEASURES = ("seasonal", "change", "annual", "trend", "trend_change", "trend_annual")
_TESTS = (
    *("stable_f", "kruskal_wallis", "moving_f", "qs_original", "qs_adjusted", "qs_adjusted_recent"),
    *("qs_irregular", "residual_f", "residual_f_recent", "trading_day_f"),
)
# Listed, so that summary.csv has the same columns whatever could be computed.
NUMBER_NAMES = (
    *ABOUT,
    *(f"{key}_p" for key in _TESTS),
    "break_ratio",
    *(f"spans_{name}" for name in (*_MEASURES, "count", "years", "range", "verdict")),
    *(f"revision_{name}" for name in ("d1", "d2", "d3", "c1", "c2", "c3", "refit")),
    *("revision_level", "revision_change"),
)


@dataclass(frozen=True, eq=False)
class Assessment:
    """`spans` have the method's own length, and `common_spans` the one that all methods share.

    `history` is None where it was not asked for.
    """

    statistics: dict[str, Statistic]
    seasonal_break: SeasonalBreak | NotComputed
    spans: SlidingSpans | NotComputed
    common_spans: SlidingSpans | NotComputed
    year_ahead: YearAheadRevisions | NotComputed
    history: RevisionHistory | NotComputed | None
    grade: Grade

    @property
    def numbers(self) -> dict[str, float | str | None]:
        """Every statistic under its name in summary.csv; None where it was not computed."""
        found: dict[str, float | str | None] = {}
        for key, statistic in self.statistics.items():
            found[key] = statistic.value
            if key in _TESTS:
                found[f"{key}_p"] = statistic.p_value
        if isinstance(self.seasonal_break, SeasonalBreak):
            found["break_ratio"] = self.seasonal_break.ratio
        if isinstance(spans := self.spans, SlidingSpans):
            found |= {f"spans_{name}": getattr(spans, name).share for name in _MEASURES}
            found |= {"spans_count": len(spans.spans), "spans_years": spans.span_years}
            found |= {"spans_range": spans.factor_range, "spans_verdict": spans.verdict}
        if isinstance(ahead := self.year_ahead, YearAheadRevisions):
            found |= {f"revision_d{k}": value for k, value in enumerate(ahead.levels, 1)}
            found |= {f"revision_c{k}": value for k, value in enumerate(ahead.changes, 1)}
            found["revision_refit"] = ahead.hold.value
        if isinstance(self.history, RevisionHistory):
            found["revision_level"] = self.history.mean_level_revision
            found["revision_change"] = self.history.mean_change_revision
        return found
