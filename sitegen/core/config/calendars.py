"""A working-day calendar, resolved into rules and dates that need no outside package."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from sitegen.core.config.day_groups import Days, parse_days, require_groups
from sitegen.core.config.day_rules import DAY_HELP, DayRule, parse_rule
from sitegen.core.config.fields import StrictRecord

# Those for which both Easters are defined.
YEARS = range(1584, 4099)
WEEKEND_HELP = 'the days off in each week, such as ["fri", "sat"]'

_LIMIT_HELP = "a year such as 2005, or a date"


def _date(value: object) -> object:
    return date.fromisoformat(value) if isinstance(value, str) else value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, date) else value


def _as_table(value: object) -> object:
    return {"day": value} if isinstance(value, str | date) else value


def _require_dates(text: str) -> str:
    if not [date.fromisoformat(word) for word in text.split()]:
        raise ValueError("it has no date")
    return text


_Year = Annotated[int, Field(ge=YEARS[0], le=YEARS[-1])]
_Limit = Annotated[_Year | date | None, BeforeValidator(_date)]
_Day = Annotated[str, BeforeValidator(_as_text), AfterValidator(lambda day: str(parse_rule(day)))]
Weekend = Annotated[tuple[str, ...], AfterValidator(require_groups)]


def weekend_days(weekend: tuple[str, ...]) -> Days:
    return tuple(sorted(day for text in weekend for day in parse_days(text)))


class DayOff(StrictRecord):
    """A holiday that follows a rule, or a single date.

    It is in force from `first` to `last`, both included. In the years of `skipped` it is in force
    but not held, so its long-term mean stays.
    """

    day: _Day = Field(description=DAY_HELP)
    name: str = Field("", description="text in quotes")
    weight: float = Field(1.0, gt=0, le=1, description="the share of the day that is off, up to 1")
    first: _Limit = Field(None, alias="from", description=_LIMIT_HELP)
    last: _Limit = Field(None, alias="to", description=_LIMIT_HELP)
    skipped: tuple[_Year, ...] = Field((), description="a list of years")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.validity[0] > self.validity[1]:
            raise ValueError("it ends before it starts; exchange from and to")
        return self

    @property
    def rule(self) -> DayRule:
        return parse_rule(self.day)

    @property
    def validity(self) -> tuple[date, date]:
        first = date(self.first, 1, 1) if isinstance(self.first, int) else self.first
        last = date(self.last, 12, 31) if isinstance(self.last, int) else self.last
        return first or date.min, last or date.max

    def in_force(self, years: range) -> Iterator[tuple[int, date]]:
        """Each of these years in which it is in force, with its date then."""
        (first, last), rule = self.validity, self.rule
        for year in range(max(years.start, first.year - 1), min(years.stop, last.year + 2)):
            if (day := rule.in_year(year)) and first <= day <= last:
                yield year, day


StatedDayOff = Annotated[DayOff, BeforeValidator(_as_table)]


class ListedDays(StrictRecord):
    """A recurring holiday that follows no rule, such as a lunar one, with all its dates.

    `worked` days are the opposite: weekend days that are worked to make up for a bridge.
    """

    name: str = Field(description="text in quotes")
    dates: Annotated[str, AfterValidator(_require_dates)] = Field(
        description="dates with spaces between them, in quotes"
    )
    worked: bool = Field(False, description="true or false")

    @property
    def days(self) -> list[date]:
        return [date.fromisoformat(word) for word in self.dates.split()]


class FormerWeekend(StrictRecord):
    """The weekend of the months before `until`."""

    until: Annotated[date, BeforeValidator(_date)] = Field(description="a date")
    weekend: Weekend = Field(description=WEEKEND_HELP)


@dataclass(frozen=True, order=True)
class DatedHoliday:
    """A holiday on one date. A weekend day that is worked has a negative weight."""

    day: date
    weight: float
    name: str


class HolidaySet(StrictRecord):
    """The holidays and the weekend of one place.

    `years` are the first and last for which they are known. `share` is its weight in a mix.
    Without `mean_correction` the holidays' long-term mean stays in the regressors.
    """

    name: str = Field(description="text in quotes")
    days: tuple[StatedDayOff, ...] = Field((), description=f"a list, each {DAY_HELP}")
    listed: tuple[ListedDays, ...] = Field((), description="a list of tables")
    weekend: Weekend = Field(("sat", "sun"), description=WEEKEND_HELP)
    former_weekends: tuple[FormerWeekend, ...] = Field((), description="a list of tables")
    years: tuple[_Year, _Year] = Field((YEARS[0], YEARS[-1]), description="a first and a last year")
    share: float = Field(1.0, gt=0, description="a positive number")
    mean_correction: bool = Field(True, description="true or false")

    def __hash__(self) -> int:
        return hash(self.name)  # Terms that hold a calendar are looked up all the time.

    def holidays(self, years: range) -> list[DatedHoliday]:
        """The holidays of these years, in order. Of those that coincide, the heaviest counts."""
        around = range(years.start - 1, years.stop + 1)
        found = [
            DatedHoliday(day, off.weight, off.name or off.day)
            for off in self.days
            for year, day in off.in_force(around)
            if year not in off.skipped
        ]
        for each in self.listed:
            found += (DatedHoliday(day, -1 if each.worked else 1, each.name) for day in each.days)
        by_day = {each.day: each for each in sorted(found) if each.day.year in years}
        return list(by_day.values())


class Calendar(StrictRecord):
    """The calendar of a series: one set of holidays, or a weighted mix of several."""

    name: str
    parts: tuple[HolidaySet, ...] = Field(min_length=1)

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def weekend(self) -> Days:
        """That of its largest part, by which the days are grouped."""
        return weekend_days(max(self.parts, key=lambda part: part.share).weekend)

    def lacking(self, first: int, last: int) -> str:
        """Why it cannot serve these years, or nothing if it can."""
        for part in self.parts:
            low, high = part.years
            if first < low or last > high:
                remedy = f"start span in {low} or later" if first < low else "end span earlier"
                return (
                    f"the holidays of {part.name} are known from {low} to {high}, and the series "
                    f"with its forecasts and backcasts needs {first} to {last}; {remedy}, or list "
                    "the days in a [calendars.*] table without like"
                )
        return ""
