"""Numbers and phrases as readers see them."""

import math
from collections.abc import Sequence

from sitegen.core.period import MONTHLY, Period
from sitegen.diagnostics.common.decimals import decimals_for as decimals_for

MISSING = "–"

_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)
_QUARTERS = ("first", "second", "third", "fourth")


def number(value: float | None, decimals: int | None = None) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    places = decimals_for(value) if decimals is None else decimals
    text = f"{value:.3e}" if places > 8 or abs(value) >= 1e15 else f"{value:z,.{places}f}"
    return text.replace("-", "−")


def signed(value: float | None, decimals: int | None = None) -> str:
    text = number(value, decimals)
    return f"+{text}" if value is not None and value > 0 and text.strip("0.") else text


def rounded(value: float) -> str:
    """A number for a sentence: two significant digits, and every digit before the point."""
    return number(value, decimals_for(value, 2))


def p_value(value: float) -> str:
    return "under 0.001" if value < 0.001 else number(value, 3)


def sentence(text: str) -> str:
    """A reason, which is written to follow a colon, as a sentence of its own."""
    first, _, _ = text.partition(" ")
    start = text[:1].upper() if first.isalpha() and first.islower() else text[:1]
    return start + text[1:] + ("" if text.endswith((".", "?", "!")) else ".")


def counted(count: int, thing: str) -> str:
    return f"{count or 'no'} {thing}{'s' * (count > 1)}"


def spoken(period: Period) -> str:
    """A period in words, such as "March 2020"."""
    season = spoken_season(period.season, period.frequency)
    return f"{season}{' of' * (period.frequency != MONTHLY)} {period.year}"


def spoken_season(season: int, frequency: int) -> str:
    return _MONTHS[season - 1] if frequency == MONTHLY else f"the {_QUARTERS[season - 1]} quarter"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
