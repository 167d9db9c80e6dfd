"""Small projects with invented values, and the command line run in this process."""

import csv
import io
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import sitegen
from sitegen.cli import main
from sitegen.core.period import Period
from sitegen.core.series import Series

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "series"


def invented(id_="sales", start="2010-01", years=7, seed=0):
    first = Period.parse(start)
    steps = np.arange(years * first.frequency)
    season = 0.1 * np.sin(2 * np.pi * (steps + first.season) / first.frequency)
    noise = np.random.default_rng(seed).normal(0, 0.01, len(steps))
    return Series(id_, id_, first, 100 * np.exp(0.003 * steps + season + noise))


def write_series(folder, series):
    folder.mkdir(parents=True, exist_ok=True)
    cells = ["" if np.isnan(value) else repr(value) for value in series.values.tolist()]
    lines = [f"{period},{cell}\n" for period, cell in zip(series.periods, cells, strict=True)]
    path = folder / f"{series.id}.csv"
    path.write_text("period,value\n" + "".join(lines), encoding="utf-8")
    return path


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def files_of(folder):
    found = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def example(name):
    return next(series for series in _examples() if series.id == name)


@cache
def _examples():
    return sitegen.read(EXAMPLES)


def with_values(series, changes):
    """`changes` maps places to new values."""
    values = series.values.copy()
    values[list(changes)] = list(changes.values())
    return replace(series, values=values)
