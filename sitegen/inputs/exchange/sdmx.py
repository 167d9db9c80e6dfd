"""What SDMX's two syntaxes share: the meaning of its common concepts."""

import re
from collections.abc import Iterable, Mapping, Sequence

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.exchange.cube import Coordinate, CubeSeries

Components = Mapping[str, Coordinate]
TIME = ("TIME_PERIOD", "TIME")
_TITLES = ("TITLE", "TITLE_EN", "BBK_TITLE", "TITLE_FR", "TITLE_COMPL", "NAT_TITLE", "SERIES_TITLE")
_UNITS = ("UNIT_MEASURE", "UNIT", "UNITS", "BBK_UNIT", "UOM")
_SCALES = ("UNIT_MULT", "POWERCODE", "BBK_UNIT_MULT", "SCALAR_FACTOR")
_CODES = ("IDBANK", "SERIES_ID", "SERIES_CODE", "BBK_ID", "VECTOR_ID")
UNIT_CONCEPTS = frozenset(_UNITS + _SCALES)
_POWERS = {"0": "", "3": "thousands", "6": "millions", "9": "billions", "12": "trillions"}
# The codes for "not applicable".
_NO_UNIT = ("_Z", "_X", "SO")
# A period may be written as its first day and its length.
_LENGTH = re.compile(r"/P(?:[13]M|1Y)$")


def check_action(action: str | None) -> None:
    if (action or "").lower() in ("delete", "d"):
        raise InputError(
            "this message lists deletions, so it holds changes and not whole series; "
            "download the series without updatedAfter or includeHistory"
        )


def check_series(count: int) -> None:
    limits.check_count(count, limits.CUBE_SERIES, "series or more")


def period_text(text: str) -> str:
    return _LENGTH.sub("", text.strip())


def _first(components: Components, concepts: Iterable[str]) -> Coordinate | None:
    return next((components[c] for c in concepts if c in components and components[c].text), None)


def units_of(components: Components) -> str:
    """The unit with its multiplier, which is named and never applied."""
    unit, scale = _first(components, _UNITS), _first(components, _SCALES)
    name = unit.text if unit and unit.code not in _NO_UNIT else ""
    power = _POWERS.get(scale.code, scale.label or f"multiplier {scale.code}") if scale else ""
    return ", ".join(filter(None, (name, power)))


def describe(series: CubeSeries, components: Components) -> None:
    """Give a series what its dimensions and attributes say about it."""
    title, code = _first(components, _TITLES), _first(components, _CODES)
    series.title, series.code = title.text if title else "", code.text if code else ""
    series.attributes = tuple(c for c in components.values() if c not in series.key)


class Groups:
    """The attributes that a message gives once for all series that share part of a key."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], dict[tuple[str, ...], dict[str, Coordinate]]] = {}

    def add(self, key: Sequence[Coordinate], attributes: Components) -> None:
        by_codes = self._known.setdefault(tuple(c.concept for c in key), {})
        limits.check_count(len(self._known), 4 * limits.DEPTH, "kinds of group or more")
        by_codes.setdefault(tuple(c.code for c in key), {}).update(attributes)

    def attributes(self, key: Iterable[Coordinate]) -> dict[str, Coordinate]:
        codes, found = {c.concept: c.code for c in key}, dict[str, Coordinate]()
        for concepts, by_codes in self._known.items():
            found |= by_codes.get(tuple(codes.get(concept, "") for concept in concepts), {})
        return found
