"""A workspace's calendars, as the [calendars.*] tables that say the same."""

from datetime import date, timedelta
from xml.etree.ElementTree import Element

from sitegen.core.config.day_groups import SHORT_DAYS
from sitegen.core.config.day_rules import EasterDay, FixedDay, NthWeekday
from sitegen.core.errors import InputError
from sitegen.inputs.calendars.resolving import Calendars
from sitegen.inputs.jdemetra.saved.values import day, field, number, quoted, whole
from sitegen.inputs.validation import Table

NO_HOLIDAYS = "Default"

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FROM_EASTER = {
    **{"shrovemonday": -48, "shrovetuesday": -47, "ashwednesday": -46, "maundythursday": -3},
    **{"goodfriday": -2, "easter": 0, "eastermonday": 1, "ascension": 39, "pentecost": 49},
    **{"whitmonday": 50, "corpuschristi": 60},
}
_FIXED = {
    **{"newyear": (1, 1), "mayday": (5, 1), "assumption": (8, 15), "halloween": (10, 31)},
    **{"allsaintsday": (11, 1), "armistice": (11, 11), "christmas": (12, 25)},
}
_WEEKDAYS = {"laborday": (9, 0, 0), "thanksgiving": (11, 3, 3)}
_DEEPEST = 10


class WorkspaceCalendars:
    """The calendars of one workspace. `tables` has those that could be translated.

    Their names start with the workspace's, since one called "FR" need not be the country's.
    """

    def __init__(self, stem: str) -> None:
        self.tables: dict[str, Table] = {}
        self._stem = stem
        self._elements: dict[str, Element] = {}
        self._faults: dict[str, str] = {}

    def add(self, root: Element) -> None:
        self._elements = {field(element, "name"): element for element in root}
        for name in self._elements:
            self._translate(name, 0)

    def named(self, name: str, depth: int = 0) -> str:
        """The name of the calendar's table. Raises InputError if it has none."""
        self._translate(name, depth)
        if name in self._faults:
            raise InputError(self._faults[name])
        return f"{self._stem}.{name}"

    def _translate(self, name: str, depth: int) -> None:
        if (own := f"{self._stem}.{name}") in self.tables or name in self._faults:
            return
        try:
            if depth > _DEEPEST:
                raise InputError("the calendars rest on each other, or too deeply")
            table = self._table(name, depth + 1)
            used = self.tables if "mix" in table else {}
            if faults := Calendars({**used, own: table}).faults:
                raise InputError(faults[0].message)
            self.tables[own] = table
        except InputError as error:
            self._faults[name] = str(error)

    def _table(self, name: str, depth: int) -> Table:
        if (element := self._elements.get(name)) is None:
            if name == NO_HOLIDAYS:
                return {"add": ()}
            raise InputError(f"the workspace has no calendar {quoted(name)}")
        if element.tag == "compositeCalendar":
            shares = {
                self.named(field(part, "item"), depth): number(field(part, "weight"), "weight")
                for part in element
            }
            return {"mix": shares}
        if element.tag == "chainedCalendar":
            return self._chained(element, depth)
        days = tuple(map(_day_off, element.iter("specialDayEvent")))
        return {"add": days, "mean_correction": field(element, "meancorrection") != "false"}

    def _chained(self, element: Element, depth: int) -> Table:
        keys, change = ("startCalendar", "endCalendar"), day(field(element, "calendarBreak"))
        before, after = (self.tables[self.named(field(element, key), depth)] for key in keys)
        if "mix" in before or "mix" in after:
            raise InputError("it chains a composite calendar")
        last = max(change, date(1, 1, 2)) - timedelta(1)
        days = [
            *({**off, "to": min(off.get("to", last), last)} for off in before["add"]),
            *({**off, "from": max(off.get("from", change), change)} for off in after["add"]),
        ]
        held = (off for off in days if off.get("from", date.min) <= off.get("to", date.max))
        return {**before, **after, "add": tuple(held)}


def _day_off(event: Element) -> Table:
    rule = next((child for child in event if child.tag != "validityperiod"), event)
    off: Table = {"day": _rule(rule), "weight": number(field(rule, "weight") or "1", "weight")}
    for validity in event.iter("validityperiod"):
        for key, end in (("from", "start"), ("to", "end")):
            # An open end may be written as the first or last date that Java has.
            if (text := field(validity, end)) and text[0] in "12":
                off[key] = day(text)
    return off


def _rule(element: Element) -> str:
    offset = whole(field(element, "offset") or "0", "offset")
    event, julian = field(element, "event").lower(), field(element, "julian") == "true"
    if element.tag == "easterRelatedDay" or event in _FROM_EASTER:
        return str(EasterDay(_FROM_EASTER.get(event, 0) + offset, julian))
    if event in _FIXED and abs(offset) <= 366:
        moved = date(2001, *_FIXED[event]) + timedelta(offset)
        return str(FixedDay(moved.month, moved.day))
    if event in _WEEKDAYS:
        return str(NthWeekday(*_WEEKDAYS[event], offset))
    if element.tag == "fixedDay":
        month = _place(element, "month", _MONTHS) + 1
        return str(FixedDay(month, whole(field(element, "day"), "day")))
    if element.tag == "fixedWeekDay" and (week := field(element, "week")) in ("-1", *"12345"):
        month, weekday = _place(element, "month", _MONTHS), _place(element, "dayofweek", SHORT_DAYS)
        return str(NthWeekday(month + 1, 4 if week == "-1" else int(week) - 1, weekday))
    raise InputError(f"its holiday {quoted(event or element.tag)} is of no known kind")


def _place(element: Element, key: str, names: tuple[str, ...]) -> int:
    if (short := field(element, key)[:3].lower()) not in names:
        raise InputError(f"a holiday has the {key} {quoted(field(element, key))}")
    return names.index(short)
