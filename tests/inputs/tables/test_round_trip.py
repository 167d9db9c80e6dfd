"""Any table, written in any supported convention, reads back the same."""

import calendar
import csv
import io
import random
import re
import zipfile

import numpy as np
import pytest
import xlsxwriter

from sitegen.core.period import Period
from sitegen.inputs.data_files import read_file
from sitegen.inputs.ids import MAX_LENGTH, RESERVED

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


def season_cell(period, form):
    if period.frequency == 4:
        return ("Q{}", "{}. Quartal", "Qtr{}")[form].format(period.season)
    return (calendar.month_abbr[period.season], f"M{period.season:02d}", FRENCH[period.season - 1])[
        form
    ]


FRENCH = [
    "janv.",
    "févr.",
    "mars",
    "avr.",
    "mai",
    "juin",
    "juil.",
    "août",
    "sept.",
    "oct.",
    "nov.",
    "déc.",
]


def in_long(rng, periods, names, cells):
    form = rng.choice(DATES)
    rows = [
        [name, date_cell(form, period, True), cells[at][n], rng.choice(["", "p"])]
        for at, period in enumerate(periods)
        for n, name in enumerate(names)
    ]
    rng.shuffle(rows)
    return [["product", "period", "value", "flag"], *rows]


def in_across(rng, periods, names, cells):
    form, step = rng.choice(DATES), rng.choice([1, -1])
    head = ["product", *(date_cell(form, period, True) for period in periods[::step])]
    return [head, *([name, *(row[n] for row in cells[::step])] for n, name in enumerate(names))]


def in_two_columns(rng, periods, names, cells):
    form, once = rng.randrange(3), rng.random() < 0.5
    return [["", "", *names]] + [
        ["" if once and at and period.season > 1 else period.year, season_cell(period, form), *row]
        for at, (period, row) in enumerate(zip(periods, cells, strict=True))
    ]


def in_grid(rng, periods, names, cells):
    form, frequency = rng.randrange(3), periods[0].frequency
    known = dict(zip(periods, cells, strict=True))
    rows = [
        [
            "product",
            "Year",
            *(
                season_cell(periods[0] + (1 - periods[0].season + n), form)
                for n in range(frequency)
            ),
        ]
    ]
    for n, name in enumerate(names):
        for year in sorted({period.year for period in periods}, reverse=rng.random() < 0.5):
            own = (Period(year, season + 1, frequency) for season in range(frequency))
            rows.append([name, year, *(known[p][n] if p in known else "" for p in own)])
    return rows


def save(folder, rng, rows):
    """As text, as text in a zip, or as a workbook with numbers in its cells."""
    rows = [["A title"], []] * rng.randrange(2) + rows + [["Source: invented"]] * rng.randrange(2)
    kind, gap = rng.choice(["csv", "zip", "xlsx"]), rng.choice(["", "NA", "..", ":"])
    rows = [[gap if cell != cell else cell for cell in row] for row in rows]
    path = folder / f"table.{kind}"
    if kind == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet, margin = book.add_worksheet(), rng.randrange(3)
            for at, row in enumerate(rows):
                sheet.write_row(at, margin, row)
        return path
    marks, text = dict(zip(map(ord, ".,"), rng.choice(MARKS), strict=True)), io.StringIO()

    def written(cell):
        if not isinstance(cell, float):
            return cell
        return f"{cell:,.2f}".translate(marks) + rng.choice(["", "", "", " p", "*"])

    csv.writer(text, delimiter=rng.choice(",;\t|")).writerows(map(written, row) for row in rows)
    data = text.getvalue().encode(rng.choice(ENCODINGS))
    if kind == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("inner.csv", data)
    else:
        path.write_bytes(data)
    return path


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.parametrize("layout", [in_long, in_across, in_two_columns, in_grid])
def test_round_trip_in_every_layout(tmp_path, layout, seed):
    rng, draws = random.Random(seed), np.random.default_rng(seed)
    frequency = rng.choice([4, 12])
    start = Period(rng.randrange(1960, 2010), rng.randint(1, frequency), frequency)
    shape = (rng.randint(14, 60), rng.randint(1, len(NAMES)))
    table = (rng.choice([1, 2000, 1e5, 1e9]) * draws.normal(1, 0.5, shape)).round(2)
    table[1:-1][draws.random(shape)[1:-1] < 0.05] = np.nan
    periods, names = [start + step for step in range(shape[0])], NAMES[: shape[1]]
    path = save(tmp_path, rng, layout(rng, periods, names, table.tolist()))
    found = {series.name: series for series in read_file(path)}
    assert {name: series.start for name, series in found.items()} == dict.fromkeys(names, start)
    np.testing.assert_array_equal(np.column_stack([found[name].values for name in names]), table)


def test_awkward_keys_get_safe_and_distinct_ids(tmp_path):
    names = ["../x", "CON", "index", "Total", "TOTAL", "销售", "库存", "=1+1", "a" * 300, "a" * 301]
    rows = [f"{name},2020-0{month},{n}" for n, name in enumerate(names) for month in (1, 2)]
    (tmp_path / "t.csv").write_text("\n".join(["name,date,value", *rows]), encoding="utf-8")
    found = read_file(tmp_path / "t.csv")
    ids = {series.id for series in found}
    assert [series.name for series in found] == names and len(ids) == len(names)
    assert all(re.fullmatch(f"[a-z0-9-]{{1,{MAX_LENGTH}}}", id_) for id_ in ids - RESERVED)
    assert not ids & RESERVED
