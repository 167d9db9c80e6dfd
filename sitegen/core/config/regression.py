"""The settings that qualify a model's stated effects: regimes, fixed values and AICC tests."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sitegen.core.config.fields import EFFECTS_HELP, Coefficients, StrictRecord, written
from sitegen.core.events import Event
from sitegen.core.period import Period

TestedEffect = Literal[
    "trading_day", "trading_day_form", "month_length", "easter", "holidays", "regressors"
]

_Period = Annotated[Period, written(Period, Period.parse)]
_MARGIN_HELP = "a number, such as 2"


class RegimeChange(StrictRecord):
    """A period in which an effect changes. It has further regressors `before` or `since` then.

    With `only`, it has no others, and so is zero on the other side. Without `leap_year`, the
    leap-year regressor of a trading-day effect does not change.
    """

    effect: Literal["trading_day", "month_length", "seasonal_regressors"] = Field(
        description='"trading_day", "month_length" or "seasonal_regressors"'
    )
    before: _Period | None = Field(None, description='a period, such as "2004-01"')
    since: _Period | None = Field(None, description='a period, such as "2004-01"')
    only: bool = Field(False, description="true or false")
    leap_year: bool = Field(True, description="true or false")
    fixed: Coefficients = Field((), description=EFFECTS_HELP)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.before is None) == (self.since is None):
            raise ValueError('it needs either before or since, such as before = "2004-01"')
        return self

    @property
    def period(self) -> Period:
        """The first period of the later regime."""
        return next(period for period in (self.before, self.since) if period is not None)


class FixedEvent(StrictRecord):
    """The size that the user fixes for one of the stated events."""

    event: Annotated[Event, written(Event, Event.parse)] = Field(
        description='one of the events, such as "ls1976-04"'
    )
    size: float = Field(description="a number on the model's scale, such as 0.1")


class AiccMargins(StrictRecord):
    """By how much each effect must lower the AICC to be kept."""

    trading_day: float = Field(0.0, description=_MARGIN_HELP)
    month_length: float = Field(0.0, description=_MARGIN_HELP)
    easter: float = Field(0.0, description=_MARGIN_HELP)
    holidays: float = Field(0.0, description=_MARGIN_HELP)
    regressors: float = Field(0.0, description=_MARGIN_HELP)
