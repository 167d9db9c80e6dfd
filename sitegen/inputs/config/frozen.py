"""Read and write sitegen.frozen.toml."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel

from sitegen.core.config.frozen import FROZEN_FILE, FrozenSeries
from sitegen.core.errors import InputError, Problem
from sitegen.core.version import FORMAT, __version__
from sitegen.inputs import toml_text
from sitegen.inputs.formats.decoding import read_text
from sitegen.inputs.validation import Table, plain, shown, validate

_OPENING = """\
# The automatic choices of each series, written by `sitegen freeze`. Builds follow them wherever
# sitegen.toml says "auto"; the setting `frozen` says what is still estimated.
"""
_AGAIN = "restore the file, or delete it and run sitegen freeze"


def read_frozen(path: Path | None, faults: list[Problem]) -> dict[str, FrozenSeries]:
    if path is None:
        return {}
    try:
        tables = _tables(path)
    except InputError as error:
        faults.append(Problem(FROZEN_FILE, str(error)))
        return {}
    records = {}
    for id_, values in tables.items():
        record, wrong = validate(FrozenSeries, values)
        faults += (Problem(FROZEN_FILE, f"{toml_text.heading('series', id_)} {f}") for f in wrong)
        if record is not None:
            records[id_] = record
    return records


def _tables(path: Path) -> Table:
    try:
        document = plain(tomllib.loads(read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"this is not TOML: {error}; {_AGAIN}") from None
    if (found := document.get("format")) != FORMAT:
        remedy = "upgrade sitegen" if isinstance(found, int) and found > FORMAT else _AGAIN
        raise InputError(f"its format is {shown(found)}, and this sitegen knows {FORMAT}; {remedy}")
    tables = document.get("series", {})
    if not isinstance(tables, dict) or document.keys() - {"format", "sitegen", "series"}:
        raise InputError(f"it holds something other than [series.*] tables; {_AGAIN}")
    return tables


def frozen_text(records: Mapping[str, FrozenSeries]) -> str:
    tables = {id_: as_table(records[id_]) for id_ in sorted(records)}
    lines = toml_text.table({"format": FORMAT, "sitegen": __version__, "series": tables})
    return _OPENING + "\n".join(lines) + "\n"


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
