import json

import pytest

from tests.support.projects import files_of, invented, rows, run, write_series


def test_adjust_prints_what_build_writes(source, out):
    printed = run("adjust", source, "--only", "sales", "--methods", "x11")
    assert run("build", source, "-o", out, "--jobs", 1).exit_code == printed.exit_code == 0
    written = (out / "series/sales/data/x11.csv").read_text().splitlines()
    assert (
        written[0]
        == "period,original,adjusted,trend,seasonal,calendar,irregular,mode,calendar_adjusted"
    )
    expected = [f"series,method,{written[0]}"] + [f"sales,x11,{line}" for line in written[1:]]
    assert printed.stdout.splitlines() == expected
    originals = [float(row["original"]) for row in rows(printed.stdout)]
    assert originals == invented("sales", "2010-05").values.tolist()


def test_check_json(tmp_path):
    (tmp_path / "a.csv").write_text("period,Retail Sales\n2020-Q4,1.5\n2021-Q1,\n2021-Q2,3\n")
    (tmp_path / "b.csv").write_text("period,value\n2020-01,1\n2020-01,2\n")
    result = run("check", tmp_path, "--json")
    report = json.loads(result.stdout)
    expected = {
        "id": "retail-sales",
        "name": "Retail Sales",
        "frequency": "quarterly",
        "start": "2020-Q4",
        "end": "2021-Q2",
        "values": [1.5, None, 3],
    }
    assert [{key: series[key] for key in expected} for series in report["series"]] == [expected]
    assert [problem["file"] for problem in report["problems"]] == ["b.csv"]
    assert result.exit_code == 1


def test_check_table(source):
    assert "2001-Q3" in run("check", source).stdout


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--methods", "x111"], "x11"),
        (["--only", "nothing"], "sales"),
        (["--set", "x11.trend_filter=12"], "trend_filter"),
        (["--set", "transform"], "KEY=VALUE"),
        (["--jobs", "0"], "--jobs"),
    ],
)
def test_a_wrong_call_writes_nothing(source, out, arguments, said):
    result = run("build", source, "-o", out, *arguments)
    assert (result.exit_code, out.exists()) == (2, False)
    assert said in result.stderr


def test_a_bad_file_costs_only_itself(source, out):
    (source / "bad.csv").write_text("period,value\n2020-01,1\n2020-02,many\n")
    result = run("build", source, "-o", out, "--jobs", 1)
    assert result.exit_code == 1
    assert "bad.csv" in result.stderr
    assert "bad.csv" in (out / "index.html").read_text()
    assert {row["status"] for row in rows((out / "summary.csv").read_text())} == {"ok"}


def test_a_failed_method_costs_only_itself(source, out, broken_sabl):
    result = run("build", source, "-o", out, "--jobs", 1, "--only", "gas")
    assert result.exit_code == 1
    assert "gas, sabl: a fault in sitegen (ZeroDivisionError" in result.stderr
    assert "Traceback" not in result.output
    summary = rows((out / "summary.csv").read_text())
    assert [(row["method"], row["status"]) for row in summary] == [
        ("x11", "ok"),
        ("sabl", "failed"),
    ]
    for page in ("index.html", "series/gas/index.html", "series/gas/sabl.html"):
        assert "ZeroDivisionError" in (out / page).read_text()


def test_a_failed_primary_fails_the_series(source, out, broken_sabl):
    run("build", source, "-o", out, "--jobs", 1, "--only", "gas", "--methods", "sabl,x11")
    summary = json.loads((out / "series/gas/results.json").read_text())["summary"]
    assert (summary["status"], summary["latest"]) == ("failed", None)


def test_a_skipped_primary_hands_over(tmp_path, out):
    series = invented()
    path = write_series(
        tmp_path / "in", type(series)("net", "net", series.start, series.values - 99)
    )
    result = run(
        "build", path, "-o", out, "--methods", "x11,sabl", "--set", "x11.mode=multiplicative"
    )
    assert result.exit_code == 0
    assert "SABL gives the headline figures" in (out / "series/net/index.html").read_text()
    assert "series/net/data/x11.csv" not in files_of(out)
