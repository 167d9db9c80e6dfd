"""Read back what a series' primary publishes, from the files of the site."""

import json
from collections.abc import Callable, Collection, Iterator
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


def primary_columns(
    summary: Summary, read: ReadFile, wanted: Collection[str]
) -> Iterator[PrimaryColumn]:
    """The `wanted` of its columns, and the projected factors."""
    table = _table(read(primary_files(summary)[0]))
    start = Period.parse(table["period"][0].decode())
    mode: Mode = "additive" if table["mode"][0] == b"additive" else "multiplicative"
    columns = {name: _numbers(cells) for name, cells in table.items() if name in wanted}
    if "calendar_adjusted" not in table:  # --only kept it from a site of release 0.1.0.
        original, calendar = _numbers(table["original"]), _numbers(table["calendar"])
        columns["calendar_adjusted"] = remove(original, calendar, mode)
    levels = summary.latest.decimals if summary.latest else None
    factors = levels if mode == "additive" else _FACTOR_DECIMALS
    for name, values in columns.items():
        is_factor = name in ("seasonal", "calendar")
        yield PrimaryColumn(name, start, values, factors if is_factor else levels)
    after = start + len(table["period"])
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


def _table(data: bytes) -> dict[str, list[bytes]]:
    """The columns of a file of periods, words and numbers, in which nothing is in quotes."""
    heading, _, body = data.partition(b"\n")
    names, cells = heading.decode().split(","), body.rstrip(b"\n").replace(b"\n", b",").split(b",")
    return {name: cells[at :: len(names)] for at, name in enumerate(names)}


def _numbers(cells: list[bytes]) -> Array:
    return np.array([float(cell or b"nan") for cell in cells])
