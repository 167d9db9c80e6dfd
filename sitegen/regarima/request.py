"""What the settings ask of a model, worked out for one series."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arima_orders import AIRLINE, Orders
from sitegen.core.config.model_settings import CriticalValues, ModelSettings
from sitegen.core.decomposition import Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.events import Event
from sitegen.core.scale import NONE, power_name
from sitegen.core.series import Series
from sitegen.regarima.outlier_tests import critical_value
from sitegen.regarima.outliers import OutlierSearch
from sitegen.regarima.regressors.calendar import month_length_terms
from sitegen.regarima.regressors.moving_holidays import holiday_notices
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal
from sitegen.regarima.regressors.stated import StatedEffects
from sitegen.regarima.regressors.terms import Intervention, Term, UserColumn
from sitegen.regarima.regressors.user import Effects, user_notices, user_terms
from sitegen.regarima.sample import ModelSpec, Sample

MOST_GAPS = 120  # Each is a regressor, and a fit's time grows with the square of their number.
_LARGEST = 1e100  # Sums of squares must stay within floating point.


@dataclass(frozen=True, eq=False)
class ModelRequest:
    """A series and its model settings, checked and ready for fitting.

    `series` is whole, and `sample` is the model's span of it.

    `terms` are the user's own regressors and events. `rejected` has the labels of the terms that
    failed their AICC tests, if a frozen record has settled those.
    """

    series: Series
    settings: ModelSettings
    sample: Sample
    terms: tuple[Term, ...]
    search: OutlierSearch
    notices: tuple[Choice, ...]
    rejected: tuple[str, ...] | None = None

    def spec(self, power: float) -> ModelSpec:
        """The specification as stated, with the airline model if no orders are.

        Fixed seasonal regressors take the place of its seasonal factor.
        """
        settings = self.settings
        effects = StatedEffects(settings, power, self.series.frequency)
        own = tuple(term for term in self.terms if isinstance(term, UserColumn))
        tests = tuple(replace(t, settled=self.rejected is not None) for t in effects.tests(own))
        failed = [t for test in tests for t in test.terms if t.label in (self.rejected or ())]
        terms = tuple(term for term in (*effects.terms, *self.terms) if term not in failed)
        usual = Orders.of(0, 1, 1, 0, 0, 0) if has_fixed_seasonal(terms) else AIRLINE
        orders = settings.arima if isinstance(settings.arima, Orders) else usual
        fixed = settings.fixed.values(orders)
        fixed = fixed if any(value is not None for value in fixed) else ()
        return ModelSpec(power, orders, terms, fixed, stated=tuple(effects.fixed()), tests=tests)

    def testing_again(self, carried: Iterable[Event]) -> "ModelRequest":
        """The request with its search widened to the earlier outliers that it has moved past."""
        places = sorted({event.first - self.sample.start for event in carried})
        again = tuple(place for place in places if 0 <= place < self.search.tested.start)
        return replace(self, search=replace(self.search, again=again))

    def with_missing_ends(self) -> "ModelRequest":
        """The request with the gaps that `missing_ends` puts at the ends of its sample."""
        own, series, (before, after) = self.sample, self.series, self.settings.missing_ends
        ends = before * (own.start == series.start), after * (own.end == series.end)
        if not any(ends):
            return self
        values = np.pad(series.window(own.start, own.end).values, ends, constant_values=np.nan)
        part = replace(series, start=own.start + -ends[0], values=values)
        return replace(self, sample=Sample(part, own.as_x13), search=_search(part, self.settings))

    def require_usable(self, power: float) -> None:
        if power != NONE:
            self.series.require_positive(
                f"the transform ({power_name(power)})", 'set transform = "none"'
            )


def wants_calendar(settings: ModelSettings) -> bool:
    """Whether the model may have a calendar effect."""
    return bool(
        settings.trading_day
        or settings.easter
        or settings.holidays
        or month_length_terms(settings)
        or any(regressor.component == "calendar" for _, regressor in settings.regressor_data)
    )


def request_for(
    series: Series, settings: ModelSettings, frozen: Effects | None = None
) -> ModelRequest:
    """The request for a series. `frozen` has the means at which its regressors were centred."""
    part = series.within(settings.model_span, "model_span")
    if np.count_nonzero(~np.isnan(part.values)) < 2 * series.frequency:
        raise NotApplicable(
            f"the model needs two years of values, and {part.start} to {part.end} has fewer; "
            "supply more, or widen model_span"
        )
    if (size := np.fmax.reduce(np.abs(series.values))) > _LARGEST or 0 < size < 1 / _LARGEST:
        period = series.start + int(np.nanargmax(np.abs(series.values)))
        raise NotApplicable(
            f"values near {size:.0e} ({period}) are beyond the model; use other units"
        )
    _require_few_gaps(part)
    _require_holidays(series, settings)
    for change in settings.regimes:
        part.require_own_period(change.period, "regimes")
    events, notices = _events(part, settings)
    own = user_terms(settings, frozen or {})
    notices += (*user_notices(own, settings), *holiday_notices(settings), *_fixed_notices(settings))
    terms = (*own, *map(Intervention, events))
    sample = Sample(part, settings.optimizer == "x13")
    return ModelRequest(series, settings, sample, terms, _search(part, settings), notices)


def _require_holidays(series: Series, settings: ModelSettings) -> None:
    """Here, since the choice of a model would pass over a regressor that cannot be made."""
    if calendar := settings.resolved_calendar:
        ahead = max(series.frequency, 0 if settings.forecasts == "auto" else settings.forecasts)
        first, last = series.start + -settings.backcasts, series.end + ahead
        if lacking := calendar.lacking(first.year, last.year):
            raise NotApplicable(f"calendar: {lacking}")


def _require_few_gaps(part: Series) -> None:
    if len(gaps := np.flatnonzero(np.isnan(part.values))) > MOST_GAPS:
        later = part.window(part.start + int(gaps[-MOST_GAPS - 1]), part.end)
        raise NotApplicable(
            f"the model fills at most {MOST_GAPS} gaps, and there are {len(gaps)} from "
            f"{part.start + int(gaps[0])} on; start span or model_span at {later.start} or later"
        )


def _fixed_notices(settings: ModelSettings) -> Iterator[Choice]:
    """The user's own regressors have a notice each."""
    if (
        settings.transform == "auto"
        and settings.fixes_effects
        and settings.model_copy(update={"regressors": ()}).fixes_effects
    ):
        reason = "Their meaning depends on the transform, which is automatic; state transform."
        yield Choice("Coefficients of effects", "fixed", reason, notice=True)


def _events(part: Series, settings: ModelSettings) -> tuple[list[Event], tuple[Choice, ...]]:
    """The stated events that can be estimated, and a notice of the others."""
    for event in settings.events:
        part.require_own_period(event.first, "events")
    usable, outside, at_gaps = [], [], []
    for event in sorted({single for stated in settings.events for single in stated.single()}):
        if event.last < part.start or event.first > part.end:
            outside.append(event)
        elif event.kind == "AO" and np.isnan(part.values[event.first - part.start]):
            at_gaps.append(event)
        else:
            usable.append(event)
    reasons = (
        (outside, f"They lie outside the model's span, {part.start} to {part.end}."),
        (at_gaps, "Their periods have no value."),
    )
    return usable, tuple(
        Choice("Events left out", ", ".join(map(str, events)), reason, notice=True)
        for events, reason in reasons
        if events
    )


def _search(part: Series, settings: ModelSettings) -> OutlierSearch:
    asked, span = settings.outliers, settings.outlier_span
    names = asked if isinstance(asked, tuple) else ("ao", "ls", "tc") * bool(asked)
    kinds = tuple(kind for kind in ("AO", "LS", "TC", "IO") if kind.lower() in names)
    if isinstance(span, int):
        tested = range(len(part))[-span:]
    else:
        for period in filter(None, span):
            part.require_own_period(period, "outlier_span")
        first, last = (span[0] or part.start) - part.start, (span[1] or part.end) - part.start
        tested = range(len(part))[max(first, 0) : max(last + 1, 0)]
    stated = settings.critical_value
    critical = stated if isinstance(stated, float | int) else critical_value(max(len(tested), 1))
    own = dict(stated) if isinstance(stated, CriticalValues) else {}
    by_kind = tuple((kind.upper(), value) for kind, value in own.items() if value != "auto")
    return OutlierSearch(kinds if tested else (), critical, tested, by_kind=by_kind)
