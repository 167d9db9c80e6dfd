"""Known outliers and interventions, as the `events` setting writes them."""

import re
from dataclasses import dataclass

from sitegen.core.period import Period

KINDS = {
    "AO": "additive outlier",
    "LS": "level shift",
    "TC": "temporary change",
    "IO": "innovational outlier",
    "SO": "seasonal break",
    "RP": "ramp",
    "QI": "quadratic ramp, speeding up",
    "QD": "quadratic ramp, slowing down",
    "TL": "temporary level shift",
}
# One effect over a range of periods. A range of any other kind is a run, with an effect each.
RANGED = ("RP", "QI", "QD", "TL")

_WRITTEN = re.compile(r"\s*([A-Za-z]{2})\s*([^.]+)(?:\.\.([^.]+))?")


@dataclass(frozen=True, order=True)
class Event:
    """An outlier or intervention of one kind, in one period or over a range of periods."""

    first: Period
    kind: str
    last: Period

    @classmethod
    def at(cls, kind: str, period: Period) -> "Event":
        return cls(period, kind, period)

    @classmethod
    def parse(cls, text: str) -> "Event":
        """Read `ls1976-04` or `ao1974-11..1975-02`."""
        match = _WRITTEN.fullmatch(text)
        if match is None or match[1].upper() not in KINDS:
            raise ValueError(f"it does not start with one of {', '.join(KINDS).lower()}")
        first, last = Period.parse(match[2]), Period.parse(match[3] or match[2])
        kind = match[1].upper()
        if last - first < 0:
            raise ValueError("it ends before it starts")
        if kind in RANGED and first == last:
            raise ValueError(f"a {KINDS[kind]} needs two periods, joined by two dots")
        return cls(first, kind, last)

    def single(self) -> list["Event"]:
        """Split a run of outliers into one event per period. A ramp or the like stays whole."""
        if self.kind in RANGED:
            return [self]
        return [Event.at(self.kind, self.first + k) for k in range(self.last - self.first + 1)]

    def __str__(self) -> str:
        return f"{self.kind.lower()}{self.first}" + (f"..{self.last}" * (self.last != self.first))
