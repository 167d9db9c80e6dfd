"""A long text, held in arrays, is read as the same rows in a list would be."""

import random

import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats import grid, rows

ODD = (
    *("", "Total,,9", "b,2001-13,5", "b,2001-Q1,5", "a,2000-01,77", "c,2003-04,5", "a,2031-01,x1"),
    *("a,2031-01,1,5", "a,2031-01", "geo,date,value", "geo,date,other", "# note", "North"),
    *('"two\nlines",2003-04,5', '"open,2003-04,5', " a , 2031-01 ,5 p", 'a,2031-01,"1,5"'),
)


def table(count, years, split=False):
    mark, head = (",", "geo,year,month,value") if split else ("-", "geo,date,value")
    keys = ["a", "b", *(f"k{n}" for n in range(count - 2))]
    periods = [f"{2000 + m // 12}{mark}{m % 12 + 1:02d}" for m in range(12 * years)]
    return [head, *(f"{k},{p},{n}.25" for n, p in enumerate(periods) for k in keys)]


def outcome(path, lines):
    path.write_text("\n".join(lines), encoding="utf-8")
    try:
        reading = examine(path, FileSettings())
    except InputError as error:
        return str(error)
    found = [(s.id, s.start, s.values.tobytes()) for s in reading.series]
    return found, reading.remarks, reading.problems


@pytest.mark.parametrize("seed", range(40))
def test_packed_rows_read_as_a_list_does(tmp_path, monkeypatch, seed):
    chance, lines = random.Random(seed), table(2, 3, split=seed % 4 == 0)
    for odd in chance.sample(ODD, seed % 3):
        lines.insert(chance.randrange(len(lines) + 1), odd)
    expected = outcome(tmp_path / "f.csv", lines)
    for name, size in (
        ("_LONG", 0),
        ("_BATCH", 7),
        ("_CHUNK", 50),
        ("_SPANNED", 50 + seed % 2 * 600),
    ):
        monkeypatch.setattr(grid, name, size)
    monkeypatch.setattr(rows, "_REMEMBERED", 9)
    assert outcome(tmp_path / "f.csv", lines) == expected


@pytest.mark.parametrize(
    "odd", ["b,2001-13,5", "a,2000-01,77", "a,2031-01,x1", "a,2031-01,1,5", '"open,2003-04,5']
)
def test_a_bad_row_outside_the_sample_is_named(tmp_path, odd):
    lines = table(40, 20)
    lines.insert(8200, odd)
    found = outcome(tmp_path / "f.csv", lines)
    assert "line 8201" in (found if isinstance(found, str) else found[2][0])


def test_a_series_outside_the_sample_is_read(tmp_path):
    lines = table(40, 20)
    lines[8200:8200] = ["late,2003-04,5", "late,2003-05,6"]
    assert outcome(tmp_path / "f.csv", lines)[0][-1][0] == "late"
