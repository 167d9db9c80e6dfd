"""Small tables with the traits of offices' downloads. The values are invented."""

import re

import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
TWELVE = ",".join(map(str, range(21, 33)))
YEAR = TWELVE.replace(",", " ")


@pytest.fixture
def read(tmp_path):
    def read(content, **stated):
        (tmp_path / "f.csv").write_text(content.replace(" / ", "\n"), encoding="utf-8")
        return examine(tmp_path / "f.csv", FileSettings(**stated))

    return read


def told(reading):
    values = (" ".join(f"{value:.10g}" for value in s.values) for s in reading.series)
    return " / ".join(f"{s.id} {s.start} {v}" for s, v in zip(reading.series, values, strict=True))


AB = "a 2020-01 5 6 / b 2020-01 7 8"
CASES = {
    "long": ("kind,date,value / a,2020-01,5 / b,2020-01,7 / a,2020-02,6 / b,2020-02,8", AB),
    "key last": ("date,value,kind / 2020-01,5,a / 2020-01,7,b / 2020-02,6,a / 2020-02,8,b", AB),
    "key once": ("kind,date,value / a,2020-01,5 / ,2020-02,6 / b,2020-01,7 / ,2020-02,8", AB),
    "no headings": ("a,2020-01,5 / a,2020-02,6 / b,2020-01,7 / b,2020-02,8", AB),
    "subtitles": ("date,value / a / 2020-01,5 / 2020-02,6 / b / 2020-01,7 / 2020-02,8", AB),
    "stacked": ("date,a / 2020-01,5 / 2020-02,6 /  / date,b / 2020-01,7 / 2020-02,8", AB),
    "side by side": (
        "date,a,,date,b / 2020-01,5,,2021-Q1,7 / 2020-02,6,,2021-Q2,8 / 2020-03,9,,,",
        "a 2020-01 5 6 9 / b 2021-Q1 7 8",
    ),
    "one after another": (
        "kind,date,value / a,2020-01,5 / a,2020-02,6 / b,2020-03,7 / b,2020-04,8",
        "a 2020-01 5 6 / b 2020-03 7 8",
    ),
    "one row each": ("geo,date,value / FR,2020-01,1 / DE,2020-02,2", "fr 2020-01 1 / de 2020-02 2"),
    "numbered keys": (
        "date,shop,sales / 2020-01,1,5 / 2020-01,2,7 / 2020-02,1,6 / 2020-02,2,8",
        "1 2020-01 5 6 / 2 2020-01 7 8",
    ),
    "two measures": (
        "date,geo,in,out / 2020-01,a,1,2 / 2020-01,b,3,4 / 2020-02,a,5,6 / 2020-02,b,7,8",
        "a-in 2020-01 1 5 / a-out 2020-01 2 6 / b-in 2020-01 3 7 / b-out 2020-01 4 8",
    ),
    "OECD": (
        "LOCATION,INDICATOR,FREQUENCY,TIME,Value,Flag Codes / AUS,CPI,Q,2020-Q1,5, / "
        "AUS,CPI,Q,2020-Q2,6,E / AUT,CPI,M,2020-01,7, / AUT,CPI,M,2020-02,8, / AUT,CPI,A,2020,9,",
        "aus-cpi-q 2020-Q1 5 6 / aut-cpi-m 2020-01 7 8",
    ),
    "SDMX with labels": (
        "STRUCTURE,ACTION,REF_AREA,Reference area,TIME_PERIOD,Time period,OBS_VALUE,"
        "Observation value,OBS_STATUS,UNIT_MULT,DECIMALS / "
        "DATAFLOW,I,AT,Austria,2020-02,,6,,A,0,1 / DATAFLOW,I,BE,Belgium,2020-01,,7,,A,0,1 / "
        "DATAFLOW,I,AT,Austria,2020-01,,5,,P,0,1 / DATAFLOW,I,BE,Belgium,2020-02,,8,,A,0,1",
        "at-austria 2020-01 5 6 / be-belgium 2020-01 7 8",
    ),
    "Statistics Canada": (
        "REF_DATE,GEO,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS / "
        "2020-01,North,17,0,v9,1.1,5,,1 / 2020-04,North,17,0,v9,1.1,6,E,1",
        "v9 2020-Q1 5 6",
    ),
    "Stats NZ": (
        "Series_reference,Period,Data_value,STATUS,UNITS,Magnitude,Series_title_1 / "
        "R.A,2019.09,5,F,Dollars,6,Cars / R.A,2019.1,6,F,Dollars,6,Cars / "
        "R.B,2019.09,7,F,Dollars,6,Food / R.B,2019.12,8,R,Dollars,6,Food",
        "r-a 2019-09 5 6 / r-b 2019-Q3 7 8",
    ),
    "EIA": (
        "MSN,YYYYMM,Value,Column_Order,Description,Unit / CL,201912,5,1,Coal,Btu / "
        "CL,201913,60,1,Coal,Btu / CL,202001,6,1,Coal,Btu / NG,201912,Not Available,2,Gas,Btu / "
        "NG,202001,8,2,Gas,Btu",
        "cl 2019-12 5 6 / ng 2020-01 8",
    ),
    "BLS": (
        "series_id\tyear\tperiod\tvalue\tfootnote_codes / X1\t2019\tM12\t5\t / "
        "X1\t2019\tM13\t9\t / X1\t2020\tM01\t6\tP / X2\t2019\tS01\t7\t / X1\t2020\tM02\t4\t",
        "x1 2019-12 5 6 4",
    ),
    "INE": (
        "Grupo;Periodo;Total / a;2020M02;1.006,5 / a;2020M01;1.005 / b;2020M02;8 / b;2020M01;7",
        "a 2020-01 1005 1006.5 / b 2020-01 7 8",
    ),
    "CBS": (
        "ID;Branches;Perioden;Omzet_1 / 0;A1;2019MM11;  4 / 1;A1;2019MM12;  5 / 2;A1;2019KW04;15"
        " / 3;A1;2019JJ00;60 / 4;A1;2020MM01;  6",
        "omzet-1 2019-11 4 5 6",
    ),
    "CBS in words": (
        "Perioden;Omzet / 2020 1e kwartaal;5 / 2020 2e kwartaal*;6 / 2020*;11 / Bron: CBS",
        "omzet 2020-Q1 5 6",
    ),
    "e-Stat": ("時間軸,value / 2020年1～3月期,5 / 2020年4～6月期,▲6", "f 2020-Q1 5 -6"),
    "INEGI": (
        "Periodos,PIB / 2019/01,1 / 2019/02,2 / 2019/03,3 / 2019/04,4 / 2020/01 p/,5",
        "pib 2019-Q1 1 2 3 4 5",
    ),
    "Bundesbank": (
        '"";BBK.X1;BBK.X1_FLAGS / "";Orders received; / unit;EUR; / unit multiplier;Millions; / '
        'last update;2024-01-05 10:00:00; / 2020-01;5,5; / 2020-02;6,5;Provisional / "";A note;',
        "bbk-x1 2020-01 5.5 6.5",
    ),
    "Bank of England": ("DATE,LPMA / 29 Feb 2020,6 / 31 Jan 2020,5", "lpma 2020-01 5 6"),
    "Federal Reserve": (
        "Series Description,Loans,Cards / Unit:,Currency,Currency / Multiplier:,1000000,1000000 / "
        "Time Period,a,b / 2020-01,5,7 / 2020-02,6,8",
        AB,
    ),
    "ONS": (
        "Title,Sales / CDID,J5 / Release date,16-02-2022 / Important notes, / 2019,50 / "
        "2019 Q4,15 / 2019 OCT,4 / 2019 NOV,5 / 2019 DEC,6",
        "j5 2019-10 4 5 6",
    ),
    "INSEE": (
        "Libellé;Prix;Codes; / idBank;0017;; / Période;;;Date de parution / "
        "2020-02;6;A;13/03/2020 / 2020-01;5;A;15/02/2020",
        "0017 2020-01 5 6",
    ),
    "Destatis": (
        "Tabelle: 1 / ;;Preis;;Rate; / ;;2020=100;2020=100;in (%);in (%) / 2019;November;5,5;e;.; "
        "/ ;Dezember;6,5;e;0,5;e / 2020;Januar;7,5;p;1,5;p / ;Februar;...;;...; / ____ / © Amt",
        "preis 2019-11 5.5 6.5 7.5 / rate 2019-12 0.5 1.5",
    ),
    "tabs and decimal commas": (
        "\t\ta / 2020\tJanuar\t60,5 / \tFebruar\t61,5 / \tMärz\t62,5 / \tApril\t63,5",
        "a 2020-01 60.5 61.5 62.5 63.5",
    ),
    "year as a subtitle": (
        "Period,a / 2019, / Nov,4 / Dec,5 / 2020, / Jan,6 / Feb,7",
        "a 2019-11 4 5 6 7",
    ),
    "year with January": (
        "Period,a / 2019 Nov,4 / Dec,5 / 2020 Jan,6 / Feb,7",
        "a 2019-11 4 5 6 7",
    ),
    "quarter and month": (
        "year,quarter,month,a / 2020,1,2,4 / 2020,1,3,5 / 2020,2,4,6 / 2020,2,5,7",
        "a 2020-02 4 5 6 7",
    ),
    "closing total": ("geo,date,value / a,2020-01,5 / a,2020-02,6 / Total,,11", "a 2020-01 5 6"),
    "labels last": ("2020-02,2020-01,name / 6,5,a / 8,7,b", AB),
    "years last": ("Q4,Q3,Q2,Q1,Year / 9,7,6,5,2020", "f 2020-Q1 5 6 7 9"),
    "values like years": (
        ",,a,b / 2019,Jan,5,7 / ,Feb,2000,2001 / ,Mar,1,2 / ,Apr,1,2 / ,May,1,2 / ,Jun,1,2",
        "a 2019-01 5 2000 1 1 1 1 / b 2019-01 7 2001 2 2 2 2",
    ),
    "Roman quarters": ("Year,,a / 2019,III,4 / ,IV,5 / ,Total,9 / 2020,I,6", "a 2019-Q3 4 5 6"),
    "groups": (
        "Month,North,,South, / ,All,Flats,All,Flats / 2020-01,1,2,3,4 / 2020-02,5,6,7,(NA)",
        "north-all 2020-01 1 5 / north-flats 2020-01 2 6 / south-all 2020-01 3 7 / "
        "south-flats 2020-01 4",
    ),
    "one name twice": (
        ",Sales,Sales / Type,Original,Trend / Unit,t,t / 2020-01,5,7 / 2020-02,6,8",
        "sales-original 2020-01 5 6 / sales-trend 2020-01 7 8",
    ),
    "pandas, two levels": (
        "geo,N,N,S / kind,a,b,a / date,,, / 2020-01-31,1,2,3 / 2020-02-29,4,5,6",
        "n-a 2020-01 1 4 / n-b 2020-01 2 5 / s-a 2020-01 3 6",
    ),
    "pandas, no name": (",0 / 2020-01-01,5 / 2020-02-01,6", "f 2020-01 5 6"),
    "pandas, printed": ("2020-01    5 / 2020-02    6 / Freq: M, dtype: int64", "f 2020-01 5 6"),
    "R, printed": (
        f"     {MONTHS.replace(',', ' ')} / 2019     8 9 / 2020 {YEAR} / 2021 7",
        f"f 2019-11 8 9 {YEAR} 7",
    ),
    "R, quarters": ("  Qtr1 Qtr2 Qtr3 Qtr4 / 2019   5 6 7 / 2020 8", "f 2019-Q2 5 6 7 8"),
    "R, several": (
        "   a b / Nov 2019 1 4 / Dec 2019 2 5 / Jan 2020 3 6",
        "a 2019-11 1 2 3 / b 2019-11 4 5 6",
    ),
    "R, times": ('"","time","x" / "1",2019.917,5 / "2",2020,6', "f 2019-12 5 6"),
    "serial days": ("date,a / 43831,1 / 43862,2 / 43891,3 / 43922,4", "a 2020-01 1 2 3 4"),
    "across": ("name,2020-01,2020-02 / a,5,6 / b,7,8", AB),
    "across, compact": ("id,202001,202002,202003,202004 / a,1,2,3,4", "a 2020-01 1 2 3 4"),
    "across, totals": (
        "name,2019,2019M11,2019M12,Total,2020M01 / a,9,4,5,9,6",
        "a 2019-11 4 5 6",
    ),
    "Eurostat": (
        "freq,geo\\TIME_PERIOD\t2020-01 \t2020-02 \t2020-03  / M,AT\t: \t5.5 e\t6 bp / "
        "M,BE\t7 \t: @C\t8 ",
        "m-at 2020-02 5.5 6 / m-be 2020-01 7 nan 8",
    ),
    "flags between": (
        "TIME,2020-01,,2020-02, / GEO (Labels),,,, / a,5,p,6, / b,7,,8,e /  / :,not available",
        AB,
    ),
    "World Bank": (
        "Country Name,Country Code,2020Q1 [YR2020Q1],2020Q2 [YR2020Q2] / Peru,PER,5,6 / "
        "Chad,TCD,..,8 / Last Updated: 01/02/2024,,,",
        "peru-per 2020-Q1 5 6 / chad-tcd 2020-Q2 8",
    ),
    "PxWeb": (
        '"Retail by month" /  / "industry";"Index 2020M01";"Index 2020M02";"Rate 2020M01";'
        '"Rate 2020M02" / "47";5;6;7;8',
        "47-index 2020-01 5 6 / 47-rate 2020-01 7 8",
    ),
    "BEA": (
        "Table 8.1 / Line,,2019,2019,2020 / Line,,Q3,Q4,Q1 / 1,Goods,1,2,3 / 2,Food,4,5,6",
        "goods 2019-Q3 1 2 3 / food 2019-Q3 4 5 6",
    ),
    "IBGE": (
        "Tabela 1 / ;janeiro 2020;;fevereiro 2020; / Local;a;b;a;b / Brasil;5;7;6;8 / Fonte: IBGE",
        "brasil-a 2020-01 5 6 / brasil-b 2020-01 7 8",
    ),
    "across, subtitles": (
        ",2020-01,2020-02 / Men,, / All,5,6 / Women,, / All,7,8",
        "all-men 2020-01 5 6 / all-women 2020-01 7 8",
    ),
    "grid": (f"Year,{MONTHS},Annual / 2020,{TWELVE},99 / 2021,7", f"f 2020-01 {YEAR} 7"),
    "grid, numbered": (
        f"Year,1,2,3,4,5,6,7,8,9,10,11,12 / 2021,7 / 2020,{TWELVE}",
        f"f 2020-01 {YEAR} 7",
    ),
    "grids with codes": (
        "Series Id:,a / Year,Q1,Q2,Q3,Q4 / 2020,1,2,3,4 / Series Id:,b / Year,Q1,Q2,Q3,Q4 / "
        "2020,5,6,7,8",
        "a 2020-Q1 1 2 3 4 / b 2020-Q1 5 6 7 8",
    ),
    "grid with keys": (
        "geo,Year,I,II,III,IV / a,2020,1,2,3,4 / b,2020,5,6,7,8 / a,2021,9,,,",
        "a 2020-Q1 1 2 3 4 9 / b 2020-Q1 5 6 7 8",
    ),
    "notes on periods": (
        "name,2020.09,2020.10,2020.11 p),2020.12 [p] [r] / a,5,6,7,8 1)",
        "a 2020-09 5 6 7 8",
    ),
    "Cabinet Office of Japan": (
        ",GDP / 2019/ 1- 3.,1 / 4- 6.,2 / 7- 9.,3 / 10-12.,4 / 2020/ 1- 3.,5",
        "gdp 2019-Q1 1 2 3 4 5",
    ),
    "FRED-MD": ("sasdate,a,b / Transform:,5,2 / 1/31/2020,5,7 / 2/29/2020,6,8", AB),
    "SAS": ("date,a / 01JAN2020:00:00:00,5 / 01FEB2020:00:00:00,6", "a 2020-01 5 6"),
    "Russian": ("период;a / апрель 2020;5 / май 2020;6 / июн.20;7", "a 2020-04 5 6 7"),
    "Greek": ("date;a / Μάιος 2020;5 / Ιουν 2020;6", "a 2020-05 5 6"),
    "Hungarian": ("Év;;a / 2020.;május;5 / ;június;6 / ;július;7", "a 2020-05 5 6 7"),
    "grid with means": (
        "Year,Q1,Q2,Q3,Q4,J-D / 2019,1,2,3,4,2.5 / 2020,5,6,7,8,6.5 / 2021,9,***,***,***,***",
        "f 2019-Q1 1 2 3 4 5 6 7 8 9",
    ),
    "years across": (
        ",2019,2020 / Q1,1,5 / Q2,2,6 / Q3,3, / Q4,4, / Total,10,11",
        "f 2019-Q1 1 2 3 4 5 6",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_layouts(read, case):
    content, expected = CASES[case]
    reading = read(content)
    assert (told(reading), reading.problems) == (expected, [])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Year,Q2,Q3,Q4,Q1 / 2019,1,2,3,4 / 2020,5,6,7,8", "fiscal"),
        ("Year,Q1,Q2,Q3,Q4 / 2019/20,1,2,3,4 / 2020,5,6,7,8", "2019/20"),
        ("year,quarter,a / 2019,3,1 / 2019,4,2 / 2019,1,3 / 2019,2,4 / 2020,3,5", "fiscal"),
        ("Month,2019,2020 / Q2,1,5 / Q3,2,6 / Q4,3,7 / Q1,4,8", "fiscal"),
        ("Fiscal year,Quarter,a / 2019,Q1,1 / 2019,Q2,2 / 2019,Q3,3 / 2019,Q4,4", "fiscal"),
        ("FY,Q1,Q2,Q3,Q4 / 2019,1,2,3,4 / 2020,5,6,7,8", "fiscal"),
        ("Year,Quarter,a / 2019-20,Q1,1 / 2019-20,Q2,2", "fiscal"),
        ("year,month,day,a / 2020,1,30,5 / 2020,1,31,6 / 2020,2,1,7", "daily"),
        ("name,2020-01,2020-02,2020-03 flash / a,1,2,3", "2020-03 flash"),
        ("date,a / 2020-01,5 / 2020-02,(6)", "brackets"),
        ("date,a / 2020-01,987 / 2020-02,1.020 / 2020-03,950", "can be 1020 or 1.02"),
        ("date,a / 2020-I,5 / 2020-II,6 / 2021-I,7 / 2021-II,8", "half-yearly"),
        ("date,a / 2020-01,5 / 2020-02,6 / 2002-03,7 / 2020-04,8", '"2002-03" stands between'),
        ("date,value,unit / 2020-01,5,t / 2020-02,6,t / 2020-03,7000,kg", '"kg" follows "t"'),
        ("date,value,UNIT_MULT / 2020-01,5,3 / 2020-02,6,3 / 2020-03,7000,0", "one unit"),
        ("date,a / 2020-01,5 / 2020-02,-99.99", "missing = -99.99"),
        (f"Year,{MONTHS.replace('Dec', 'Dce')} / 2020,{TWELVE}", "not named"),
        ("Year,Q1,Q2,Q3,Q4 / 2019,1,2,3,4 / 202O,5,6,7,8", "line 3"),
        ("name,2020-01,2020-O2,2020-03,2020-04 / a,1,2,3,4", "2020-O2"),
        ("name,2020-01,2020-02,2020-03 / a,1,200,2,3", "cells under"),
        ("name,2018,2019,2020 / a,1,2,3", "annual"),
        ("date,a / 2020-W01,1 / 2020-W02,2", "weekly"),
        ("one,two,a / 2020-01,2020-02,1 / 2020-02,2020-03,2", "period_column"),
        ("date,a / 2020-01,5 k / 2020-02,6 m", "not a number"),
        ("<!DOCTYPE html><table>", "web page"),
    ],
)
def test_refusals(read, content, said):
    with pytest.raises(InputError, match=re.escape(said)):
        read(content)


@pytest.mark.parametrize(
    ("content", "stated", "expected"),
    [
        ("date:a / 2020-01:5", {"separator": ":"}, "a 2020-01 5"),
        ("x,1,2 / when,a,b / 2020-01,5,7 / 2020-02,6,8", {"header_row": 2}, AB),
        ("d,a / ,b / 2020-01,5", {"header_row": (1, 2)}, "a-b 2020-01 5"),
        ("2020-01,5,7", {"header_row": 0}, "column-2 2020-01 5 / column-3 2020-01 7"),
        ("d,a / 2020-01,5 / Change,1", {"last_row": 2}, "a 2020-01 5"),
        ("d,a,b,c / 2020-01,5,7,1 / 2020-02,6,8,2", {"columns": ("a", 3)}, AB),
        ("n,2020-01,2020-02 / a,5,6 / b,7,8", {"columns": "b"}, "b 2020-01 7 8"),
        ("p,q,a / 2020-01,2020-02,5", {"period_column": "q"}, "a 2020-02 5"),
        ("y,m,a / 2020,1,5 / 2020,2,6", {"period_column": (1, 2)}, "a 2020-01 5 6"),
        ("d,value,note / 2020-01,5,a / 2020-01,7,b", {"keys": "note"}, "a 2020-01 5 / b 2020-01 7"),
        ("geo,d,a / x,2020-01,5 / y,2020-02,6", {"layout": "columns"}, "a 2020-01 5 6"),
        ("Year,Jan,Feb / 2020,5,6", {"layout": "grid"}, "f 2020-01 5 6"),
        ("d,a / 2020-01,5 / 2020-04,6", {"frequency": "monthly"}, "a 2020-01 5 nan nan 6"),
        ("d,a,unit / 2020-01,5,t / 2020-02,6,T", {"keys": ()}, "a 2020-01 5 6"),
        ("d,a / 2020-01,5 / 2020-Q1,6", {"frequency": "quarterly"}, "a 2020-Q1 6"),
        ('"","x" / "1",5 / "2",NA / "3",6', {"start": "2020-Q2"}, "f 2020-Q2 5 nan 6"),
        ("d,a / 2020-01,5 / 2020-02,- / 2020-03,6", {"dash": "zero"}, "a 2020-01 5 0 6"),
        ("d,a / 2020-01,5 / 2020-02,-999 / 2020-03,?", {"missing": (-999, "?")}, "a 2020-01 5"),
    ],
)
def test_settings_override_guesses(read, content, stated, expected):
    assert told(read(content, **stated)) == expected


def test_numbers_that_repeat_the_period_are_no_series(read):
    rows = [
        f"{y}-{m:02d},{y}{m:02d},{y}{m:02d}01,{y + (m - 0.5) / 12:.3f},{y},{m},{m},7"
        for y in (2019, 2020)
        for m in range(1, 13)
    ]
    reading = read(" / ".join(["date,TLIST,stamp,decimal,refYear,refMonth,saw,flat", *rows]))
    assert [series.id for series in reading.series] == ["saw", "flat"]


def test_a_fault_costs_only_its_series(read):
    reading = read("date,a,b / 2020-01,5,7 / 2020-02,6,seven / 2020-03,4,8")
    assert told(reading) == "a 2020-01 5 6 4"
    assert 'line 3, column "b": "seven" is not a number' in reading.problems[0]


def test_a_row_of_values_with_units_is_reported(read):
    reading = read("n,2020-01,2020-02,2020-03 / ,1000 t,1000 t,1000 t / a,1,2,3 / b,1 kg,2 kg,3 kg")
    assert told(reading) == "a 2020-01 1 2 3"
    assert ['"1 kg" is not a number' in problem for problem in reading.problems] == [True]


def test_ignored_flags_are_remarked_on(read):
    for cell, is_remarked in (("6.2B", True), ("6.2", False)):
        remarks = read(f"date,a / 2020-01,5 / 2020-02,{cell}").remarks
        assert any("flags" in remark for remark in remarks) == is_remarked


def test_keys_with_one_slug_keep_apart_in_any_order(read):
    rows = ["<5,2020-01,1", ">5,2020-01,2", "<5,2020-02,3", ">5,2020-02,4"]
    ids = [
        {s.name: s.id for s in read(" / ".join(["age,date,value", *order])).series}
        for order in (rows, rows[::-1])
    ]
    assert ids[0] == ids[1] and len(set(ids[0].values())) == 2


@pytest.mark.parametrize(
    ("head", "warns"),
    [
        ("Seasonally adjusted / date,a", True),
        ("Not Seasonally Adjusted / date,a", False),
        ("date,Production (CVS-CJO)", True),
        ("date,kalender- und saisonbereinigt", True),
        ("Seasonally adjusted and raw / date,Unadjusted", False),
        ("date,SA", False),
    ],
)
def test_adjusted_series_are_warned_of(read, head, warns):
    remarks = read(f"{head} / 2020-01,5 / 2020-02,6").remarks
    assert any("already seasonally adjusted" in remark for remark in remarks) == warns
