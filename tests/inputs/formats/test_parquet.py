import sys

import numpy as np
import pandas as pd
import pytest

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from tests.support.cubes import read

VALUES = [1.1, 2.125, 3.3, 4.4, 5.5]
DAYS = pd.date_range("2020-01-01", periods=5, freq="MS")


@pytest.mark.parametrize(
    ("index", "start"),
    [
        (DAYS, "2020-01"),
        (DAYS.tz_localize("Europe/Berlin"), "2020-01"),
        (DAYS + pd.Timedelta("1ns"), "2020-01"),
        (DAYS.to_period("M"), "2020-01"),
        (pd.period_range("1969Q3", periods=5, freq="Q"), "1969-Q3"),
        (pd.Index(np.arange(202001, 202006), name="period"), "2020-01"),
    ],
)
def test_typed_periods_and_single_precision(tmp_path, index, start):
    frame = pd.DataFrame({"Kites": np.float32(VALUES)}, index=index)
    (series,) = read(tmp_path, "a.parquet", frame.to_parquet()).series
    assert (series.id, str(series.start), series.values.tolist()) == ("kites", start, VALUES)


def test_a_long_table_that_was_filtered(tmp_path):
    items = pd.Categorical(["a"] * 5 + ["b"] * 5)
    columns = {"value": VALUES * 2, "item": items, "date": [*DAYS] * 2}
    frame = pd.DataFrame(columns, index=[0, 3, 4, 9, 11, 12, 20, 22, 23, 31])
    found = read(tmp_path, "a.parquet", frame.to_parquet()).series
    assert [(s.id, s.values.tolist()) for s in found] == [("a", VALUES), ("b", VALUES)]


def test_columns_keep_their_numbers(tmp_path):
    frame = pd.DataFrame({"a": VALUES, "date": DAYS, "b": VALUES})
    assert [s.id for s in read(tmp_path, "a.parquet", frame.to_parquet(), columns=1).series] == [
        "a"
    ]


def test_refusals(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="lists or records"):
        read(tmp_path, "a.parquet", pd.DataFrame({"a": [[1]]}).to_parquet())
    data = pd.DataFrame({"a": VALUES}, index=DAYS).to_parquet()
    monkeypatch.setattr(limits, "LINES", 4)
    with pytest.raises(InputError, match="5 rows, and the limit is 4"):
        read(tmp_path, "a.parquet", data)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"seasonal-sitegen\[parquet\].*pip install pyarrow"):
        read(tmp_path, "a.parquet", data)
