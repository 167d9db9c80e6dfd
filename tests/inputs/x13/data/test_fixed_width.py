"""Formats of fixed columns, read by sitegen and by the Census program."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.x13.data.fixed_width import fortran
from sitegen.publish import plan
from tests.support.projects import invented
from tests.support.specs import agreement


def whole(start):
    series = invented(start=start, years=5)
    return replace(series, values=np.round(10 * series.values))


def cards(form, series, label):
    width, lines = 11 if form == "2l2" else 12, []
    for year in np.unique(series.years).tolist():
        own = dict(
            zip(
                series.seasons[series.years == year],
                series.values[series.years == year],
                strict=True,
            )
        )
        cells = [f"{own.get(k, 0):{width}.0f}" for k in range(series.frequency)]
        rows = ["".join(cells[at : at + 6]) for at in range(0, len(cells), 6)]
        if form == "2r":
            lines += [*rows[:-1], f"{rows[-1]:72}{year % 100:02}{label:6}"]
        else:
            head = f"{label:8}{year}" if form == "2l2" else f"{label:6}{year % 100:02}"
            lines += [head + rows[0], *(" " * len(head) + row for row in rows[1:])]
    return "\n".join(lines) + "\n"


def check(folder, arguments, text, values):
    (folder / "s.dat").write_text(text)
    (folder / "s.spc").write_text(f"series{{file='s.dat' {arguments}}} x11{{}}")
    project = plan.load(folder)
    assert not project.problems
    assert project.entries[0].series.values == pytest.approx(values)
    found = agreement(folder, project.entries[0])
    assert found.agrees, found


@pytest.mark.parametrize("start", ["1997-01", "1997-09", "1997-Q3"])
@pytest.mark.parametrize("form", ["2l", "2r", "2l2"])
def test_cards_of_two_lines(tmp_path, form, start):
    series = whole(start)
    text = cards(form, replace(series, values=series.values + 7), "OTHER") + cards(
        form, series, "OURS"
    )
    arguments = f"format='{form}' name='OURS' precision=1 period={series.frequency}"
    check(tmp_path, arguments, text, series.values / 10)


@pytest.mark.parametrize(
    ("form", "line", "count", "divisor"),
    [
        ("(12f6.1)", "{:6.0f}" * 12, 12, 10),
        ("(4X, 6F5.0)", "1997" + "{:5.0f}" * 6, 6, 1),
        ("(t3,f7.2,1x,f7.2,/,3f6.2)", "ab{:7.0f}|{:7.0f}|\n" + "{:6.0f}" * 3, 5, 100),
        ("(3(2x,e12.5))", "##{:12.5e}" * 3, 3, 1),
    ],
)
def test_fortran_formats(tmp_path, form, line, count, divisor):
    values = whole("1997-01").values
    text = "".join(line.format(*row) + "\n" for row in values.reshape(-1, count))
    check(tmp_path, f"format='{form}' start=1997.1", text, values / divisor)


def test_zeros_that_pad_a_fortran_file(tmp_path):
    values = whole("1997-01").values[:55]
    rows = np.pad(values, (2, 3)).reshape(-1, 12)
    text = "".join(("{:6.0f}" * 12).format(*row) + "\n" for row in rows)
    check(tmp_path, "format='(12f6.0)' start=1997.1", text, values)


@pytest.mark.parametrize(
    "form",
    ["(a6,12f6.0)", "(4x)", "(f6.0", "(f6.0))", "(9999(9999(f1.0)))", "(" * 50, "(f3.0,2(1x))"],
)
def test_other_fortran_formats_are_refused(form):
    with pytest.raises(InputError, match="cannot be read; write"):
        fortran("1 2 3\n", form, 1)
