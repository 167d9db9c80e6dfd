"""The orders of a seasonal ARIMA model."""

import re
from dataclasses import dataclass
from functools import cached_property

Lags = tuple[int, ...]

FACTORS = ("ar", "sar", "ma", "sma")

_ORDER = r"(\d+|\[[\d\s,]*\])"
_PART = rf"\(\s*{_ORDER}[\s,]+(\d+)[\s,]+{_ORDER}\s*\)"
_WRITTEN = re.compile(rf"\s*{_PART}\s*(?:{_PART}\s*(?:12|4)?\s*)?", re.ASCII)
# The largest lag, difference and lag of each part: far more than any series in use needs.
_LIMITS = ((24, 3, 24), (3, 2, 3))


@dataclass(frozen=True)
class Orders:
    """The orders of a seasonal ARIMA model.

    Each factor is the tuple of its lags; those of `sar` and `sma` count years.
    """

    ar: Lags = ()
    d: int = 0
    ma: Lags = ()
    sar: Lags = ()
    seasonal_d: int = 0
    sma: Lags = ()

    @classmethod
    def of(cls, p: int, d: int, q: int, sp: int = 0, sd: int = 0, sq: int = 0) -> "Orders":
        return cls(_upto(p), d, _upto(q), _upto(sp), sd, _upto(sq))

    @classmethod
    def parse(cls, text: str) -> "Orders":
        """Read `(0 1 1)(0 1 1)`, or `([1 3] 1 0)` for a factor that skips lags."""
        if (match := _WRITTEN.fullmatch(text)) is None:
            raise ValueError("it is not a model")
        words = match.groups("0")
        return cls(*_part(words[:3], _LIMITS[0]), *_part(words[3:], _LIMITS[1]))

    @property
    def factors(self) -> tuple[Lags, Lags, Lags, Lags]:
        """The lags of each factor, in the order of FACTORS and of a model's coefficients."""
        return self.ar, self.sar, self.ma, self.sma

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.factors))

    def lost(self, frequency: int) -> int:
        """The number of periods lost to differencing."""
        return self.d + self.seasonal_d * frequency

    def __str__(self) -> str:
        parts = ((self.ar, self.d, self.ma), (self.sar, self.seasonal_d, self.sma))
        shown = parts if any(parts[1]) else parts[:1]
        return "".join(f"({_written(ar)} {d} {_written(ma)})" for ar, d, ma in shown)


def _upto(order: int) -> Lags:
    return tuple(range(1, order + 1))


def _written(lags: Lags) -> str:
    return str(len(lags)) if lags == _upto(len(lags)) else f"[{' '.join(map(str, lags))}]"


def _part(words: tuple[str, ...], limits: tuple[int, int, int]) -> tuple[Lags, int, Lags]:
    numbers = [[int(digits) for digits in re.findall(r"\d+", word)] for word in words]
    if any(max(found, default=0) > limit for found, limit in zip(numbers, limits, strict=True)):
        raise ValueError("its orders may reach (24 3 24)(3 2 3) at most")
    return _lags(words[0], numbers[0]), numbers[1][0], _lags(words[2], numbers[2])


def _lags(word: str, numbers: list[int]) -> Lags:
    if not word.startswith("["):
        return _upto(numbers[0])
    if 0 in numbers or len(set(numbers)) < len(numbers):
        raise ValueError("lags start at 1, and none is listed twice")
    return tuple(sorted(numbers))


AIRLINE = Orders.of(0, 1, 1, 0, 1, 1)
