"""Files that could be read wrongly without a word: each is read rightly, or gets a warning."""

import datetime
import io
import re
import struct
import unicodedata
import zipfile

import numpy as np
import pytest
import xlsxwriter
import xlwt

from sitegen.core.errors import ConfigError, InputError
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.lost_cells import UNSAVED, workbook_facts
from sitegen.inputs.project import Catalogue, load_project

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
TEA, JAM = np.random.default_rng(5).uniform(100, 900, (2, 48)).round(1).tolist()
DATES = [f"{2017 + n // 12}-{n % 12 + 1:02d}" for n in range(48)]
BOTH = {"tea": ("2017-01", TEA), "jam": ("2017-01", JAM)}
CATALOGUE = Catalogue(("x11",), ("x11",), ())


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def xlsx(sheets, swap=("", ""), **options):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    with zipfile.ZipFile(data) as parts:
        return zipped({n: re.sub(*swap, parts.read(n).decode()) for n in parts.namelist()})


def xls(rows, is_1904=False, error=None):
    book, data = xlwt.Workbook(), io.BytesIO()
    book.dates_1904, sheet = is_1904, book.add_sheet("S")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    if error:
        sheet.row(error[0]).set_cell_error(*error[1:])
    book.save(data)
    return data.getvalue()


def csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def table(*extra, dates=DATES):
    columns = [*extra, ["Month", *dates], ["Tea", *TEA], ["Jam", *JAM]]
    return [list(row) for row in zip(*columns, strict=True)]


@pytest.fixture
def read(tmp_path):
    def read(data, name="f.csv", **stated):
        (tmp_path / name).write_bytes(data)
        found = examine(tmp_path / name, FileSettings(**stated))
        assert not found.problems
        series = {s.id: (str(s.start), s.values.tolist()) for s in found.series}
        return series, "\n".join(found.remarks)

    return read


def years(layout, name="{}", months=48):
    sheets = {}
    for year in (2020, 2019, 2018, 2017):
        own = range(12 * (year - 2017), min(12 * (year - 2016), months))
        labels = [MONTHS[n % 12] + f" {year}" * ("bare" not in layout) for n in own]
        rows = [
            ["Month", *labels],
            ["Tea", *(TEA[n] for n in own)],
            ["Jam", *(JAM[n] for n in own)],
        ]
        rows = rows if "across" in layout else list(zip(*rows, strict=True))
        sheets[name.format(year, year % 100, year - 2016)] = [[f"Sales in {year}"], *rows]
    return sheets


@pytest.mark.parametrize("months", [48, 38, 37])
@pytest.mark.parametrize("layout", ["across", "down", "bare across", "bare down"])
def test_a_sheet_a_year_is_one_table(read, layout, months):
    series, said = read(xlsx(years(layout, months=months)), "f.xlsx")
    assert series == {id_: (start, values[:months]) for id_, (start, values) in BOTH.items()}
    assert "joined" in said
    assert "warning" not in said


@pytest.mark.parametrize(
    "name", ["Sales {}", "{}年", "CY{1}", "Sheet{2}", "{} (p)", "T_{}", "Table {2}"]
)
def test_years_are_joined_under_many_names(read, name):
    assert read(xlsx(years("across", name)), "f.xlsx")[0] == BOTH


def test_years_whose_months_are_numbered(read):
    sheets = years("bare down")
    for rows in sheets.values():
        rows[2:] = [[month, *row[1:]] for month, row in enumerate(rows[2:], 1)]
    assert read(xlsx(sheets), "f.xlsx")[0] == BOTH


def test_a_zip_with_a_file_a_year(read):
    files = {f"{name}.csv": csv(rows) for name, rows in years("down", "sales_{}").items()}
    assert read(zipped(files), "f.zip")[0] == BOTH


def test_years_are_joined_by_name_and_within_their_region(read):
    sheets = years("across", "North {}") | years("across", "South {}")
    sheets["North 2018"][2:] = sheets["North 2018"][:1:-1]
    sheets["North 2017"][2][0] = "Tea(1)"
    expected = {f"{at}-{id_}": one for at in ("north", "south") for id_, one in BOTH.items()}
    assert read(xlsx(sheets), "f.xlsx")[0] == expected


def test_a_renamed_series_is_reported(read):
    sheets = years("across")
    sheets["2017"][2][0] = "Green tea"
    assert 'some years lack "Tea", "Green tea"' in read(xlsx(sheets), "f.xlsx")[1]


@pytest.mark.parametrize("kind", ["shops", "bases", "vintages"])
def test_sheets_that_differ_are_not_joined_and_short_series_are_reported(read, kind):
    sheets = years("across", "Shop {2}" if kind == "shops" else "{}")
    for name, rows in sheets.items():
        if kind == "bases":
            rows[0] = [f"Index, {name} = 100"]
        elif kind == "vintages":
            for row, cell in zip(rows[1:], (f"Dec {int(name) - 1}", 5, 6), strict=True):
                row.insert(1, cell)
    series, said = read(xlsx(sheets), "f.xlsx")
    assert len(series) == 8
    assert "8 of its 8 series are too short to adjust" in said


SKIPPING = [241 + n + n // 12 for n in range(48)]


@pytest.mark.parametrize("place", [0, 1, 3])
@pytest.mark.parametrize(
    "column",
    [
        ["No.", *SKIPPING],
        ["", *SKIPPING],
        ["Sorszám", *SKIPPING],
        ["Lfd. Nr.", *range(101, 149)],
        ["Row", *SKIPPING[::-1]],
        ["S.No", *range(3, 147, 3)],
        ["id", *(n + n // 4 for n in range(48))],
        ["和暦", *(29 + n // 12 if n < 28 else n // 12 - 1 for n in range(48))],
        ["Nen", *(29 + n // 12 if n < 24 else n // 12 - 1 for n in range(48))],
        ["年次", *(["平成29年", "平成30年", "令和元年", "令和2年"][n // 12] for n in range(48))],
        ["Nen", *(["H29", "H30", "R1", "R2"][n // 12] for n in range(48))],
        ["Nen", *("" if n % 12 else 29 + n // 12 for n in range(48))],
        ["Era", *("Heisei" if n < 28 else "Reiwa" for n in range(48))],
        ["B.E.", *(2560 + n // 12 for n in range(48))],
    ],
    ids=lambda column: f"{column[0]}{column[1]}",
)
def test_row_numbers_and_era_years_are_no_series(read, column, place):
    rows = [[*row[:place], cell, *row[place:]] for row, cell in zip(table(), column, strict=True)]
    assert read(csv(rows))[0] == BOTH


@pytest.mark.parametrize(
    "column",
    [
        ["trend", *range(1, 49)],
        ["NO", *np.random.default_rng(1).integers(1, 90, 48).cumsum().tolist()],
        ["Number", *np.random.default_rng(2).integers(20, 40, 48).tolist()],
        ["step", *(int(n >= 24) for n in range(48))],
        ["ramp", *(max(n - 6, 0) for n in range(48))],
    ],
    ids=lambda column: column[0],
)
def test_counts_and_regressors_are_series(read, column):
    rows = [[*row, cell] for row, cell in zip(table(), column, strict=True)]
    assert read(csv(rows))[0][column[0].lower()][1] == column[1:]


@pytest.mark.parametrize("eras", [[29, 30, 1, 2], ["平成29年", "平成30年", "令和元年", "令和2年"]])
def test_era_years_beside_a_grid(read, eras):
    rows = [[era, 2017 + n, *TEA[12 * n : 12 * n + 12]] for n, era in enumerate(eras)]
    assert read(csv([["", "Year", *MONTHS], *rows]))[0] == {"f": BOTH["tea"]}


@pytest.mark.parametrize("corner", ["Month", "", "Item"])
@pytest.mark.parametrize(
    ("at", "weights"),
    [
        (1, ["Weight (per 1000)", 123.1, 222.1]),
        (1, ["2015 weights", 12, 7]),
        (1, ["Wägungsanteil", "12.5%", "3%"]),
        (1, ["ウエイト", 10000, 2623]),
        (1, ["", 61.5, 38.5]),
        (1, ["Share", 0.25, 0.75]),
        (0, ["Pondération", 1.5, 2.5]),
        (49, ["Weights", 1.5, 2.5]),
    ],
)
def test_weights_are_neither_names_nor_values(read, corner, at, weights):
    rows = table()
    rows[0][0] = corner
    rows.insert(at, weights)
    assert read(csv(rows))[0] == BOTH


def test_figures_that_end_up_as_names_are_reported(read):
    rows = [["", "Tea", "Jam"], ["Bobot", 12.5, 3.1], *table()[1:]]
    assert '"12.5", "3.1" on line 2 were taken as names' in read(csv(rows))[1]


@pytest.mark.parametrize("is_end", [False, True])
@pytest.mark.parametrize("system", [1900, 1904])
def test_day_numbers_follow_the_date_system_of_the_workbook(read, system, is_end):
    zero = datetime.date(1904, 1, 1) if system == 1904 else datetime.date(1899, 12, 30)
    firsts = (datetime.date(2017 + n // 12, n % 12 + 1, 1) for n in range(is_end, 48 + is_end))
    rows = table(dates=[(first - zero).days - is_end for first in firsts])
    assert read(xlsx({"S": rows}, date_1904=system == 1904), "f.xlsx")[0] == BOTH
    assert read(xls(rows, system == 1904), "f.xls")[0] == BOTH


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ('<c r="C49" t="e"><f>#REF!</f><v>#REF!</v></c>', "warning: the error value #REF! in"),
        ('<c r="C49" t="e"><v>#DIV/0!</v></c>', "warning: the error value #DIV/0! in"),
        ('<c t="e"><v>#N/A</v></c>', "the error value #N/A in"),
        ('<c r="C49"><f>B49</f><v/></c>', "formula has no stored value in"),
        ('<c r="C49"><f t="shared" si="0"/></c>', "formula has no stored value in"),
        ('<c r="C49"><f>B49</f><v>0</v></c>', "formula was never calculated in"),
        ('<c r="C49" t="str"><f>""</f><v></v></c>', ""),
        ('<c r="C49"><f>B49</f><v>7</v></c>', ""),
    ],
)
def test_error_cells_and_unsaved_formulas_are_reported(read, cell, said):
    series, remarks = read(xlsx({"S": table()}, ('<c r="C49".*?</c>', cell)), "f.xlsx")
    assert series["jam"][1][:47] == JAM[:47]
    assert f'{said} cell C49 (under "Jam")' in remarks if said else not remarks


def test_a_sheet_of_unsaved_formulas_says_why_it_has_no_values(read):
    data = xlsx({"S": table()}, (r'(<c r="[BC]\d+">)<v>.*?</v>', r"\1<f>1</f>"))
    with pytest.raises(InputError, match="formula has no stored value"):
        read(data, "f.xlsx")


def test_an_error_cell_in_an_old_workbook(read):
    rows = table()
    rows[-1].pop()
    assert "#REF! in cell C49" in read(xls(rows, error=(48, 2, 0x17)), "f.xls")[1]


def facts(members):
    data = zipped(members)
    found = workbook_facts(data, zipfile.ZipFile(io.BytesIO(data)))
    return found.is_1904, found.lost("S")


def test_lost_cells_of_an_open_document():
    content = """<d><table:null-date table:date-value="1904-01-01"/><table:table table:name="S">
        <table:table-row table:number-rows-repeated="3"/><table:table-row>
        <table:table-cell table:number-columns-repeated="2"/>
        <table:table-cell table:formula="of:=1/0" calcext:value-type="error">
        <text:p>#DIV/0!</text:p></table:table-cell><table:table-cell table:formula="of:=1"/>
        <table:table-cell table:formula="of:=A1"><text:p/></table:table-cell>
        </table:table-row></table:table></d>"""
    assert facts({"content.xml": content}) == (True, {(3, 2): "#DIV/0!", (3, 3): UNSAVED})


def test_lost_cells_of_a_binary_workbook():
    sheet = bytes(8) + b"".join(struct.pack("<I", 1) + x.encode("utf-16-le") for x in "rS")
    members = {
        "xl/workbook.bin": b"\x99\x01\x01\x01" + b"\x9c\x01" + bytes([len(sheet)]) + sheet,
        "xl/_rels/workbook.bin.rels": '<Relationship Id="r" Target="worksheets/s.bin"/>',
        "xl/worksheets/s.bin": struct.pack("<BBIBBIIB", 0, 4, 48, 3, 9, 2, 0, 0x17),
    }
    assert facts(members) == (True, {(48, 2): "#REF!"})


@pytest.mark.parametrize(
    ("values", "since"),
    [
        ([*TEA[:47], 0], "2020-12"),
        ([*TEA[:40], *[0.0] * 8], "2020-05"),
        ([*TEA[:30], 0, *TEA[31:45], 0, 0, 0], "2020-10"),
        ([*(x - 500 for x in TEA[:38]), *[0] * 10], "2020-03"),
        ([*(x - 500 for x in TEA[:47]), 0], None),
        ([0 if n % 12 > 9 else x for n, x in enumerate(TEA)], None),
        ([*[2, 1, 3, 0] * 11, 1, 2, 0, 0], None),
        ([0] * 48, None),
    ],
)
def test_zeros_for_months_not_yet_published(read, values, since):
    data = csv([["Month", "Tea"], *zip(DATES, values, strict=True)])
    series, said = read(data)
    assert series["tea"][1] == values
    assert f"ends in zeros, from {since}" in said if since else not said
    assert not read(data, missing=())[1]


def test_rates_that_nothing_tells_apart_are_set_aside(read):
    def rows(unit):
        kinds = (("Tea", "t", TEA), ("in", unit, TEA), ("in", unit, JAM))
        body = [[DATES[n], name, u, values[n]] for n in range(48) for name, u, values in kinds]
        return csv([["time", "label", "value_unit", "value"], *body])

    series, said = read(rows("%"))
    assert [*series.values()] == [BOTH["tea"]]
    assert "2 percentages a period" in said
    with pytest.raises(AssertionError, match="second value"):
        read(rows("t"))


@pytest.mark.parametrize(
    "text",
    [
        "Date;Tea;Jam\n\n",
        "Sales in 2020\nDate,Tea,Jam\n,t,t\nSource: us",
        "Year," + ",".join(MONTHS),
        "geo," + ",".join(DATES),
        "geo,2020-01,2020-02",
        "geo,2018,2019,2020",
        "value",
    ],
)
def test_a_file_with_only_headings(read, text):
    with pytest.raises(InputError, match=r"only headings|no values"):
        read(text.encode())


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ('[site]\n\xa0title = "A"', "line 2, column 1 holds a no-break space"),
        ('[site]\ntitle\xa0= "A"', "no-break space"),
        ('[site]\ntitle =\u202f"A"', "narrow no-break space"),
        ('[site]\ntitle = "A\xa0B"\xa0', "column 14 holds a no-break space"),
        ("[site]\ntitle = “A”", "straight quotation mark"),
        ('[site]\u200b\ntitle = "A"', "zero width space"),
        ('[files."my\xa0sales.csv"]\ndash = "gap"', "no-break space"),
    ],
)
def test_a_deceptive_character_in_the_configuration_is_named(tmp_path, config, said):
    (tmp_path / "my sales.csv").write_bytes(csv(table()))
    (tmp_path / "sitegen.toml").write_text(config, encoding="utf-8")
    with pytest.raises(ConfigError, match=said):
        load_project(tmp_path, CATALOGUE)


@pytest.mark.parametrize(("disk", "typed"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_accents_in_file_names_match_in_either_form(tmp_path, disk, typed):
    config = """site.logo = "é.svg"
        files."Umsä*".dash = "gap"
        files."Umsätze.zip" = { columns = ["Tea"], member = "Bücher.csv" }
        series."Umsätze.zip:tea" = { id = "tee", regressors = [R] }"""
    config = config.replace("R", '{ file = "Wärme.csv", component = "trend" }')
    members = {unicodedata.normalize(disk, "Bücher.csv"): csv(table())}
    files = {"Umsätze.zip": zipped(members), "Wärme.csv": csv(table()), "é.svg": b"<svg/>"}
    for name, data in files.items():
        (tmp_path / unicodedata.normalize(disk, name)).write_bytes(data)
    (tmp_path / "sitegen.toml").write_text(unicodedata.normalize(typed, config), encoding="utf-8")
    (entry,) = load_project(tmp_path, CATALOGUE).entries
    assert (entry.series.id, len(entry.settings.regressor_data)) == ("tee", 2)
