"""release.xlsx, read back by another library, and the files of projected factors."""

import io
import json
import re
import tracemalloc
import zipfile
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from sitegen.core.period import Period
from sitegen.publish.building import workbook
from sitegen.publish.exports.workbook import sheets
from sitegen.publish.exports.workbook.spool import Spool, SpooledColumn
from sitegen.review.summary import Alert, Summary
from tests.support.projects import invented, rows, with_values, write_series
from tests.support.releases import build
from tests.support.summaries import many

FORMAT_1 = Path(__file__).parents[1] / "format-1.zip"
CONFIG = """[defaults]
methods = ["x11"]
transform = "log"
trading_day = true
easter = false
arima = "(0 1 1)(0 1 1)"
option_study = false
revisions.years = 1
[series.gas]
transform = "none"
forecasts = 6
force_totals = "calendar"
"""
MEASURES = {
    "Adjusted": "adjusted",
    "Calendar adjusted": "calendar_adjusted",
    "Trend": "trend",
    "Seasonal factors": "seasonal",
    "Calendar factors": "calendar",
}


def opened(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def records(sheet):
    return [dict(zip(sheet[0], row, strict=True)) for row in sheet[1:]]


def assert_holds(sheet, id_, path, column):
    """The sheet has this column of a CSV file at its periods' first days, and nothing else."""
    expected = {}
    for row in rows(path.read_text()):
        p = Period.parse(row["period"])
        if row[column]:
            expected[date(p.year, (p.season - 1) * 12 // p.frequency + 1, 1)] = float(row[column])
    found = {row["period"]: row[id_] for row in records(sheet) if row[id_] != ""}
    assert found == pytest.approx(expected, rel=1e-15)


def written(folder, summaries, start="2000-01", count=3, further=""):
    """The workbook of invented files, whose values are the number in each series' id."""
    periods = [Period.parse(start) + k for k in range(count + 1)]

    def read(name):
        value = name.split("/")[1][1:]
        if "/factors/" in name:
            return f"period,combined\n{periods[-1]},{value}\n".encode()
        heading = f"period,mode,original,{','.join(MEASURES.values())}{further}"
        cells = f",{value}" * (heading.count(",") - 1)
        return "\n".join([heading, *(f"{p},additive{cells}" for p in periods[:-1])]).encode()

    sheets.write_workbook(folder / "release.xlsx", summaries, read)
    return folder / "release.xlsx"


def test_it_holds_every_primary_through_rebuilds(source, out, tmp_path, monkeypatch):
    (source / "sitegen.toml").write_text(CONFIG)
    write_series(source, with_values(invented("late", "2012-02", years=4), {20: np.nan}))
    write_series(source, invented("short", years=1))
    build(source, out)
    write_series(source, invented("gas", "2001-Q3", years=10, seed=1))
    build(source, out, "--only", "gas")
    book, site = opened(out / "release.xlsx"), out / "series"
    for id_, word in (("sales", "monthly"), ("late", "monthly"), ("gas", "quarterly")):
        for title, column in MEASURES.items():
            assert_holds(book[f"{title} {word}"], id_, site / id_ / "data/x11.csv", column)
        factors = site / id_ / "factors/x11.csv"
        assert_holds(book[f"Projected factors {word}"], id_, factors, "combined")
    assert_holds(book["Forced quarterly"], "gas", site / "gas/data/x11.csv", "forced")
    assert "Forced monthly" not in book
    assert {row["short"] for row in records(book["Trend monthly"])} == {""}

    ahead = json.loads((site / "gas/results.json").read_text())["methods"]["x11"]
    factors = rows((site / "gas/factors/x11.csv").read_text())
    assert [row["period"] for row in factors[::5]] == ["2011-Q3", "2012-Q4"]
    both = np.add(ahead["seasonal_ahead"], ahead["calendar_ahead"])
    assert [float(row["combined"]) for row in factors] == both.tolist()

    summary = {row["series"]: row for row in rows((out / "summary.csv").read_text())}
    quality = {row["series"]: row for row in records(book["Quality"])}
    assert list(quality) == ["gas", "late", "sales", "short"]
    assert quality["sales"]["grade"] == summary["sales"]["grade"] != ""
    assert quality["sales"]["q"] == pytest.approx(float(summary["sales"]["q"]))
    assert set(quality["gas"]) - set(summary["gas"]) <= {
        "title",
        "group",
        "units",
        "frequency",
        "alerts",
    }
    assert "3 years" in quality["short"]["reason"]
    assert 'href="release.xlsx"' in (out / "index.html").read_text()

    build(source, tmp_path / "clean")
    assert (out / "release.xlsx").read_bytes() == (tmp_path / "clean/release.xlsx").read_bytes()
    (out / "release.xlsx").write_text("saved from a spreadsheet")
    build(source, out)
    assert opened(out / "release.xlsx") == book
    monkeypatch.delattr(workbook, "write_workbook")
    (source / "index.md").write_text("A note changes no figure.")
    build(source, out)
    assert opened(out / "release.xlsx") == book


def test_a_later_release_has_its_released_figures_and_its_vanished_series(source, out, tmp_path):
    (source / "sitegen.toml").write_text(CONFIG + "revise = 2")
    write_series(source, invented("sales", years=1))
    build(source, tmp_path / "before")
    (source / "sales.csv").unlink()
    write_series(source, invented("gas", "2001-Q3", years=10, seed=1))
    build(source, out, "--previous", tmp_path / "before")
    book = opened(out / "release.xlsx")
    assert_holds(book["Released quarterly"], "gas", out / "series/gas/data/x11.csv", "released")
    gone = records(book["Quality"])[-1]
    assert (gone["series"], gone["alerts"]) == ("sales", "series vanished")


def test_a_series_kept_from_the_first_release_is_complete(tmp_path):
    with zipfile.ZipFile(FORMAT_1) as archive:
        results = json.loads(archive.read("series/gas/results.json"))
        archive.extractall(tmp_path)
    summary = Summary.model_validate(results["summary"])
    sheets.write_workbook(tmp_path / "r.xlsx", [summary], lambda n: (tmp_path / n).read_bytes())
    book = {name.removesuffix(" quarterly"): s for name, s in opened(tmp_path / "r.xlsx").items()}
    own, adjusted, seasonal = (
        np.array([row[1] for row in book[name][1:]])
        for name in ("Calendar adjusted", "Adjusted", "Seasonal factors")
    )
    np.testing.assert_allclose(own, adjusted * seasonal)
    ahead = results["methods"][summary.primary]
    expected = np.multiply(ahead["seasonal_ahead"], ahead["calendar_ahead"])
    np.testing.assert_allclose([row[1] for row in book["Projected factors"][1:]], expected)


@pytest.fixture(params=[0, 100], ids=["through files", "in memory"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_IN_MEMORY", request.param)


@pytest.mark.usefixtures("either_way")
def test_text_stays_text(tmp_path):
    texts = ["=1+1", "{=A1}", "007", "1e5", "http://a.example", "<r><t>&</r>", " é\n☃ ", "@A1"]
    summaries = [s.model_copy(update={"title": t}) for s, t in zip(many(8), texts, strict=True)]
    odd = {"title": "x" * 40_000, "units": "a\x01\uffffb", "id": "s9"}
    path = written(tmp_path, [*summaries, summaries[0].model_copy(update=odd)])
    titles = [row["title"] for row in records(opened(path)["Quality"])]
    assert titles == [*texts, "x" * 32_766 + "…"]
    with zipfile.ZipFile(path) as archive:
        for name in filter(re.compile(r"worksheets/sheet").search, archive.namelist()):
            tags = {
                e.tag.split("}")[1]: e for e in ElementTree.fromstring(archive.read(name)).iter()
            }
            assert not {"f", "hyperlink"} & set(tags)
            assert (tags["pane"].get("state"), tags["pane"].get("topLeftCell")) == ("frozen", "B2")


@pytest.mark.usefixtures("either_way")
def test_alerts_sign_offs_and_released_figures(tmp_path):
    alert = Alert(kind="rebased", cause="the units changed", remedy="Freeze.", accepted=True)
    summary = many(2)[1].model_copy(update={"alerts": (alert,), "signoff": "accepted"})
    book = opened(written(tmp_path, [summary], further=",released"))
    (row,) = records(book["Quality"])
    assert (row["alerts"], row["alert_causes"]) == ("rebased", "the units changed")
    assert row["alert_status"] == row["signoff"] == "accepted"
    assert book["Released monthly"][1] == [date(2000, 1, 1), 1.0]


@pytest.mark.usefixtures("either_way")
def test_periods_that_no_date_can_hold_are_text(tmp_path):
    sheet = opened(written(tmp_path, many(1), "1899-12", 4))["Trend monthly"]
    assert [row[0] for row in sheet[1:]] == ["1899-12", "1900-01", "1900-02", date(1900, 3, 1)]


@pytest.mark.usefixtures("either_way")
def test_series_beyond_the_last_column_go_on_in_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "SERIES_A_SHEET", 2)
    book = opened(written(tmp_path, many(5)))
    parts = [book[f"Adjusted monthly{end}"] for end in ("", " 2", " 3")]
    assert [cell for part in parts for cell in part[0][1:]] == [f"s{k}" for k in range(5)]
    assert [cell for part in parts for cell in part[1][1:]] == [0, 1, 2, 3, 4]


@pytest.mark.usefixtures("either_way")
def test_memory_does_not_grow_with_the_values(tmp_path):
    def peak(count):
        tracemalloc.start()
        try:
            written(tmp_path, many(10), count=count)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    written(tmp_path, many(1))  # The imports.
    assert peak(192) - peak(64) < 8 * 10 * 128 * len(MEASURES)


@pytest.mark.parametrize("seed", range(5))
def test_the_spool_turns_columns_into_rows(seed):
    random, spool = np.random.default_rng(seed), Spool(io.BytesIO())
    table, columns = np.full((200, 7), np.nan), [SpooledColumn()]
    for place in range(1, 7):
        first, stop = np.sort(random.integers(0, 201, 2)).tolist()
        table[first:stop, place] = random.normal(size=stop - first)
        columns.append(spool.add(first + 1000, table[first:stop, place]))
    np.testing.assert_array_equal(list(spool.rows(columns, range(1000, 1200))), table)
