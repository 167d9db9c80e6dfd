"""The tests and measures of an adjustment, for any method."""

from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.common.x11_components import x11_components
from sitegen.diagnostics.statistics.about import ABOUT, About
from sitegen.diagnostics.statistics.quality import quality_statistics
from sitegen.diagnostics.statistics.residual_seasonality import residual_tests
from sitegen.diagnostics.statistics.seasonality import seasonality_tests, stable_f
from sitegen.diagnostics.statistics.smoothness import smoothness_measures
from sitegen.diagnostics.statistics.spectral_peaks import (
    Peak,
    Spectrum,
    SpectrumLeft,
    peak_counts,
    spectra_of,
)
from sitegen.diagnostics.statistics.trading_day import trading_day_f

__all__ = [
    "ABOUT",
    "About",
    "Peak",
    "Spectrum",
    "SpectrumLeft",
    "Statistic",
    "spectrum_left",
    "stable_seasonality",
    "statistics_of",
]


def statistics_of(d: Decomposition) -> dict[str, Statistic]:
    """Every statistic in ABOUT, in its order."""
    c = x11_components(d)
    found = seasonality_tests(c)
    found |= quality_statistics(c, found["m7"])
    found |= residual_tests(c) | peak_counts(c) | smoothness_measures(d, c)
    found["trading_day_f"] = trading_day_f(c)
    return {key: found[key] for key in ABOUT}


def stable_seasonality(d: Decomposition) -> Statistic:
    """The statistic "stable_f" alone."""
    return stable_f(x11_components(d))


def spectrum_left(d: Decomposition) -> SpectrumLeft | None:
    """The spectra behind the two peak counts; None where "seasonal_peaks" is absent."""
    return spectra_of(x11_components(d))
