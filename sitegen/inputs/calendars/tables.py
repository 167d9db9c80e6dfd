"""A [calendars.*] table, and the changes that it makes to the holidays that it starts from."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from difflib import get_close_matches
from typing import Annotated, Self

from pydantic import Field, model_validator

from sitegen.core.config.calendars import (
    WEEKEND_HELP,
    DayOff,
    HolidaySet,
    ListedDays,
    StatedDayOff,
    Weekend,
)
from sitegen.core.config.day_rules import DAY_HELP, DayRule, FixedDay, parse_rule
from sitegen.core.config.fields import StrictRecord
from sitegen.inputs.validation import shown

MOST_DAYS, MOST_PARTS = 5000, 100


class CalendarTable(StrictRecord):
    """The keys of a [calendars.*] table."""

    like: str | None = Field(None, description='a country, a region or a calendar, such as "CH"')
    mix: dict[str, Annotated[float, Field(gt=0)]] = Field(
        {}, description="positive shares that sum to 1, such as { FR = 0.6, DE = 0.4 }"
    )
    add: tuple[StatedDayOff, ...] = Field(
        (), max_length=MOST_DAYS, description=f"a list, each {DAY_HELP}"
    )
    drop: tuple[str | date, ...] = Field(
        (),
        max_length=MOST_DAYS,
        description='a list of days or holidays\' names, such as ["08-01"]',
    )
    weekend: Weekend | None = Field(None, description=WEEKEND_HELP)
    mean_correction: bool | None = Field(None, description="true or false")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.mix and self.like is not None:
            raise ValueError("it has both like and mix; keep one")
        if self.mix and abs((total := sum(self.mix.values())) - 1) > 0.0101:
            raise ValueError(f"the shares of mix sum to {total:g}; make them sum to 1")
        return self

    @property
    def sources(self) -> dict[str, float]:
        """The calendars that it starts from, with their shares."""
        shares = self.mix if self.like is None else {self.like: 1.0}
        return {name: share / sum(shares.values()) for name, share in shares.items()}

    def applied(self, part: HolidaySet) -> HolidaySet:
        """The part, which has lost the dropped days, with the table's other changes."""
        changes: dict[str, object] = {"days": (*part.days, *self.add)}
        if self.weekend is not None:
            changes |= {"weekend": self.weekend, "former_weekends": ()}
        if self.mean_correction is not None:
            changes["mean_correction"] = self.mean_correction
        return part.model_copy(update=changes)


def without(part: HolidaySet, dropped: str) -> HolidaySet:
    """The holidays less one, named by its day or its name, and less its days in lieu."""
    rule = None
    with suppress(ValueError):
        rule = parse_rule(dropped)
    if isinstance(rule, FixedDay) and rule.year:
        days, listed = tuple(_skipping(part.days, rule, rule.year)), part.listed
    else:
        names = {dropped, *(off.name for off in part.days if off.rule == rule)}
        gone = {dropped.lower(), *(f"{name} (observed)".lower() for name in names)} - {""}
        days = tuple(off for off in part.days if off.rule != rule and off.name.lower() not in gone)
        listed = tuple(each for each in part.listed if each.name.lower() not in gone)
    return part.model_copy(update={"days": days, "listed": tuple(_unlisted(listed, rule))})


def _skipping(days: tuple[DayOff, ...], single: FixedDay, year: int) -> Iterator[DayOff]:
    for off in days:
        if dict(off.in_force(range(year, year + 1))).get(year) != single.in_year(year):
            yield off
        elif off.rule != single:
            yield off.model_copy(update={"skipped": tuple(sorted({*off.skipped, year}))})


def _unlisted(listed: tuple[ListedDays, ...], rule: DayRule | None) -> Iterator[ListedDays]:
    """A rule takes its days from a holiday that mostly follows it, and not from a lunar one."""
    for each in listed:
        kept = [day for day in each.days if rule is None or rule.in_year(day.year) != day]
        is_single = isinstance(rule, FixedDay) and rule.year
        if not is_single and 2 * len(kept) > len(each.days):
            yield each
        elif kept:
            yield each.model_copy(update={"dates": " ".join(map(str, kept))})


def not_among(parts: list[HolidaySet], dropped: str) -> str:
    """The fault of dropping a day that is no holiday."""
    days = [off for part in parts for off in part.days]
    known = [off.day for off in days] + [off.name for off in days if off.name]
    known += (each.name for part in parts for each in part.listed)
    if not known:
        return f"there is no holiday to drop {shown(dropped)} from; set like, or take drop out"
    nearest = get_close_matches(dropped, known, 1, 0.0)[0]
    return f"{shown(dropped)} is none of its holidays; did you mean {shown(nearest)}?"
