"""Days of the week, and the groups of them that share a trading-day coefficient.

Days count from Monday, which is 0.
"""

from collections.abc import Sequence
from typing import Literal, get_args

Grouping = Literal["td2", "td3", "td4", "td7"]
Days = tuple[int, ...]

GROUPINGS: tuple[Grouping, ...] = get_args(Grouping)
DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
SHORT_DAYS = tuple(day[:3].lower() for day in DAYS)
SUNDAY = 6
USUAL_WEEKEND = (5, SUNDAY)


def _weekday(text: str) -> int:
    for place, names in enumerate(zip(SHORT_DAYS, map(str.lower, DAYS), strict=True)):
        if text.strip().lower() in names:
            return place
    raise ValueError(f"{text!r} is none of {', '.join(SHORT_DAYS)}")


def parse_days(text: str) -> Days:
    """Read `fri`, `mon-thu`, `sun-thu` or `mon,wed-fri`."""
    days: list[int] = []
    for run in text.split(","):
        start, dash, end = run.partition("-")
        first, last = _weekday(start), _weekday(end if dash else start)
        days += ((first + step) % 7 for step in range((last - first) % 7 + 1))
    return tuple(days)


def days_text(
    days: Days, names: Sequence[str] = SHORT_DAYS, to: str = "-", comma: str = ","
) -> str:
    is_run = len(days) > 1 and days == tuple((days[0] + k) % 7 for k in range(len(days)))
    if is_run:
        return f"{names[days[0]]}{to}{names[days[-1]]}"
    return comma.join(names[day] for day in days)


def days_in_words(days: Days) -> str:
    return days_text(days, DAYS, " and " if len(days) == 2 else " to ", ", ")


def require_groups(texts: tuple[str, ...]) -> tuple[str, ...]:
    """Check that the groups share no day, and leave at least one out."""
    days = [day for text in texts for day in parse_days(text)]
    if twice := [day for day in days if days.count(day) > 1]:
        raise ValueError(f"it names {DAYS[twice[0]]} twice")
    if not 0 < len(days) < 7:
        raise ValueError("it must name some days, and leave at least one out")
    return texts


def rest_day(weekend: Days) -> int:
    """The day as which a holiday counts: Sunday, or else the last day of the weekend."""
    return SUNDAY if SUNDAY in weekend else max(weekend)


def working_week(weekend: Days) -> Days:
    """The working days, from the first after the rest day."""
    week = ((rest_day(weekend) + step) % 7 for step in range(1, 7))
    return tuple(day for day in week if day not in weekend)


def groups_of(grouping: Grouping | tuple[str, ...], weekend: Days) -> tuple[Days, ...]:
    """The groups that get a coefficient. The days that are left are the reference group."""
    if isinstance(grouping, tuple):
        return tuple(map(parse_days, grouping))
    work = working_week(weekend)
    other = tuple(day for day in weekend if day != rest_day(weekend))
    groups = {
        "td2": (work,),
        "td3": (work, other),
        "td4": (work[:-1], work[-1:], other),
        "td7": tuple((day,) for day in (*work, *other)),
    }
    return tuple(filter(None, groups[grouping]))
