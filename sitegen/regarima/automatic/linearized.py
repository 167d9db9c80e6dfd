"""The series without its regression effects, on which orders are identified."""

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import NONE
from sitegen.core.series import Series
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.regressors.terms import Constant, Term
from sitegen.regarima.sample import ModelSpec, Sample

_ROUGH = 1e-3


def linearized(fit: Fit, as_x13: bool = False) -> Sample:
    """The series without its regression effects, and with its gaps filled.

    It is centred and scaled so that the data's units have no effect. X-13 does not centre it,
    and leaves the constant's effect in it.
    """
    sample, spec = fit.sample, fit.spec
    values = sample.response(spec).copy()
    for term in spec.terms:
        if not (as_x13 and term == Constant()):
            values -= sample.columns(term, spec, fit.coefficients) @ fit.coefficients_of(term)
    values[sample.gaps] -= fit.beta[len(fit.beta) - len(sample.gaps) :]
    values -= 0 if as_x13 else values.mean()
    series = Series("linearized", "linearized", sample.start, values / np.abs(values).max())
    return Sample(series, sample.as_x13)


def rough_fit(sample: Sample, orders: Orders, *terms: Term) -> Fit | None:
    """A fit that is close enough to compare orders; None if the sample is too short for them."""
    try:
        return estimate(sample, ModelSpec(NONE, orders, terms), None, _ROUGH)
    except NotApplicable:
        return None
