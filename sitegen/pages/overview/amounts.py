"""Changes and levels of one series, written alike throughout its overview."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.common.decimals import change_decimals, decimals_for, level_decimals
from sitegen.diagnostics.latest_change import ChangeScale
from sitegen.pages.common.wording import MISSING, number, signed
from sitegen.review.summary import LatestValue


@dataclass(frozen=True)
class AmountFormat:
    """The format in which one series' levels and changes are written.

    `decimals` are those of a level. `units` may be empty.
    """

    measure: ChangeScale
    decimals: int
    units: str

    @classmethod
    def of(cls, d: Decomposition, units: str) -> "AmountFormat":
        return cls(ChangeScale.of(d), level_decimals(d), units)

    @classmethod
    def of_latest(cls, latest: LatestValue, units: str = "") -> "AmountFormat":
        # A site of an earlier release stored no decimals.
        decimals = decimals_for(latest.adjusted) if latest.decimals is None else latest.decimals
        return cls(ChangeScale(latest.percent, 0), decimals, units)

    def level(self, value: float) -> str:
        return number(value, self.decimals)

    def with_units(self, text: str) -> str:
        """The text with the units in brackets, since they may be any phrase ("2015 = 100")."""
        return f"{text} ({self.units})" if self.units else text

    def cell(self, change: float) -> str:
        """A change for a table, with the same decimals as the rest of its column."""
        if not np.isfinite(change):
            return MISSING
        return f"{signed(change, 1)}%" if self.measure.percent else signed(change, self.decimals)

    def signed(self, change: float) -> str:
        return signed(change, self._places(change)) + "%" * self.measure.percent

    def size(self, change: float) -> str:
        return number(abs(change), self._places(change)) + "%" * self.measure.percent

    def _places(self, change: float) -> int:
        return change_decimals(change, self.measure.percent, self.decimals)
