"""Checks of a regARIMA model: what is left in its residuals, and the tests for outliers."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.period import Period
from sitegen.core.series import Timeline
from sitegen.diagnostics.model.correlogram import Correlogram, correlogram
from sitegen.regarima.estimation import Fit
from sitegen.regarima.model import Model
from sitegen.regarima.outlier_tests import shocks, t_values
from sitegen.regarima.outliers import candidates

_YEARS_OF_LAGS = 3


@dataclass(frozen=True, eq=False)
class Residuals(Timeline):
    """The residuals in standard deviations, for the periods that differencing leaves.

    `differenced` describes the differenced series less its regression effects.
    """

    start: Period
    standardized: Array
    gaps: Mask
    correlogram: Correlogram
    differenced: Correlogram

    def __len__(self) -> int:
        return len(self.standardized)


def residuals_of(fit: Fit) -> Residuals | None:
    """The fit's standardized residuals; None if they hold only rounding error."""
    values, sample = shocks(fit), fit.sample
    if fit.exact or not (_varies(values) and _varies(fit.noise)):
        return None
    lost, lags = len(sample) - fit.count, _YEARS_OF_LAGS * sample.frequency
    return Residuals(
        sample.start + lost,
        values / np.sqrt(fit.variance),
        np.isin(np.arange(lost, len(sample)), sample.gaps),
        correlogram(values, lags, len(fit.spec.free)),
        correlogram(fit.noise, lags),
    )


def outlier_statistics(model: Model) -> dict[str, Array]:
    """For each kind that was searched, the t-value of one more outlier at each period.

    The periods are those of the model's span, with NaN where none was tested.
    """
    fit, search = model.fit, model.search
    if fit.exact or not search.kinds:
        return {}
    tested = np.where(candidates(fit, search), t_values(fit, search.kinds), np.nan)
    return dict(zip(search.kinds, tested, strict=True))


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())
