"""Awkward series, each of a kind that users of other programs have reported."""

import json
import re
import warnings
from dataclasses import dataclass
from functools import cache

import numpy as np

from sitegen.core.decomposition import COMPONENTS
from sitegen.core.period import Period
from sitegen.core.series import Series
from tests.support.projects import files_of, rows, run, write_series

YEARS = 10
FAULT = re.compile(
    r"a fault in sitegen.{0,120}|.{0,60}(?<![a-z])(?:nan|NaN|inf|Infinity)(?![a-z]).{0,30}"
)


def pattern(frequency):
    """A year of the true seasonal, in logs."""
    angles = 2 * np.pi * np.arange(frequency) / frequency
    return 0.15 * np.sin(angles + 0.5) + 0.06 * np.cos(2 * angles)


def usual(f, years=YEARS, seed=0):
    """Growth, a fixed seasonal and 1% of noise."""
    rng, n = np.random.default_rng(seed), f * years
    trend = np.cumsum(rng.normal(0.03 / f, 0.004, n))
    return 100 * np.exp(trend + np.resize(pattern(f), n) + rng.normal(0, 0.01, n))


def _set(values, places, value):
    values[places] = value
    return values


def _times(values, places, factor):
    values[places] *= factor
    return values


def lockdown(f):
    """The places of the second quarter of the seventh year."""
    return slice(6 * f + f // 4, 6 * f + f // 2)


def _rng():
    return np.random.default_rng(1)


def _counts(f, mean):
    return _rng().poisson(mean * np.exp(6 * np.resize(pattern(f), f * YEARS))).astype(float)


KINDS = {
    "usual": usual,
    "a zero": lambda f: _set(usual(f), 5 * f + 1, 0),
    "an early zero": lambda f: _set(usual(f), 1, 0),
    "a last zero": lambda f: _set(usual(f), -1, 0),
    "negative": lambda f: -usual(f),
    "both signs": lambda f: usual(f) - 115,
    "always zero in winter": lambda f: _set(usual(f), slice(0, None, f), 0),
    "open half the year": lambda f: (
        usual(f) * (abs(np.arange(f * YEARS) % f - (f - 1) / 2) < f / 4)
    ),
    "one season a year": lambda f: usual(f) * (np.arange(f * YEARS) % f == 2),
    "zeros at first": lambda f: _set(usual(f), slice(6 * f), 0),
    "zeros at last": lambda f: _set(usual(f), slice(-3 * f, None), 0),
    "small counts": lambda f: _counts(f, 2),
    "rare counts": lambda f: _counts(f, 0.1),
    "all zero": lambda f: np.zeros(f * YEARS),
    "one spike": lambda f: _set(np.zeros(f * YEARS), 4 * f + 1, 7),
    "gaps": lambda f: _set(usual(f), [1, 4 * f, 4 * f + 1, -2], np.nan),
    "a missing year": lambda f: _set(usual(f), slice(4 * f, 5 * f), np.nan),
    "a season never seen": lambda f: _set(usual(f), slice(1, None, f), np.nan),
    "mostly gaps": lambda f: _set(usual(f), slice(f + 1, -f - 1), np.nan),
    "fifty years missing": lambda f: _set(usual(f, 110), slice(30 * f, 80 * f), np.nan),
    "ends early": lambda f: _set(usual(f), slice(-f - 1, None), np.nan),
    "starts in mid-year": lambda f: _set(usual(f), slice(f // 2 + 1), np.nan),
    "110 years": lambda f: usual(f, 110),
    "three years": lambda f: usual(f, 3),
    "three years with a gap": lambda f: _set(usual(f, 3), f + 1, np.nan),
    "ten periods": lambda f: usual(f)[:10],
    "one value": lambda f: usual(f)[:1],
    "constant": lambda f: np.full(f * YEARS, 123.4),
    "constant with a gap": lambda f: _set(np.full(f * YEARS, 123.4), 3 * f, np.nan),
    "nearly constant": lambda f: 100 + 1e-7 * _rng().normal(size=f * YEARS),
    "constant but once": lambda f: _set(np.full(f * YEARS, 100.0), 4 * f + 1, 101),
    "step": lambda f: np.where(np.arange(f * YEARS) < 5 * f + 2, 100.0, 150.0),
    "stairs": lambda f: 100 + 5.0 * (np.arange(f * YEARS) // (2 * f + 1)),
    "linear": lambda f: 100 + 0.7 * np.arange(f * YEARS),
    "exponential": lambda f: 100 * 1.01 ** np.arange(f * YEARS),
    "periodic": lambda f: 100 * np.exp(np.resize(pattern(f), f * YEARS)),
    "huge": lambda f: usual(f) * 1e11,
    "tiny": lambda f: usual(f) * 1e-11,
    "last shift": lambda f: _times(usual(f), -1, 1.5),
    "lockdown": lambda f: _times(usual(f), lockdown(f), 0.01),
    "hyperinflation": lambda f: usual(f) * np.logspace(0, 12, f * YEARS),
}

STATED = {
    "default": {},
    "log": {"transform": "log"},
    "none": {"transform": "none"},
    "root": {"transform": 0.5},
    "model span": {"model_span": ["2011-01", ""]},
    "log on a model span": {"model_span": ["2011-01", ""], "transform": "log"},
    "calendar": {"trading_day": True, "easter": 8},
    "airline": {"arima": "(0 1 1)(0 1 1)", "outliers": False, "backcasts": 12},
    "totals": {"force_totals": True},
}


@cache
def awkward(kind, frequency):
    """It starts in 2010, unless it has gaps before its first value."""
    start = Period.parse("2010-01" if frequency == 12 else "2010-Q1")
    return Series("awkward", kind, start, KINDS[kind](frequency))


NO_SEASONAL = (
    "all zero",
    "constant",
    "constant with a gap",
    "nearly constant",
    "constant but once",
)
NO_SEASONAL += ("step", "stairs", "linear", "exponential", "one spike")
TRUE_PATTERN = (
    "usual",
    "gaps",
    "a missing year",
    "mostly gaps",
    "ends early",
    "starts in mid-year",
)
TRUE_PATTERN += ("110 years", "three years", "three years with a gap", "periodic", "huge", "tiny")
TRUE_PATTERN += ("negative", "last shift", "lockdown", "hyperinflation")

NAMES = (
    *("x" * 400, "x" * 400 + "y", "Оборот торговли", "小売業販売額", "مبيعات التجزئة"),
    *("../x", "../../up", "C:\\temp\\a", "CON", "nul.txt", "compare", "<b>$x^2$ {{7*7}}</b>"),
)


def largest_error(kind, frequency, adjusted):
    """As a share of the true adjusted value; None for a kind that has no true one."""
    series = awkward(kind, frequency)
    series = series.window(series.start, series.end)
    if kind in NO_SEASONAL:
        return np.nanmax(np.abs(adjusted - series.values)) / (np.nanmax(series.values) or 1)
    if kind not in TRUE_PATTERN:
        return None
    factors = np.exp(pattern(frequency))
    truth = series.values / (factors / factors.mean())[series.seasons]
    return np.nanmax(np.abs(adjusted / truth - 1))


@dataclass(frozen=True)
class Built:
    """`files` are those of the whole site, and `methods` is from results.json."""

    files: dict
    methods: dict
    terminal: str
    faults: list

    def column(self, method, name):
        table = rows(self.files[f"series/awkward/data/{method}.csv"].decode())
        return np.array([float(row[name] or "nan") for row in table])


def build(folder, kind, frequency, stated="default", methods="all"):
    """Run `sitegen build` in this process, and look through all that it writes."""
    write_series(folder / "source", awkward(kind, frequency))
    call = ["build", folder / "source", "-o", folder / "site", "--methods", methods, "--jobs", 1]
    for key, value in STATED[stated].items():
        text = json.dumps(value)
        call += ["--set", f"{key}={text if frequency == 12 else text.replace('-01', '-Q1')}"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        result = run(*call)
    files = files_of(folder / "site")
    faults = sorted({f"{each.filename}:{each.lineno}: {each.message}" for each in caught})
    if result.exit_code:
        faults.append(f"exit status {result.exit_code}: {result.stderr[-300:]}")
    found = json.loads(files.get("series/awkward/results.json", "{}")).get("methods", {})
    faults += [*faults_in(files), *_faults_of(found, files)]
    return Built(files, found, result.stderr, faults)


def faults_in(files):
    """Every internal fault and every NaN or infinity that a reader would meet."""
    return [
        f"{name}: {found.group()}"
        for name, content in files.items()
        if name.endswith((".html", ".svg", ".json", ".csv"))
        if any(word in content for word in (b"nan", b"NaN", b"inf", b"Inf", b"a fault in"))
        for line in content.decode().splitlines()
        if re.search(r"nan\b|NaN|inf\b|Infinity|a fault in", line)
        if (found := FAULT.search(line))
    ]


def _faults_of(methods, files):
    for name, record in methods.items():
        if record["status"] == "ok":
            table = rows(files[f"series/awkward/data/{name}.csv"].decode())
            holes = [row["period"] for row in table if row["original"] and _has_hole(row)]
            if holes or None in record["seasonal_ahead"] + record["calendar_ahead"]:
                yield f"{name}: no value for {holes or 'next year'}"
        elif record["status"] == "failed":
            yield f"{name} failed: {record['reason']}"
        elif not re.search(r"\d{4}-(\d\d|Q\d).*; \w", record["reason"]):
            yield f"{name}: the skip lacks a period or a remedy: {record['reason']}"


def _has_hole(row):
    return not all(row[name] for name in COMPONENTS)
