"""The settings of a moving holiday: its dates, its windows of days, and its form."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from sitegen.core.config.fields import EFFECTS_HELP, Coefficients, StrictRecord, written

NAMED_HOLIDAYS = (
    *("chinese-new-year", "diwali", "eid-al-fitr", "eid-al-adha", "ramadan"),
    *("easter", "thanksgiving", "labor-day"),
)
RAMADAN_DAYS = 30


def _day_of_year(text: str) -> str:
    if f"{date.fromisoformat(f'2001-{text}'):%m-%d}" != text:
        raise ValueError("it is not a month and a day")
    return text


_Offset = Annotated[int, Field(ge=-60, le=60)]
_Days = Annotated[int, Field(ge=0, le=60)]
# The first and the last day, counted from the date. The last may be a day of the year.
Window = tuple[int, int | str]


class Holiday(StrictRecord):
    """A moving holiday, and the days that it affects: one window, or up to three in a row."""

    name: str = Field(description=f"one of {', '.join(NAMED_HOLIDAYS)}; any name if it has dates")
    dates: tuple[Annotated[date, written(date, date.fromisoformat)], ...] = Field(
        (), description="a list of dates, such as [2024-06-16, 2025-06-06]"
    )
    window: tuple[_Offset, _Offset | Annotated[str, AfterValidator(_day_of_year)]] | None = Field(
        None,
        description='its first and last day from the date, such as [-7, 0] or [1, "12-24"]',
    )
    before: _Days | None = Field(None, description="a number of days from 0 to 60")
    during: _Days | None = Field(None, description="a number of days from 0 to 60")
    after: _Days | None = Field(None, description="a number of days from 0 to 60")
    stock: bool | None = Field(None, description="true or false")
    centre: Literal["season", "mean", False] = Field(
        "season", description='"season", "mean" or false'
    )
    mean_from: int = Field(1, ge=1, le=9999, description="a year, such as 1961")
    fixed: Coefficients = Field((), description=EFFECTS_HELP)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.dates and self.name not in NAMED_HOLIDAYS:
            raise ValueError(f"it has no dates, and is none of {', '.join(NAMED_HOLIDAYS)}")
        if self.window and self._has_phases:
            raise ValueError("it has both a window and before, during or after")
        if not self.windows:
            raise ValueError("before, during and after hold no day")
        if any(isinstance(last, int) and first > last for first, last in self.windows):
            raise ValueError("its window ends before it starts")
        if len(self.fixed) not in (0, len(self.windows)):
            raise ValueError(f"fixed needs one value for each of its {len(self.windows)} windows")
        if self.stock and self.centre != "season":
            raise ValueError("a stock is always centred by season, so it takes no other centre")
        return self

    @property
    def _has_phases(self) -> bool:
        return (self.before, self.during, self.after) != (None, None, None)

    @property
    def windows(self) -> tuple[Window, ...]:
        """Each has its own effect. The feast itself starts on the date."""
        usual = RAMADAN_DAYS if self.name == "ramadan" and not self.dates else 0
        if not self._has_phases:
            return (self.window or ((0, usual - 1) if usual else (-7, 0)),)
        during = usual if self.during is None else self.during
        phases = (
            (-(self.before or 0), -1),
            (0, during - 1),
            (during, during + (self.after or 0) - 1),
        )
        return tuple((first, last) for first, last in phases if first <= last)
