"""X-12 against the Census program, and the model's services to every method."""

import numpy as np
import pytest

import sitegen
from sitegen.core.scale import combine
from sitegen.methods.registry import METHODS
from tests.support import census
from tests.support.models import AIRLINE, adjust
from tests.support.projects import example, invented, with_values

EVENTS = {
    "ao1974-11..1975-01": "aos1974.11-1975.1",
    "ls1976-04": "ls1976.4",
    "tc1970-03": "tc1970.3",
    "so1972-12": "so1972.12",
    "rp1971-01..1971-09": "rp1971.1-1971.9",
    "qi1968-01..1968-09": "qi1968.1-1968.9",
    "qd1977-01..1977-09": "qd1977.1-1977.9",
    "tl1973-02..1973-08": "tl1973.2-1973.8",
}


@pytest.mark.parametrize(
    ("settings", "variables", "more"),
    [
        ({}, "", ""),
        ({"trading_day": True, "easter": 8}, "td easter[8]", ""),
        ({"trading_day": True, "transform": "none"}, "td", ""),
        (
            {"trading_day": "stock", "easter": 1, "easter_stock": True},
            "tdstock[31] easterstock[1]",
            "",
        ),
        ({"events": list(EVENTS)}, " ".join(EVENTS.values()), ""),
        ({"forecasts": 0}, "", "forecast{maxlead=0}"),
        (
            {"forecasts": 36, "backcasts": 24, "trading_day": True},
            "td",
            "forecast{maxlead=36 maxback=24}",
        ),
        ({"outliers": "auto"}, "", "outlier{types=all}"),
        ({"arima": "(3 1 1)(0 1 1)", "backcasts": 12}, "", "forecast{maxback=12}"),
        (
            {"arima": "(1 0 0)(0 1 1)", "constant": True, "backcasts": 12},
            "const",
            "forecast{maxback=12}",
        ),
        ({"model_span": ["1969-01", ""], "easter": 8}, "easter[8]", ""),
    ],
)
def test_components_equal_the_census_programs(settings, variables, more):
    series, transform = example("variety-stores"), settings.get("transform", "log")
    theirs = census.run(
        series,
        f"transform{{function={transform}}} regression{{variables=({variables})}} {more} "
        f"arima{{model={settings.get('arima', AIRLINE)}}} estimate{{tol=1e-10}} "
        f"x11{{mode={'mult' if transform == 'log' else 'add'} appendfcst=yes save=(d10 d11 d12)}}",
        series_args="modelspan=(1969.1, )" * ("model_span" in settings),
    )
    ours, count = adjust(series, **settings), len(series)
    np.testing.assert_allclose(ours.adjusted, theirs["d11"][:count], rtol=1e-5)
    np.testing.assert_allclose(ours.trend, theirs["d12"][:count], rtol=1e-5)
    seasonal, scale = np.r_[ours.seasonal, ours.seasonal_ahead], np.abs(theirs["d10"]).max()
    ahead = max(settings.get("forecasts", 12), 12)
    np.testing.assert_allclose(seasonal, theirs["d10"][: count + ahead], atol=1e-5 * scale)


def test_a_model_span_that_ends_early():
    """Both programs estimate the same coefficients, and forecast from the series' end."""
    series, spec = example("variety-stores"), f"transform{{function=log}} arima{{model={AIRLINE}}}"
    theirs = census.run(
        series, spec + "estimate{tol=1e-10} x11{save=d11}", series_args="modelspan=(, 1977.12)"
    )
    ours = adjust(series, model_span=["", "1977-12"])
    np.testing.assert_allclose(ours.adjusted, theirs["d11"], rtol=1e-5)


def test_gaps_are_estimated_as_the_census_program_does():
    series = with_values(example("hardware-sales"), {3: np.nan, 70: np.nan, 71: np.nan})
    spec = "transform{function=log} regression{variables=(td)} arima{model=(0 1 1)(0 1 1)}"
    theirs = census.run(series, spec + "estimate{tol=1e-10} x11{save=d11}")
    ours = adjust(series, trading_day=True)
    np.testing.assert_allclose(ours.adjusted_filled, theirs["d11"], rtol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gets_the_same_calendar_and_filled_gaps(method):
    series = with_values(example("hardware-sales"), {1: np.nan, 153: np.nan})
    settings = {"trading_day": True, "easter": 8}
    d, x12 = adjust(series, method, **settings), adjust(series, **settings)
    np.testing.assert_allclose(d.calendar, x12.calendar)
    np.testing.assert_allclose(d.calendar_ahead, x12.calendar_ahead)
    assert np.flatnonzero(np.isnan(d.adjusted)).tolist() == [1, 153]
    assert np.isfinite(d.trend + d.seasonal + d.irregular).all()


@pytest.mark.parametrize(
    ("transform", "mode"), [("log", "additive"), ("none", "multiplicative"), (0.5, "log-additive")]
)
def test_a_mix_of_scales_still_recombines(transform, mode):
    series, settings = example("variety-stores"), {"trading_day": True, "outliers": "auto"}
    d = adjust(series, transform=transform, x11={"mode": mode}, **settings)
    whole = combine(combine(d.adjusted, d.seasonal, d.mode), d.calendar, d.mode)
    np.testing.assert_allclose(whole, series.values, rtol=1e-12)
    assert np.median(np.abs(np.diff(d.adjusted / adjust(series, **settings).adjusted))) < 0.01


def test_a_month_that_never_has_a_value_is_named():
    series = with_values(invented(), dict.fromkeys(range(5, 84, 12), np.nan))
    with pytest.raises(sitegen.NotApplicable, match=r"-06 cannot be estimated"):
        adjust(series)
