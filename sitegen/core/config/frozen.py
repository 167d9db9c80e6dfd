"""A series' automatic choices and estimates, as `sitegen freeze` and results.json record them."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.core.config.fields import StrictRecord, written
from sitegen.core.config.model_settings import TradingDayForm
from sitegen.core.config.x11_regression import FrozenX11Regression
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.scale import Mode

FROZEN_FILE = "sitegen.frozen.toml"

WrittenPeriod = Annotated[Period, written(Period, Period.parse)]
WrittenEvent = Annotated[Event, written(Event, Event.parse)]
_Orders = Annotated[Orders, written(Orders, Orders.parse)]
_Power = Annotated[float, Field(ge=-3, le=3)]
_Variance = Annotated[float, Field(ge=0)]
_Probability = Annotated[float, Field(ge=0, le=1)]
_Odd = Annotated[int, Field(ge=3, le=101)]
_GAP = "NA"
_AGAIN = "as sitegen freeze wrote it, or freeze again"


class FrozenModel(StrictRecord):
    """The frozen regARIMA model that a series' methods share.

    `arima` is None where no method needed a model. `rejected` has the labels of the stated terms
    that failed their AICC tests.
    """

    transform: Literal["log", "none"] | _Power | None = Field(
        None, description='"log", "none", or a power from -3 to 3'
    )
    arima: _Orders | None = Field(None, description='orders such as "(0 1 1)(0 1 1)"')
    constant: bool = Field(False, description="true or false")
    trading_day: bool | TradingDayForm = Field(False, description="true, false, or its form")
    easter: Literal[False] | Annotated[int, Field(ge=1, le=25)] = Field(
        False, description="false, or a number of days from 1 to 25"
    )
    rejected: tuple[str, ...] = Field((), description=f"the list {_AGAIN}")
    outliers: tuple[WrittenEvent, ...] = Field((), description='a list, such as ["ls1976-04"]')
    critical_value: Annotated[float, Field(ge=2, le=100)] | None = Field(
        None, description="a t-value from 2 to 100"
    )
    unextended: Literal[True] | None = Field(None, description="true, or leave it out")
    coefficients: tuple[float, ...] = Field((), description="a number for each ARMA coefficient")
    effects: dict[str, tuple[float, ...]] = Field({}, description=f"the table {_AGAIN}")
    x11_regression: FrozenX11Regression | None = Field(None, description=f"the table {_AGAIN}")

    @model_validator(mode="after")
    def _coefficients_match(self) -> Self:
        if self.arima and len(self.coefficients) not in (0, self.arima.size):
            raise ValueError(
                f"{self.arima} has {self.arima.size} coefficients; list as many, or none"
            )
        return self


class FrozenMethod(StrictRecord):
    """The frozen choices and estimates of one method.

    Each method fills only the fields that apply to it. `model` is set for a variant that has its
    own model.
    """

    seasonal_filter: Literal["3x1", "3x3", "3x5", "3x9", "3x15", "stable"] | None = Field(
        None, description='"3x3", "3x5" or "3x9"'
    )
    trend_filters: tuple[_Odd, _Odd, _Odd, _Odd] | None = Field(
        None, description="four odd numbers of terms, for the tables B7, C7, D7 and D12"
    )
    power: _Power | None = Field(None, description="a power from -3 to 3")
    arima: _Orders | None = Field(None, description='orders such as "(0 1 1)(0 1 1)"')
    coefficients: tuple[float, ...] = Field((), description=f"the list {_AGAIN}")
    variances: tuple[_Variance, ...] = Field((), description=f"the list {_AGAIN}")
    outlier_prior: _Probability = Field(0.0, description="a probability")
    shift_prior: _Probability = Field(0.0, description="a probability")
    event_variance: _Variance = Field(0.0, description="a number that is not negative")
    ramp_prior: _Probability = Field(0.0, description="a probability")
    mode: Mode = Field(description='"multiplicative" or "additive"')
    seasonal_ahead: tuple[float, ...] = Field(description="a factor for each period ahead")
    calendar_ahead: tuple[float, ...] = Field((), description="a factor for each period ahead")
    model: FrozenModel | None = Field(None, description=f"the table {_AGAIN}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(length % 2 == 0 for length in self.trend_filters or ()):
            raise ValueError("a trend filter has an even length")
        if self.arima and len(self.coefficients) != self.arima.size:
            raise ValueError(f"{self.arima} has {self.arima.size} coefficients; list as many")
        return self


class FrozenSeries(StrictRecord):
    """The frozen choices of one series.

    `data` are the values from `start` to `until` on which the choices were made.
    """

    start: WrittenPeriod = Field(description='a period, such as "1979-11"')
    until: WrittenPeriod = Field(description='a period, such as "1979-11"')
    data: str = Field(description=f"the values {_AGAIN}")
    version: str = Field("0.1.0", description='the version that made the record, such as "0.2.0"')
    model: FrozenModel = Field(FrozenModel(), description=f"the table {_AGAIN}")
    methods: dict[str, FrozenMethod] = Field({}, description=f"the tables {_AGAIN}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.values) != (count := self.until - self.start + 1):
            raise ValueError(f"data must hold the {count} values from {self.start} to {self.until}")
        year = self.start.frequency
        for name, method in self.methods.items():
            count = len(method.seasonal_ahead)
            if count < year or len(method.calendar_ahead) not in (0, count):
                raise ValueError(
                    f"the factors of {name} must be {year} or more, as many of each kind"
                )
        return self

    @property
    def values(self) -> Array:
        return data_values(self.data)


def data_values(text: str) -> Array:
    return np.array(text.replace(_GAP, "nan").split(), dtype=np.float64)


def data_text(start: Period, values: Array) -> str:
    """The values as text, one year per line, with enough digits to read them back exactly."""
    words = [repr(value).removesuffix(".0").replace("nan", _GAP) for value in values.tolist()]
    first, year = 1 - start.season, start.frequency
    return "\n".join(" ".join(words[max(k, 0) : k + year]) for k in range(first, len(words), year))
