"""Numbers that are formatted in bulk, against Python's own for one at a time."""

import csv
import io
import math

import numpy as np
import pytest

from sitegen.publish.exports.csv_files import _lines, _numbers, _short, data_lines
from tests.figures.made_up import made_up


def awkward_numbers():
    random = np.random.default_rng(0)
    any_bits = np.frombuffer(random.bytes(8 * 5_000))
    usual = random.normal(size=20_000) * 10 ** random.uniform(-7, 18, 20_000)
    ends = np.array([0, 1e-4, 1e-5, 1e12, 1e15, 1e16, 5e-324, math.inf, math.nan])
    halves = 2.0 ** np.arange(-20, 60)
    ties = (random.integers(10**11, 10**12, 5_000) + 0.5) / 10.0 ** random.integers(0, 16, 5_000)
    ends = np.concatenate((ends, ties, np.nextafter(10.0 ** np.arange(-12, 14), 0)))
    return np.concatenate((any_bits, usual, usual.round(), usual.round(2), ends, -ends, halves))


@pytest.mark.parametrize(("rounded", "form"), [(np.asarray, "{!r}"), (_short, "{:.12g}")])
def test_cells_are_as_python_writes_them(rounded, form):
    values = awkward_numbers()
    assert _lines(_numbers(rounded(values))).splitlines() == [
        "" if math.isnan(value) else repr(float(form.format(value))) for value in values.tolist()
    ]
    assert _lines(_numbers(rounded(values[:0]))) == ""


def test_the_keys_before_each_row_stay_text():
    rows = list(csv.reader(io.StringIO(data_lines(made_up(3), [], "=a,b", 'c"\nd'))))
    assert len(rows) == 36
    assert {tuple(row[:2]) for row in rows} == {("'=a,b", 'c"\nd')}
