"""Search the whole of today's data for outliers, whatever the adjustment itself searched.

The adjustment may have no model, hold frozen estimates, or search only some periods. The screen
takes its model where it has one, estimates it again, and changes no published number.
"""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.errors import SitegenError
from sitegen.core.events import Event
from sitegen.core.scale import LOG, NONE, from_power, to_power
from sitegen.core.series import Series
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.model import Model
from sitegen.regarima.outliers import OutlierSearch, find_outliers
from sitegen.regarima.regressors.terms import Intervention
from sitegen.regarima.request import ModelRequest, request_for
from sitegen.regarima.sample import ModelSpec, Sample
from sitegen.review.adjustment.preparation import PreparedSeries

# The share of the critical value that the revision must supply. The old value had noise of its own.
_MOVED = 0.75


@dataclass(frozen=True)
class Suspect:
    """An outlier of the screen. `expected` is its period's `value` without it."""

    event: Event
    value: float
    expected: float
    t_value: float


@dataclass(frozen=True, eq=False)
class OutlierScreen:
    """A fit to `series` with all its outliers, and the `search` that sought them."""

    series: Series
    fit: Fit
    search: OutlierSearch

    @property
    def suspects(self) -> list[Suspect]:
        return [self._suspect(term) for term in self._terms]

    def made_by_revision(self, unrevised: Series) -> list[Suspect]:
        """The outliers that the revision from `unrevised` has itself moved by an outlier's size.

        One that was there before, and was revised a little, is no news.
        """
        fit, old = self.fit, unrevised.values
        usable = ~np.isnan(self.series.values) & ((old > 0) | (fit.spec.power == NONE))
        old = np.where(usable, old, self.series.values)
        if not self._terms or np.array_equal(old, self.series.values, equal_nan=True):
            return []
        held = replace(fit.spec, fixed=tuple(fit.coefficients.tolist()))
        before = estimate(Sample(replace(unrevised, values=old)), held)
        errors = np.sqrt(fit.covariance.diagonal())
        moved = np.abs(fit.beta - before.beta) > _MOVED * self._limits * errors
        return [self._suspect(term) for term in self._terms if moved[fit.places[term].start]]

    @property
    def _limits(self) -> Array:
        """The critical value for each of the fit's regressors."""
        limits = np.full(len(self.fit.beta), self.search.critical)
        for term, place in self.fit.places.items():
            if isinstance(term, Intervention):
                limits[place] = self.search.limit(term.event.kind)
        return limits

    @property
    def _terms(self) -> list[Intervention]:
        strong = np.abs(self.fit.t_values) >= self._limits
        return [
            term
            for term, place in self.fit.places.items()
            if isinstance(term, Intervention) and strong[place.start]
        ]

    def _suspect(self, term: Intervention) -> Suspect:
        fit, at = self.fit, term.event.first - self.series.start
        value, place = self.series.values[max(at, 0)], fit.places[term].start
        expected = from_power(to_power(value, fit.spec.power) - fit.beta[place], fit.spec.power)
        numbers = float(value), float(expected), float(fit.t_values[place])
        return Suspect(term.event, *numbers)


def screen(prepared: PreparedSeries) -> OutlierScreen | None:
    """None for a series to which no model can be fitted."""
    power, model = prepared.worked_out
    if power is None:
        power = LOG if np.nanmin(prepared.series.values) > 0 else NONE
    try:
        settings = _searching_all(prepared.settings)
        request = request_for(prepared.modelled, settings)
        request.require_usable(power)
        first = _first_fit(request, power, model, prepared.frozen is not None)
        fit = find_outliers(first, request.search)
    except SitegenError:
        return None
    series = prepared.series.within(settings.model_span, "model_span")
    return OutlierScreen(series, fit, request.search)


def own_search(prepared: PreparedSeries) -> OutlierScreen | None:
    """The outliers of the adjustment's own model, if it has one."""
    if (model := prepared.worked_out[1]) is None:
        return None
    sample = model.fit.sample
    series = prepared.series.window(sample.start, sample.end)
    return OutlierScreen(series, model.fit, model.search)


def _searching_all(settings: ModelSettings) -> ModelSettings:
    lifted = {"outliers": True, "outlier_span": (None, None)}
    return settings.model_copy(update=lifted | {"model_span": (settings.model_span[0], None)})


def _first_fit(request: ModelRequest, power: float, model: Model | None, frozen: bool) -> Fit:
    if model is None:
        return estimate(request.sample, request.spec(power))
    own, theirs, ours = model.fit, model.search, request.search
    if not frozen and theirs.tested == ours.tested and {*theirs.kinds} >= {*ours.kinds}:
        return own
    # A search that could not reach an outlier may have explained it away by false ones elsewhere.
    others = (term for term in own.spec.terms if not isinstance(term, Intervention))
    stated = (term for term in request.terms if isinstance(term, Intervention))
    spec = ModelSpec(power, own.spec.orders, (*others, *stated), stated=own.spec.stated)
    return estimate(request.sample, spec, own.coefficients)
