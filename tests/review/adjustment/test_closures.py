from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.methods.registry import METHODS
from tests.support.projects import invented, run, write_series
from tests.support.releases import build, configure, data, results

QUICK = {"trading_day": False, "easter": False, "arima": "(0 1 1)(0 1 1)"}
OPEN = invented("sales", "2012-01", years=11)


def closed(places, series=OPEN):
    return replace(
        series, values=np.where(np.isin(np.arange(len(series)), places), 0, series.values)
    )


def is_announced(d):
    return any(choice.name == "Closed" and choice.notice for choice in d.choices)


@pytest.mark.parametrize("method", METHODS)
def test_closures_adjust_to_zero_and_leave_the_other_months_alone(method):
    d, sound = (sitegen.adjust(series, method, **QUICK) for series in (closed([99, 100]), OPEN))
    assert d.mode == "multiplicative" and is_announced(d)
    assert d.original[[99, 100]].tolist() == d.adjusted[[99, 100]].tolist() == [0, 0]
    np.testing.assert_allclose(d.adjusted * d.seasonal * d.calendar, d.original)
    np.testing.assert_allclose(d.trend * d.irregular, d.adjusted)
    np.testing.assert_allclose(*(np.delete(x.adjusted, [99, 100]) for x in (d, sound)), rtol=0.02)


def test_stated_zeros_keep_stated_logs_however_many():
    series, events = closed(range(98, 112)), ["ao2020-03..2021-04"]
    d = sitegen.adjust(series, "x12", transform="log", events=events, **QUICK)
    assert [choice.name for choice in d.choices if choice.notice] == ["Closed"]
    with pytest.raises(sitegen.NotApplicable, match="needs positive values"):
        sitegen.adjust(series, "x12", transform="log", **QUICK)


def test_an_additive_series_also_adjusts_a_closure_to_zero():
    steps = np.arange(132)
    values = 100 + 3.0 * steps + 20 * np.sin(steps * np.pi / 6)
    values += np.random.default_rng(0).normal(0, 1, 132)
    d = sitegen.adjust(closed([99], replace(OPEN, values=values)), "x12", **QUICK)
    assert (d.mode, d.adjusted[99]) == ("additive", 0)
    np.testing.assert_allclose(d.trend + d.irregular + d.seasonal, d.original, atol=1e-9)


@pytest.mark.parametrize(
    ("series", "settings"),
    [
        (closed([99]), {"zeros": "values"}),
        (closed([99]), {"transform": "none"}),
        (closed(range(0, 132, 12)), {}),
        (closed(range(0, 132, 24)), {}),
        (closed([99], replace(OPEN, values=np.random.default_rng(0).poisson(6, 132) + 1)), {}),
    ],
    ids=["asked", "no transform", "every January", "every other January", "small counts"],
)
def test_other_zeros_are_values(series, settings):
    d = sitegen.adjust(series, "x12", **QUICK, **settings)
    assert d.mode == "additive" and not is_announced(d)


@pytest.mark.parametrize("places", [[99, 100], [131], [130], [0]])
def test_a_site_judges_the_series_in_logs(tmp_path, out, places):
    source = tmp_path / "source"
    configure(source, ["x12", "stl"], "force_totals = true")
    write_series(source, closed(places))
    build(source, out, "--set", "revisions.years=1", "--set", "spans.years=8")
    found = results(out, "sales")
    assert found["summary"]["grade"] == "good"
    assert found["summary"]["latest"]["percent"] == (places != [130])
    assert not data(out, "sales", "x12")["forced"][places].any()
    assert "These zeros say nothing" in (out / "series/sales/index.html").read_text()


def test_adjust_prints_each_notice_once(tmp_path):
    configure(tmp_path, ["x11", "stl"])
    write_series(tmp_path, closed([99]))
    printed = run("adjust", tmp_path, "--jobs", 1)
    assert printed.stderr.count("notice: sales, x11, stl: Closed: 2020-04.") == 1
    assert "notice" not in printed.stdout
