"""Workbooks, archives, and the limits on their size."""

import datetime
import gzip
import io
import tracemalloc
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings

CSV = "date,value\n2020-01,5\n2020-02,6\n"
JAN, FEB = datetime.date(2020, 1, 31), datetime.datetime(2020, 2, 29)


def workbook(sheets, hidden=(), stray=None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at + 1, 1, row)
            if name in hidden:
                sheet.hide()
            if stray:
                sheet.write(*stray, "oops")
    return data.getvalue()


def archive(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return data.getvalue()


def table(name, first):
    return [["Month", name], [JAN, first], [FEB, first + 1]]


@pytest.fixture
def read(tmp_path):
    def read(name, data, **stated):
        (tmp_path / name).write_bytes(data)
        return examine(tmp_path / name, FileSettings(**stated))

    return read


def values(reading):
    return {series.id: series.values.tolist() for series in reading.series}


def test_sheets_name_their_series_only_where_needed(read):
    sheets = {
        "Notes": [["Released", JAN], ["Tables", 3]],
        "Raw": table("Sales", 1),
        "Seasonally adjusted": table("Sales", 3),
        "More": table("Stocks", 5),
        "Jobs": table("Value", 7),
        "Annual": [["Year", "Sales"], [2019, 8], [2020, 9]],
        "Old": table("Draft", 0),
    }
    data = workbook(sheets, hidden=["Old"])
    reading = read("b.xlsx", data)
    assert values(reading) == {
        "raw-sales": [1, 2],
        "seasonally-adjusted-sales": [3, 4],
        "stocks": [5, 6],
        "jobs": [7, 8],
    }
    assert not reading.problems
    for said in ("annual", "hidden", 'labels "seasonally-adjusted-sales" as already'):
        assert any(said in remark for remark in reading.remarks)
    assert values(read("b.xlsx", data, sheet=("raw", 7))) == {"sales": [1, 2], "draft": [0, 1]}
    with pytest.raises(InputError, match="no sheet"):
        read("b.xlsx", data, sheet="Absent")


def test_a_decimal_mark_governs_only_a_workbooks_text(read):
    data = workbook({"S": [["Month", "a", "b"], [JAN, 95.333, 1.5], [FEB, 95.615, "2,5 p"]]})
    for stated in ({}, {"decimal": ","}):
        assert values(read("b.xlsx", data, **stated)) == {"a": [95.333, 95.615], "b": [1.5, 2.5]}


def test_old_excel(read):
    (series,) = read("b.xls", Path(__file__).with_name("sales.xls").read_bytes()).series
    assert (series.id, str(series.start)) == ("sales", "2020-01")
    assert series.values.tolist() == [95.333, 6, 7.5]


def open_document(more=""):
    cell = '<table:table-cell office:value-type="{}" office:{}="{}"/>'.format
    rows = "".join(
        f"<table:table-row>{cell('date', 'date-value', day)}{cell('float', 'value', value)}"
        "</table:table-row>"
        for day, value in (("2020-01-01", 1.5), ("2020-04-01", 2))
    )
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t"><office:body>'
        f'<office:spreadsheet><table:table table:name="S">{rows}{more}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": content,
    }
    return archive(members)


def test_open_document(read):
    # LibreOffice pads a sheet with blanks to its full size.
    padding = (
        '<table:table-row table:number-rows-repeated="1048574">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    (series,) = read("b.ods", open_document(padding)).series
    assert (series.id, str(series.start), series.values.tolist()) == ("b", "2020-Q1", [1.5, 2])


def test_a_zip_of_files(read):
    members = {
        "north.csv": CSV,
        "more/south.xlsx": workbook({"S": table("South", 1)}),
        "north_MetaData.csv": "Title,Start\nSales,2020-01-01\n",
        "__MACOSX/._north.csv": b"\0\5",
        "inner.zip": archive({"a.csv": CSV}),
    }
    reading = read("all.zip", archive(members))
    assert values(reading) == {"north": [5, 6], "south": [1, 2]}
    assert reading.problems == ["inner.zip: this is an archive within an archive; unpack it"]
    assert values(read("all.zip", archive(members), member="north.csv")) == {"all": [5, 6]}


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("f.csv.gz", gzip.compress(CSV.encode())),
        ("f.xls", CSV.encode()),
        ("f.csv", workbook({"Sheet1": table("Value", 5)})),
        ("f.csv", "時点,value\n2020年1月,5\n2020年2月,6\n2020年3月,\n".encode("cp932")),
    ],
    ids=["gzip", "text as xls", "xlsx as csv", "shift-jis"],
)
def test_the_content_decides(read, name, data):
    assert values(read(name, data)) == {"f": [5, 6]}


@pytest.mark.parametrize(
    "data", [workbook({"S": table("a", 1)}), gzip.compress(CSV.encode())], ids=["xlsx", "gzip"]
)
def test_a_download_that_was_cut_short_is_refused(read, data):
    with pytest.raises(InputError, match="damaged"):
        read("f.xlsx", data[:-12])


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 2**20)
    tracemalloc.start()
    with pytest.raises(InputError, match="limit is 256 MiB"):
        examine(tmp_path / "big.csv", FileSettings())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20


def test_a_stray_cell_far_from_the_table_is_refused(read):
    with pytest.raises(InputError, match="stray cell"):
        read("b.xlsx", workbook({"S": table("a", 1)}, stray=(200_000, 120)))


def test_an_open_documents_stray_cell_is_refused_before_the_sheet_is_loaded(read, monkeypatch):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    stray = (
        '<table:table-row table:number-rows-repeated="300000"><table:table-cell/></table:table-row>'
        '<table:table-row><table:table-cell table:number-columns-repeated="100"/>'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    with pytest.raises(InputError, match="300,003 rows and 101 columns"):
        read("b.ods", open_document(stray))


@pytest.mark.parametrize(
    ("limit", "size", "data", "said"),
    [
        ("UNPACKED_BYTES", 1000, archive({"a.csv": CSV * 100}), "unpacks to"),
        ("UNPACKED_BYTES", 1000, workbook({"S": table("a", 1)}), "unpacks to"),
        ("FILE_BYTES", 1000, gzip.compress(CSV.encode() * 100), "unpacks to"),
        ("MEMBERS", 1, archive({"a.csv": CSV, "b.csv": CSV}), "2 files"),
        ("LINES", 2, CSV.encode(), "3 lines"),
        ("CELLS", 2, CSV.encode(), "cells"),
        ("PERIODS", 1, CSV.encode(), "2 periods from 2020-01 to 2020-02"),
    ],
    ids=["zip", "workbook", "gzip", "members", "lines", "cells", "periods"],
)
def test_limits(read, monkeypatch, limit, size, data, said):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(InputError, match=said):
        read("f.zip", data)
