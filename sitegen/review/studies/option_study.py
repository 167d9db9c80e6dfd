"""The option study: the primary with one setting changed at a time (Findley et al. 1990, §4–8)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.diagnostics import proposals
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.diagnostic import METHOD, Changes, Evidence
from sitegen.diagnostics.grading.option_study import (
    Experiment,
    OptionStudy,
    Trial,
    advise,
    trial_grade,
)
from sitegen.diagnostics.stability.refit_levels import LEVELS
from sitegen.diagnostics.stability.sliding_spans import (
    SPANS,
    USUAL_YEARS,
    SlidingSpans,
    SpanOptions,
    own_years,
    spans_of,
)
from sitegen.diagnostics.statistics import spectral_peaks, trading_day
from sitegen.methods.x11 import X11Options, X11Tables
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.method_list import MethodList
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.changed_settings import changed

_EXTENDED = "x12"
_FILTERS = ("3x3", "3x5", "3x9", "stable")
# The flagged periods cluster early if this share of them lies in the first half of those tested.
_EARLY_SHARE, _FEWEST_FLAGGED = 0.75, 6


def with_option_study(review: Review) -> Review:
    primary, method_list = review.primary, review.method_list
    if not (review.settings.option_study and method_list and primary.assessment):
        return review
    if not isinstance(primary.adjuster, MethodAdjuster):
        return review
    current = Trial.of("", primary.assessment, primary.assessment.spans)
    current = replace(current, current=True, result=primary.adjuster.result)
    bench = _Experimenter(method_list, primary.adjuster, current)
    study = OptionStudy(tuple(bench.experiments()), bench.whole.extra(X11Tables))
    return replace(review, extras=(*review.extras, study))


@dataclass(frozen=True)
class _Experimenter:
    """Makes the trials of an option study, each with one setting changed."""

    method_list: MethodList
    primary: MethodAdjuster
    current: Trial
    _made: dict[Changes, tuple[MethodAdjuster, Evidence]] = field(default_factory=dict)

    @property
    def whole(self) -> Decomposition:
        return self.primary.result

    def experiments(self) -> Iterator[Experiment]:
        named = {"transform": self._transforms()}
        if (tables := self.whole.extra(X11Tables)) is not None:
            named = {
                "seasonal-filter": self._filters(tables),
                "trading-day": self._trading_day(),
                "extension": self._extensions(tables),
                "span": self._later_span(),
                **named,
            }
        for name, trials in named.items():
            if found := tuple(trials):
                yield Experiment(name, found, advise(found))

    def _filters(self, tables: X11Tables) -> Iterator[Trial]:
        """An automatic choice has its own row: its first passes use other filters than its last."""
        stated, used = self.primary.settings.options(X11Options).seasonal_filter, self.current
        rows = {
            name: self._unless(stated == name, name, {"x11.seasonal_filter": name})
            for name in _FILTERS
        }
        if stated not in _FILTERS:
            names = ", ".join(dict.fromkeys(tables.seasonal_filters))
            if isinstance(used.spans, SlidingSpans) and used.spans.other_filter and names in rows:
                used = replace(used, spans=rows[names].spans)  # Its own are those of 3x5.
            yield replace(used, label=f"{'Automatic' if stated == 'auto' else 'As set'}: {names}")
        yield from rows.values()

    def _trading_day(self) -> Iterator[Trial]:
        prepared = self.primary.prepared
        if prepared.settings.x11_regression.trading_day:
            return  # The model's regressors would only find what X-11's have left.
        terms = prepared.model.effects if prepared.has_calendar else {}
        is_on = any(isinstance(term.whole, TradingDay) for term in terms)
        for on, label in ((True, "Adjusted for trading days"), (False, "Not adjusted for them")):
            yield self._unless(on == is_on, label, proposals.stated_days(prepared.settings, on))

    def _extensions(self, tables: X11Tables) -> Iterator[Trial]:
        """Plain X-11 has no model, and is extended by becoming X-12."""
        model = self.whole.extra(Model)
        long = {"3x9", "3x15", "stable"} & set(tables.seasonal_filters)
        count = (5 if long else 3) * self.whole.frequency
        now = (model.forecasts, model.backcasts) if model else (0, 0)
        if now not in ((0, 0), (count, count)):
            yield replace(self.current, label=f"{now[0]} forecasts, {now[1]} backcasts")
        yield self._unless(now == (0, 0), "No extension", {"forecasts": 0, "backcasts": 0})
        both: dict[str, object] = {} if model else {METHOD: _EXTENDED}
        both |= {"forecasts": count, "backcasts": count}
        level = LEVELS[self.primary.settings.options(SpanOptions).refit]
        levels = {Hold.PARAMETERS: "not re-estimated", Hold.STRUCTURE: "re-estimated"}
        for hold, words in (levels | {level: levels.get(level, level.value)}).items():
            label = f"{count} each way{'' if model else ' by X-12'}, {words}"
            is_current = now == (count, count) and hold is level
            yield self._unless(is_current, label, both, hold)

    def _later_span(self) -> Iterator[Trial]:
        """Its spans are shortened until four fit, since fewer would flatter it."""
        spans = self.current.spans
        if isinstance(spans, NotComputed) or not (first := _after_early_flags(spans)):
            return
        fitting = (self.whole.end - first + 1) // first.frequency - SPANS + 1
        changes = {
            "span": (first, self.primary.settings.span[1]),
            "spans.years": min(fitting, spans.span_years),
        }
        yield replace(self.current, label=f"From {self.whole.start}")
        yield self._trial(f"From {first}", changes)

    def _transforms(self) -> Iterator[Trial]:
        if self.whole.power not in (LOG, NONE):
            yield replace(self.current, label=f"Power {self.whole.power:g}")
        stated_mode = self.primary.settings.options(X11Options).mode != "auto"
        for name, label, power in (("log", "Logs", LOG), ("none", "No transform", NONE)):
            changes = {"transform": name} | ({"x11.mode": "auto"} if stated_mode else {})
            trial = self._unless(self.whole.power == power, label, changes)
            if trial.result is not None and trial.result.power != power:
                trial = Trial(label, trial.changes, NotComputed("the method cannot follow it"))
            yield trial

    def _unless(
        self, is_current: bool, label: str, changes: Mapping[str, object], hold: Hold | None = None
    ) -> Trial:
        if is_current:
            return replace(self.current, label=label)
        return self._trial(label, changes, hold)

    def _trial(self, label: str, changes: Mapping[str, object], hold: Hold | None = None) -> Trial:
        keys = tuple(changes.items())

        def run() -> Trial:
            adjuster, evidence = self._adjusted(keys)
            # Other filters take their own span length, as in the paper; all else shares one.
            own = "x11.seasonal_filter" in changes or "spans.years" in changes
            laid: dict[str, object] = {"years": own_years(adjuster if own else self.primary)}
            if hold is not None:
                laid["refit"] = next(name for name, level in LEVELS.items() if level is hold)
            options = evidence.settings.options(SpanOptions).model_copy(update=laid)
            spans = tried(lambda: spans_of(evidence.adjuster, options))
            statistics = dict(evidence[trading_day.DIAGNOSTIC])
            if "trading_day" in changes:
                statistics |= evidence[spectral_peaks.DIAGNOSTIC]
            return Trial(
                label, keys, spans, statistics, trial_grade(evidence), result=adjuster.result
            )

        trial = tried(run)
        return Trial(label, keys, trial) if isinstance(trial, NotComputed) else trial

    def _adjusted(self, changes: Changes) -> tuple[MethodAdjuster, Evidence]:
        """Rows that differ only in how their spans are refitted share this."""
        if changes not in self._made:
            keys = dict(changes)
            settings = changed(self.primary.settings, keys)
            adjuster = self.method_list.direct(str(keys.get(METHOD, self.primary.method)), settings)
            self._made[changes] = adjuster, Evidence.of(adjuster, settings)
        return self._made[changes]


def _after_early_flags(spans: SlidingSpans) -> Period | None:
    """The start of the first year after most flags, if they cluster early and spans still fit."""
    tested = np.flatnonzero(~np.isnan(spans.change.values))
    flagged = np.flatnonzero(spans.change.flagged | spans.seasonal.flagged)
    early = flagged[flagged < np.median(tested)]
    if len(flagged) < _FEWEST_FLAGGED or len(early) < _EARLY_SHARE * len(flagged):
        return None
    wanted = Period((spans.start + int(np.median(early))).year + 1, 1, spans.frequency)
    latest = Period(spans.end.year - max(spans.span_years, USUAL_YEARS - 1) - 1, 1, spans.frequency)
    return first if (first := min(wanted, latest)) > spans.start else None
