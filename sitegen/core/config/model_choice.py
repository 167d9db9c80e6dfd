"""The settings of the two ways to choose a model: by identification, and from a list."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sitegen.core.arima_orders import Orders
from sitegen.core.config.fields import StrictRecord, written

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
