"""An ARIMA model's canonical component models (the paper's sections 2.2 and 2.3)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial, reduce

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma_likelihood import AR, MA, SAR, SMA
from sitegen.numerics.arima.pseudo_spectra import (
    Factored,
    Process,
    Roots,
    inverse_roots,
    split,
    squared,
)
from sitegen.regarima import polynomials

# SEATS's limits: the modulus below which a root is transitory, and the angle around a season's.
_MODULUS = 0.5
_ANGLE = np.radians(2)
_LONE_MODULUS = 0.9  # For a root to make a seasonal where the model has no seasonal factor.
_TRADING_DAY_DEGREES = {12: (122.5, 131.76), 4: (12.456, 19.656)}
_ROUNDING = 1e-11
_STATIONARY = 1 - 1e-4
_NEAR_CIRCLE = 0.98


@dataclass(frozen=True)
class _RootRules:
    """Which `component` takes an AR root, and the modulus that a yearly one must pass."""

    component: Callable[[complex, int], int]
    least_yearly: float


@dataclass(frozen=True, eq=False)
class ComponentModels:
    """The ARIMA models of a series and of its canonical components.

    The models' variances are shares of the series' innovation variance.

    `transitory` holds the stationary movement that is neither trend nor seasonal nor `noise`. Those
    two make the irregular. `has_trading_day` says that the seasonal includes a trading-day cycle.
    """

    whole: Process
    seasonal: Process
    trend: Process
    transitory: Process
    noise: float
    has_trading_day: bool = False

    @property
    def irregular(self) -> Process:
        return self.transitory + Process.white(self.noise)

    @cached_property
    def nonseasonal(self) -> Process:
        return self.trend + self.irregular

    @cached_property
    def detrended(self) -> Process:
        return self.seasonal + self.irregular

    @property
    def is_fixed(self) -> bool:
        """Whether the seasonal is the same in every year."""
        return not self.seasonal.numerator.any()

    @property
    def has_seasonal(self) -> bool:
        return len(self.seasonal.denominator) > 1


def canonical_components(
    orders: Orders, coefficients: Array, frequency: int
) -> ComponentModels | None:
    """Split an ARIMA model into its canonical component models.

    None where the model has no seasonal difference, or no admissible decomposition.
    """
    if not orders.seasonal_d:
        return None
    return _own_split(orders, tuple(coefficients.tolist()), frequency)


@lru_cache(maxsize=4)  # Sliding spans and revisions hold the coefficients.
def _own_split(orders: Orders, values: tuple[float, ...], frequency: int) -> ComponentModels | None:
    return _split(orders, np.array(values), frequency, _OWN_RULES)


def seats_components(
    orders: Orders, coefficients: Array, frequency: int, has_trading_day: bool
) -> ComponentModels | None:
    """As `canonical_components`, by SEATS's own rules. The seasonal may be stationary, or nil."""
    yearly = coefficients[len(orders.ar) :][: len(orders.sar)]
    modulus = _MODULUS if orders.seasonal_d or yearly.sum() > 0 else _LONE_MODULUS
    found = _split(
        orders, coefficients, frequency, _RootRules(partial(_seats_component, modulus=modulus), 0.0)
    )
    if found is None or not (has_trading_day and found.has_seasonal):
        return found
    roots = np.roots(polynomials.factor_polynomial(orders, coefficients, AR))
    (low, high), angles = _TRADING_DAY_DEGREES[frequency], np.angle(roots, deg=True)
    cycles = roots[(low < angles) & (angles < high)]
    if not any(_seats_component(root, frequency, modulus) == 2 for root in cycles):
        return found
    both = found.seasonal + found.transitory
    return replace(found, seasonal=both, transitory=Process.white(0), has_trading_day=True)


def _split(
    orders: Orders, coefficients: Array, frequency: int, rules: _RootRules
) -> ComponentModels | None:
    if _has_unit_root(orders, coefficients):
        return None
    whole = _whole(orders, coefficients, frequency)
    exact = _factored(orders, coefficients, frequency)
    seasonal, trend, transitory = _denominators(orders, coefficients, frequency, rules)
    seasonal, rest = split(whole, seasonal, trend + transitory)
    seasonal, removed = _canonical(exact, seasonal, rest)
    rest = rest.less_noise(-removed)
    first, second = split(rest, trend, transitory)
    trend, from_trend = _canonical(exact, first, second, seasonal)
    transitory, from_transitory = _canonical(exact, second, first, seasonal)
    if (noise := from_trend + from_transitory) < -_ROUNDING:
        if (floor := exact.minimum(rest, seasonal)) < -_ROUNDING:
            return None
        # The seasonal is admissible but a three-way split is not, so the trend takes the cycle.
        trend, transitory, noise = rest.less_noise(floor), Process.white(0), floor
    return ComponentModels(whole, seasonal, trend, transitory, max(noise, 0.0))


def has_cancelled_pole(orders: Orders, coefficients: Array, frequency: int) -> bool:
    """Whether an MA root at the unit circle cancels a pole of a component, but not all of it."""
    if not orders.seasonal_d or _has_unit_root(orders, coefficients):
        return False
    factors = (polynomials.factor_polynomial(orders, coefficients, each) for each in (MA, SMA))
    if all(abs(root) < _NEAR_CIRCLE for each in factors for _, root in inverse_roots(each, 1)):
        return False
    seasonal, trend, transitory = _denominators(orders, coefficients, frequency, _OWN_RULES)
    seasonal, rest = split(_whole(orders, coefficients, frequency), seasonal, trend + transitory)
    exact, parts = _factored(orders, coefficients, frequency), split(rest, trend, transitory)
    return any(len(exact.cancelled(p)) for p in (seasonal, *parts) if not _has_vanished(p))


def _whole(orders: Orders, coefficients: Array, frequency: int) -> Process:
    ar, ma = polynomials.arma(orders, coefficients, frequency)
    return Process(polynomials.differences(orders, frequency), ar, squared(ma))


def _has_unit_root(orders: Orders, coefficients: Array) -> bool:
    """Whether an autoregression is at the edge of stationarity, where it cannot be split."""
    factors = (polynomials.factor_polynomial(orders, coefficients, each) for each in (AR, SAR))
    return any(abs(root) > _STATIONARY for each in factors for _, root in inverse_roots(each, 1))


def _factored(orders: Orders, coefficients: Array, frequency: int) -> Factored:
    def roots(regular: int, seasonal: int) -> Roots:
        factor = partial(polynomials.factor_polynomial, orders, coefficients)
        return inverse_roots(factor(regular), 1) + inverse_roots(factor(seasonal), frequency)

    differences = (1,) * orders.d + (frequency,) * orders.seasonal_d
    return Factored(roots(MA, SMA), roots(AR, SAR), differences)


def _has_vanished(process: Process) -> bool:
    """Whether moving-average roots have cancelled all of it."""
    return bool(np.abs(process.numerator).max() < _ROUNDING)


def _canonical(whole: Factored, process: Process, *others: Process) -> tuple[Process, float]:
    """The process without its white noise, and that noise's variance."""
    if _has_vanished(process):
        return Process(process.unit, process.ar, np.zeros(1)), 0.0
    least = whole.minimum(process, *others)
    return process.less_noise(least), least


def _denominators(
    orders: Orders, coefficients: Array, frequency: int, rules: _RootRules
) -> list[Process]:
    """The seasonal, trend and transitory processes, with their denominators but no variance."""
    groups: list[list[complex]] = [[], [], []]
    for _, root in inverse_roots(polynomials.factor_polynomial(orders, coefficients, AR), 1):
        groups[rules.component(root, frequency)].append(root)
    ars = [np.atleast_1d(np.poly(np.array(group))).real for group in groups]
    for root in np.roots(polynomials.factor_polynomial(orders, coefficients, SAR)):
        if root.imag == 0 and root.real > rules.least_yearly**frequency:
            monthly = root.real ** (1 / frequency)
            ars[0] = np.convolve(ars[0], monthly ** np.arange(frequency))
            ars[1] = np.convolve(ars[1], [1, -monthly])
        else:
            ars[2] = np.convolve(ars[2], np.r_[1, np.zeros(frequency - 1), -root])
    units = (
        reduce(np.convolve, [np.ones(frequency)] * orders.seasonal_d, np.ones(1)),
        reduce(np.convolve, [np.array([1.0, -1.0])] * (orders.d + orders.seasonal_d), np.ones(1)),
        np.ones(1),
    )
    return [
        Process(unit.astype(np.float64), np.ascontiguousarray(ar.real), np.zeros(1))
        for unit, ar in zip(units, ars, strict=True)
    ]


def _component_of_root(inverse_root: complex, frequency: int) -> int:
    """The component that takes an AR root: 0 seasonal, 1 trend, 2 transitory."""
    angle, step = abs(np.angle(inverse_root)), 2 * np.pi / frequency
    harmonic = round(angle / step)
    if abs(inverse_root) <= _MODULUS or abs(angle - harmonic * step) > _ANGLE:
        return 2
    return 0 if harmonic else 1


def _seats_component(inverse_root: complex, frequency: int, modulus: float) -> int:
    """As `_component_of_root`. SEATS also gives the trend any cycle longer than two years."""
    if abs(inverse_root) > _MODULUS and abs(np.angle(inverse_root)) < np.pi / frequency:
        return 1
    return _component_of_root(inverse_root, frequency) if abs(inverse_root) >= modulus else 2


_OWN_RULES = _RootRules(_component_of_root, _MODULUS)
