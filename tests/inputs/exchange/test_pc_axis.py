import numpy as np
import pytest

from sitegen.core.errors import InputError
from tests.support.cubes import quoted, read

QUARTERS = 'VALUES("t")="2020K1","2020K2","2020K3","2020K4";'


def px(statements=QUARTERS, data="1 2 3 4;"):
    return f'HEADING="t";{statements}\nDATA={data}'


@pytest.mark.parametrize(
    ("statements", "start"),
    [
        (QUARTERS, "2020-Q1"),
        ('VALUES("t")="a","b","c","d";TIMEVAL("t")=TLIST(M1, "201911"-"202002");', "2019-11"),
        ('TIMEVAL("t")=TLIST(Q1),"20194","20201","20202","20203";', "2019-Q4"),
        (QUARTERS + 'CODES("t")="0","1","2","3";', "2020-Q1"),
    ],
)
def test_the_ways_of_giving_periods(tmp_path, statements, start):
    (series,) = read(tmp_path, "a.px", px(statements)).series
    assert (str(series.start), series.values.tolist()) == (start, [1, 2, 3, 4])


def test_years_and_months_may_be_two_variables(tmp_path):
    names = "Total Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
    text = f'STUB="m";HEADING="y";VALUES("m")={quoted(names.split())};VALUES("y")="2019","2020";'
    data = "99 99 " + " ".join(f"{n} {n + 12}" for n in range(1, 13))
    (series,) = read(tmp_path, "a.px", f"{text}DATA={data};").series
    assert (str(series.start), series.values.tolist()) == ("2019-01", list(range(1, 25)))


def test_a_dash_is_zero_and_dots_are_gaps(tmp_path):
    text = px(data='1,"-"\t"....";4;')
    reading = read(tmp_path, "a.px", text)
    np.testing.assert_array_equal(reading.series[0].values, [1, 0, np.nan, 4])
    assert "dash was read as zero" in reading.remarks[0]
    assert np.isnan(read(tmp_path, "a.px", text, dash="gap").series[0].values[1])


def test_each_content_has_its_units_and_equal_labels_stay_apart(tmp_path):
    head = 'STUB="c","k";CONTVARIABLE="c";VALUES("c")="Value","Weight";UNITS("Value")="EUR";'
    head += 'UNITS("Weight")="kg";VALUES("k")="Other","Other";CODES("k")="1","2";'
    found = read(tmp_path, "a.px", px(head + QUARTERS, "1 2 3 4 " * 4)).series
    assert [(s.id, s.units) for s in found[1:3]] == [
        ("value-2-other", "EUR"),
        ("weight-1-other", "kg"),
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (px(data="1 2 3;"), "3 values, and its variables call for 4"),
        (px(data="10 20 30 4"), "does not end with a semicolon"),
        (px(data="1 2 3e 4;"), '"3e" for 2020K3 is not a number'),
        (px(QUARTERS.replace("2020K3", "2O20K3")), '"2O20K3" is not a period'),
        (px(QUARTERS.replace("K3", "K2")), "observation 3.* second value for 2020-Q2"),
        (px('TIMEVAL("t")=TLIST(W1),"202001","202002","202003","202004";'), "1 weekly series"),
        (px('VALUES("t")="a","b","c","d";'), "no time dimension"),
        (
            px(f"STUB={quoted('a' * 40)};" + 'VALUES("a")="x","y";' + QUARTERS),
            "cells, and the limit",
        ),
    ],
)
def test_refusals(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, "a.px", text)


def test_one_of_two_time_variables_can_be_named(tmp_path):
    text = px('STUB="v";VALUES("v")="2021M01","2021M02";' + QUARTERS, "1 2 3 4 5 6 7 8;")
    with pytest.raises(InputError, match="period_column"):
        read(tmp_path, "a.px", text)
    assert read(tmp_path, "a.px", text, period_column="t").series[1].values.tolist() == [5, 6, 7, 8]
