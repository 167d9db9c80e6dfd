"""From a Series and its Settings to one method's Decomposition."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.decomposition import COMPONENTS, Choice, Decomposition
from sitegen.core.errors import NotApplicable, SitegenError
from sitegen.core.scale import LOG, NONE, neutral, power_name, remove
from sitegen.core.series import Series
from sitegen.core.settings import Settings
from sitegen.methods.base import Estimate, Hold, Task
from sitegen.methods.registry import METHODS


@dataclass(frozen=True, eq=False)
class Prepared:
    """The work that every method of a series shares."""

    series: Series
    settings: Settings
    power: float
    choices: tuple[Choice, ...]


def on_span(series: Series, settings: Settings) -> Series:
    first, last = settings.span
    for end in (first, last):
        if end is not None and end.frequency != series.frequency:
            raise SitegenError(f"span: write {end} as this series' periods are, like {series.end}")
    part = series.window(first or series.start, last or series.end)
    if not len(part):
        raise SitegenError(f"span: it holds no data; choose within {series.start} to {series.end}")
    return part


def prepare(series: Series, settings: Settings) -> Prepared:
    if len(gaps := np.flatnonzero(np.isnan(series.values))):
        raise NotApplicable(
            f"{series.start + int(gaps[0])} has no value; supply it, or set a span without gaps"
        )
    if (power := settings.stated_power) is not None:
        return Prepared(series, settings, power, ())
    positive = bool(np.all(series.values > 0))
    power = LOG if positive else NONE
    reason = "Every value is positive." if positive else "Some values are not positive."
    return Prepared(series, settings, power, (Choice("Transform", power_name(power), reason),))


def fit(
    prepared: Prepared,
    method: str,
    previous: Decomposition | None = None,
    hold: Hold = Hold.NOTHING,
) -> Decomposition:
    task = Task(prepared.series, prepared.settings, prepared.power, previous, hold)
    decomposition = _assemble(prepared, method, METHODS[method].fit(task))
    _require_finite(decomposition)
    return decomposition


def decompose(series: Series, method: str, settings: Settings) -> Decomposition:
    return fit(prepare(on_span(series, settings), settings), method)


def _assemble(prepared: Prepared, method: str, estimate: Estimate) -> Decomposition:
    series, mode = prepared.series, estimate.mode
    shared = prepared.choices if estimate.power == prepared.power else ()
    return Decomposition(
        method=method,
        start=series.start,
        mode=mode,
        power=estimate.power,
        original=series.values,
        adjusted=estimate.adjusted,
        trend=estimate.trend,
        seasonal=remove(series.values, estimate.adjusted, mode),
        calendar=np.full(len(series), neutral(mode)),
        irregular=remove(estimate.adjusted, estimate.trend, mode),
        seasonal_ahead=estimate.seasonal_ahead,
        calendar_ahead=np.full(series.frequency, neutral(mode)),
        outliers=estimate.outliers,
        intervals=estimate.intervals,
        choices=shared + estimate.choices,
        extras=estimate.extras,
    )


def _require_finite(decomposition: Decomposition) -> None:
    observed = ~np.isnan(decomposition.original)
    for name in COMPONENTS:
        if len(bad := np.flatnonzero(observed & ~np.isfinite(getattr(decomposition, name)))):
            raise SitegenError(
                f"the {name} value of {decomposition.start + int(bad[0])} is not a number; "
                'check the data near it, or try transform = "none"'
            )
