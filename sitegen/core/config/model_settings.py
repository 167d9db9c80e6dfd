"""The settings of a series' regARIMA model."""

from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, InstanceOf, model_validator

from sitegen.core.arima_orders import FACTORS, Orders
from sitegen.core.config.calendars import Calendar
from sitegen.core.config.day_groups import Grouping, require_groups
from sitegen.core.config.fields import (
    EFFECTS_HELP,
    SPAN_HELP,
    Coefficients,
    Span,
    StrictRecord,
    written,
)
from sitegen.core.config.holidays import Holiday
from sitegen.core.config.regression import AiccMargins, FixedEvent, RegimeChange, TestedEffect
from sitegen.core.events import Event
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series

Component = Literal["calendar", "seasonal", "trend", "irregular"]
FinalEffect = Literal["ao", "ls", "tc", "user"]
OutlierType = Literal["ao", "ls", "tc", "io"]
TradingDayForm = (
    Literal["one-coefficient", "stock", "stock-one-coefficient"]
    | Grouping
    | Annotated[tuple[str, ...], AfterValidator(require_groups)]
)

FIXED_EFFECTS = ("constant", "trading_day", "month_length", "easter", "seasonal_regressors")

_EasterWindows = tuple[Annotated[int, Field(ge=0, le=25)], ...]
MOST_MODELS = 100
# The list of X-11-ARIMA/88, which X-13's pickmdl uses without a file.
USUAL_MODELS = tuple(
    Orders.of(*regular, 0, 1, 1)
    for regular in ((0, 1, 1), (0, 1, 2), (2, 1, 0), (0, 2, 2), (2, 1, 2))
)

_UpTo1 = Annotated[int, Field(ge=0, le=1)]
_UpTo2 = Annotated[int, Field(ge=0, le=2)]
_UpTo4 = Annotated[int, Field(ge=0, le=4)]
_DIFFERENCES = "a regular number from 0 to 2 and a seasonal one of 0 or 1, such as [1, 1]"
_Critical = Literal["auto"] | Annotated[float, Field(ge=2, le=100)]
_CRITICAL_HELP = '"auto", or a t-value from 2 to 100'
_COEFFICIENTS_HELP = 'a value for each lag, such as [0.3]; "free" leaves one to be estimated'


class FixedCoefficients(StrictRecord):
    """The coefficients that the user fixes: by ARMA factor, by effect, and by event."""

    ar: Coefficients = Field((), description=_COEFFICIENTS_HELP)
    sar: Coefficients = Field((), description=_COEFFICIENTS_HELP)
    ma: Coefficients = Field((), description=_COEFFICIENTS_HELP)
    sma: Coefficients = Field((), description=_COEFFICIENTS_HELP)
    constant: Coefficients = Field((), description=EFFECTS_HELP)
    trading_day: Coefficients = Field((), description=EFFECTS_HELP)
    month_length: Coefficients = Field((), description=EFFECTS_HELP)
    easter: Coefficients = Field((), description=EFFECTS_HELP)
    seasonal_regressors: Coefficients = Field((), description=EFFECTS_HELP)
    events: tuple[FixedEvent, ...] = Field(
        (), description='a list, such as [{ event = "ls1976-04", size = 0.1 }]'
    )

    def values(self, orders: Orders) -> tuple[float | None, ...]:
        """The value of each coefficient of the model, or None where it is to be estimated."""
        return tuple(
            None if isinstance(value, str) else value
            for name, lags in zip(FACTORS, orders.factors, strict=True)
            for value in getattr(self, name) or ("free",) * len(lags)
        )


class CriticalValues(StrictRecord):
    """A critical value for each type of outlier."""

    ao: _Critical = Field("auto", description=_CRITICAL_HELP)
    ls: _Critical = Field("auto", description=_CRITICAL_HELP)
    tc: _Critical = Field("auto", description=_CRITICAL_HELP)
    io: _Critical = Field("auto", description=_CRITICAL_HELP)


class Regressor(StrictRecord):
    """A user's regressor: where its values are, and which component takes its effect."""

    file: str = Field(description='a data file in the source folder, such as "strikes.csv"')
    column: str = Field("", description="a column's heading; leave it out to take every column")
    component: Component | Literal["none"] = Field(
        description='"calendar", "seasonal", "trend" or "irregular"; "none" leaves it in the series'
    )
    centre: Literal["season", "mean", False] | None = Field(
        None, description='"season", "mean" or false; leave it out to centre only to keep the level'
    )
    coefficient: float | None = Field(
        None, description="a number on the model's scale, such as 0.02; leave it out to estimate it"
    )


class PriorFactor(StrictRecord):
    """Known factors that are taken out of a series first: where they are, and how they act."""

    file: str = Field(description='a data file in the source folder, such as "strike.csv"')
    column: str = Field("", description="a column's heading; leave it out to take every column")
    type: Literal["permanent", "temporary", "temporary-trend"] = Field(
        "permanent", description='"permanent", "temporary" or "temporary-trend"'
    )
    mode: Literal["percent", "ratio", "difference", "log"] = Field(
        description='"percent" (100 is no effect), "ratio", "difference" or "log"'
    )


def _named(holiday: object) -> object:
    return {"name": holiday} if isinstance(holiday, str) else holiday


def _orders(text: str) -> Orders | str:
    return text if text in ("auto", "pick") else Orders.parse(text)


def _fallback(text: str) -> Orders | str:
    return text if text in ("first", "none") else Orders.parse(text)


class AutomaticSettings(StrictRecord):
    """What `arima = "auto"` may choose, and by whose rules."""

    rules: Literal["sitegen", "x13"] = Field("sitegen", description='"sitegen" or "x13"')
    max_orders: tuple[_UpTo4, _UpTo2] = Field(
        (2, 1), description="a regular order up to 4 and a seasonal one up to 2, such as [3, 1]"
    )
    max_differences: tuple[_UpTo2, _UpTo1] = Field((2, 1), description=_DIFFERENCES)
    differences: Literal["auto"] | tuple[_UpTo2, _UpTo1] = Field(
        "auto", description=f'"auto", or {_DIFFERENCES}'
    )
    mixed: bool = Field(True, description="true or false")
    balanced: bool = Field(False, description="true or false")
    accept_airline: bool = Field(False, description="true or false")
    start_with_constant: bool = Field(False, description="true or false")

    @property
    def as_x13(self) -> bool:
        return self.rules == "x13"

    def allows(self, orders: Orders) -> bool:
        """Whether a model lies within the limits, and has the stated differences."""
        taken = orders.d, orders.seasonal_d
        sizes = len(max(orders.ar, orders.ma, key=len)), len(max(orders.sar, orders.sma, key=len))
        most = self.max_differences if self.differences == "auto" else self.differences
        pairs = zip((*sizes, *taken), (*self.max_orders, *most), strict=True)
        return self.differences in ("auto", taken) and all(own <= limit for own, limit in pairs)


class PickSettings(StrictRecord):
    """The models that `arima = "pick"` tries, and the tests that one must pass."""

    models: tuple[Annotated[Orders, written(Orders, Orders.parse)], ...] = Field(
        USUAL_MODELS,
        min_length=1,
        max_length=MOST_MODELS,
        description=f'a list of 1 to {MOST_MODELS}, such as ["(0 1 1)(0 1 1)", "(2 1 0)(0 1 1)"]',
    )
    fallback: Annotated[Orders | Literal["first", "none"], written(Orders, _fallback)] = Field(
        "first", description='"first", "none", or one of the models'
    )
    method: Literal["first", "best"] = Field("first", description='"first" or "best"')
    identify: Literal["first", "all"] = Field("first", description='"first" or "all"')
    forecast_limit: float = Field(15, ge=0, le=100, description="a percentage from 0 to 100")
    ljung_box_limit: float = Field(5, ge=0, le=100, description="a percentage from 0 to 100")
    overdifferencing_limit: float = Field(0.9, ge=0, le=1, description="a number from 0 to 1")
    out_of_sample: bool = Field(False, description="true or false")

    @model_validator(mode="after")
    def _fallback_is_listed(self) -> Self:
        if isinstance(self.fallback, Orders) and self.fallback not in self.models:
            raise ValueError(f"the fallback {self.fallback} is not among its models")
        return self


_Periods = Annotated[int, Field(ge=0, le=120)]


class ModelSettings(StrictRecord):
    """The settings of a series' regARIMA model."""

    transform: Literal["auto", "log", "none"] | Annotated[float, Field(ge=-3, le=3)] = Field(
        "auto", description='"auto", "log", "none", or a power from -3 to 3'
    )
    transform_test: Literal["robust", "x13"] = Field("robust", description='"robust" or "x13"')
    power_effects: Literal["removed", "kept"] = Field("removed", description='"removed" or "kept"')
    zeros: Literal["auto", "values"] = Field(
        "auto", description='"auto" to tell closures from values, or "values"'
    )
    trading_day: Literal["auto"] | bool | TradingDayForm = Field(
        "auto",
        description='"auto", true, false, "td2", "td3", "td4", "td7", "one-coefficient", "stock", '
        '"stock-one-coefficient", or groups of days such as ["mon-thu", "fri", "sat"]',
    )
    calendar: str = Field(
        "", description='a country such as "FR", a region such as "CH-ZH", a name, or "" for none'
    )
    stock_day: int = Field(31, ge=1, le=31, description="a day of the month; 31 is the last")
    month_length: Literal["auto", "proportional", "leap-year", "length", "none"] = Field(
        "auto", description='"auto", "proportional", "leap-year", "length" or "none"'
    )
    easter: (
        Literal["auto", "estimate"] | bool | Annotated[int, Field(ge=1, le=25)] | _EasterWindows
    ) = Field(
        "auto", description='"auto", false, "estimate", a number of days from 1 to 25, or a list'
    )
    easter_stock: bool = Field(False, description="true or false")
    holidays: tuple[Annotated[Holiday, BeforeValidator(_named)], ...] = Field(
        (), description='a list, such as [{ name = "diwali", window = [-10, 0] }]'
    )
    prior_factors: tuple[PriorFactor, ...] = Field(
        (), description='a list, such as [{ file = "strike.csv", mode = "percent" }]'
    )
    regressors: tuple[Regressor, ...] = Field(
        (), description='a list, such as [{ file = "strikes.csv", component = "irregular" }]'
    )
    seasonal_regressors: bool | tuple[Annotated[int, Field(ge=1, le=6)], ...] = Field(
        False, description="true, false, or a list of cycles a year from 1 to 6, such as [1, 2]"
    )
    regimes: tuple[RegimeChange, ...] = Field(
        (), description='a list, such as [{ effect = "trading_day", before = "2004-01" }]'
    )
    aicc_tests: tuple[TestedEffect, ...] = Field(
        (), description=f"a list from {', '.join(get_args(TestedEffect))}, each in quotes"
    )
    aicc_margin: float | AiccMargins = Field(
        0.0, description="a number, or a table such as { trading_day = 2, easter = 0 }"
    )
    arima: Annotated[Orders | Literal["auto", "pick"], written(Orders, _orders)] = Field(
        "auto",
        description='"auto", "pick", or orders such as "(0 1 1)(0 1 1)" or "([1 3] 1 0)(0 1 1)"',
    )
    automatic: AutomaticSettings = Field(
        AutomaticSettings(), description="a table such as { max_orders = [3, 1], mixed = false }"
    )
    pick: PickSettings = Field(PickSettings(), description='a table such as { method = "best" }')
    fixed: FixedCoefficients = Field(
        FixedCoefficients(), description="a table such as { ma = [0.3], sma = [0.8] }"
    )
    initial: tuple[Annotated[float, Field(ge=-100, le=100)], ...] = Field(
        (), description="a value for each ARMA coefficient: those of ar, sar, ma and sma"
    )
    constant: Literal["auto"] | bool = Field("auto", description='"auto", true or false')
    model_span: Span = Field((None, None), description=SPAN_HELP)
    outliers: Literal["auto"] | bool | tuple[OutlierType, ...] = Field(
        "auto", description='"auto", false, or a list from "ao", "ls", "tc" and "io"'
    )
    critical_value: _Critical | CriticalValues = Field(
        "auto", description='"auto", a t-value from 2 to 100, or one a type: { ao = 4, ls = 3.5 }'
    )
    outlier_span: Span | Annotated[int, Field(ge=1)] = Field(
        (None, None), description=f"a number of latest periods, or {SPAN_HELP}"
    )
    outlier_patches: bool = Field(False, description="true or false")
    events: tuple[Annotated[Event, written(Event, Event.parse)], ...] = Field(
        (), description='a list, such as ["ls1976-04", "ao1974-11..1975-02", "rp2008-09..2009-03"]'
    )
    final: tuple[FinalEffect, ...] = Field(
        (), description='a list from "ao", "ls", "tc" and "user"'
    )
    forecasts: Literal["auto"] | Annotated[int, Field(ge=0, le=120)] = Field(
        "auto", description='"auto" for a year, or a number of periods from 0 to 120'
    )
    optimizer: Literal["sitegen", "x13"] = Field("sitegen", description='"sitegen" or "x13"')
    forecast_from: Literal["model_span", "span"] = Field(
        "model_span", description='"model_span" or "span"'
    )
    backcasts: int = Field(0, ge=0, le=120, description="a number of periods from 0 to 120")
    missing_ends: tuple[_Periods, _Periods] = Field(
        (0, 0), description="two numbers of periods from 0 to 120, such as [14, 0]"
    )

    # The columns that `regressors` names, filled when the files are read; not a user's key.
    regressor_data: tuple[tuple[InstanceOf[Series], Regressor], ...] = ()
    prior_data: tuple[tuple[InstanceOf[Series], PriorFactor], ...] = ()
    # The calendar that `calendar` names, filled likewise.
    resolved_calendar: Calendar | None = None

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

    @model_validator(mode="after")
    def _effects_are_stated(self) -> Self:
        """An effect that is switched off is no fault, so that it can be tried without."""
        needs = [(f"fixed.{name}", name) for name in FIXED_EFFECTS if getattr(self.fixed, name)]
        for key, name in (*needs, *(("regimes", regime.effect) for regime in self.regimes)):
            value = getattr(self, name)
            with_days = key == "fixed.month_length" and self.trading_day != "auto"
            if value in ("auto", "estimate") and not with_days:
                raise ValueError(f'{key} needs a stated {name}, and it is "{value}"')
        stated = {single for event in self.events for single in event.single()}
        for each in self.fixed.events:
            if not stated.issuperset(each.event.single()):
                raise ValueError(f"fixed.events has {each.event}; list it in events too")
        return self

    @property
    def fixes_effects(self) -> bool:
        """Whether a regression coefficient is stated, and so tied to the transform."""
        own = any(regressor.coefficient is not None for regressor in self.regressors)
        listed = any(each.fixed for each in self.holidays) or any(r.fixed for r in self.regimes)
        return own or listed or any(getattr(self.fixed, k) for k in (*FIXED_EFFECTS, "events"))

    def margin_of(self, effect: str) -> float:
        margin = self.aicc_margin
        return float(getattr(margin, effect) if isinstance(margin, AiccMargins) else margin)

    @property
    def follows_automdl(self) -> bool:
        """Whether X-13's own rules choose the model. They may override other settings."""
        return self.arima == "auto" and self.automatic.as_x13

    @property
    def starts_with_constant(self) -> bool:
        tried = self.arima == self.constant == "auto" and self.automatic.start_with_constant
        return tried or self.constant is True

    @property
    def may_lower_critical_value(self) -> bool:
        return self.critical_value == "auto" or self.follows_automdl

    @property
    def stated_power(self) -> float | None:
        """The power that `transform` asks for, or None under "auto"."""
        if isinstance(self.transform, str):
            return {"auto": None, "log": LOG, "none": NONE}[self.transform]
        return float(self.transform)
