"""A project's calendars against its series: the years needed, and the dates that are kept."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from sitegen.core.config.calendars import HolidaySet
from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.settings import Settings
from sitegen.core.errors import InputError, Problem
from sitegen.core.series import Series
from sitegen.inputs.calendars.countries import country_holidays
from sitegen.inputs.calendars.kept import differences
from sitegen.inputs.calendars.resolving import Calendars
from sitegen.inputs.config.layers import CONFIG_FILE, Layers
from sitegen.inputs.validation import Fault


def calendars_of(
    layers: Layers, kept: Mapping[str, HolidaySet], faults: list[Problem]
) -> Calendars:
    by_name = {layer.name: layer for layer in layers["calendars"]}
    calendars = Calendars({name: layer.values for name, layer in by_name.items()}, kept)
    for fault in calendars.faults:
        faults.append(by_name[str(fault.key[0])].problem(Fault(fault.key[1:], fault.message)))
    return calendars


def years_needed(series: Series, settings: Settings) -> range:
    """Those of the span, with its backcasts and the periods ahead."""
    first, last = (
        end if end and end.frequency == series.frequency else None for end in settings.span
    )
    first, last = max(first or series.start, series.start), min(last or series.end, series.end)
    ahead = settings.periods_ahead(series.frequency)
    return range((first + -settings.backcasts).year, max(first, last + ahead).year + 1)


def calendar_users(series: Iterable[ConfiguredSeries]) -> Iterator[tuple[Series, Settings]]:
    """Each series, part and variant that has a calendar."""
    for each in (part for whole in series for part in whole.with_parts()):
        for settings in (each.settings, *(v.settings for v in each.job_inputs.variants)):
            if settings.resolved_calendar:
                yield each.series, settings


def calendar_names(series: Iterable[ConfiguredSeries]) -> set[str]:
    return {settings.calendar for _, settings in calendar_users(series)}


def uncovered_years(series: Iterable[ConfiguredSeries]) -> Iterator[Problem]:
    for each, settings in calendar_users(series):
        years, calendar = years_needed(each, settings), settings.resolved_calendar
        if calendar and (lacking := calendar.lacking(years[0], years[-1])):
            yield Problem(CONFIG_FILE, f"calendar of {each.id}: {lacking}")


def places_in_use(
    series: Iterable[ConfiguredSeries], calendars: Calendars
) -> dict[str, tuple[HolidaySet, range]]:
    """By its code, each country's or region's holidays, and the years in which they are used."""
    needed: dict[str, set[int]] = defaultdict(set)
    for each, settings in calendar_users(series):
        needed[settings.calendar].update(years_needed(each, settings))
    places: dict[str, tuple[HolidaySet, range]] = {}
    for name, own in needed.items():
        for code, place in calendars.behind([name])[1].items():
            years = own.union(places[code][1] if code in places else ())
            places[code] = place, range(min(years), max(years) + 1)
    return dict(sorted(places.items()))


def holidays_used(
    series: Iterable[ConfiguredSeries], calendars: Calendars
) -> dict[str, HolidaySet]:
    return calendars.behind(calendar_names(series))[1]


def changes_in_package(
    series: Iterable[ConfiguredSeries], calendars: Calendars
) -> Iterator[Problem]:
    """A remark for each place whose kept dates the package no longer gives."""
    for code, (kept, years) in places_in_use(series, calendars).items() if calendars.kept else ():
        try:
            found = differences(kept, country_holidays(code), years)
        except InputError:
            found = "has nothing"
        if found:
            advice = "the kept dates are used until you run sitegen freeze"
            yield Problem(f"calendar {code}", f"the holidays package now {found}; {advice}")
