"""Any table, written in any supported convention, reads back the same."""

import calendar
import csv
import io
import random

import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.inputs.files import read_file

DATES = (
    *("{period}", "{y}-{m:02d}", "{y}M{m:02d}", "{y}{m:02d}", "{m}/{y}", "{time:.3f}"),
    *("{y}-{m:02d}-{d:02d}", "{y}-{m:02d}-{d:02d} 00:00:00", "{y}{m:02d}{d:02d}"),
    *("{d:02d}.{m:02d}.{y}", "{m}/{d}/{y}", "{d}/{m}/{yy:02d}"),
    *("{name} {y}", "{name:.3}-{yy:02d}", "{d} {name} {y}", "{name} {d}, {y}"),
)
MARKS = ((".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'"))
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
NAMES = ("Cafés", "Beer, wine; spirits", 'The "rest"', "441")


def date_cell(form, period, at_end):
    length = 12 // period.frequency
    month = period.season * length - (0 if at_end else length - 1)
    day = calendar.monthrange(period.year, month)[1] if at_end else 1
    parts = {"y": period.year, "yy": period.year % 100, "m": month, "d": day}
    return form.format(period=period, time=period.time, name=calendar.month_name[month], **parts)


def write(path, rng, start, table):
    form, at_end, gap = rng.choice(DATES), rng.random() < 0.5, rng.choice(["", "NA", "..", ":"])
    marks = dict(zip(map(ord, ".,"), rng.choice(MARKS), strict=True))
    rows = [
        [date_cell(form, start + step, at_end)]
        + [gap if np.isnan(value) else f"{value:,.2f}".translate(marks) for value in values]
        for step, values in enumerate(table)
    ]
    rows = [["Period", *NAMES[: table.shape[1]]], *rows[:: rng.choice([1, -1])]]
    if rng.random() < 0.3:
        rows = [[*row[1:], row[0]] for row in rows]
    rows.insert(rng.randrange(len(rows)), [])
    rows = [["A title"]] * rng.randrange(2) + rows + [["Source: invented"]] * rng.randrange(2)
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    path.write_bytes(text.getvalue().encode(rng.choice(ENCODINGS)))


@pytest.mark.parametrize("seed", range(200))
def test_round_trip(tmp_path, seed):
    rng, draws = random.Random(seed), np.random.default_rng(seed)
    frequency = rng.choice([4, 12])
    start = Period(rng.randrange(1960, 2010), rng.randint(1, frequency), frequency)
    shape = (rng.randint(14, 60), rng.randint(1, len(NAMES)))
    table = (rng.choice([1, 2000, 1e5, 1e9]) * draws.normal(1, 0.5, shape)).round(2)
    table[1:-1][draws.random(shape)[1:-1] < 0.05] = np.nan
    write(tmp_path / "table.csv", rng, start, table)
    found = read_file(tmp_path / "table.csv")
    assert [(s.name, s.start) for s in found] == [(name, start) for name in NAMES[: shape[1]]]
    np.testing.assert_array_equal(np.column_stack([s.values for s in found]), table)
