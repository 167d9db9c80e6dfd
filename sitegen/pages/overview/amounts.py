"""Changes and levels of one series, written alike throughout its overview."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.latest_change import ChangeScale
from sitegen.pages.common.wording import MISSING, decimals_for, number, signed

_MOST_EXTRA_DECIMALS = 6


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
        """A format with four digits of a recent level, or more if the series moves little."""
        recent = np.append(d.original[-13:], d.adjusted_filled[-13:])
        if not np.nan_to_num(d.original[-13:]).any():
            # Beside a run of zeros, the adjusted values may be mere rounding error.
            recent = d.original
        sizes, reach = np.abs(recent[np.isfinite(recent)]), np.nanmax(recent) - np.nanmin(recent)
        size = max(float(np.median(sizes)), float(sizes.max()) / 10)
        decimals = max(decimals_for(size), decimals_for(reach, 2) if reach > 1e-9 * size else 0)
        return cls(ChangeScale.of(d), decimals, units)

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
        """The decimals of a change: enough that it does not round to zero and lose its sign."""
        usual = 1 if self.measure.percent else self.decimals
        if abs(change) > 0.5 * 10.0**-usual or not change:
            return usual
        return min(decimals_for(float(f"{change:.1g}"), 1), usual + _MOST_EXTRA_DECIMALS)
