"""Trading-day and Easter effects from a regression on X-11's irregular (Young 1965).

Passes B and C each estimate them, and remove them before they look for extreme values.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Mask
from sitegen.core.config.x11_regression import FrozenX11Regression, X11RegressionSettings
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.methods.x11.options import X11Mode
from sitegen.regarima.outlier_tests import critical_value
from sitegen.regarima.regressors.calendar import LeapYear, TradingDay, boundaries
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.regarima.regressors.terms import Term

_USUAL_SIGMA = 2.5
_EASTER_WINDOWS = (1, 8, 15)
_MAD_TO_SIGMA = 1.48
_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class CalendarDesign:
    """The regressors from `start`, and the scale on which the irregular is their sum.

    Outside the additive mode a trading-day effect is in days: that scale is the usual length of the
    period times the irregular, less its actual length.
    """

    terms: tuple[Term, ...]
    mode: X11Mode
    start: Period
    length: int

    @cached_property
    def columns(self) -> Array:
        blocks = (term.columns(self.start, self.length) for term in self.terms)
        return np.hstack([np.empty((self.length, 0)), *blocks])

    @cached_property
    def leap_days(self) -> Array:
        return LeapYear().columns(self.start, self.length)[:, 0]

    @cached_property
    def scale(self) -> tuple[Array, Array]:
        """The slope and the intercept that take an irregular, or its log, to the response."""
        neutral = float(self.mode == "multiplicative")
        if self.mode == "additive" or not any(isinstance(t, TradingDay) for t in self.terms):
            return np.ones(self.length), np.full(self.length, -neutral)
        usual = np.diff(boundaries(self.start, self.length)) - self.leap_days
        return usual, -neutral * usual - self.leap_days

    def response(self, irregular: Array) -> Array:
        return self.scale[0] * irregular + self.scale[1]

    def effects(self, coefficients: Array) -> Array:
        """On the irregular's scale: factors, their logs, or amounts."""
        return np.asarray((self.columns @ coefficients - self.scale[1]) / self.scale[0])


@dataclass(frozen=True, eq=False)
class PassEstimate:
    """One pass's regression. `left_out` marks the extreme values that it did not use."""

    design: CalendarDesign
    coefficients: Array
    errors: Array
    left_out: Mask
    residuals: Array

    @property
    def effects(self) -> Array:
        return self.design.effects(self.coefficients)

    def on(self, start: Period, length: int) -> Array:
        """The effects over another span."""
        return replace(self.design, start=start, length=length).effects(self.coefficients)


def regress(
    irregular: Array,
    start: Period,
    mode: X11Mode,
    asked: X11RegressionSettings,
    before: PassEstimate | FrozenX11Regression | None,
) -> PassEstimate:
    """One pass's regression. `before` is that of pass B, or in pass B any choices that stand."""
    if isinstance(before, PassEstimate):
        design, earlier = before.design, before
    else:
        design, earlier = _chosen_design(irregular, start, mode, _settled(asked, before)), None
    if not design.terms:
        return _least_squares(design, irregular, np.zeros(len(irregular), dtype=bool))
    if (limit := _sigma_limit(asked)) is not None:
        return _least_squares(design, irregular, _beyond(limit, irregular, design, earlier))
    stated = asked.critical_value
    known = earlier.left_out if earlier else np.zeros(len(irregular), dtype=bool)
    critical = critical_value(len(irregular)) if stated == "auto" else stated
    return _with_outlier_search(_least_squares(design, irregular, known), irregular, critical)


def _settled(
    asked: X11RegressionSettings, kept: FrozenX11Regression | None
) -> X11RegressionSettings:
    if kept is None:
        return asked
    days = asked.trading_day and (kept.trading_day or "trading_day" not in asked.aicc_tests)
    easter = asked.easter if kept.easter or "easter" not in asked.aicc_tests else False
    easter = kept.easter if easter == "auto" else easter
    return X11RegressionSettings(trading_day=days, easter=easter)


def _chosen_design(
    irregular: Array, start: Period, mode: X11Mode, asked: X11RegressionSettings
) -> CalendarDesign:
    """The stated terms, less those that AICC rejects: trading day first, and then Easter."""

    def design(*terms: Term) -> CalendarDesign:
        return CalendarDesign(terms, mode, start, len(irregular))

    left_out = np.zeros(len(irregular), dtype=bool)
    if (limit := _sigma_limit(asked)) is not None:
        left_out = _beyond(limit, irregular, design(), None)

    def best(*designs: CalendarDesign) -> CalendarDesign:
        return min(designs, key=lambda each: _aicc(each, irregular, left_out))

    days = (TradingDay(), *[LeapYear()] * (mode == "additive")) if asked.trading_day else ()
    windows = _EASTER_WINDOWS if asked.easter == "auto" else (asked.easter,)
    easters: list[tuple[Term, ...]] = [(Easter(window),) for window in windows if window]
    if not easters or asked.easter == "auto" or "easter" in asked.aicc_tests:
        easters.insert(0, ())
    if "trading_day" in asked.aicc_tests:
        full = design(*days, *easters[0])
        days = days if best(design(*easters[0]), full) is full else ()
    return best(*(design(*days, *easter) for easter in easters))


def _sigma_limit(asked: X11RegressionSettings) -> float | None:
    """None where outliers are searched for instead."""
    if asked.easter or asked.critical_value != "auto":
        return None
    return _USUAL_SIGMA if asked.sigma == "auto" else asked.sigma


def _aicc(design: CalendarDesign, irregular: Array, left_out: Mask) -> float:
    count, size = int((~left_out).sum()), design.columns.shape[1] + 1
    fit = _least_squares(design, irregular, left_out)
    variance = max(float(np.sum(fit.residuals**2)) / count, np.finfo(float).tiny)
    deviance = count * np.log(variance) - 2 * np.log(design.scale[0][~left_out]).sum()
    return float(deviance + 2 * size * count / max(count - size - 1, 1))


def _least_squares(design: CalendarDesign, irregular: Array, left_out: Mask) -> PassEstimate:
    used, response = design.columns[~left_out], design.response(irregular)
    count, size = used.shape
    if size and (count <= size or np.linalg.matrix_rank(used) < size):
        raise NotApplicable(
            f"x11_regression cannot tell its {size} effects apart in the {count} values that are "
            "not extreme; ask for fewer, or raise its sigma or critical_value"
        )
    inverse = np.linalg.inv(used.T @ used)
    coefficients = inverse @ used.T @ response[~left_out]
    residuals = np.where(left_out, 0.0, response - design.columns @ coefficients)
    errors = np.sqrt(inverse.diagonal() * np.sum(residuals**2) / (count - size))
    return PassEstimate(design, coefficients, errors, left_out, residuals)


def _beyond(
    limit: float, irregular: Array, design: CalendarDesign, earlier: PassEstimate | None
) -> Mask:
    """Tables B14 and C14: the values over `limit` sigmas from what their calendar suggests.

    Pass B expects the mean of the periods of the same type, and pass C the factors of pass B.
    """
    units = np.exp if design.mode == "log-additive" else np.asarray
    values, extreme = units(irregular), np.zeros(len(irregular), dtype=bool)
    leap = design.leap_days > 0 if earlier is None else extreme.copy()
    for _ in range(2):
        used = ~extreme & ~leap
        if earlier is None:
            neutral = float(design.mode != "additive")
            expected = np.where(leap, neutral, _type_means(values, used, design))
        else:
            expected = units(earlier.effects)
        distance = np.abs(values - expected)
        sigma = np.sqrt(np.sum(distance[used] ** 2) / max(used.sum(), 1))
        extreme |= distance > max(limit * sigma, _ROUNDING * np.abs(values).max())
    return extreme


def _type_means(values: Array, used: Mask, design: CalendarDesign) -> Array:
    """A type is a length and a first weekday. The shortest periods are all of one type."""
    edges = boundaries(design.start, design.length)
    types = 7 * np.diff(edges) + np.where(design.leap_days < 0, 0, edges[:-1] % 7)
    means = np.bincount(types, values * used) / np.maximum(np.bincount(types, used), 1)
    return np.asarray(means[types])


def _with_outlier_search(fit: PassEstimate, irregular: Array, critical: float) -> PassEstimate:
    """Add additive outliers one at a time by a robust sigma, then drop the weak ones."""

    def toggled(place: int) -> PassEstimate:
        left_out = fit.left_out.copy()
        left_out[place] ^= True
        return _least_squares(fit.design, irregular, left_out)

    noise = _ROUNDING * np.abs(fit.design.response(irregular)).max()
    while (sigma := _MAD_TO_SIGMA * np.median(np.abs(fit.residuals))) > noise:
        sizes = _outlier_sizes(fit, irregular) * ~fit.left_out
        if sizes.max() <= critical * sigma:
            break
        fit = toggled(int(sizes.argmax()))
    while fit.left_out.any():
        sizes = np.where(fit.left_out, _outlier_sizes(fit, irregular), np.inf)
        if sizes.min() >= critical * np.sqrt(np.mean(fit.residuals**2)):
            break
        fit = toggled(int(sizes.argmin()))
    return fit


def _outlier_sizes(fit: PassEstimate, irregular: Array) -> Array:
    """The t-value of an outlier at each period, times sigma."""
    columns = fit.design.columns
    used = columns[~fit.left_out]
    leverage = np.sum(columns @ np.linalg.inv(used.T @ used) * columns, axis=1)
    variance = np.where(fit.left_out, 1 + leverage, 1 - leverage)
    misses = np.abs(fit.design.response(irregular) - columns @ fit.coefficients)
    return np.asarray(misses / np.sqrt(np.where(variance > 1e-8, variance, np.inf)))
