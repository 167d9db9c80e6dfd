"""What can be set for a series.

A field's description says what it accepts. Error messages quote it after "write ".
"""

from typing import Annotated, ClassVar, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE


class Record(BaseModel):
    """Strict, so that `true` is never read as 1. The validator is given lists as tuples."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class Options(Record):
    """A method's own settings, written `<section>.<key>`. Every field has a default."""

    section: ClassVar[str]


OptionsT = TypeVar("OptionsT", bound=Options)


def _period(value: object) -> object:
    return Period.parse(value) if isinstance(value, str) else value


def _open_period(value: object) -> object:
    return None if value == "" else _period(value)


WrittenPeriod = Annotated[Period, BeforeValidator(_period)]
OpenPeriod = Annotated[Period | None, BeforeValidator(_open_period)]
Span = tuple[OpenPeriod, OpenPeriod]

SPAN_HELP = 'a first and a last period, such as ["1967-01", "1979-11"]; "" leaves an end open'


def check_span(span: Span) -> Span:
    first, last = span
    if first is not None and last is not None and last - first < 0:
        raise ValueError("it ends before it starts")
    return span


def require_odd(length: int) -> int:
    if length % 2 == 0:
        raise ValueError("it is even")
    return length


class Settings(Record):
    """The settings of one series."""

    id: str | None = Field(None, description='lower-case letters, digits and hyphens: "uk-gas"')
    title: str | None = Field(None, description="text in quotes")
    units: str = Field("", description='text in quotes, such as "million dollars"')
    group: str = Field("", description='text in quotes, such as "Trade"')
    source: str = Field("", description="text in quotes that credits the data's publisher")
    methods: tuple[str, ...] = Field((), description='a list of methods, such as ["x11", "sabl"]')
    span: Span = Field((None, None), description=SPAN_HELP)
    transform: Literal["auto", "log", "none"] | Annotated[float, Field(ge=-3, le=3)] = Field(
        "auto", description='"auto", "log", "none", or a power from -3 to 3'
    )
    trading_day: Literal[False] = Field(False, description="false")
    easter: Literal[False] = Field(False, description="false")

    # Filled by the validation from the sections that the methods declare; not a user's key.
    sections: tuple[Options, ...] = ()

    _spans = field_validator("span")(check_span)

    @property
    def stated_power(self) -> float | None:
        """The power that `transform` asks for, or None under "auto"."""
        if isinstance(self.transform, str):
            return {"auto": None, "log": LOG, "none": NONE}[self.transform]
        return float(self.transform)

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The section of this kind, or its defaults."""
        return next((found for found in self.sections if isinstance(found, kind)), None) or kind()
