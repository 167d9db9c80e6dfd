"""Turn the name in a `calendar` setting into a Calendar."""

from collections.abc import Iterable, Mapping

from sitegen.core.config.calendars import Calendar, HolidaySet
from sitegen.core.config.settings import Settings
from sitegen.core.errors import InputError
from sitegen.inputs.calendars.countries import UnknownPlace, country_holidays
from sitegen.inputs.calendars.tables import MOST_PARTS, CalendarTable, not_among, without
from sitegen.inputs.validation import Fault, Key, Table, validate

_DEEPEST = 20


class Calendars:
    """The calendars of a project: its own `tables` by name, and those of the `holidays` package.

    The `kept` holidays of a country or region stand in for the package's. `faults` are those of
    the tables, and their keys start with the table's name.
    """

    def __init__(
        self, tables: Mapping[str, Table] = {}, kept: Mapping[str, HolidaySet] = {}
    ) -> None:
        self.tables, self.kept = tables, kept
        self.faults: list[Fault] = []
        self._made: dict[str, Calendar | None] = {}
        self._sources: dict[str, list[str]] = {}
        for name in tables:
            self._own(name, ())

    def with_calendar(self, settings: Settings) -> tuple[Settings, list[Fault]]:
        """The settings with their calendar's days, since a job asks no package for them."""
        if not settings.calendar:
            return settings, []
        try:
            calendar = self._named(settings.calendar, ())
        except InputError as error:
            return settings, [Fault(("calendar",), str(error))]
        return settings.model_copy(update={"resolved_calendar": calendar}), []

    def behind(self, names: Iterable[str]) -> tuple[dict[str, Table], dict[str, HolidaySet]]:
        """The tables, and the countries' holidays, from which these calendars are made."""
        tables, places = dict[str, Table](), dict[str, HolidaySet]()
        waiting = [(name, "") for name in set(names) if name]
        while waiting:
            name, user = waiting.pop()
            if name not in self.tables or name == user:
                places[name] = self._place(name)
            elif name not in tables:
                tables[name] = self.tables[name]
                waiting += ((source, name) for source in self._sources[name])
        return dict(sorted(tables.items())), dict(sorted(places.items()))

    def _place(self, code: str) -> HolidaySet:
        try:
            return self.kept.get(code) or country_holidays(code)
        except UnknownPlace as error:
            raise InputError(error.advice(list(self.tables))) from None

    def _named(self, name: str, above: tuple[str, ...]) -> Calendar | None:
        """Within [calendars.FR], "FR" is the country."""
        if name not in self.tables or above[-1:] == (name,):
            return Calendar(name=name, parts=(self._place(name),))
        if name in above or len(above) > _DEEPEST:
            path = " -> ".join((*above, name))
            raise InputError(f"the calendars rest on each other, or too deeply ({path}); cut that")
        return self._own(name, above)

    def _own(self, name: str, above: tuple[str, ...]) -> Calendar | None:
        if name not in self._made:
            table, faults = validate(CalendarTable, self.tables[name])
            parts = self._parts(name, table, above, faults) if table else []
            self.faults += (fault.under(name) for fault in faults)
            is_sound = parts and not faults
            self._made[name] = Calendar(name=name, parts=tuple(parts)) if is_sound else None
        return self._made[name]

    def _parts(
        self, name: str, table: CalendarTable, above: tuple[str, ...], faults: list[Fault]
    ) -> list[HolidaySet]:
        self._sources[name] = list(table.sources)
        parts, is_whole = [] if table.sources else [HolidaySet(name=name)], True
        for source, share in table.sources.items():
            key: Key = ("mix", source) if table.mix else ("like",)
            try:
                found = self._named(source, (*above, name))
            except InputError as error:
                found = None
                faults.append(Fault(key, str(error)))
            is_whole &= found is not None
            for part in found.parts if found else ():
                parts.append(part.model_copy(update={"share": share * part.share}))
        if len(parts) > MOST_PARTS:
            faults.append(Fault(("mix",), f"it has over {MOST_PARTS} parts; mix fewer"))
        return [table.applied(part) for part in _dropped(parts, table, faults)] if is_whole else []


def _dropped(
    parts: list[HolidaySet], table: CalendarTable, faults: list[Fault]
) -> list[HolidaySet]:
    for place, day in enumerate(map(str, table.drop)):
        fewer = [without(part, day) for part in parts]
        if fewer == parts:
            faults.append(Fault(("drop", place), not_among(parts, day)))
        parts = fewer
    return parts
