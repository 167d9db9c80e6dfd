"""Read and write sitegen.frozen.toml."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel

from sitegen.core.config.calendars import HolidaySet
from sitegen.core.config.frozen import FROZEN_FILE, FrozenSeries
from sitegen.core.errors import InputError, Problem
from sitegen.core.version import FORMAT, __version__
from sitegen.inputs import toml_text
from sitegen.inputs.calendars.kept import kept_from, kept_lines
from sitegen.inputs.characters import toml_fault
from sitegen.inputs.formats.decoding import read_text
from sitegen.inputs.validation import Table, plain, shown, validate

_OPENING = """\
# The automatic choices of each series, written by `sitegen freeze`. Builds follow them wherever
# sitegen.toml says "auto"; the setting `frozen` says what is still estimated.
"""
_AGAIN = "restore the file, or delete it and run sitegen freeze"


def read_frozen(path: Path | None, faults: list[Problem]) -> dict[str, FrozenSeries]:
    return read_with_holidays(path, faults)[0]


def read_with_holidays(
    path: Path | None, faults: list[Problem], file: str = FROZEN_FILE
) -> tuple[dict[str, FrozenSeries], dict[str, HolidaySet]]:
    """The series' records, and the holidays that the file keeps."""
    if path is None:
        return {}, {}
    try:
        document = _document(path)
        kept = kept_from(document.get("holidays", {}), file, faults)
    except InputError as error:
        faults.append(Problem(file, str(error)))
        return {}, {}
    records = {}
    for id_, values in document.get("series", {}).items():
        record, wrong = validate(FrozenSeries, values)
        faults += (Problem(file, f"{toml_text.heading('series', id_)} {f}") for f in wrong)
        if record is not None:
            records[id_] = record
    return records, kept


def _document(path: Path) -> Table:
    try:
        document: Table = plain(tomllib.loads(text := read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(toml_fault(text, error, _AGAIN)) from None
    if (found := document.get("format")) != FORMAT:
        remedy = "upgrade sitegen" if isinstance(found, int) and found > FORMAT else _AGAIN
        raise InputError(f"its format is {shown(found)}, and this sitegen knows {FORMAT}; {remedy}")
    others = document.keys() - {"format", "sitegen", "series", "holidays"}
    if others or not isinstance(document.get("series", {}), dict):
        raise InputError(f"it holds something other than [series.*] tables; {_AGAIN}")
    return document


def frozen_text(records: Mapping[str, FrozenSeries], kept: Mapping[str, HolidaySet] = {}) -> str:
    tables = {id_: as_table(records[id_]) for id_ in sorted(records)}
    lines = toml_text.table({"format": FORMAT, "sitegen": __version__, "series": tables})
    return _OPENING + "\n".join([*lines, *kept_lines(kept)]) + "\n"


def holidays_text(kept: Mapping[str, HolidaySet]) -> str:
    """An archive's file of holidays, which is a frozen file without series."""
    opening = "# The holidays that were used. They stand in for those of the holidays package."
    return "\n".join([opening, f"format = {FORMAT}", *kept_lines(kept)]) + "\n"


def as_table(record: BaseModel) -> Table:
    """A frozen record as a table, without its default values.

    A model's `false` choices are kept, because readers look for them.
    """
    return {
        name: _entry(item)
        for name, item in record
        if item != type(record).model_fields[name].default
        or (item is False and getattr(record, "arima", None))
    }


def _entry(item: object) -> object:
    if isinstance(item, dict):
        return {name: _entry(inner) for name, inner in item.items()}
    return as_table(item) if isinstance(item, BaseModel) else item
