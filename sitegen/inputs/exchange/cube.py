"""The form that every exchange format is converted to: observations by key and period."""

from dataclasses import dataclass, field
from typing import NamedTuple

AGAIN = "download it again"
_LONGEST_LABEL = 400


class Coordinate(NamedTuple):
    """A dimension or an attribute, with the code and the label that it has for one series."""

    concept: str
    code: str
    label: str = ""

    @property
    def text(self) -> str:
        return self.label or self.code


@dataclass
class CubeSeries:
    """The observations that share a key, with their values as the file has them.

    `units` has an entry for each observation. `code` is the office's own id for the series.
    """

    key: tuple[Coordinate, ...]
    attributes: tuple[Coordinate, ...] = ()
    title: str = ""
    code: str = ""
    periods: list[str] = field(default_factory=list)
    values: list[object] = field(default_factory=list)
    units: list[str] = field(default_factory=list)

    def add(self, period: str, value: object, units: str) -> None:
        self.periods.append(period)
        self.values.append(value)
        self.units.append(units)


@dataclass(frozen=True)
class Cube:
    """One dataset. `name` tells it from others in its file.

    `is_coded` says that its series are known by the codes of their keys, and not by the labels.
    `set_aside` says why it has no series.
    """

    series: list[CubeSeries]
    title: str = ""
    name: str = ""
    is_coded: bool = False
    remarks: tuple[str, ...] = ()
    set_aside: str = ""


def tidy(text: str | None) -> str:
    """A label on one line, cut to a length that may be repeated for every series."""
    plain = (text or "")[:_LONGEST_LABEL].encode(errors="replace").decode()
    return " ".join("".join(c if c >= " " else " " for c in plain).split())
