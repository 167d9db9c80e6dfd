"""A project with calendars, from check to archive, and across an upgrade of the package."""

import json
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.calendars import DayOff
from sitegen.core.config.settings import Settings
from sitegen.core.hold import Hold
from sitegen.diagnostics.common.x11_components import x11_components
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.statistics.trading_day import DIAGNOSTIC, trading_day_f
from sitegen.inputs.calendars import countries, resolving
from sitegen.inputs.config import calendars
from sitegen.publish import plan
from sitegen.publish.building import holidays
from sitegen.review.adjustment.outcomes import run_methods
from tests.support.calendars import calendar_of, planted
from tests.support.projects import invented, run, write_series

CONFIG = """
[defaults]
methods = ["x11"]
calendar = "plant"
option_study = false
arima = "(0 1 1)(0 1 1)"
[calendars.plant]
like = "FR"
add = [2016-09-19, { day = "12-24", weight = 0.5, from = 2005 }]
[calendars.unused]
like = "IT"
"""


@pytest.fixture
def source(tmp_path):
    write_series(tmp_path / "in", planted("FR", years=7))
    (tmp_path / "in/sitegen.toml").write_text(CONFIG)
    return tmp_path / "in"


def upgrade(monkeypatch):
    def later(code):
        own = countries.country_holidays(code)
        return own.model_copy(update={"days": (*own.days, DayOff(day="2015-03-10"))})

    for module in (resolving, calendars):
        monkeypatch.setattr(module, "country_holidays", later)
    monkeypatch.setattr(holidays, "versions", lambda: {"holidays": "99"})


def succeeds(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def test_check_lists_the_latest_years_dates(source):
    output = succeeds("check", source)
    assert "2016-05-05 thu Ascension Day" in output and "12-24 (weight 0.5)" in output
    (calendar,) = json.loads(run("check", source, "--json").stdout)["calendars"]
    assert (calendar["year"], len(calendar["parts"][0]["holidays"])) == (2016, 13)


def test_a_freeze_keeps_the_dates_and_follows_the_users_own_changes(source, monkeypatch):
    before = plan.load(source).entries[0].settings.resolved_calendar
    succeeds("freeze", source, "--jobs", 1)
    upgrade(monkeypatch)
    succeeds("freeze", source, "--jobs", 1, "--only", "sales")
    project = plan.load(source)
    assert project.entries[0].settings.resolved_calendar == before
    assert project.entries[0].job_inputs.frozen.model.trading_day == "td2"
    assert "now adds 2015-03-10" in str(project.remarks[0])
    (source / "sitegen.toml").write_text(CONFIG.replace("2016-09-19", "2016-09-20"))
    assert "2016-09-20" in succeeds("check", source)
    assert "adds 2015-03-10" in succeeds("freeze", source, "--jobs", 1)
    assert not plan.load(source).remarks


def test_the_pages_show_the_calendar_and_an_extract_keeps_it(source, tmp_path, monkeypatch):
    write_series(source, invented("other"))
    site, archive = tmp_path / "site", tmp_path / "a.zip"
    build = ("build", source, "--output", site, "--only", "sales", "--jobs", 1)
    succeeds(*build, "--archive", archive)
    book = (site / "series/sales/x11.html").read_text()
    size, low, high = map(float, re.search(r"by \+(\S+)% .*?\+(\S+)% to \+(\S+)%", book).groups())
    assert low < size < high and low < 2.02 < high
    assert all(words in book for words in ("Ascension Day", "without holidays", "2017-12"))
    assert "November 2016 had about the usual" in (site / "series/sales/index.html").read_text()
    with zipfile.ZipFile(archive) as packed:
        assert b"unused" not in packed.read("inputs/sitegen.toml")
    upgrade(monkeypatch)
    succeeds("verify", archive, "--recompute", "--jobs", 1)
    assert "it adds 2015-03-10" in succeeds(*build, "--previous", archive)
    changes = (site / "series/sales/changes.html").read_text()
    assert "calendar_days" in changes


def test_variants_totals_refits_and_published_factors_follow_the_calendar(source):
    series = planted("FR", years=7)
    write_series(source, replace(planted("DE", years=7, seed=1), id="german"))
    write_series(
        source, replace(invented(), id="sa", values=100 * series.values / _factors(series))
    )
    more = """
[series.sales]
methods = ["x11", "x12", "sabl", "stl", "plain"]
published = "sa"
[series.german]
calendar = "DE"
[variants.plain]
method = "x11"
calendar = ""
trading_day = true
easter = false
[aggregates.total]
parts = ["sales", "german"]
"""
    (source / "sitegen.toml").write_text(CONFIG.replace('"plant"', '"FR"') + more)
    entries = {e.series.id: e for e in plan.load(source).entries}
    sales, total = (
        {o.method: o for o in run_methods(e.series, e.settings, e.job_inputs).outcomes}
        for e in (entries["sales"], entries["total"])
    )
    own = sales["x11"].decomposition.calendar
    for name in ("x12", "sabl", "stl"):
        np.testing.assert_allclose(sales[name].decomposition.calendar, own)
    np.testing.assert_allclose(sales["published"].decomposition.calendar, own, atol=0.012)
    np.testing.assert_allclose(total["indirect"].decomposition.calendar, own, atol=0.04)
    refit = sales["x11"].adjuster.on(series.start + 12, series.end, Hold.EVERYTHING).result
    np.testing.assert_allclose(refit.calendar, own[12:])
    assert np.abs(sales["plain"].decomposition.calendar - own).max() > 0.02


def test_the_test_of_the_irregular_sees_the_holidays_that_plain_weekdays_leave():
    series = planted("FR", "2005-01", 20)
    plain = sitegen.adjust(series, "x11", trading_day=True, easter=False)
    components, calendar = x11_components(plain), calendar_of("FR")
    assert trading_day_f(components).p_value > 0.01
    evidence = Evidence(plain, Settings(resolved_calendar=calendar))
    assert evidence[DIAGNOSTIC]["trading_day_f"].p_value < 0.001
    counted = x11_components(sitegen.adjust(series, "x11", calendar="FR"))
    assert trading_day_f(counted, None, calendar).p_value > 0.01


def _factors(series):
    """The season and the working days that were planted."""
    season = 0.1 * np.sin(2 * np.pi * (np.arange(len(series)) + 1) / 12)
    return 100 * np.exp(season) * series.values / invented().values
