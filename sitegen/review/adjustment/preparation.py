"""The work that every method of a series shares: the transform, the model, the calendar, gaps."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.config.frozen import FrozenModel
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import MAY_DIFFER, Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.events import Event
from sitegen.core.hold import Hold
from sitegen.core.period import FEWEST_YEARS, Period
from sitegen.core.scale import power_name, remove
from sitegen.core.series import Series
from sitegen.methods.prior_factors import PriorEffect, PriorEffects
from sitegen.regarima.automatic import choose_model, choose_power
from sitegen.regarima.automatic.candidate import CandidateModel
from sitegen.regarima.frozen import frozen_power, model_from_record, why_frozen
from sitegen.regarima.model import COMPONENTS, Model
from sitegen.regarima.model_fitting import model_of, refit_model
from sitegen.regarima.request import ModelRequest, request_for, wants_calendar
from sitegen.review.adjustment.closures import find_closures, without_events_at
from sitegen.review.adjustment.x11_calendar import X11Calendar, x11_calendar

_REGRESSION_WITHOUT_MODEL = Choice(
    MAY_DIFFER,
    "x11regression, and no model passed",
    "The two programs then remove other calendar effects; state a model with arima{}.",
    notice=True,
)


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """A series on its span, with the work that its methods share.

    Each part is worked out once, when a method first needs it. In a refit, `earlier` is the same
    series on another span, and `whole` all of it. `frozen` has the choices to follow, and the last
    period of the data on which they were made. At the `closures`, `series` has gaps. The
    `carried` outliers are those of the earlier release, and are tested again. The `priors`
    have been taken out of `series`, and not out of `whole`. `alike` differs only in its forecasts
    and backcasts, so the transform and the model that it has chosen stand.
    """

    series: Series
    settings: Settings
    earlier: "PreparedSeries | None" = None
    hold: Hold = Hold.NOTHING
    whole: Series | None = None
    frozen: tuple[FrozenModel, Period] | None = None
    closures: tuple[Period, ...] = ()
    carried: tuple[Event, ...] = ()
    priors: PriorEffects | None = None
    alike: "PreparedSeries | None" = None
    _refits: dict[tuple[Period, Period, Hold], "PreparedSeries"] = field(default_factory=dict)

    def between(self, first: Period, last: Period, hold: Hold) -> "PreparedSeries":
        """A refit's shared work, done once for all the methods."""
        if (key := (first, last, hold)) not in self._refits:
            refit = self.on((self.whole or self.series).window(first, last), hold)
            if self.alike and key in self.alike._refits and not self.settings.x11_regression.is_on:
                refit = replace(refit, alike=self.alike._refits[key])
            self._refits[key] = refit
        return self._refits[key]

    def on(self, series: Series, hold: Hold) -> "PreparedSeries":
        """For a refit. A model span that would leave too little of the new span is lifted."""
        series.require_years(FEWEST_YEARS)
        settings, (first, last) = self.settings, self.settings.model_span
        shared = (
            series.window(first or series.start, last or series.end) if first or last else series
        )
        if len(shared) < min(len(series), 5 * series.frequency):
            settings = settings.model_copy(update={"model_span": (None, None)})
        earlier = None if hold is Hold.NOTHING else self
        blanked, whole = _with_gaps(series, self.closures), self.whole or self.series
        return PreparedSeries(
            blanked, settings, earlier, hold, whole, None, self.closures, self.carried
        ).without_priors()

    def without_priors(self) -> "PreparedSeries":
        effects = tuple(PriorEffect.on(self.series, *each) for each in self.settings.prior_data)
        if not effects:
            return self
        priors = PriorEffects(self.series.values, effects)
        return replace(self, series=replace(self.series, values=priors.removed()), priors=priors)

    @property
    def closed_places(self) -> Ints:
        return _places(self.series, self.closures)

    @cached_property
    def x11_calendar(self) -> X11Calendar | None:
        if not self.settings.x11_regression.is_on:
            return None
        if self.earlier is None or (earlier := self.earlier.x11_calendar) is None:
            kept = self.frozen and self.frozen[0].x11_regression
            return x11_calendar(self.series, self.settings, lambda: self.power, kept)
        if self.hold is Hold.EVERYTHING:
            return earlier
        return x11_calendar(self.series, self.settings, lambda: self.power, earlier.record)

    @cached_property
    def modelled(self) -> Series:
        """The series without the effects of `x11_regression`, which precedes the model."""
        series, found = self.series, self.x11_calendar
        if found is None:
            return series
        factors = found.factors(series.start, len(series))
        return replace(series, values=remove(series.values, factors, found.mode))

    @cached_property
    def _request(self) -> ModelRequest:
        return request_for(self.modelled, self.settings).testing_again(self.carried)

    @cached_property
    def transform(self) -> tuple[float, tuple[Choice, ...]]:
        if self.earlier is not None:
            return self.earlier.power, ()
        if self.alike and "transform" in vars(self.alike):
            return self.alike.transform
        if (stated := self.settings.stated_power) is not None:
            return stated, ()
        if self.frozen is not None and (kept := frozen_power(self.frozen[0])) is not None:
            return kept, (Choice("Transform", power_name(kept), why_frozen(self.frozen[1])),)
        # X-11's regression needs the transform, so this test cannot wait for it.
        waits = self.settings.x11_regression.is_on
        request = request_for(self.series, self.settings) if waits else self._request
        power, choice = choose_power(request)
        return power, (choice,)

    @property
    def power(self) -> float:
        return self.transform[0]

    @cached_property
    def model(self) -> Model:
        model, settings = self._fitted_model(), self.settings
        if model.unextended and settings.x11_regression.is_on and settings.optimizer == "x13":
            model = replace(model, choices=(*model.choices, _REGRESSION_WITHOUT_MODEL))
        return replace(model, final=settings.final)

    def _fitted_model(self) -> Model:
        if self.earlier is not None:
            alike = self.alike.worked_out[1] if self.alike else None
            return refit_model(self._request, self.earlier.model, self.hold, alike)
        if self.frozen is not None and self.frozen[0].arima is not None:
            return model_from_record(
                self.modelled, self.settings, self.power, *self.frozen, self.carried
            )
        return model_of(self._request, self._chosen)

    @cached_property
    def _chosen(self) -> CandidateModel:
        if self.alike and "_chosen" in vars(self.alike):
            return self.alike._chosen
        return choose_model(self._request, self.power)

    @property
    def worked_out(self) -> tuple[float | None, Model | None]:
        """The transform and the model, where a method has asked for them."""
        known = vars(self)
        return self.power if "transform" in known else None, known.get("model")

    @cached_property
    def has_calendar(self) -> bool:
        if self.settings.final:  # Another span may have other outliers.
            return self.model.has("calendar")
        if self.earlier is not None:
            return self.earlier.has_calendar
        return wants_calendar(self.settings) and self.model.has("calendar")

    @cached_property
    def gaps(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(np.isnan(self.series.values)).tolist())

    @property
    def has_gaps(self) -> bool:
        return bool(self.gaps)

    @cached_property
    def filled(self) -> Array:
        """The series with the model's estimates in its gaps."""
        values = self.series.values
        if not self.has_gaps:
            return values
        estimates = self.model.in_units(*COMPONENTS)[self.model.observed]
        return self._checked(np.where(np.isnan(values), estimates, values))

    @cached_property
    def clean(self) -> Series:
        """What every method is given: gaps filled, and calendar effects removed."""
        if not self.has_calendar:
            return self.modelled if self.x11_calendar else replace(self.series, values=self.filled)
        values = self.model.in_units("trend", "seasonal", "irregular")[self.model.observed]
        return replace(self.series, values=self._checked(values))

    def _checked(self, values: Array) -> Array:
        if len(bad := np.flatnonzero(~np.isfinite(values))):
            raise NotApplicable(
                f"the model puts {self.series.start + int(bad[0])} outside the range of the "
                f'transform ({power_name(self.power)}); set transform = "log" or "none"'
            )
        return values


def prepare(
    series: Series,
    settings: Settings,
    frozen: tuple[FrozenModel, Period] | None = None,
    carried: tuple[Event, ...] = (),
) -> PreparedSeries:
    part = series.within(settings.span, "span")
    part.require_years(FEWEST_YEARS)
    closures = find_closures(part, settings)
    blanked, settings = _with_gaps(part, closures), without_events_at(closures, settings)
    return PreparedSeries(
        blanked, settings, whole=part, frozen=frozen, closures=closures, carried=carried
    ).without_priors()


def _places(series: Series, periods: tuple[Period, ...]) -> Ints:
    return np.array([p - series.start for p in periods if series.start <= p <= series.end], int)


def _with_gaps(series: Series, periods: tuple[Period, ...]) -> Series:
    if not periods:
        return series
    values = series.values.copy()
    values[_places(series, periods)] = np.nan
    return replace(series, values=values)
