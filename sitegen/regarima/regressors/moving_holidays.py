"""Easter and other moving holidays: the share of a window of days that falls in each period.

Each regressor has its long-run mean for the month taken off, so that the usual effect of the
holiday stays in the seasonal (Hillmer, Bell and Tiao 1983, section 3.2).
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.config.holidays import RAMADAN_DAYS, Holiday, Window
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import Choice
from sitegen.core.errors import SitegenError
from sitegen.core.period import MONTHLY, Period
from sitegen.regarima.regressors.calendar import (
    CalendarTerm,
    boundaries,
    cut_from_longer,
    month_starts,
)

# The country whose calendar is asked, and the start of the holiday's name there.
_SOURCES = {
    "chinese-new-year": ("CN", "Chinese New Year (Spring"),
    "diwali": ("IN", "Diwali"),
    "eid-al-fitr": ("EG", "Eid al-Fitr"),
    "eid-al-adha": ("EG", "Eid al-Adha"),
    "thanksgiving": ("US", "Thanksgiving"),
    "labor-day": ("US", "Labor Day"),
}
# The package's dates that miss the feast, with its day in the Umm al-Qura calendar.
_FEASTS = {
    "eid-al-fitr": {date(2022, 5, 1): date(2022, 5, 2)},
    "eid-al-adha": {date(2022, 7, 10): date(2022, 7, 9)},
}
_CENTRES = {"season": "", "mean": ", less its mean", False: ", not centred"}
_USUAL_EASTER = 8
_ROUNDING = 1e-10
_SAME_OCCURRENCE = 30  # Days.
_SHORTEST_YEAR = 350  # Days: a lunar year, less what sighting the moon can take off.
_EASTER_YEARS = range(1600, 2100)  # Those of X-13's long-run means.
_EPOCH = date(1970, 1, 1).toordinal()


def easter_sundays(years: Ints) -> Ints:
    """The day numbers of Easter Sunday, by the Gregorian computus in Lichtenberg's form."""
    century, golden = years // 100, years % 19
    solar = (3 * century + 3) // 4
    age = (19 * golden + 15 + solar - (8 * century + 13) // 25) % 30
    full_moon = 21 + age - (age + golden // 11) // 29
    first_sunday = 7 - (years + years // 4 + 2 - solar) % 7
    day_of_march = full_moon + 7 - (full_moon - first_sunday) % 7
    return np.asarray(month_starts(years * MONTHLY + 2) + day_of_march - 1)


def _shares(days: Ints, window: tuple[int, int], start: Period, length: int) -> Array:
    covered = np.sort((days[:, None] + np.arange(window[0], window[1] + 1)).ravel())
    counts = np.diff(np.searchsorted(covered, boundaries(start, length)))
    return counts / (window[1] - window[0] + 1)


def _means(days: Ints, window: tuple[int, int], years: range, frequency: int) -> Array:
    shares = _shares(days, window, Period(years[0], 1, frequency), len(years) * frequency)
    return np.asarray(shares.reshape(-1, frequency).mean(axis=0))


def _before(days: int) -> tuple[int, int]:
    return (-days, -1) if days else (0, 0)


@cache
def _easter_means(days: int, frequency: int) -> Array:
    return _means(easter_sundays(np.array(_EASTER_YEARS)), _before(days), _EASTER_YEARS, frequency)


@dataclass(frozen=True)
class Easter(CalendarTerm):
    """The Easter regressor, for a window of `days` before Easter Sunday; 0 is the Sunday itself.

    The stock form is its running sum within the year.
    """

    days: int
    stock: bool = False

    @property
    def label(self) -> str:
        window = f", {self.days} day{'s' * (self.days > 1)}" if self.days else " Sunday"
        return f"{'Stock ' * self.stock}Easter{window}"

    @cut_from_longer
    def columns(self, start: Period, length: int) -> Array:
        frequency, years = start.frequency, np.arange(start.year, (start + length).year + 1)
        january = Period(start.year, 1, frequency)
        shares = _shares(easter_sundays(years), _before(self.days), january, len(years) * frequency)
        table = shares.reshape(-1, frequency) - _easter_means(self.days, frequency)
        table = np.round(table.cumsum(axis=1), 14) if self.stock else table
        return table.reshape(-1, 1)[start.season - 1 :][:length]


def easter_terms(settings: ModelSettings) -> tuple[Easter, ...]:
    """A term for each stated window."""
    stated = _USUAL_EASTER if settings.easter is True else settings.easter
    if not stated or isinstance(stated, str):
        return ()
    windows = dict.fromkeys(stated) if isinstance(stated, tuple) else (stated,)
    return tuple(Easter(days, settings.easter_stock) for days in windows)


@cache
def named_dates(name: str) -> tuple[date, ...]:
    """The date of each occurrence: for most, those from 1900 to 2100 that `holidays` knows."""
    if name == "easter":
        sundays = easter_sundays(np.array(_EASTER_YEARS)).tolist()
        return tuple(date.fromordinal(day + _EPOCH) for day in sundays)
    if name == "ramadan":
        return tuple(day - timedelta(RAMADAN_DAYS) for day in named_dates("eid-al-fitr"))
    return occurrences(name, _days_off(name))


def occurrences(name: str, days_off: set[date]) -> tuple[date, ...]:
    """One date for each occurrence: the start of its last run of days off.

    An earlier run is a bridge, such as the days before the Day of Arafah.
    """
    starts = sorted(day for day in days_off if day - timedelta(1) not in days_off)
    last = (a for a, b in pairwise([*starts, date.max]) if (b - a).days > _SAME_OCCURRENCE)
    dates = tuple(_FEASTS.get(name, {}).get(day, day) for day in last)
    for day, following in pairwise(dates):
        if (following - day).days < _SHORTEST_YEAR:
            raise SitegenError(
                f"holidays: the holidays package puts {name} on both {day} and {following}, "
                "less than a year apart; give its dates yourself"
            )
    return dates


def _days_off(name: str) -> set[date]:
    import holidays

    country, label = _SOURCES[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of years it lacks, which we check ourselves.
        known = holidays.country_holidays(
            country, years=range(1900, 2101), observed=False, language="en_US"
        )
    return {day for day in known if any(each.startswith(label) for each in known.get_list(day))}


@dataclass(frozen=True)
class MovingHoliday(CalendarTerm):
    """The regressor for one window of days around a named or dated holiday.

    The stock form is the flow's running sum at the end of each period (Findley 2009).
    """

    holiday: Holiday
    window: Window

    @property
    def label(self) -> str:
        form = ", stock" * bool(self.holiday.stock) + _CENTRES[self.holiday.centre]
        return "{}, days {} to {}{}".format(self.holiday.name, *self.window, form)

    def columns(self, start: Period, length: int) -> Array:
        dates = sorted(set(self.holiday.dates or named_dates(self.holiday.name)))
        spans = [self._span(day) for day in dates]
        self._require_cover(dates, spans, start, start + (length - 1))
        january, own = Period(dates[0].year, 1, start.frequency), [day.year for day in dates]
        known = np.isin(np.arange(own[0], own[-1] + 1), own)
        passed = _passed(spans, boundaries(january, len(known) * start.frequency))
        if self.holiday.stock:
            # The usual yearly count is taken off, so that the sum does not grow.
            table = passed[1:].reshape(len(known), -1)
            table = table - (known.cumsum() * len(dates) / known.sum())[:, None]
        else:
            table = np.diff(passed).reshape(len(known), -1)
        if centre := self.holiday.centre:
            known[: max(min(self.holiday.mean_from, own[-1]) - own[0], 0)] = False
            table = table - table[known].mean(axis=0 if centre == "season" else None)
        table = np.where(np.abs(table) > _ROUNDING, table, 0.0)
        return table.reshape(-1, 1)[start - january :][:length]

    def _span(self, day: date) -> tuple[int, int]:
        """The ordinals of the window's first and last day."""
        first, last = day.toordinal() + self.window[0], self.window[1]
        if isinstance(last, int):
            return first, day.toordinal() + last
        if (end := date.fromisoformat(f"{day.year:04}-{last}").toordinal()) < first:
            raise SitegenError(
                f"holidays: the window of {self.holiday.name} on {day} starts after its last day, "
                f"{last}; start it earlier, or end it later"
            )
        return first, end

    def _require_cover(
        self, dates: list[date], spans: list[tuple[int, int]], first: Period, last: Period
    ) -> None:
        """Raise unless the holiday has a date in every year that is needed.

        A year beside the range counts too, if such a window has ever crossed New Year.
        """
        pairs, known = list(zip(dates, spans, strict=True)), {day.year for day in dates}
        before = any(span[1] > date(day.year, 12, 31).toordinal() for day, span in pairs)
        after = any(span[0] < date(day.year, 1, 1).toordinal() for day, span in pairs)
        low = first.year - (before and first.season == 1)
        high = last.year + (after and last.season == last.frequency)
        if lacking := [year for year in range(low, high + 1) if year not in known]:
            source = "its list of dates" if self.holiday.dates else "the holidays package"
            raise SitegenError(
                f"holidays: {self.holiday.name} has no date for {lacking[0]} in {source} "
                f"({min(known)} to {max(known)}); give its dates for every year from {low} to "
                f"{high}, which covers the forecasts, or shorten the span"
            )


def _passed(spans: list[tuple[int, int]], edges: Ints) -> Array:
    """How many windows have passed before each of these days, the parts of windows included."""
    firsts, lasts = np.array(spans).T - _EPOCH
    covered = np.concatenate([np.arange(a, b + 1) for a, b in zip(firsts, lasts, strict=True)])
    weights, order = np.repeat(1 / (lasts - firsts + 1), lasts - firsts + 1), np.argsort(covered)
    sums = np.append(0.0, weights[order].cumsum())
    return np.asarray(sums[np.searchsorted(covered[order], edges)])


def holiday_terms(settings: ModelSettings) -> list[MovingHoliday]:
    """A term for each window of each holiday."""
    return [
        MovingHoliday(h, window) for h in dict.fromkeys(settings.holidays) for window in h.windows
    ]


def holiday_notices(settings: ModelSettings) -> Iterator[Choice]:
    is_stock = settings.easter_stock or str(settings.trading_day).startswith("stock")
    if is_stock and (names := [h.name for h in settings.holidays if h.stock is None]):
        reason = (
            "The other calendar effects are those of a stock. Give each holiday stock = true for "
            "its effect on the level at the period's end, or stock = false to keep this form."
        )
        yield Choice(
            "Holidays taken as flows", ", ".join(dict.fromkeys(names)), reason, notice=True
        )
