"""Prior factors: known effects, taken out of a series before any model or method sees it."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import PriorFactor
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.errors import SitegenError
from sitegen.core.overlap import cut
from sitegen.core.period import Period, frequency_name
from sitegen.core.scale import Mode, combine, remove
from sitegen.core.series import Series

TEMPORARY = ("temporary", "temporary-trend")
_FATES = {
    "permanent": "They stay out of the adjusted series, and count with the calendar factors.",
    "temporary": "They are put back into the adjusted series, as part of its irregular.",
    "temporary-trend": "They are put back into the adjusted series, as part of its trend.",
}


@dataclass(frozen=True, eq=False)
class PriorEffect:
    """One set of prior factors over a series' periods, as ratios or as amounts."""

    name: str
    type: str
    mode: Mode
    values: Array

    @classmethod
    def on(cls, series: Series, column: Series, stated: PriorFactor) -> "PriorEffect":
        values = _covering(
            series, column, where := f"prior_factors: {column.name} in {stated.file}"
        )
        if stated.mode == "difference":
            return cls(column.name, stated.type, "additive", values)
        if stated.mode == "log":
            values = np.exp(values)
        elif len(bad := np.flatnonzero(values <= 0)):
            raise SitegenError(
                f"{where} is {values[bad[0]]:g} in {series.start + int(bad[0])}; give factors "
                'above zero, or set mode = "difference"'
            )
        ratios = values / 100 if stated.mode == "percent" else values
        return cls(column.name, stated.type, "multiplicative", ratios)

    @classmethod
    def ahead(cls, start: Period, count: int, column: Series, stated: PriorFactor) -> "PriorEffect":
        """The factors of forecasts. Where the column has none, there is no effect."""
        values = cut(column.values, column.start, start, start + (count - 1))
        neutral = {"percent": 100.0, "ratio": 1.0}.get(stated.mode, 0.0)
        filled = replace(column, start=start, values=np.nan_to_num(values, nan=neutral))
        return cls.on(filled, filled, stated)

    @property
    def fate(self) -> str:
        return _FATES[self.type]


@dataclass(frozen=True, eq=False)
class PriorEffects:
    """A series' prior factors, in the order of their removal, and its `original` values."""

    original: Array
    effects: tuple[PriorEffect, ...]

    def removed(self) -> Array:
        values = self.original
        for effect in self.effects:
            values = remove(values, effect.values, effect.mode)
        return values

    def restored(self, values: Array, *types: str) -> Array:
        for effect in reversed(self.effects):
            if effect.type in types:
                values = combine(values, effect.values, effect.mode)
        return values


@dataclass(frozen=True, eq=False)
class PriorAdjusted:
    """The decomposition of the series without its prior factors."""

    decomposition: Decomposition


def _covering(series: Series, column: Series, where: str) -> Array:
    if column.frequency != series.frequency:
        raise SitegenError(
            f"{where} is {frequency_name(column.frequency)}, and the series is not; give a factor "
            "for each of its periods"
        )
    values = cut(column.values, column.start, series.start, series.end)
    if len(bad := np.flatnonzero(np.isnan(values))):
        raise SitegenError(
            f"{where} has no value for {series.start + int(bad[0])}; give one for each period "
            f"from {series.start} to {series.end}"
        )
    return values


def with_priors(d: Decomposition, priors: PriorEffects) -> Decomposition:
    """From the decomposition of the prior-adjusted series to that of the series itself."""
    temporary, filled = TEMPORARY, d.adjusted_filled
    with_seasonal = combine(filled, d.seasonal, d.mode)
    whole = priors.restored(combine(with_seasonal, d.calendar, d.mode), *_FATES)
    adjusted, clean = (priors.restored(each, *temporary) for each in (filled, with_seasonal))
    trend = priors.restored(d.trend, "temporary-trend")

    def bound(values: Array, component: str) -> Array:
        return priors.restored(values, *temporary[component == "trend" :])

    return replace(
        d,
        original=priors.original,
        adjusted=np.where(np.isnan(d.adjusted), np.nan, adjusted),
        trend=trend,
        seasonal=remove(clean, adjusted, d.mode),
        calendar=remove(whole, clean, d.mode),
        irregular=remove(adjusted, trend, d.mode),
        intervals=tuple(
            replace(i, lower=bound(i.lower, i.component), upper=bound(i.upper, i.component))
            for i in d.intervals
        ),
    )


def prior_choices(priors: PriorEffects) -> tuple[Choice, ...]:
    reason = "They are taken out before the model and the method."
    return tuple(Choice("Prior factors", e.name, f"{reason} {e.fate}") for e in priors.effects)


def prior_adjusted(d: Decomposition) -> Decomposition:
    """The decomposition as its method made it, which is what diagnostics must judge."""
    return d if (inner := d.extra(PriorAdjusted)) is None else inner.decomposition
