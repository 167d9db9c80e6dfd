"""The form that every layout is converted to: each series' cells, with its periods' cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import Choice, listed
from sitegen.inputs.formats.grid import GridRow
from sitegen.inputs.parsing.dates import fold
from sitegen.inputs.parsing.numbers import CellColumn
from sitegen.inputs.validation import shown, suggest


@dataclass(frozen=True)
class RawSeries:
    """One series, still as text.

    `labels` are the texts that describe this series alone. `title` and `units` are for its pages.
    `unit_columns` give each value's unit or scale.
    """

    values: CellColumn
    periods: Sequence[str]
    labels: Sequence[str] = ()
    title: str = ""
    unit_columns: Sequence[CellColumn] = ()
    units: str = ""
    # What the stated id_column holds.
    code: str = ""


@dataclass(frozen=True)
class RawTable:
    """A table's series, still as text.

    `dates` holds every period of the series, and `titles` the text above the table.
    """

    dates: CellColumn
    raw_series: list[RawSeries]
    titles: list[str]
    remarks: list[str] = field(default_factory=list)
    # Other columns of dates, which must give the same periods.
    other_dates: Sequence[CellColumn] = ()


def find_columns(
    key: str, choice: Choice | None, header: Sequence[GridRow], width: int
) -> list[int]:
    """The columns that the setting `key` names, by a heading or by their place."""
    found = []
    for wanted in listed(choice):
        name = fold(str(wanted))
        named = [c for row in header for c, cell in enumerate(row.cells) if fold(cell) == name]
        if isinstance(wanted, int) and wanted <= width:
            named = [wanted - 1]
        if not named:
            known = [cell for row in header[-1:] for cell in row.cells if cell]
            advice = suggest(name, known, "headings") if known else "give its number"
            raise InputError(f"{key}: there is no column {shown(wanted)}; {advice}")
        found += named
    return list(dict.fromkeys(found))


def filled(cells: Sequence[str]) -> list[str]:
    """Fill each blank with the text before it, as under a merged cell."""
    last = ""
    return [last := cell or last for cell in cells]


def some(names: Sequence[str]) -> str:
    more = f" and {len(names) - 4} more" if len(names) > 4 else ""
    return ", ".join(map(shown, names[:4])) + more
