"""A Parquet file as a grid, whose first row holds the columns' names."""

import json
from typing import Any

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.formats.grid import Grid, GridRow, trim
from sitegen.inputs.parsing.dates import is_date
from sitegen.inputs.parsing.numbers import WorkbookNumber
from sitegen.inputs.refusals import NoTable, OtherFrequency
from sitegen.inputs.validation import shown

_MAGIC = b"PAR1"
_NEEDS_EXTRA = (
    "Parquet files need the extra seasonal-sitegen[parquet]; run pip install pyarrow, or install "
    'sitegen again with [parquet] after its folder or wheel, as in pip install ".[parquet]"'
)


def is_parquet(data: bytes, name: str) -> bool:
    is_marked = data.startswith(_MAGIC) and data.endswith(_MAGIC)
    return is_marked or name.lower().endswith((".parquet", ".parquet.gz"))


def parquet_grid(data: bytes) -> Grid:
    try:
        import pyarrow
    except ImportError:
        raise InputError(_NEEDS_EXTRA) from None
    try:
        return _grid(_table(data))
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        reason = shown(str(error).partition("\n")[0])
        raise InputError(
            f"this Parquet file is damaged or cut short ({reason}); download or save it again"
        ) from None


def _table(data: bytes) -> Any:
    import pyarrow
    from pyarrow import parquet

    metadata = parquet.read_metadata(pyarrow.BufferReader(data))
    groups = [metadata.row_group(n) for n in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_count(rows, limits.LINES, "rows")
    limits.check_count(rows * metadata.num_columns, limits.SHEET_CELLS, "cells")
    limits.check_bytes(sum(g.total_byte_size for g in groups), limits.UNPACKED_BYTES, "unpacks to")
    columns = [metadata.schema.column(n) for n in range(metadata.num_columns)]
    limits.check_bytes(rows * sum(c.length for c in columns), limits.UNPACKED_BYTES, "unpacks to")
    for field in metadata.schema.to_arrow_schema():
        if pyarrow.types.is_nested(field.type):
            raise InputError(f"column {shown(field.name)} holds lists or records; save it flat")
    # As a dictionary, a long text that every row repeats is held once.
    texts = [column.path for column in columns if column.physical_type == "BYTE_ARRAY"]
    file = parquet.ParquetFile(
        pyarrow.BufferReader(data), read_dictionary=texts, page_checksum_verification=True
    )
    table = file.read(use_threads=False)
    table.validate(full=True)
    return table


def _grid(table: Any) -> Grid:
    if not table.num_rows or not table.num_columns:
        raise NoTable("it has no rows; give it a column of periods and one of values")
    index, others, indexed = [], [], _pandas_index(table.schema)
    for field, column in zip(table.schema, table.columns, strict=True):
        cells = [cell for chunk in column.chunks for cell in _cells(chunk, field)]
        if field.name not in indexed:
            others.append([trim(field.name), *cells])
        elif not field.name.startswith("__index_level_"):
            index.append([trim(field.name), *cells])
        elif not _is_row_numbers(cells):
            index.append(["", *cells])
    columns = index + others
    rows = (GridRow(line, [*cells]) for line, cells in enumerate(zip(*columns, strict=True), 1))
    return Grid([row for row in rows if any(row.cells)], "")


def _pandas_index(schema: Any) -> list[object]:
    """The columns of a data frame's index, which pandas shows first and writes last."""
    stated = schema.pandas_metadata
    names = stated.get("index_columns") if isinstance(stated, dict) else None
    return names if isinstance(names, list) else []


def _is_row_numbers(cells: list[str]) -> bool:
    return all(map(str.isdigit, cells)) and not all(map(is_date, cells))


def _cells(array: Any, field: Any) -> list[str]:
    import pyarrow
    from pyarrow import types

    if frequency := _pandas_frequency(field):
        ordinals = getattr(array, "storage", array).to_pylist()
        return ["" if n is None else _pandas_period(n, frequency) for n in ordinals]
    if types.is_dictionary(array.type):
        known = _cells(array.dictionary, field)
        return ["" if n is None else known[n] for n in array.indices.to_pylist()]
    if types.is_timestamp(array.type):
        array = array.cast(pyarrow.timestamp("s", array.type.tz), safe=False)
        return [_moment(text) if text else "" for text in array.cast("string").to_pylist()]
    # Arrow writes the shortest digits that give the number back, also for single precision.
    texts = array.cast("string").to_pylist()
    if any(test(array.type) for test in (types.is_floating, types.is_integer, types.is_decimal)):
        return ["" if text in (None, "nan") else WorkbookNumber(text) for text in texts]
    return [trim(text or "") for text in texts]


def _moment(text: str) -> str:
    """A timestamp in its own time zone, without the time if that is midnight."""
    return text[:10] if text[11:19] == "00:00:00" else text


def _pandas_frequency(field: Any) -> str:
    """The frequency of a column of pandas periods, which are stored as counts from 1970."""
    metadata = field.metadata or {}
    if getattr(field.type, "extension_name", "") == "pandas.period":
        return str(field.type.freq)
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        stated = json.loads(metadata.get(b"ARROW:extension:metadata", b""))
        return str(stated.get("freq") if isinstance(stated, dict) else stated)
    return ""


def _pandas_period(count: int, frequency: str) -> str:
    if frequency in ("M", "ME"):
        return f"{1970 + count // 12}-{count % 12 + 1:02d}"
    if frequency in ("Q", "Q-DEC", "QE-DEC"):
        return f"{1970 + count // 4}-Q{count % 4 + 1}"
    raise OtherFrequency(
        f"its periods have the frequency {shown(frequency)}; save calendar months or quarters"
    )
