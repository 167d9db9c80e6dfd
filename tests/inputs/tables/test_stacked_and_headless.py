"""Tables that are stacked, lack headings, repeat them, or were added to. Values are invented."""

import re

import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
YEARS = (2018, 2019, 2020)


def value(series, year, month):
    return 100.5 + 1000 * series + 12 * (year - 2000) + month


def year_of(series, year):
    return [value(series, year, month) for month in range(1, 13)]


@pytest.fixture
def read(tmp_path):
    def read(rows, separator=",", **stated):
        lines = (row if isinstance(row, str) else separator.join(map(str, row)) for row in rows)
        (tmp_path / "f.csv").write_text("\n".join(lines), encoding="utf-8")
        reading = examine(tmp_path / "f.csv", FileSettings(**stated))
        assert reading.problems == []
        return reading

    return read


def held(reading):
    return {s.id: (str(s.start), s.values.tolist()) for s in reading.series}


def whole(series, years=YEARS):
    return f"{years[0]}-01", [x for year in years for x in year_of(series, year)]


def both(first="kites", second="canoes"):
    return {first: whole(0), second: whole(1)}


def said(reading, at):
    series = reading.series[at]
    return f"{series.name} {series.title} {series.units}"


def grid(series, columns=(*MONTHS, "Q1", "Q2", "Q3", "Q4", "Annual"), corner="Year", years=YEARS):
    def cell(year, name):
        month = MONTHS.index(name) + 1 if name in MONTHS else name
        return value(series, year, month) if isinstance(month, int) else 7.25 * year + series

    return [[corner, *columns], *([year, *(cell(year, x) for x in columns)] for year in years)]


def interleaved(months, quarters):
    return [x for q in range(4) for x in (*months[3 * q : 3 * q + 3], quarters[q])]


@pytest.mark.parametrize(
    "columns",
    [
        [*interleaved(MONTHS, ["Q1", "Q2", "Q3", "Q4"]), "Annual"],
        ["Total", *interleaved(MONTHS, ["I", "II", "III", "IV"])],
        [*interleaved(MONTHS, ["1st Qtr", "2nd Qtr", "3rd Qtr", "4th Qtr"]), "Year", "% change"],
        [*interleaved(MONTHS, ["First", "Second", "Third", "Fourth"]), "Whole year"],
        [*interleaved(range(1, 13), ["Q1", "Q2", "Q3", "Q4"]), "Annual"],
        [*range(1, 13), "Q1", "Q2", "Q3", "Q4"],
        [*MONTHS[:6], "1st half", *MONTHS[6:], "2nd half", "Q1", "Q2", "Q3", "Q4"],
    ],
)
def test_stacked_grids_with_totals(read, columns):
    rows = ["Deliveries", "Kites", "(t)", *grid(0, columns), "", "Canoes", "(t)", *grid(1, columns)]
    assert held(read(rows)) == both()


@pytest.mark.parametrize(
    "rows",
    [
        ["Kites", "Tonnes", *grid(0), "Source: a survey", "Canoes", "Tonnes", *grid(1)],
        ["Kites", "(t)", "Unadjusted", *grid(0), "Canoes", "(kg)", "Unadjusted", *grid(1)],
        [*grid(0, corner="Kites"), *grid(1, corner="Canoes")],
        [grid(0)[0], "Kites", "(t)", *grid(0)[1:], "Canoes", "(t)", *grid(1)[1:]],
        ["Kites", "(t)", *zip(*grid(0), strict=True), "Canoes", "(t)", *zip(*grid(1), strict=True)],
    ],
)
def test_stacked_grids_are_named_by_what_differs(read, rows):
    assert held(read(rows)) == both()


def test_a_grid_keeps_the_upper_title_of_the_one_before(read):
    titles = ["Kites\nIndex", "Change", "Canoes\nIndex", "Change"]
    reading = read([row for n, title in enumerate(titles) for row in (title, *grid(n))])
    ids = ["kites-index", "kites-change", "canoes-index", "canoes-change"]
    assert held(reading) == {id_: whole(n) for n, id_ in enumerate(ids)}


def test_a_grid_told_apart_by_its_units_has_a_title(read):
    reading = read(["Kites", "(t)", *grid(0), "Canoes", "(kg)", *grid(1)])
    assert held(reading) == both("t", "kg") and "Canoes (kg)" in said(reading, 1)


def test_a_yearly_figure_does_not_tell_untitled_grids_apart(read):
    with pytest.raises(InputError, match="second value"):
        read([*grid(0, [*MONTHS, "Change"]), *grid(1, [*MONTHS, "Change"])])


def test_numbers_still_name_the_rows_of_stacked_tables_across(read):
    rows = [row for y in YEARS for row in (f"NAICS,{y}-01,{y}-02", f"4{y},5,6", f"5{y},7,8")]
    assert list(held(read(rows))) == [f"{n}{y}" for y in YEARS for n in (4, 5)]


def by_year(head, months=MONTHS, years=YEARS, order=lambda year: (0, 1)):
    rows = ["Table 4"]
    for year in years:
        rows += head(year)
        rows += ([x, *(value(s, year, m) for s in order(year))] for m, x in enumerate(months, 1))
    return rows


@pytest.mark.parametrize(
    "rows",
    [
        by_year(lambda y: [[y, "Kites", "Canoes"]]),
        by_year(lambda y: [[y, "Kites", "Canoes"], ["", "1000 t", "1000 t"]]),
        by_year(lambda y: ["", "Table 4 (continued)", [f"{y}*", "Kites", "Canoes"]]),
        by_year(lambda y: [[f"Year {y}", "Kites", "Canoes"]], years=YEARS[::-1]),
        by_year(lambda y: [[y, "Kites", "Canoes"]], months=range(1, 13)),
        by_year(lambda y: [[y, "Kites" + "*" * (y == 2020), "Canoes"], ["Total", 5, 6]]),
        by_year(lambda y: [[y, "", "Kites", "Canoes"]], months=[f",{x}" for x in MONTHS]),
        by_year(
            lambda y: [[y, "Canoes", "Kites"] if y == 2019 else [y, "Kites", "Canoes"]],
            order=lambda y: (1, 0) if y == 2019 else (0, 1),
        ),
        [
            row
            for y in YEARS
            for row in (
                [y, *MONTHS, "Total"],
                ["Kites", *year_of(0, y), 9],
                ["Canoes", *year_of(1, y), 9],
            )
        ],
    ],
)
def test_the_year_in_the_corner(read, rows):
    assert held(read(rows)) == both()


def test_the_year_in_the_corner_above_whole_dates(read):
    rows = [row for y in YEARS for row in ([y, "Kites", "Canoes"], *down(0, 1, years=[y]))]
    assert held(read(rows)) == both()


def test_the_last_corner_may_head_january_alone(read):
    rows = [[2020, *MONTHS], ["Kites", *year_of(0, 2020)], [2021, "Jan"], ["Kites", 5]]
    assert held(read(rows)) == {"kites": ("2020-01", [*year_of(0, 2020), 5])}


@pytest.mark.parametrize("at", [2, 15])
def test_a_mistyped_month_under_a_corner_is_refused(read, at):
    rows = by_year(lambda y: [[y, "Kites", "Canoes"]])
    rows[at][0] = "Jna"
    with pytest.raises(InputError, match='"Jna" is not a month'):
        read(rows)


def test_a_series_may_join_in_a_later_year(read):
    rows = by_year(
        lambda y: [[y, "Kites"], ["", "t"]] if y == 2018 else [[y, "Canoes", "Kites"], ",kg,t"],
        order=lambda y: (0,) if y == 2018 else (1, 0),
    )
    assert held(read(rows)) == {"kites": whole(0), "canoes": whole(1, YEARS[1:])}


def test_a_unit_that_changes_with_the_year_is_refused(read):
    with pytest.raises(InputError, match='"kg" follows "t"'):
        read(by_year(lambda y: [[y, "Kites", "Canoes"], ["", "t", "kg" if y == 2020 else "t"]]))


def down(*series, years=YEARS, before=(), after=()):
    return [
        [f"{y}-{m:02d}", *before, *(value(s, y, m) for s in series), *after]
        for y in years
        for m in range(1, 13)
    ]


@pytest.mark.parametrize("later", [(2020, 2021), (2021, 2022)])
@pytest.mark.parametrize(
    ("top", "again", "body"),
    [
        ("Month;Kites", ";(Index, {}=100)", None),
        ("Month;Kites", ";Volume {}=100", None),
        ("Month;Kites", "Base {}", None),
        ("Month;Kites", "Unit;{}=100", None),
        ("", "Month;Kites ({}=100)", None),
        ("", "{} = 100\nMonth;Kites", None),
        ("", "Month;Kites\n;{}=100", None),
        ("Month;Kites;Base", "", lambda s, y, base: down(s, years=y, after=[f"{base}=100"])),
        ("Month;Base year;Kites", "", lambda s, y, base: down(s, years=y, before=[base])),
        ("Kites", "{}=100", lambda s, y, base: grid(s, years=y)),
    ],
)
def test_two_bases_are_never_spliced(read, top, again, body, later):
    rows = [top]
    for series, (base, years) in enumerate({2018: YEARS, 2021: later}.items()):
        rows += [
            again.format(base),
            *(body(series, years, base) if body else down(series, years=years)),
        ]
    reading = read(rows, ";")
    assert list(held(reading).values()) == [whole(0), whole(1, later)]
    for at, base in enumerate(("2018", "2021")):
        assert "Kites" in said(reading, at) and base in said(reading, at)


@pytest.mark.parametrize(
    "again", [[",2021=100,2021=100"], [",2021=100"], ["Month,Kites,Canoes", ",2021=100,2021=100"]]
)
def test_two_bases_of_several_series(read, again):
    rows = ["Month,Kites,Canoes", ",2018=100,2018=100", *down(0, 1), *again, *down(2, 3)]
    assert held(read(rows)) == both() | {"kites-2021-100": whole(2), "canoes-2021-100": whole(3)}


def test_one_base_repeated_on_each_page_is_one_series(read):
    rows = ["Month,Kites", "2018=100", *down(0, years=YEARS[:1]), "Index 2018 = 100"]
    assert held(read([*rows, *down(0, years=YEARS[1:])])) == {"kites": whole(0)}


def across(form):
    periods = [(y, m) for y in YEARS for m in range(1, 13)]
    return [
        ["NAME", "WEIGHT", *(form.format(y=y, m=m, name=MONTHS[m - 1]) for y, m in periods)],
        ["Kites", 1.5, *whole(0)[1]],
        ["Canoes", 2.5, *whole(1)[1]],
    ]


@pytest.mark.parametrize(
    "form",
    [
        "INDX{m:02d}{y}",
        "AMOUNT{m:02d}{y}",
        "VAL_{m:02d}_{y}",
        "V{m}{y}",
        "IDX{y}{m:02d}",
        "X{y}.{m:02d}",
        "v{y}m{m}",
        "X{y}.{m:02d}.01",
        "INDX{name}{y}",
        "sales_{name}_{y}",
        "CPI12_{m:02d}{y}",
        "P{y}{name}",
        "M{m:02d}{y}",
    ],
)
def test_prefixed_months(read, form):
    assert held(read(across(form))) == both()


def test_prefixed_quarters_years_and_measures(read):
    names = [f"{p}{q}2019" for p in ("IN", "OUT") for q in ("Q1", "Q2", "Q3", "Q4", "")]
    reading = read([["name", *names], ["a", 1, 2, 3, 4, 10, 5, 6, 7, 8, 26]])
    assert held(reading) == {"a-in": ("2019-Q1", [1, 2, 3, 4]), "a-out": ("2019-Q1", [5, 6, 7, 8])}


@pytest.mark.parametrize("at", [7, -1])
def test_a_mistyped_prefixed_month_is_refused(read, at):
    rows = across("INDX{m:02d}{y}")
    rows[0][at] = "INDX212020"
    with pytest.raises(InputError, match="INDX212020"):
        read(rows)


def test_codes_that_look_like_prefixed_months_stay_names(read):
    rows = ["date,K012001,K052003,K112007,K022011", *down(0, 1, 2, 3)[:2]]
    assert list(held(read(rows))) == ["k012001", "k052003", "k112007", "k022011"]


def headless(keys=(["A1"], ["B2"]), last=lambda values: []):
    return [
        [*key, y, *year_of(s, y), *last(year_of(s, y))] for s, key in enumerate(keys) for y in YEARS
    ]


@pytest.mark.parametrize("separator", [",", "\t", ";", "  "])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (headless(), both("a1", "b2")),
        (["Shipments", *headless()[::-1], "Source: a survey"], both("a1", "b2")),
        (sorted(headless(), key=lambda row: row[1]), both("a1", "b2")),
        (headless(([4411], [2011])), both("4411", "2011")),
        (headless((["A1", "Kites"], ["B2", "Canoes"])), both("a1", "b2")),
        (headless(([],)), {"f": whole(0)}),
        (headless(last=lambda values: [sum(values)]), both("a1", "b2")),
        ([*headless()[:2], ["A1", 2020, 5]], {"a1": ("2018-01", [*whole(0)[1][:24], 5])}),
    ],
)
def test_headless_years(read, rows, expected, separator):
    reading = read(rows, separator)
    assert held(reading) == expected
    assert any("January to December" in remark for remark in reading.remarks)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["A1", 2017, 5, 6], *headless()], "found 2 values for 2017"),
        (headless(last=lambda values: [5]), "annual"),
        ([["code", "year", *"abcdefghijkl"], *headless()], "annual"),
        ([row[:6] for row in headless()], "annual"),
        ([*headless()[:2], ["A1", "202O", *year_of(0, 2020)]], "202O"),
    ],
)
def test_doubtful_headless_years_are_refused(read, rows, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(rows)


def test_headless_quarters_with_the_layout(read):
    reading = read(["A1,2019,1,2,3,4", "A1,2020,5"], layout="grid")
    assert held(reading) == {"a1": ("2019-Q1", [1, 2, 3, 4, 5])}


def with_side(*cells, skip=12):
    return [row + [*cells] * (n >= skip) for n, row in enumerate(down(0))]


@pytest.mark.parametrize(
    "rows",
    [
        ["Title,Kites,", "Unit,t,", "2018,9,", "2018 Q1,3,", *with_side(0.02)],
        ["Month,Kites", *with_side("2.5%")],
        ["Month,Kites,,,", *with_side("", -0.5, 3, skip=0)],
        ["Month,Kites,", *with_side(0.02), ",,0.02"],
        ["Month,Kites,", *down(0)[:11], [*down(0)[11], "growth"], *with_side(0.02)[12:]],
    ],
)
def test_a_side_column_is_left_out(read, rows):
    reading = read(rows)
    assert held(reading) == {"kites": whole(0)}
    assert any("no heading, and was left out" in remark for remark in reading.remarks)


def test_a_side_column_between_series(read):
    rows = [[d, a, 0.02 if n else "", b] for n, (d, a, b) in enumerate(down(0, 1))]
    assert held(read(["Month,Kites,,Canoes", *rows])) == both()


@pytest.mark.parametrize(
    "rows",
    [
        ["Month,Kites,", "2020-01,987,", "2020-02,1,020.5", "2020-03,1,100"],
        ["Month,Kites", "2020-01,5,5", "2020-02,6,25"],
        ["Kites,Canoes", *down(0, 1)],
        ["Month,Kites,Canoes,", "2020-01,987.5,7.5,", "2020-02,1,020.5,8.5"],
        ["Month,Kites,Canoes", *(f"2020-0{m},{m},5,8.5" for m in range(1, 6))],
        ["Month;Kites;Canoes", "2020-01;5;7", "2020-02;6;6;8", "2020-03;7;9"],
    ],
)
def test_split_numbers_and_short_headings_are_no_side_column(read, rows):
    with pytest.raises(InputError, match="line"):
        read(rows)


@pytest.mark.parametrize(
    "stamp",
    [
        "last update,2021-02-17 09:41:07,2021-02-17 09:41:07",
        "last update,2021-02-17 09:41:07,2021-01-05 08:00:00",
        "Stand vom,17.02.2021 09:41:07 Uhr,05.01.2021 08:00:00 Uhr",
        "Generated,2021-02-17T09:41:07Z,2021-02-18T10:00:00Z",
        "last update,44244.4036,44201.3333",
        "Timestamp,2021-02-17 09:41,",
        "Retrieved,17/02/2021,18/02/2021",
        "Date of last update,2021-02-17,2021-03-18",
        "Aktualisiert,17.02.2021,17.02.2021",
        "Ostatnia zmiana,2021-02-17 09:41:07,2021-01-05 08:00:00",
        "2021-02-17 09:41:07",
        "2021-02-17 09:41:07,Table 5,",
        "Exported,2021-02-17,09:41:07",
    ],
)
@pytest.mark.parametrize("at", [0, 1, 2])
@pytest.mark.parametrize("corner", ["", "Month"])
def test_a_timestamp_among_the_metadata(read, stamp, at, corner):
    head = [f"{corner},Kites,Canoes", "unit,t,t"]
    assert held(read([*head[:at], stamp, *head[at:], *down(0, 1)])) == both()
