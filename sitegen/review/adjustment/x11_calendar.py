"""The calendar effects that `x11_regression` takes from a first run of X-11, for every method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.settings import Settings
from sitegen.core.config.x11_regression import FrozenX11Regression
from sitegen.core.decomposition import Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE, Mode, power_name
from sitegen.core.series import Series
from sitegen.methods.x11 import X11Options, x11
from sitegen.methods.x11.irregular_regression import PassEstimate, regress
from sitegen.methods.x11.method import require_usable
from sitegen.methods.x11.options import X11Mode
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.moving_holidays import Easter

_INSTEAD = "use trading_day and easter in its place"
_LISTED = 6


@dataclass(frozen=True, eq=False)
class X11Calendar:
    """The regressions of passes B and C. The second gives the calendar effects.

    `moving_sigma` says that their run of X-11 had one sigma for all months.
    """

    first: PassEstimate
    final: PassEstimate
    moving_sigma: bool

    @property
    def mode(self) -> Mode:
        return "additive" if self.final.design.mode == "additive" else "multiplicative"

    @property
    def labels(self) -> list[str]:
        return [term.label for term in self.final.design.terms]

    @property
    def record(self) -> FrozenX11Regression:
        terms = self.final.design.terms
        return FrozenX11Regression(
            trading_day=any(isinstance(term, TradingDay) for term in terms),
            easter=next((term.days for term in terms if isinstance(term, Easter)), False),
        )

    def for_second_run(self, settings: Settings) -> Settings:
        if not (settings.x11_regression.all_if_alike and self.moving_sigma):
            return settings
        is_tested = settings.options(X11Options).calendar_sigma == "significant"
        return settings.with_options(X11Options, calendar_sigma="all") if is_tested else settings

    def passes(self, series: Series) -> dict[str, Array]:
        span = series.start, len(series)
        return {"B": self.first.on(*span), "C": self.final.on(*span)}

    def factors(self, start: Period, length: int) -> Array:
        """Factors around 1, or amounts in the additive mode."""
        effects = self.final.on(start, length)
        return np.exp(effects) if self.final.design.mode == "log-additive" else effects

    def choices(self) -> Iterator[Choice]:
        fit, design = self.final, self.final.design
        if not design.terms:
            yield Choice("X-11 regression", "no effect", "AICC rejects those that were tested.")
            return
        names = [name for term in design.terms for name in term.names]
        rows = zip(names, fit.coefficients, fit.errors, strict=True)
        estimates = "; ".join(f"{name} {size:.3g} ({error:.2g})" for name, size, error in rows)
        extreme = [str(design.start + int(place)) for place in np.flatnonzero(fit.left_out)]
        more = f" and {len(extreme) - _LISTED} more" * (len(extreme) > _LISTED)
        reason = (
            "A regression on X-11's irregular estimated them, and they are removed before any "
            "model or method sees the series, so a model's forecasts are without them. "
            f"Coefficients (standard errors): {estimates}. "
            f"Left out as extreme: {', '.join(extreme[:_LISTED]) or 'none'}{more}."
        )
        yield Choice("X-11 regression", "; ".join(self.labels), reason)


def x11_calendar(
    series: Series, settings: Settings, power: Callable[[], float], kept: FrozenX11Regression | None
) -> X11Calendar:
    """`kept` has the outcomes of the AICC tests, if they are not to be made again."""
    options, asked = settings.options(X11Options), settings.x11_regression
    mode = _mode(options, power)
    if len(gaps := np.flatnonzero(np.isnan(series.values))):
        first = series.start + int(gaps[0])
        raise NotApplicable(f"x11_regression needs every value, and {first} is a gap; {_INSTEAD}")
    if mode != "additive":
        series.require_positive(f"{mode} x11_regression", 'set x11.mode = "additive"')
    require_usable(series, options, len(series))
    passes: list[PassEstimate] = []

    def estimate(part: str, irregular: Array) -> Array:
        earlier = passes[0] if part == "C" else None
        passes.append(regress(irregular, series.start, mode, asked, earlier or kept))
        if mode == "multiplicative" and passes[-1].effects.min() <= 0:
            raise NotApplicable(f"x11_regression gives a factor at or below zero; {_INSTEAD}")
        return passes[-1].effects

    options = options.model_copy(update={"mode": mode})
    tables = x11(
        series.values, series.frequency, series.start.season - 1, options, calendar=estimate
    )
    return X11Calendar(passes[0], passes[1], tables.moving_sigma)


def _mode(options: X11Options, power: Callable[[], float]) -> X11Mode:
    if options.mode == "pseudo-additive":
        raise NotApplicable(f"x11_regression does not serve the pseudo-additive mode; {_INSTEAD}")
    if options.mode != "auto":
        return options.mode
    if power() not in (LOG, NONE):
        raise NotApplicable(
            f"x11_regression does not serve the transform ({power_name(power())}); state x11.mode"
        )
    return "multiplicative" if power() == LOG else "additive"
