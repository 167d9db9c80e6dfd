"""The option study: the primary with one setting changed at a time (Findley et al. 1990, §4–8)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.core.settings import Settings
from sitegen.diagnostics.breaks import seasonal_break
from sitegen.diagnostics.changes import Absent
from sitegen.diagnostics.grades import grade
from sitegen.diagnostics.options import GradeOptions
from sitegen.diagnostics.spans import USUAL_YEARS, SlidingSpans
from sitegen.diagnostics.statistics import statistics_of
from sitegen.diagnostics.trials import Experiment, OptionStudy, Trial, advise
from sitegen.methods.x11 import X11Options, X11Tables
from sitegen.regarima.calendar import TradingDay
from sitegen.regarima.model import Model
from sitegen.review.assessing import own_years, spans_of, tried
from sitegen.review.contenders import Direct
from sitegen.review.lineup import Lineup
from sitegen.review.outcomes import Review

_FILTERS = ("3x3", "3x5", "3x9", "stable")
# The flagged periods cluster early if this share of them lies in the first half of those tested.
_EARLY_SHARE, _FEWEST_FLAGGED = 0.75, 6


def with_study(review: Review) -> Review:
    primary, lineup = review.primary, review.lineup
    if not (review.settings.option_study and lineup and primary.assessment):
        return review
    if not isinstance(primary.contender, Direct):
        return review
    found = primary.assessment
    bench = _Bench(
        lineup, primary.contender, Trial("", (), found.spans, found.statistics, found.grade, True)
    )
    study = OptionStudy(tuple(bench.experiments()), bench.whole.extra(X11Tables))
    return replace(review, extras=(*review.extras, study))


@dataclass(frozen=True)
class _Bench:
    lineup: Lineup
    primary: Direct
    current: Trial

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
        """Each is stated, so that the spans use it whatever the automatic choice was."""
        used = set(tables.seasonal_filters)
        if len(used) > 1 or not used & set(_FILTERS):
            yield replace(self.current, label="As set")
        for name in _FILTERS:
            trial = self._trial(name, {"x11.seasonal_filter": name})
            yield replace(trial, current=used == {name})

    def _trading_day(self) -> Iterator[Trial]:
        prepared = self.primary.prepared
        terms = prepared.model.effects if prepared.has_calendar else {}
        is_on = any(isinstance(term, TradingDay) for term in terms)
        for on, label in ((True, "Adjusted for trading days"), (False, "Not adjusted for them")):
            yield self._unless(on == is_on, label, {"trading_day": on})

    def _extensions(self, tables: X11Tables) -> Iterator[Trial]:
        if (model := self.whole.extra(Model)) is None:
            return  # Without a model nothing can be extended.
        long = {"3x9", "3x15", "stable"} & set(tables.seasonal_filters)
        count = (5 if long else 3) * self.whole.frequency
        now, both = (model.forecasts, model.backcasts), {"forecasts": count, "backcasts": count}
        if now not in ((0, 0), (count, count)):
            yield replace(self.current, label=f"{now[0]} forecasts, {now[1]} backcasts")
        yield self._unless(now == (0, 0), "No extension", {"forecasts": 0, "backcasts": 0})
        label = f"{count} forecasts and backcasts"
        yield self._unless(now == (count, count), f"{label}, without re-estimation", both)
        yield self._trial(f"{label}, re-estimated in each span", both, Hold.STRUCTURE)

    def _later_span(self) -> Iterator[Trial]:
        if isinstance(spans := self.current.spans, SlidingSpans) and (
            first := _after_early_flags(spans)
        ):
            last = self.primary.settings.span[1]
            yield replace(self.current, label=f"From {self.whole.start}")
            yield self._trial(f"From {first}", {"span": (first, last)})

    def _transforms(self) -> Iterator[Trial]:
        if self.whole.power not in (LOG, NONE):
            yield replace(self.current, label=f"Power {self.whole.power:g}")
        stated_mode = self.primary.settings.options(X11Options).mode != "auto"
        for name, power in (("log", LOG), ("none", NONE)):
            changes = {"transform": name} | ({"x11.mode": "auto"} if stated_mode else {})
            yield self._unless(self.whole.power == power, name.capitalize(), changes)

    def _unless(self, is_current: bool, label: str, changes: Mapping[str, object]) -> Trial:
        return replace(self.current, label=label) if is_current else self._trial(label, changes)

    def _trial(self, label: str, changes: Mapping[str, object], hold: Hold | None = None) -> Trial:
        settings = _changed(self.primary.settings, changes)

        def run() -> Trial:
            contender = self.lineup.direct(self.primary.method, settings)
            # Other filters take their own span length, as in the paper; all else shares one.
            own = "x11.seasonal_filter" in changes
            spans = spans_of(contender, own_years(contender if own else self.primary), hold)
            statistics, limits = statistics_of(contender.result), settings.options(GradeOptions)
            found = grade(statistics, spans, seasonal_break(contender.result), limits)
            return Trial(label, tuple(changes.items()), spans, statistics, found)

        trial = tried(run)
        return Trial(label, tuple(changes.items()), trial) if isinstance(trial, Absent) else trial


def _changed(settings: Settings, changes: Mapping[str, object]) -> Settings:
    own = {key: value for key, value in changes.items() if not key.startswith("x11.")}
    x11 = {key.removeprefix("x11."): value for key, value in changes.items() if key not in own}
    sections = (settings.options(X11Options).model_copy(update=x11), *settings.sections)
    return settings.model_copy(update=own | {"sections": sections})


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
