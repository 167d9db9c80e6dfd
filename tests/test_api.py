import numpy as np
import pandas as pd
import pytest

import sitegen
from tests.support.projects import EXAMPLES


@pytest.fixture(scope="module")
def airline():
    (series,) = sitegen.read(EXAMPLES / "airline-passengers.csv")
    return series


def test_every_public_name_loads():
    assert all(getattr(sitegen, name) is not None for name in sitegen.__all__)


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1949-01", periods=144, freq="M"),
        pd.date_range("1949-01-01", periods=144, freq="MS"),
        pd.date_range("1949-01-31", periods=144, freq="ME"),
    ],
)
def test_pandas_series_in_any_order(airline, index):
    frame = sitegen.adjust(pd.Series(airline.values, index)[::-1], "x11").to_pandas()
    np.testing.assert_array_equal(frame["adjusted"], sitegen.adjust(airline, "x11").adjusted)
    assert str(frame.index[0]) == "1949-01"


def test_quarters_dated_as_months(airline):
    index = pd.date_range("1960-06-30", periods=40, freq="QE")
    assert str(sitegen.adjust(pd.Series(airline.values[:40], index), "x11").start) == "1960-Q2"


@pytest.mark.parametrize("unit", ["D", "W", "YS", "2MS"])
def test_other_frequencies_are_refused(unit):
    series = pd.Series(np.arange(60.0), pd.date_range("1960-01-01", periods=60, freq=unit))
    with pytest.raises(sitegen.InputError):
        sitegen.adjust(series, "x11")


def test_settings_are_validated_and_applied(airline):
    assert sitegen.adjust(airline, "x11", x11={"mode": "additive"}).mode == "additive"
    assert str(sitegen.adjust(airline, "x11", span=["1952-03", ""]).start) == "1952-03"
    with pytest.raises(sitegen.ConfigError, match="transform"):
        sitegen.adjust(airline, "x11", transfrom="log")
    with pytest.raises(sitegen.ConfigError, match="x11"):
        sitegen.adjust(airline, "x111")


def test_build_reports(source, out):
    report = sitegen.build(source, out, methods=["x11"], only="gas")
    assert report.ok
    assert [summary.id for summary in report.summaries] == ["gas"]
    assert (out / "series/gas/x11.html").is_file()
