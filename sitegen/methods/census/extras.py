"""The settings of Method II, and the extras that the 1958 methods add to a Decomposition."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from pydantic import Field

from sitegen.core.arrays import Array
from sitegen.core.config.settings import Options
from sitegen.core.scale import Mode


class CensusOptions(Options):
    """The settings of Census Method II.

    The defaults are Method II's, and the other values those that its Appendix A proposes.
    """

    section: ClassVar[str] = "census"

    seasonal_filter: Literal["auto", "3x3", "3x5", "stable"] = Field(
        "auto", description='"auto", "3x3", "3x5" or "stable"'
    )
    control_limit: float = Field(
        2.0, ge=0.5, le=100, description="a number of standard errors from 0.5 to 100"
    )
    end_ratios: int = Field(2, ge=1, le=4, description="a whole number from 1 to 4")


@dataclass(frozen=True)
class SeasonalFilter:
    """Method II's average across years, and the irregular's mean monthly change in percent."""

    name: str
    amplitude: float


@dataclass(frozen=True, eq=False)
class SiRatios:
    """The last pass's seasonal-irregular ratios, those with extremes replaced, and their factors.

    In additive `mode` they are differences of the transformed series. NaN marks a period that
    the trend does not reach.
    """

    mode: Mode
    ratios: Array
    modified: Array
    factors: Array


@dataclass(frozen=True, eq=False)
class ConstantFactors:
    """Seasonal factors that are the same in every year.

    There is one for each month from January, or quarter, on the scale of the SiRatios. `adjusted`
    is the series that they give, in the data's units.
    """

    factors: Array
    adjusted: Array


@dataclass(frozen=True, eq=False)
class SeasonalFits:
    """The coefficients of the regression adjustment.

    y − x = a + bx + ct + dxt: a row (a, b, c, d) for each month from January, or quarter.

    y and x are under `power`, and t counts years from `origin`.
    """

    power: float
    origin: int
    coefficients: Array
