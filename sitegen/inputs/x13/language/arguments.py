"""A spec file's blocks and arguments, and their values as words, numbers and dates."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from sitegen.core.errors import InputError
from sitegen.core.period import Period, season_names

T = TypeVar("T")

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?", re.I | re.ASCII)
_LONGEST_SHOWN = 80


def to_number(word: str) -> float | None:
    """A finite number as Fortran writes it, or None."""
    if not _NUMBER.fullmatch(word):
        return None
    value = float(word.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def brief(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…"


@dataclass(frozen=True)
class Item:
    """One value of an argument, without its quotes. It is empty where a list omits a value."""

    text: str
    line: int


@dataclass(frozen=True)
class Argument:
    """One `name = value` argument of a spec block.

    `written` is the whole value on one line, for messages.
    """

    block: str
    name: str
    line: int
    items: tuple[Item, ...]
    written: str

    def __str__(self) -> str:
        return f"{self.block}{{{self.name}={brief(self.written)}}}"

    def error(self, advice: str) -> InputError:
        return InputError(f"line {self.line}: found {self}; {advice}")

    @property
    def words(self) -> list[str]:
        return [item.text.lower() for item in self.items]

    def text(self) -> str:
        if len(self.items) != 1:
            raise self.error("write one value")
        return self.items[0].text.strip()

    def choices(self, meanings: Mapping[str, T]) -> list[T]:
        if any(word not in meanings for word in self.words):
            raise self.error(f"write one of {', '.join(meanings)}")
        return [meanings[word] for word in self.words]

    def choice(self, meanings: Mapping[str, T]) -> T:
        self.text()
        return self.choices(meanings)[0]

    def numbers(self) -> list[float | None]:
        """The values as numbers, with None where the list omits one."""
        if any(word and to_number(word) is None for word in self.words):
            raise self.error("write numbers, with a point for decimals")
        return [to_number(word) for word in self.words]

    def number(self) -> float:
        if (value := to_number(self.text())) is None:
            raise self.error("write a number, with a point for decimals")
        return value

    def integer(self, low: int, high: int) -> int:
        value = to_number(self.text())
        if value is None or not value.is_integer() or not low <= value <= high:
            raise self.error(f"write a whole number from {low} to {high}")
        return int(value)

    def date(self, word: str, frequency: int) -> Period:
        """Read `1989.3`, `1989.03` or `1989.mar`."""
        year, _, season = word.lower().partition(".")
        names = [name.lower() for name in season_names(frequency)]
        seasons = {
            written: place
            for place, name in enumerate(names, 1)
            for written in (name, str(place), f"{place:02d}")
        }
        if not re.fullmatch("[0-9]{1,4}", year) or season not in seasons or 0 < int(year) < 1000:
            raise self.error(
                f"{brief(word)} is no date; write a year of four digits, a point and a period "
                f"from 1 to {frequency}, such as 1989.3"
            )
        return Period(int(year), seasons[season], frequency)

    def span(self, end: Period) -> tuple[str, str]:
        """The span as a setting writes it. A last date such as `0.dec` is the latest December."""
        if not 1 <= len(self.items) <= 2:
            raise self.error(
                "write a first and a last date, such as (1990.1, 2019.12) or (1990.1,)"
            )
        words = [*self.words, ""][:2]
        first, last = (self.date(word, end.frequency) if word else None for word in words)
        if last is not None and last.year == 0:
            last = end + -((end.season - last.season) % end.frequency)
        return str(first or ""), str(last or "")


@dataclass
class SpecBlock:
    """One block of a spec file, such as `x11{...}`.

    `line` is 0 for a block that the file lacks. Arguments are removed as they are translated, so
    any that remain were not.
    """

    name: str
    line: int = 0
    arguments: dict[str, Argument] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.line > 0

    def take(self, name: str) -> Argument | None:
        return self.arguments.pop(name, None)

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.line}: {self.name}{{}} {message}")
