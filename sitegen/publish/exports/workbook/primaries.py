"""Read back what a series' primary publishes, from the files of the site."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import Period
from sitegen.core.scale import Mode, combine, remove
from sitegen.review.summary import Summary

# Gives a file of the site, or raises FileNotFoundError.
ReadFile = Callable[[str], bytes]

PROJECTED = "projected"
_FACTOR_DECIMALS = 4


@dataclass(frozen=True, eq=False)
class PrimaryColumn:
    """One column of a primary's files. `decimals` are those to show, if known."""

    name: str
    start: Period
    values: Array
    decimals: int | None


def primary_files(summary: Summary) -> tuple[str, str]:
    """The names of its components and of its projected factors."""
    folder, file = f"series/{summary.id}", f"{summary.primary}.csv"
    return f"{folder}/data/{file}", f"{folder}/factors/{file}"


def primary_columns(summary: Summary, read: ReadFile) -> Iterator[PrimaryColumn]:
    table = _table(read(primary_files(summary)[0]))
    start = Period.parse(table.pop("period")[0])
    mode: Mode = "additive" if table.pop("mode")[0] == "additive" else "multiplicative"
    columns = {name: _numbers(cells) for name, cells in table.items()}
    if "calendar_adjusted" not in columns:  # --only kept it from a site of release 0.1.0.
        columns["calendar_adjusted"] = remove(columns["original"], columns["calendar"], mode)
    levels = summary.latest.decimals if summary.latest else None
    factors = levels if mode == "additive" else _FACTOR_DECIMALS
    for name, values in columns.items():
        is_factor = name in ("seasonal", "calendar")
        yield PrimaryColumn(name, start, values, factors if is_factor else levels)
    after = start + len(columns["original"])
    yield PrimaryColumn(PROJECTED, after, _projected(summary, read, mode), factors)


def _projected(summary: Summary, read: ReadFile, mode: Mode) -> Array:
    try:
        return _numbers(_table(read(primary_files(summary)[1]))["combined"])
    except FileNotFoundError:  # Release 0.1.0 had them only in results.json.
        found = json.loads(read(f"series/{summary.id}/results.json"))["methods"][summary.primary]
        seasonal, calendar = (
            np.array(found[f"{n}_ahead"], float) for n in ("seasonal", "calendar")
        )
        return combine(seasonal, calendar, mode)


def _table(data: bytes) -> dict[str, tuple[str, ...]]:
    heading, *rows = csv.reader(io.StringIO(data.decode()))
    return dict(zip(heading, zip(*rows, strict=True), strict=True))


def _numbers(cells: tuple[str, ...]) -> Array:
    return np.array([float(cell or "nan") for cell in cells])
