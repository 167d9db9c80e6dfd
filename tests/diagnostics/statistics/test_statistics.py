"""The test statistics: against the Census program and scipy, on known truths, on awkward data."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sitegen.core.decomposition import Decomposition, Outlier
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.diagnostics.registry import STATISTICS, statistics_of
from sitegen.diagnostics.statistics.seasonality import stable_seasonality
from sitegen.diagnostics.statistics.spectral_peaks import spectrum_left
from sitegen.methods.registry import METHODS
from sitegen.methods.x11 import X11Tables
from sitegen.regarima.regressors.calendar import TradingDay
from tests.benchmarks.diagnostics_agreement import CASES, differences
from tests.support import census, m3
from tests.support.models import adjust
from tests.support.projects import example, invented, with_values

pytestmark = pytest.mark.filterwarnings("error")

EXAMPLES = ("airline-passengers", "uk-gas", "hardware-sales", "variety-stores", "goods-jobs")


def assembled(trend, seasonal, irregular, start="2000-01", **more):
    """A multiplicative decomposition with these logs."""
    first = Period.parse(start)
    trend, seasonal, irregular = np.exp([trend, seasonal, irregular])
    levels = (trend * irregular * seasonal, trend * irregular, trend)
    factors = (seasonal, np.ones(len(trend)), irregular, *np.ones((2, first.frequency)))
    return Decomposition("known", first, "multiplicative", 0.0, *levels, *factors, **more)


def truth(years=12):
    time = np.arange(12 * years)
    noise = np.random.default_rng(3).normal(0, 0.01, len(time))
    return 0.003 * time, 0.1 * np.sin(np.pi * time / 6), noise


def values_of(d):
    return {key: statistic.value for key, statistic in statistics_of(d).items()}


def assert_sound(found):
    assert list(found) == list(STATISTICS)
    robust = [s.without_outliers for s in found.values() if s.without_outliers]
    for statistic in (*found.values(), *robust):
        assert (statistic.value is None) == bool(statistic.absent)
        assert statistic.value is None or (
            type(statistic.value) is float and np.isfinite(statistic.value)
        )
        assert statistic.p_value is None or 0 <= statistic.p_value <= 1


@pytest.mark.parametrize("case", [case for case in CASES if case.startswith("x11")])
def test_x11_equals_the_census_program(case):
    for series in (*m3.sample(10, seed=2), *map(example, EXAMPLES)):
        assert differences(series, case) == {}, series.id


@pytest.mark.parametrize("name", EXAMPLES)
def test_x12_with_outliers_equals_the_census_program(name):
    assert differences(example(name), "x12", decimals=2) == {}


def test_x12_with_calendar_effects_equals_the_census_program():
    assert differences(example("mens-clothing"), "x12 calendar", decimals=2) == {}


@pytest.mark.parametrize("months", [36, 38, 39, 61, 62, 71, 72, 97])
def test_short_series_equal_the_census_program(months):
    series = example("airline-passengers")
    assert differences(replace(series, values=series.values[:months]), "x11") == {}


def test_spectra_and_p_values_equal_the_census_program():
    series = example("airline-passengers")
    theirs, d = census.run(series, "x11{} spectrum{save=(sp1 sp2)}"), adjust(series, "x11")
    left, found = spectrum_left(d), statistics_of(d)
    for spectrum, name in zip(left.spectra, ("sp1", "sp2"), strict=True):
        table = np.loadtxt(theirs.files[name].splitlines()[2:])
        assert left.frequencies == pytest.approx(table[:, 1])
        assert spectrum.decibels == pytest.approx(table[:, 2])
    stars = [theirs.number(f"spc{name}.t{k}") for name in ("sa", "irr") for k in (1, 2)]
    assert [p.stars for s in left.spectra for p in s.peaks] == pytest.approx(stars, abs=0.05)
    assert found["trading_day_peaks"].value == 4
    assert "0.348 and 0.432 cycles a month in the irregular" in found["trading_day_peaks"].detail
    assert 100 * found["residual_f"].p_value == pytest.approx(theirs.numbers("d11.f")[1], abs=1e-4)
    assert 100 * found["moving_f"].p_value == pytest.approx(theirs.numbers("f2.msf")[1], abs=0.005)
    recent = found["qs_adjusted_recent"].p_value
    assert recent == pytest.approx(theirs.numbers("qsssadj")[1], abs=1e-5)


def test_stable_seasonality_equals_scipy():
    d = adjust(example("uk-gas"), "x11")
    quarters = [d.extra(X11Tables)["D8"][k::4] for k in range(4)]
    found = statistics_of(d)
    for key, test in (("stable_f", stats.f_oneway), ("kruskal_wallis", stats.kruskal)):
        theirs = pytest.approx(tuple(test(*quarters)), rel=1e-9, abs=0)
        assert (found[key].value, found[key].p_value) == theirs
    assert stable_seasonality(d) == found["stable_f"]


def test_trading_day_f_equals_statsmodels():
    from statsmodels.api import OLS

    trend, seasonal, noise = truth()
    noise = np.clip(noise, -0.015, 0.015)  # So that no value is extreme.
    days = TradingDay().columns(Period.parse("2001-01"), len(noise) - 12)
    columns = np.column_stack([days, np.ones(len(days)), noise[11:-1], noise[10:-2], noise[:-12]])
    theirs = OLS(noise[12:], columns).fit().f_test(np.eye(10)[:6])
    ours = statistics_of(assembled(trend, seasonal, noise))["trading_day_f"]
    assert (ours.value, ours.p_value) == pytest.approx((theirs.fvalue, theirs.pvalue))


def test_bruce_and_jurke_on_known_components():
    time = np.arange(120)
    sign, year = (-1.0) ** time, time // 12
    seasonal = sign * (0.1 + 0.002 * year + 0.001 * (-1.0) ** year)
    found = values_of(assembled(0.004 * time, seasonal, 0 * time))
    wanted = {"adj_rough": 0.4, "trend_rough": 0.4, "seas_mag": 10.9}
    wanted |= {"seas_flex": 0.2, "seas_rough": 0.1}
    wanted["orthog"] = 100 * stats.pearsonr(seasonal, time).statistic
    assert {key: found[key] for key in wanted} == pytest.approx(wanted)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_tells_seasonality_from_noise(method):
    series = invented(years=12)
    seasonal = statistics_of(adjust(series, method))
    assert seasonal["identifiable"].value == 1
    assert seasonal["m7"].value < 0.3
    assert seasonal["qs_original"].p_value < 0.001 < seasonal["qs_adjusted"].p_value
    noise = replace(series, values=100 * np.exp(truth()[2]))
    found = values_of(adjust(noise, method))
    assert found["identifiable"] == 0
    assert min(found["m7"], found["q"]) > 1


@pytest.mark.parametrize("method", ["x12", "canonical", "sabl", "stl"])
def test_trading_days_left_in_are_found(method):
    series = example("hardware-sales")
    left, removed = (statistics_of(adjust(series, method, trading_day=on)) for on in (False, True))
    assert left["trading_day_f"].p_value < 0.001
    assert left["trading_day_peaks"].value > 0
    assert removed["trading_day_f"].p_value > 0.05


def test_an_outlier_does_not_hide_seasonality_that_is_left():
    trend, seasonal, noise = truth()
    noise = noise + 0.02 * np.cos(np.pi * np.arange(len(noise)) / 2)
    noise[100] += 2
    found = statistics_of(assembled(trend, seasonal, noise))
    for key in ("qs_adjusted", "qs_irregular", "residual_f", "seas_signif"):
        assert found[key].without_outliers.p_value < 0.001 < found[key].p_value
    assert "3 cycles a year in the adjusted series" in found["seasonal_peaks"].detail


def test_a_methods_own_outliers_are_set_aside():
    trend, seasonal, noise = truth()
    time, start = np.arange(len(trend)), Period.parse("2000-01")
    outliers = (Outlier("LS", start + 70, 0.5), Outlier("AO", start + 100, -0.4))
    plain = values_of(assembled(trend, seasonal, noise))
    shifted = assembled(
        trend - 0.5 * (time < 70), seasonal, noise - 0.4 * (time == 100), outliers=outliers
    )
    found = values_of(shifted)
    for key in ("m1", "m3", "m4", "m5", "m7", "stable_f", "qs_irregular", "trading_day_f"):
        assert found[key] == pytest.approx(plain[key])


@pytest.mark.parametrize("transform", ["log", "none", 0.5])
@pytest.mark.parametrize("unit", [1e11, 1e-11])
@pytest.mark.parametrize("method", ["x11", "stl"])
def test_units_do_not_matter(method, transform, unit):
    series = invented(years=9)
    scaled = replace(series, values=unit * series.values)
    plain, found = (values_of(adjust(s, method, transform=transform)) for s in (series, scaled))
    assert found == pytest.approx(plain, rel=1e-6, abs=1e-8)


def test_sums_are_measured_in_percent_of_the_mean_level():
    d = adjust(invented(), "x11", transform="none")
    found, percent = values_of(d), d.original.mean() / 100
    assert found["adj_rough"] == pytest.approx(np.abs(np.diff(d.adjusted)).mean() / percent)
    assert found["seas_mag"] == pytest.approx(np.abs(d.seasonal).mean() / percent)


def awkward(start):
    series = invented(start=start)
    year, time = series.frequency, np.arange(len(series))
    shapes = {
        "three years": series.values[: 3 * year],
        "constant": np.full(len(time), 7.0),
        "all zero": 0.0 * time,
        "line": 5.0 + time,
        "periodic": 10.0 + time % year,
        "step": 10.0 + 5 * (time > 2.5 * year),
        "spike": 1.0 * (time == 9),
        "zeros": np.where(time % year < 2, 0, series.values),
        "negative": series.values - 110,
        "huge": 1e11 * series.values,
        "tiny": 1e-11 * series.values,
        "gaps": with_values(series, {5: np.nan, 6: np.nan, 20: np.nan}).values,
    }
    return {name: replace(series, values=values) for name, values in shapes.items()}


@pytest.mark.parametrize("start", ["2010-05", "2010-Q2"])
@pytest.mark.parametrize("method", METHODS)
def test_awkward_series_give_numbers_or_reasons(method, start):
    done = 0
    for series in awkward(start).values():
        for transform in ("log", "none", -0.5):
            try:
                d = adjust(series, method, transform=transform)
            except NotApplicable:
                continue
            assert_sound(statistics_of(d))
            done += 1
    assert done >= 3


@pytest.mark.parametrize("transform", ["log", "none"])
def test_rounding_error_is_no_finding(transform):
    shapes = awkward("2010-05")
    flat, periodic = (
        values_of(adjust(shapes[name], "x11", transform=transform))
        for name in ("constant", "periodic")
    )
    assert (flat["identifiable"], flat["q"], flat["stable_f"]) == (0, None, None)
    assert (periodic["identifiable"], periodic["m7"]) == (1, 0)
    for key in ("qs_adjusted", "qs_irregular", "residual_f", "seasonal_peaks", "trading_day_f"):
        assert flat[key] is periodic[key] is None


def test_quarterly_series_have_no_spectrum():
    d = adjust(example("uk-gas"), "x11")
    assert spectrum_left(d) is None
    assert "monthly" in statistics_of(d)["seasonal_peaks"].absent
