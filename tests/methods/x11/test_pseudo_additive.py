"""The pseudo-additive mode: against the Census program, its skips, and the advice to use it."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.common.x11_components import x11_components
from sitegen.diagnostics.statistics.seasonality import stable_seasonality
from sitegen.methods.x11 import X11Options, X11Tables
from sitegen.publish import plan
from sitegen.review.adjustment.notices import NEGATIVE
from tests.benchmarks import x11_agreement as agreement
from tests.support import census, m3
from tests.support.models import adjust
from tests.support.projects import run, with_values, write_series
from tests.support.sites import broken_links
from tests.support.specs import datevalue

PSEUDO = {"transform": "none", "x11": {"mode": "pseudo-additive"}}
ADVICE = 'x11.mode = "pseudo-additive"'
UNRELIABLE = "Unreliable end of the series"
NO_SPECTRUM = "spectrum{start=2019.1}"


def harvest(frequency=12, seed=0, last=15):
    """Ten years of a falling level, with two quiet seasons that are often zero."""
    rng, steps = np.random.default_rng(seed), np.arange(10 * frequency)
    season = np.maximum(1 + 1.1 * np.sin(2 * np.pi * steps / frequency), 0.04)
    values = np.geomspace(200, last, len(steps)) * (season + rng.normal(0, 0.04, len(steps)))
    values[7 * frequency // 4] = 0
    return Series("harvest", "Harvest", Period(2010, 1, frequency), np.maximum(values, 0))


def reason(d, name):
    return next((choice.reason for choice in d.choices if choice.name == name), None)


@pytest.mark.parametrize("series", [harvest(12), harvest(4), *m3.sample(4, 1)], ids=len)
def test_every_table_and_ratio(series):
    trial = agreement.Trial(series, X11Options(mode="pseudo-additive"))
    ours = adjust(series, "x11", **PSEUDO).extra(X11Tables)
    names = [name for name in ours.extended if name != "B1"]
    theirs = agreement.run_census(trial, [name.lower() for name in names])
    for name in names:
        expected = theirs[name.lower()][: len(series)]
        np.testing.assert_allclose(ours[name], expected, rtol=1e-9, atol=1e-8, err_msg=name)
    assert ours.selected_filter == theirs.udg["sfmsr"]
    assert ours.moving_seasonality.ratio == pytest.approx(theirs.number("f2.is"), abs=0.005)
    assert ours.ic_ratio == pytest.approx(theirs.number("f2.ic"), abs=0.005)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e15])
def test_the_test_for_seasonality_is_the_census_programs_in_any_unit(unit):
    series = harvest()
    theirs = census.run(series, f"x11{{mode=pseudoadd}} {NO_SPECTRUM}")
    d = adjust(replace(series, values=unit * series.values), "x11", **PSEUDO)
    assert stable_seasonality(d).value == pytest.approx(theirs.number("f2.fsd8"), abs=0.001)
    assert np.abs(x11_components(d).seasonal_effects).max() < 1.5


@pytest.mark.parametrize(("raised", "extended"), [(0, False), (100, True)])
def test_x12_extends_the_series_unless_a_forecast_is_negative(raised, extended):
    series = replace(harvest(), values=harvest().values + raised)
    ours = adjust(series, **PSEUDO)
    spec = "arima{model=(0 1 1)(0 1 1)} estimate{tol=1e-10} x11{mode=pseudoadd save=d11}"
    theirs = census.run(series, f"{spec} {NO_SPECTRUM}")
    assert ("extension cannot be done" not in theirs.messages) == extended
    assert (reason(ours, "Forecasts and backcasts") is None) == extended
    np.testing.assert_allclose(ours.adjusted, theirs["d11"], rtol=1e-4)


@pytest.mark.parametrize("method", ["x11", "x12"])
@pytest.mark.parametrize("frequency", [12, 4])
def test_the_parts_add_up_with_zeros_a_gap_and_regression_effects(method, frequency):
    series = with_values(harvest(frequency), {13: np.nan})
    d = adjust(series, method, **PSEUDO, trading_day=True, outliers=True)
    assert d.mode == "additive"
    assert np.any(d.original == 0)
    assert np.isfinite(np.r_[d.trend, d.seasonal, d.irregular, d.seasonal_ahead]).all()
    np.testing.assert_allclose(d.adjusted + d.seasonal + d.calendar, d.original, atol=1e-9)
    np.testing.assert_allclose(d.trend + d.irregular, d.adjusted_filled, atol=1e-9)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({5: -1.0}, "zero or more, and 2010-06 is -1"),
        (dict.fromkeys(range(2, 120, 12), 0.0), "seasonal factors .* 2010-03"),
        (dict.fromkeys(range(36, 49), 0.0), "average of the year .* 2013-07"),
        (dict.fromkeys(range(120), 0.0), "average of the year"),
    ],
)
def test_skips(changes, said):
    with pytest.raises(NotApplicable, match=f'{said}.*x11.mode = "additive"'):
        adjust(with_values(harvest(), changes), "x11", **PSEUDO)


@pytest.mark.parametrize("method", ["x11", "x12"])
def test_the_notice_advises_the_mode_exactly_where_it_helps(method):
    outcomes = set()
    for seed in range(8):
        # To June, so that the quiet months lie in neither the first nor the last half year.
        series = harvest(seed=seed).window(Period(2010, 1, 12), Period(2019, 6, 12))
        if seed % 2:
            counts = np.random.default_rng(seed).poisson(series.values / 10)
            series = replace(series, values=1.0 * counts)
        else:
            series = replace(
                series, values=series.values * np.interp(range(len(series)), [70, 90], [1, 0.1])
            )
        if (text := reason(adjust(series, method, transform="none"), NEGATIVE)) is None:
            continue
        try:
            tried = adjust(series, method, **PSEUDO)
            helps = tried.adjusted.min() >= 0 and not tried.extra(X11Tables).mended_trend
            helps = helps and reason(tried, UNRELIABLE) is None
        except NotApplicable:
            helps = False
        assert (ADVICE in text) == helps
        outcomes.add(bool(helps))
    assert outcomes == {True, False}


def test_an_end_that_a_small_factor_distorts_has_a_notice():
    series = harvest(last=100)
    assert reason(adjust(series, "x11", **PSEUDO), UNRELIABLE)
    to_june = adjust(series.window(series.start, series.end + -6), "x11", **PSEUDO)
    assert reason(to_june, UNRELIABLE) is None
    np.testing.assert_allclose(to_june.trend, np.geomspace(200, 100, 120)[:-6], rtol=0.1)


def test_a_spec_file_asks_for_it(tmp_path):
    (tmp_path / "d.dat").write_text(datevalue(harvest()))
    (tmp_path / "a.spc").write_text("series{file='d.dat' format=datevalue} x11{mode=pseudoadd}")
    (entry,) = plan.load(tmp_path).entries
    assert entry.settings.options(X11Options).mode == "pseudo-additive"
    assert entry.settings.notices == ()


def test_a_site_builds(tmp_path):
    write_series(tmp_path / "in", harvest(4))
    lines = '[defaults]\nmethods = ["x12"]\nx11.mode = "pseudo-additive"\nrevisions.years = 1'
    (tmp_path / "in" / "sitegen.toml").write_text(lines)
    done = run("build", tmp_path / "in", "--output", tmp_path / "out", "--jobs", 1)
    assert done.exit_code == 0, done.output
    assert "pseudo-additive" in (tmp_path / "out/series/harvest/x12.html").read_text()
    assert broken_links(tmp_path / "out") == []
