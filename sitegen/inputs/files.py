"""Data files to Series."""

from pathlib import Path

from sitegen.core.errors import InputError, UsageError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.ids import is_generic, slug
from sitegen.inputs.text import read_text


def data_files(source: Path) -> list[Path]:
    if not source.exists():
        raise UsageError(f"{source} does not exist; name a folder of series, or one data file")
    paths = sorted(source.glob("*.csv")) if source.is_dir() else [source]
    if not paths:
        raise UsageError(f"{source} holds no data file; put CSV files in it")
    return paths


def read_file(path: Path) -> list[Series]:
    header, *rows = [line.split(",") for line in read_text(path).splitlines()]
    try:
        periods = [Period.parse(row[0]) for row in rows]
        columns = [[float(row[i] or "nan") for row in rows] for i in range(1, len(header))]
    except (ValueError, IndexError) as error:
        raise InputError(str(error)) from None
    if any(period - periods[0] != step for step, period in enumerate(periods)):
        raise InputError("the periods are not consecutive; give one row a period, oldest first")
    names = [path.stem if is_generic(name) else name for name in header[1:]]
    return [
        Series(slug(name), name, periods[0], values, path.name)  # type: ignore[arg-type]
        for name, values in zip(names, columns, strict=True)
    ]
