"""The values of JDemetra+'s XML: numbers, dates, series, and nested sets of named items."""

import math
import re
from dataclasses import dataclass
from datetime import date
from xml.etree.ElementTree import Element

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY, Period
from sitegen.core.series import Series
from sitegen.inputs import limits
from sitegen.inputs.validation import Table, shown

SAVE_AGAIN = "open the workspace in JDemetra+, and save it again"

# Folders up to a file's name. Only those of Windows are taken to hold spaces.
_FOLDERS = re.compile(
    r"(?:\b[A-Za-z]:[\\/]|\\\\)(?:(?:[^\\/:\s]+ ){0,12}[^\\/:\s]+\\+|[^\\/\s]+/+)*"
    r"|(?<![\w/:.])(?:file:/*|~)?/(?:[^/\s]+/){2,}"
    r"|demetra://\S+"
)


@dataclass(frozen=True)
class SavedParameter:
    """A coefficient. One that is `fixed` binds JDemetra+; any other is its last estimate."""

    value: float | None = None
    fixed: bool = False


def without_paths(text: str) -> str:
    """The text with each path cut to its file's name, since a site must not show local folders."""
    return _FOLDERS.sub("", text)


def plain_name(name: str) -> str:
    """A series' name without the mark that JDemetra+ gives to saved data."""
    return without_paths(name).strip().removesuffix("(frozen)").removesuffix("[frozen]").strip()


def quoted(value: object) -> str:
    return shown(without_paths(value) if isinstance(value, str) else value)


def field(element: Element, name: str) -> str:
    """The text of a child or of an attribute, since versions differ in which they write."""
    return (element.findtext(name) or element.get(name) or "").strip()


def number(text: str, what: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"{what} is {quoted(text)}, where a number must be; {SAVE_AGAIN}")


def whole(text: str, what: str) -> int:
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,9}\s*", text):
        raise InputError(f"{what} is {quoted(text)}, where a whole number must be; {SAVE_AGAIN}")
    return int(text)


def day(text: str) -> date:
    try:
        return date.fromisoformat(text.strip()[:10])
    except ValueError:
        raise InputError(f"found {quoted(text)}, where a date must be; {SAVE_AGAIN}") from None


def period_of(when: date, frequency: int) -> Period:
    return Period(when.year, (when.month - 1) * frequency // MONTHLY + 1, frequency)


def saved_series(element: Element | None, name: str) -> Series | None:
    """The values that are saved in the element, if any. Links to other files are not read."""
    if element is None or not (words := field(element, "data").split()):
        return None
    limits.check_count(len(words), limits.PERIODS, "periods", "shorten it")
    frequency, year, season = (
        whole(field(element, key), key) for key in ("freq", "firstYear", "firstPeriod")
    )
    if frequency not in (MONTHLY, QUARTERLY):
        raise InputError(
            f"it has {frequency} periods a year; only months and quarters are adjusted"
        )
    if not (1 <= season <= frequency and 1000 <= year <= 3000):
        raise InputError(f"it starts in period {season} of {year}; {SAVE_AGAIN}")
    values = [math.nan if word == "NaN" else number(word, "a value") for word in words]
    series = Series("", name, Period(year, season, frequency), np.array(values))
    return series.window(series.start, series.end) or None


def items_of(element: Element) -> Table:
    """A set of named items as a table. A series or a span stays an element."""
    return {
        item.get("name", ""): _value(item[0], item.get("name", "")) for item in element if len(item)
    }


def _value(element: Element, name: str) -> object:
    text = (element.text or "").strip()
    match element.tag:
        case "subset":
            return items_of(element)
        case "string":
            return text
        case "boolean" if text in ("true", "false"):
            return text == "true"
        case "integer":
            return whole(text, name)
        case "double":
            return math.nan if text == "NaN" else number(text, name)
        case "strings":
            return tuple(" ".join(element.itertext()).split())
        case "doubles":
            return tuple(number(word, name) for word in " ".join(element.itertext()).split())
        case "param":
            return _parameter(element, name)
        case "params":
            return tuple(_parameter(each, name) for each in element)
        case "method":
            return field(element, "name")
    return element


def _parameter(element: Element, name: str) -> SavedParameter:
    kind, text = field(element, "type"), field(element, "value")
    if kind == "Fixed":
        return SavedParameter(number(text or "0", name), fixed=True)
    return SavedParameter(number(text, name) if kind == "Estimated" and text else None)
