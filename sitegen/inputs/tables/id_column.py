"""Ids from a column of codes, and the advice to take them from one."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from sitegen.core.arrays import Ints
from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import how_to_state
from sitegen.inputs.ids import is_hashed, slug
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.cells import distinct
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import CellColumn
from sitegen.inputs.tables.key_columns import unmerged
from sitegen.inputs.tables.raw_table import RawSeries
from sitegen.inputs.validation import shown

_CODE = re.compile(r"[A-Za-z0-9][\w.:/-]{0,59}", re.ASCII)


def codes_of(column: CellColumn, series: Collection[Ints], parts: Sequence[str] = ()) -> list[str]:
    """The code of each series, given its rows. `parts` tell apart series that share a row."""
    column, codes = unmerged(column), dict[str, tuple[str, int]]()
    for n, rows in enumerate(series):
        own = column.take(rows)
        if not (first := own.cells[0]):
            raise own.refusal(0, "is no code; fill it in, or name another id_column")
        if len(distinct(own.cells) - {""}) > 1:
            row = next(r for r, cell in enumerate(own.cells) if cell not in ("", first))
            advice = "give the series one code, or name another id_column"
            raise own.refusal(row, f"follows the code {shown(first)} in one series; {advice}")
        code = f"{first} {parts[n]}".strip() if parts else first
        if slug(code) in codes:
            fault = f"gives the same id as line {codes[slug(code)][1]}, which is another series"
            raise own.refusal(0, f"{fault}; name an id_column in which each has its own code")
        codes[slug(code)] = code, own.lines[0]
    return [code for code, _ in codes.values()]


def with_codes(
    found: list[RawSeries], codes: list[str], parts: Sequence[str] = ("",)
) -> list[RawSeries]:
    """Give the series their codes. Each code has one series for each of the `parts`."""
    whole = [f"{code} {part}" for code in codes for part in parts] if parts[1:] else codes
    return [replace(raw, code=code) for raw, code in zip(found, whole, strict=True)]


def advice_on_ids(columns: dict[int, CellColumn], series: dict[str, Ints]) -> list[str]:
    """A remark that names a column of codes, if there is one and ids would end in hashes."""
    if not any(map(is_hashed, series)) and len(set(map(slug, series))) == len(series):
        return []
    for c in sorted(columns, key=lambda c: not _is_headed_as_code(columns[c])):
        if _holds_codes(columns[c], series.values()):
            advice = how_to_state("id_column", columns[c].name or c + 1)
            return [f"some ids end in a hash of the name; to take them from the codes, {advice}"]
    return []


def _is_headed_as_code(column: CellColumn) -> bool:
    return says(headings.CODE, column.name) or says(headings.NUMBERED, column.name)


def _holds_codes(column: CellColumn, series: Collection[Ints]) -> bool:
    try:
        codes = codes_of(column, series)
    except InputError:
        return False
    # Figures with decimals are weights, and one text proves nothing.
    is_unlikely = len(codes) < 2 or all(re.fullmatch(r"\d+\.\d+", code) for code in codes)
    return all(map(_CODE.fullmatch, codes)) and (_is_headed_as_code(column) or not is_unlikely)
