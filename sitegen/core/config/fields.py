"""The base class, field types and validators of the settings.

A field's description says what it accepts. Error messages quote it after "write ".
"""

from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, PlainValidator

from sitegen.core.period import Period


class StrictRecord(BaseModel):
    """The base of all settings records: immutable, with no unknown keys.

    Validation is strict, so that `true` is never read as 1. Lists must be passed as tuples.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


def written(kind: type, parse: Callable[[str], object]) -> PlainValidator:
    """A validator for a value that users write as text, and that `parse` reads."""

    def validate(value: object) -> object:
        if isinstance(value, kind):
            return value
        if not isinstance(value, str):
            raise ValueError("it is not text in quotes")
        return parse(value)

    return PlainValidator(validate)


def require_odd(length: int) -> int:
    if length % 2 == 0:
        raise ValueError("it is even")
    return length


def _open_period(value: object) -> object:
    if isinstance(value, str):
        return Period.parse(value) if value else None
    return value


def _in_order(span: tuple[Period | None, Period | None]) -> tuple[Period | None, Period | None]:
    first, last = span
    if first is not None and last is not None and last - first < 0:
        raise ValueError("it ends before it starts")
    return span


OpenPeriod = Annotated[Period | None, BeforeValidator(_open_period)]
Span = Annotated[tuple[OpenPeriod, OpenPeriod], AfterValidator(_in_order)]

SPAN_HELP = 'a first and a last period, such as ["1967-01", "1979-11"]; "" leaves an end open'

Coefficients = tuple[float | Literal["free"], ...]
EFFECTS_HELP = 'a value for each regressor, such as [0.02]; "free" leaves one to be estimated'
