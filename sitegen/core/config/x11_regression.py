"""The settings of X-11's own regression for calendar effects."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sitegen.core.config.fields import StrictRecord

_Limit = Literal["auto"] | Annotated[float, Field(gt=0, le=100)]


class X11RegressionSettings(StrictRecord):
    """Which calendar effects are estimated from X-11's irregular, and how extremes are left out."""

    trading_day: bool = Field(False, description="true or false")
    easter: Literal[False, "auto"] | Annotated[int, Field(ge=1, le=25)] = Field(
        False, description='false, "auto", or a number of days from 1 to 25'
    )
    aicc_tests: tuple[Literal["trading_day", "easter"], ...] = Field(
        (), description='a list from "trading_day" and "easter"'
    )
    sigma: _Limit = Field("auto", description='"auto", or a number of standard deviations')
    critical_value: _Limit = Field("auto", description='"auto", or a t-value')
    prior: bool = Field(False, description="true or false")
    all_if_alike: bool = Field(False, description="true or false")

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if self.sigma != "auto" and (self.easter or self.critical_value != "auto"):
            raise ValueError("sigma serves trading day alone; with easter, state critical_value")
        return self

    @property
    def is_on(self) -> bool:
        return bool(self.trading_day or self.easter)


class FrozenX11Regression(StrictRecord):
    """The effects that the regression had. They stand in for the AICC tests that are asked for."""

    trading_day: bool = Field(description="true or false")
    easter: Literal[False] | Annotated[int, Field(ge=1, le=25)] = Field(
        description="false, or a number of days from 1 to 25"
    )
