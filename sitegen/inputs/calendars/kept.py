"""The holidays that a frozen file or an archive keeps, so that no upgrade moves them."""

from collections.abc import Iterator, Mapping
from datetime import date

from sitegen.core.config.calendars import HolidaySet
from sitegen.core.errors import InputError, Problem
from sitegen.inputs import toml_text
from sitegen.inputs.validation import Table, validate

HOLIDAYS_FILE = "sitegen.holidays.toml"

_LISTED = 4


def kept_from(tables: object, file: str, faults: list[Problem]) -> dict[str, HolidaySet]:
    """The records in a file's [holidays.*] tables."""
    if not isinstance(tables, dict):
        raise InputError("holidays is no table; restore the file")
    kept = {}
    for code, values in tables.items():
        record, wrong = validate(HolidaySet, values)
        faults += (Problem(file, f"{toml_text.heading('holidays', code)} {f}") for f in wrong)
        if record is not None:
            kept[code] = record
    return kept


def kept_lines(kept: Mapping[str, HolidaySet]) -> Iterator[str]:
    """The [holidays.*] tables, with a line for each holiday."""
    for code, record in sorted(kept.items()):
        yield from ("", toml_text.heading("holidays", code))
        table: Table = record.model_dump(by_alias=True, exclude_defaults=True)
        for key, value in table.items():
            if key in ("days", "listed"):
                yield from (f"{key} = [", *(f"  {toml_text.value(v)}," for v in value), "]")
            else:
                yield f"{key} = {toml_text.value(value)}"


def differences(old: HolidaySet, new: HolidaySet, years: range) -> str:
    """How the new holidays differ in these years, in words; empty if they do not."""
    then, now = ({(h.day, h.weight) for h in each.holidays(years)} for each in (old, new))
    words = [
        f"{verb} {_some(sorted(day for day, _ in days))}"
        for verb, days in (("adds", now - then), ("drops", then - now))
        if days
    ]
    if (old.weekend, old.former_weekends) != (new.weekend, new.former_weekends):
        words.append("has another weekend")
    return " and ".join(words)


def _some(days: list[date]) -> str:
    more = f" and {len(days) - _LISTED} earlier" if len(days) > _LISTED else ""
    return ", ".join(map(str, days[-_LISTED:])) + more
