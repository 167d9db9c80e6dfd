"""The settings of a series' regARIMA model."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, InstanceOf, model_validator

from sitegen.core.arima_orders import FACTORS, Orders
from sitegen.core.config.fields import SPAN_HELP, Span, StrictRecord, written
from sitegen.core.config.holidays import Holiday
from sitegen.core.events import Event
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series

Component = Literal["calendar", "seasonal", "trend", "irregular"]
OutlierType = Literal["ao", "ls", "tc", "io"]
TradingDayForm = Literal["one-coefficient", "stock", "stock-one-coefficient"]

_Coefficients = tuple[float | Literal["free"], ...]
_COEFFICIENTS_HELP = 'a value for each lag, such as [0.3]; "free" leaves one to be estimated'


class FixedCoefficients(StrictRecord):
    """The ARMA coefficients that the user fixes, by factor."""

    ar: _Coefficients = Field((), description=_COEFFICIENTS_HELP)
    sar: _Coefficients = Field((), description=_COEFFICIENTS_HELP)
    ma: _Coefficients = Field((), description=_COEFFICIENTS_HELP)
    sma: _Coefficients = Field((), description=_COEFFICIENTS_HELP)

    def values(self, orders: Orders) -> tuple[float | None, ...]:
        """The value of each coefficient of the model, or None where it is to be estimated."""
        return tuple(
            None if isinstance(value, str) else value
            for name, lags in zip(FACTORS, orders.factors, strict=True)
            for value in getattr(self, name) or ("free",) * len(lags)
        )


class Regressor(StrictRecord):
    """A user's regressor: where its values are, and which component takes its effect."""

    file: str = Field(description='a data file in the source folder, such as "strikes.csv"')
    column: str = Field("", description="a column's heading; leave it out to take every column")
    component: Component = Field(description='"calendar", "seasonal", "trend" or "irregular"')
    centre: Literal["season", "mean", False] | None = Field(
        None, description='"season", "mean" or false; leave it out to centre only to keep the level'
    )
    coefficient: float | None = Field(
        None, description="a number on the model's scale, such as 0.02; leave it out to estimate it"
    )


def _named(holiday: object) -> object:
    return {"name": holiday} if isinstance(holiday, str) else holiday


def _orders(text: str) -> Orders | Literal["auto"]:
    return "auto" if text == "auto" else Orders.parse(text)


class ModelSettings(StrictRecord):
    """The settings of a series' regARIMA model."""

    transform: Literal["auto", "log", "none"] | Annotated[float, Field(ge=-3, le=3)] = Field(
        "auto", description='"auto", "log", "none", or a power from -3 to 3'
    )
    transform_test: Literal["robust", "x13"] = Field("robust", description='"robust" or "x13"')
    zeros: Literal["auto", "values"] = Field(
        "auto", description='"auto" to tell closures from values, or "values"'
    )
    trading_day: Literal["auto"] | bool | TradingDayForm = Field(
        "auto",
        description='"auto", true, false, "one-coefficient", "stock" or "stock-one-coefficient"',
    )
    stock_day: int = Field(31, ge=1, le=31, description="a day of the month; 31 is the last")
    month_length: Literal["auto", "leap-year", "length", "none"] = Field(
        "auto", description='"auto", "leap-year", "length" or "none"'
    )
    easter: Literal["auto", "estimate"] | bool | Annotated[int, Field(ge=1, le=25)] = Field(
        "auto", description='"auto", false, "estimate", or a number of days from 1 to 25'
    )
    easter_stock: bool = Field(False, description="true or false")
    holidays: tuple[Annotated[Holiday, BeforeValidator(_named)], ...] = Field(
        (), description='a list, such as [{ name = "diwali", window = [-10, 0] }]'
    )
    regressors: tuple[Regressor, ...] = Field(
        (), description='a list, such as [{ file = "strikes.csv", component = "irregular" }]'
    )
    arima: Annotated[Orders | Literal["auto"], written(Orders, _orders)] = Field(
        "auto", description='"auto", or orders such as "(0 1 1)(0 1 1)" or "([1 3] 1 0)(0 1 1)"'
    )
    fixed: FixedCoefficients = Field(
        FixedCoefficients(), description="a table such as { ma = [0.3], sma = [0.8] }"
    )
    constant: Literal["auto"] | bool = Field("auto", description='"auto", true or false')
    model_span: Span = Field((None, None), description=SPAN_HELP)
    outliers: Literal["auto"] | bool | tuple[OutlierType, ...] = Field(
        "auto", description='"auto", false, or a list from "ao", "ls", "tc" and "io"'
    )
    critical_value: Literal["auto"] | Annotated[float, Field(ge=2, le=100)] = Field(
        "auto", description='"auto", or a t-value from 2 to 100'
    )
    outlier_span: Span | Annotated[int, Field(ge=1)] = Field(
        (None, None), description=f"a number of latest periods, or {SPAN_HELP}"
    )
    outlier_patches: bool = Field(False, description="true or false")
    events: tuple[Annotated[Event, written(Event, Event.parse)], ...] = Field(
        (), description='a list, such as ["ls1976-04", "ao1974-11..1975-02", "rp2008-09..2009-03"]'
    )
    forecasts: Literal["auto"] | Annotated[int, Field(ge=0, le=120)] = Field(
        "auto", description='"auto" for a year, or a number of periods from 0 to 120'
    )
    backcasts: int = Field(0, ge=0, le=120, description="a number of periods from 0 to 120")

    # The columns that `regressors` names, filled when the files are read; not a user's key.
    regressor_data: tuple[tuple[InstanceOf[Series], Regressor], ...] = ()

    @model_validator(mode="after")
    def _fixed_matches_orders(self) -> Self:
        for place, name in enumerate(FACTORS):
            if count := len(getattr(self.fixed, name)):
                if isinstance(self.arima, str):
                    raise ValueError('fixed needs stated orders, such as arima = "(0 1 1)(0 1 1)"')
                if count != (lags := len(self.arima.factors[place])):
                    raise ValueError(
                        f"fixed.{name} lists {count} values, and {self.arima} has {lags} such lags"
                    )
        return self

    @property
    def stated_power(self) -> float | None:
        """The power that `transform` asks for, or None under "auto"."""
        if isinstance(self.transform, str):
            return {"auto": None, "log": LOG, "none": NONE}[self.transform]
        return float(self.transform)
