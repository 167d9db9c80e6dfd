"""The automatic choices: against the Census program, known truths, and awkward data."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import sitegen
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.regarima.regressors.terms import Constant
from tests.benchmarks.x12_agreement import AUTOMATIC, compare, our_choices
from tests.support import census, m3
from tests.support.models import AIRLINE
from tests.support.projects import example, invented, with_values

pytestmark = pytest.mark.filterwarnings("error")


def chosen(series, **settings):
    return sitegen.adjust(series, "x12", **settings).extra(Model)


def said(model):
    return {choice.name: choice for choice in model.choices}


def made(values, start="2001-01"):
    return Series("made", "made", Period.parse(start), np.asarray(values, dtype=float))


def agreement(series, spec=AUTOMATIC, **settings):
    theirs = census.run(series, spec + " x11{save=(d11 d13)}")
    return compare(sitegen.adjust(series, "x12", transform_test="x13", **settings), theirs)


@pytest.mark.parametrize("name", ["airline-passengers", "hardware-sales", "uk-gas"])
def test_examples_get_the_census_programs_choices(name):
    found = agreement(example(name))
    assert found["every choice"]
    assert found["within a quarter"]


def test_a_sample_of_m3_agrees_with_the_census_program():
    rows = [agreement(series) for series in m3.sample(20, seed=2, frequency=4)]
    assert all(row["transform"] for row in rows)
    assert np.mean([row["within a quarter"] for row in rows]) >= 0.9


@pytest.mark.parametrize(
    ("spec", "settings"),
    [
        (AUTOMATIC.replace("automdl{}", f"arima{{model={AIRLINE}}}"), {"arima": AIRLINE}),
        (AUTOMATIC.replace("outlier{types=all}", ""), {"outliers": False}),
        (
            AUTOMATIC.replace("aictest=(td easter)", "variables=(td)"),
            {"trading_day": True, "easter": False},
        ),
    ],
)
def test_stated_and_automatic_settings_mix_as_in_the_census_program(spec, settings):
    assert agreement(example("mens-clothing"), spec, **settings)["every choice"]


def simulated(seed):
    """(2 1 0)(0 1 1), for thirty years."""
    shocks, values = np.random.default_rng(seed).normal(size=400), np.zeros(400)
    for t in range(12, 400):
        values[t] = 0.5 * values[t - 1] - 0.4 * values[t - 2] + shocks[t] - 0.5 * shocks[t - 12]
    return made(values[40:].reshape(-1, 12).cumsum(axis=0).ravel().cumsum())


def test_a_known_model_is_usually_found():
    found = [str(chosen(simulated(seed)).fit.spec.orders) for seed in range(12)]
    assert found.count("(2 1 0)(0 1 1)") >= 9, found


@pytest.mark.parametrize(("days", "stock"), [(4, False), (12, False), (12, True)])
def test_easters_window_is_recovered(days, stock):
    series, term = invented(start="1980-01", years=40), Easter(days, stock)
    effect = np.exp(0.3 * term.columns(series.start, len(series))[:, 0])
    series = replace(series, values=series.values * effect)
    model = chosen(series, easter="estimate", easter_stock=stock, arima=AIRLINE)
    assert [t for t in model.fit.spec.terms if isinstance(t, Easter)] == [term]
    assert said(model)["Easter"].value == f"{days} days"


@pytest.mark.parametrize("series", m3.sample(25, seed=3), ids=lambda series: series.id)
def test_units_do_not_matter_and_the_choices_describe_the_model(series):
    model = chosen(series)
    for factor in (1e13, 1e-9):
        scaled = chosen(replace(series, values=series.values * factor))
        assert our_choices(scaled) == our_choices(model)
    choices, (days, windows) = said(model), our_choices(model)["calendar"]
    assert choices["ARIMA model"].value == str(model.fit.spec.orders)
    assert (choices["Constant"].value == "yes") == (Constant() in model.fit.spec.terms)
    assert (choices["Trading day"].value == "none") == (days == 0)
    assert (choices["Easter"].value == "none") == (not windows)


def test_a_lowered_critical_value_is_reported_and_a_stated_one_is_kept():
    series = next(s for s in m3.everything() if s.id == "n2337")
    model = chosen(series)
    assert said(model)["Outliers' critical value"].value == "3.32"
    assert "Outliers' critical value" not in said(chosen(series, critical_value=3.87))


@pytest.mark.parametrize(
    ("arima", "constant", "easter", "outliers"),
    list(product(["auto", "(1 1 0)(0 1 1)"], [True, False], [False, 5], ["auto", False])),
)
def test_what_is_stated_stays(arima, constant, easter, outliers):
    settings = {"arima": arima, "constant": constant, "easter": easter, "outliers": outliers}
    model = chosen(example("variety-stores"), trading_day=True, **settings)
    ours = our_choices(model)
    assert arima in ("auto", ours["orders"])
    assert (ours["constant"], bool(ours["outliers"])) == (constant, bool(outliers))
    assert ours["calendar"] == (6, [5] if easter else [])


def awkward():
    rng, steps, usual = np.random.default_rng(0), np.arange(96), invented(years=8)
    yield "three years of quarters", invented(start="2010-Q1", years=3)
    yield "three years of months", invented(years=3)
    yield "gaps", with_values(usual, dict.fromkeys([1, 17, 18, 19, 50, 94], np.nan))
    yield "short with a gap", with_values(invented(start="2010-Q1", years=3), {5: np.nan})
    yield "constant", made(np.full(96, 7.0))
    yield "zero", made(np.zeros(96))
    yield "line", made(1.0 + steps)
    yield "parabola", made(1.0 + steps**2)
    yield "growth", made(1.01**steps)
    yield "periodic", made(10 + steps % 12)
    yield "step", made(10 + 5 * (steps > 40))
    yield "stairs", made(10 + steps // 17)
    yield "one spike", made(steps == 50)
    yield "counts", made(rng.poisson(0.4, 96))
    yield "closed", with_values(usual, {60: 1.0, 61: 1.2, 62: 0.9})
    yield "wild", made(rng.standard_cauchy(300))


@pytest.mark.parametrize("easter", ["auto", "estimate"])
@pytest.mark.parametrize(("name", "series"), list(awkward()))
def test_awkward_series_get_a_model(name, series, easter):
    model = chosen(series, easter=easter)
    assert np.isfinite(model.linear).all()
    assert said(model)["ARIMA model"].value == str(model.fit.spec.orders)
    if name in ("constant", "zero", "line", "periodic", "step"):
        assert model.fit.exact
        assert our_choices(model)["calendar"] == (0, [])
