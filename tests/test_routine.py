"""An office's month, with the commands of docs/routine.md as they stand there."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from tests.support.projects import invented, rows, run, with_values, write_series
from tests.support.releases import configure, data, shorter

PAGE = Path(__file__).parents[1] / "docs" / "routine.md"


def commands():
    lines = re.findall(r"^sitegen (.*)$", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    return [shlex.split(line) for line in lines]


def called(command, status=0):
    result = run(*command, *(("--jobs", 1) if command[0] in ("build", "freeze") else ()))
    assert result.exit_code == status, result.output
    return result.output


def summary():
    return {
        row["series"]: row for row in rows(Path("site/summary.csv").read_text(encoding="utf-8"))
    }


def test_a_month_with_a_typo_a_strike_and_a_late_file(tmp_path, monkeypatch):
    freeze, annual, check, build, desk, head, release, verify = commands()
    monkeypatch.chdir(tmp_path)
    source, site = Path("series"), Path("site")
    hardware, food, fuel = (
        invented(id_, "2016-12", 10, seed)
        for seed, id_ in enumerate(("hardware-sales", "food", "fuel"))
    )
    configure(source, more="revise = 3\n")
    for series in (hardware, food, fuel):
        write_series(source, shorter(series, 1))
    called(freeze)
    called(annual)
    before = data(site, "food", "x12")["adjusted"]

    write_series(source, with_values(hardware, {-1: 0.6 * hardware.values[-1]}))
    write_series(source, with_values(food, {-6: 10 * food.values[-6]}))
    (source / "fuel.csv").unlink()
    assert "2026-11" in called(check)
    called(build, status=1)
    assert {id_: row["alerts"] for id_, row in summary().items()} == {
        "food": "revised outlier",
        "fuel": "series vanished",
        "hardware-sales": "newest outlier",
    }

    write_series(source, food)
    write_series(source, fuel)
    said = called(build, status=1)
    assert "alert: hardware-sales" in said and "alert: f" not in said
    called(desk)
    called(head)
    fitted = {path: path.stat().st_mtime_ns for path in site.glob("series/*/data/*.csv")}
    called(release)
    assert fitted == {path: path.stat().st_mtime_ns for path in fitted}
    assert {row["signoff"] for row in summary().values()} == {"accepted"}
    assert "A strike." in (site / "series/hardware-sales/index.html").read_text(encoding="utf-8")

    now = data(site, "food", "x12")
    np.testing.assert_array_equal(now["released"][:-4], before[:-3])
    assert (now["adjusted"][:-4] != before[:-3]).any()
    heading, *body = (
        CalamineWorkbook.from_path(site / "release.xlsx")
        .get_sheet_by_name("Released monthly")
        .to_python()
    )
    assert body[-1][heading.index("food")] == pytest.approx(now["released"][-1])
    called(verify)
