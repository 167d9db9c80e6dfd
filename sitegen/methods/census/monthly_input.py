"""The monthly series on which the 1958 methods work, and conversion back to its periods."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice
from sitegen.core.period import MONTHLY
from sitegen.core.scale import LOG, NONE, Mode, power_name, remove
from sitegen.methods.base import Estimate, Task
from sitegen.methods.census.extras import SiRatios
from sitegen.methods.level import leveled_unless_logs
from sitegen.methods.transformed import TransformedComponents, in_units, transformed

# The paper's minimum, which leaves five ratios to the 12-month average for each month.
FEWEST_YEARS = 6


@dataclass(frozen=True, eq=False)
class MonthlyInput:
    """A series as the 1958 methods take it.

    `values` are monthly: a quarter is repeated three times, by the step method (section IV).

    Under the power LOG they are the data, and components are ratios. Under any other they are
    transformed, and components are differences.
    """

    task: Task
    power: float
    values: Array

    @property
    def mode(self) -> Mode:
        return "multiplicative" if self.power == LOG else "additive"

    @property
    def step(self) -> int:
        """Months in one of the series' periods."""
        return MONTHLY // self.task.series.frequency

    @property
    def first_month(self) -> int:
        """The month of the first value, counted from 0."""
        return (self.task.series.start.season - 1) * self.step

    def without(self, part: Array) -> Array:
        return remove(self.values, part, self.mode)

    def by_period(self, monthly: Array) -> Array:
        return monthly if self.step == 1 else monthly.reshape(-1, self.step).mean(axis=1)

    def factors_by_period(self, monthly: Array) -> Array:
        """Monthly factors as one for each period.

        A quarter's adjusted value is its months' mean, so its factor is their harmonic mean.
        """
        return 1 / self.by_period(1 / monthly) if self.power == LOG else self.by_period(monthly)

    def si_ratios(self, ratios: Array, modified: Array, factors: Array) -> SiRatios:
        return SiRatios(self.mode, *map(self.factors_by_period, (ratios, modified, factors)))

    def estimate(self, trend: Array, factors: Array) -> Estimate:
        """The Estimate from a monthly trend and monthly factors that run a year past the end."""
        series = self.task.series
        seasonal, ahead = np.split(self.factors_by_period(factors), [len(series)])
        return self.in_units(TransformedComponents(self.by_period(trend), seasonal, ahead))

    def in_units(self, parts: TransformedComponents) -> Estimate:
        """The Estimate from parts by period, which are factors in multiplicative mode."""
        if self.power == LOG:
            adjusted = self.task.series.values / parts.seasonal
            estimate = Estimate("multiplicative", LOG, adjusted, parts.trend, parts.ahead)
        else:
            estimate = in_units(self.task, self.power, parts)
            estimate = leveled_unless_logs(estimate, self.task.series)
        return replace(estimate, choices=self._choices())

    def _choices(self) -> tuple[Choice, ...]:
        choices = []
        if self.power != LOG:
            value = "differences" + ("" if self.power == NONE else f" ({power_name(self.power)})")
            reason = "The stated transform puts them in place of the 1958 paper's ratios."
            choices.append(Choice("Components", value, reason))
        if self.step > 1:
            reason = "The method is monthly, so each quarter stands for its three months."
            choices.append(Choice("Quarters", "step method", reason))
        return tuple(choices)


def monthly_input(task: Task) -> MonthlyInput:
    series, stated = task.series, task.settings.stated_power
    series.require_years(FEWEST_YEARS)
    power = LOG if stated is None else stated
    if power == LOG:
        task.require_positive(
            "a ratio to a moving average", 'set transform = "none" to take differences instead'
        )
    values = series.values if power == LOG else transformed(task, power)
    return MonthlyInput(task, power, np.repeat(values, MONTHLY // series.frequency))
