"""The overview's sentence on the working days behind the latest change."""

from collections.abc import Iterator

from sitegen.core.config.calendars import Calendar
from sitegen.core.decomposition import Decomposition
from sitegen.diagnostics.latest_change import has_calendar
from sitegen.pages.common.wording import number, spoken
from sitegen.regarima.regressors.working_days import working_days

_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def working_days_in_words(d: Decomposition, calendar: Calendar | None) -> Iterator[str]:
    """Of both periods, since a change depends on both."""
    if calendar is not None and has_calendar(d):
        before, latest = map(_against_usual, *working_days(calendar, d.end + -1, 2))
        text = f"{spoken(d.end)} had {latest}, and {spoken(d.end + -1)} had {before}."
        yield text[0].upper() + text[1:]


def _against_usual(days: float, usual: float) -> str:
    count = round(abs(days - usual))
    figures = f"({number(days, 1).removesuffix('.0')} against {number(usual, 1)})"
    if not count:
        return f"about the usual number of working days {figures}"
    size = _COUNTS[count] if count < len(_COUNTS) else str(count)
    way = "more" if days > usual else "fewer"
    return f"{size} working day{'s' * (count > 1)} {way} than usual {figures}"
