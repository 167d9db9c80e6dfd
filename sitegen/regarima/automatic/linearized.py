"""The series without its regression effects, on which orders are identified."""

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import NONE
from sitegen.core.series import Series
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.regressors.terms import Constant, Term
from sitegen.regarima.sample import ModelSpec, Sample

ROUGH = 1e-3


def linearized(fit: Fit, settings: ModelSettings) -> Sample:
    """The series without its regression effects, and with its gaps filled.

    It is centred and scaled so that the data's units have no effect. X-13 does not centre it,
    and leaves the constant's effect in it.
    """
    sample, spec, as_x13 = fit.sample, fit.spec, settings.automatic.as_x13
    values = sample.response(spec).copy()
    for term in spec.terms:
        if not (as_x13 and term == Constant()):
            values -= _columns(fit, term, settings) @ fit.coefficients_of(term)
    values[sample.gaps] -= fit.beta[len(fit.beta) - len(sample.gaps) :]
    values -= 0 if as_x13 else values.mean()
    series = Series("linearized", "linearized", sample.start, values / np.abs(values).max())
    return Sample(series, sample.as_x13)


def _columns(fit: Fit, term: Term, settings: ModelSettings) -> Array:
    """X-13 takes each effect from as many periods later as there are backcasts."""
    sample, late = fit.sample, settings.backcasts - settings.missing_ends[0]
    if not settings.automatic.as_x13 or late <= 0 or fit.spec.shapes_regressors:
        return sample.columns(term, fit.spec, fit.coefficients)
    ahead = min(late, sample.frequency if settings.forecasts == "auto" else settings.forecasts)
    columns = term.columns(sample.start, len(sample) + ahead)
    return np.pad(columns, ((0, late - ahead), (0, 0)))[late:]


def rough_fit(sample: Sample, orders: Orders, *terms: Term, tolerance: float = ROUGH) -> Fit | None:
    """A fit that is close enough to compare orders; None if the sample is too short for them."""
    try:
        return estimate(sample, ModelSpec(NONE, orders, terms), None, tolerance)
    except NotApplicable:
        return None
