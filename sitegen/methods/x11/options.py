"""The settings of X-11."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from sitegen.core.config.settings import Options
from sitegen.core.period import MONTHLY, QUARTERLY

X11Mode = Literal["multiplicative", "additive", "log-additive", "pseudo-additive"]
FilterName = Literal["auto", "3x1", "3x3", "3x5", "3x9", "3x15", "stable", "x11default"]

_Seasons = tuple[Annotated[int, Field(ge=1, le=MONTHLY)], ...]

LONGEST_HENDERSON = 101


class X11Options(Options):
    """The settings of X-11."""

    section: ClassVar[str] = "x11"

    mode: Literal["auto"] | X11Mode = Field(
        "auto",
        description='"multiplicative", "additive", "log-additive", "pseudo-additive", or "auto" to '
        "follow transform",
    )
    seasonal_filter: FilterName | tuple[FilterName, ...] = Field(
        "auto",
        description='"auto", "3x1", "3x3", "3x5", "3x9", "3x15", "stable" or "x11default", or a '
        "list with one of these for each month from January, or each quarter",
    )
    trend_filter: Literal["auto"] | int = Field(
        "auto", description=f'"auto", or an odd number of terms from 3 to {LONGEST_HENDERSON}'
    )
    sigma_limits: tuple[float, float] = Field(
        (1.5, 2.5), description="a lower and a higher limit above 0, such as [1.5, 2.5]"
    )
    calendar_sigma: Literal[False, "all", "significant"] | _Seasons = Field(
        False, description='false, "all", "significant", or a list of months or quarters: [1, 2]'
    )

    @field_validator("seasonal_filter")
    @classmethod
    def _one_a_season(cls, value: str | tuple[str, ...]) -> str | tuple[str, ...]:
        if isinstance(value, tuple) and len(value) not in (MONTHLY, QUARTERLY):
            raise ValueError(f"the list has {len(value)} filters, not 12 or 4")
        return value

    @field_validator("trend_filter")
    @classmethod
    def _odd(cls, value: str | int) -> str | int:
        if isinstance(value, int) and value not in range(3, LONGEST_HENDERSON + 1, 2):
            raise ValueError("no Henderson average has that length")
        return value

    @field_validator("sigma_limits")
    @classmethod
    def _rising(cls, value: tuple[float, float]) -> tuple[float, float]:
        if not 0 < value[0] < value[1]:
            raise ValueError("the limits must be positive and rising")
        return value

    @field_validator("calendar_sigma")
    @classmethod
    def _not_empty(cls, value: object) -> object:
        if value == ():
            raise ValueError("the list is empty")
        return value

    def seasonal_filters(self, frequency: int) -> tuple[str, ...]:
        """What is asked for each month from January, or each quarter."""
        asked = self.seasonal_filter
        return asked if isinstance(asked, tuple) else (asked,) * frequency
