"""X-11 against the Census program."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.settings import Settings
from sitegen.methods.base import Task
from sitegen.methods.x11 import X11Options, tables_for
from sitegen.review.adjustment.decomposing import decompose
from tests.benchmarks import x11_agreement as agreement
from tests.benchmarks.x11_agreement import TOLERANCE, Trial
from tests.support import census, m3

BOTH_FREQUENCIES = (*m3.sample(4, 1, 12), *m3.sample(4, 1, 4))
each_series = pytest.mark.parametrize("series", BOTH_FREQUENCIES, ids=lambda series: series.id)


def gap(trial):
    reference = agreement.run_census(trial)
    return agreement.difference(trial, agreement.run_ours(trial, reference), reference)


@pytest.mark.parametrize(("seed", "case"), list(enumerate(agreement.CASES)))
def test_final_tables_and_next_years_factors(seed, case):
    pool = m3.sample(60 if case == "mixed" else 12, seed)
    gaps = {series.id: gap(agreement.trial_for(case, series)) for series in pool}
    assert {name: size for name, size in gaps.items() if not size <= TOLERANCE} == {}


@each_series
@pytest.mark.parametrize("mode", ["multiplicative", "additive"])
def test_every_intermediate_table(series, mode):
    ours = tables_for(Task(series, Settings(sections=(X11Options(mode=mode),)), 0.0))
    names = [name.lower() for name in ours.extended if name != "B1"]
    reference = agreement.run_census(Trial(series, X11Options(mode=mode)), names)
    for name in names:
        theirs = reference[name][: len(series)]
        np.testing.assert_allclose(ours[name.upper()], theirs, rtol=1e-9, atol=1e-8, err_msg=name)


@each_series
@pytest.mark.parametrize("mode", ["multiplicative", "additive", "log-additive"])
@pytest.mark.parametrize("years", [0, 1])
def test_ratios_and_choices(series, mode, years):
    extension = years * series.frequency
    trial = Trial(series, X11Options(mode=mode), extension, extension)
    reference = agreement.run_census(trial)
    ours = agreement.run_ours(trial, reference)
    moving = ours.moving_seasonality
    d9a = [reference.numbers(f"d9a.{month + 1:02d}") for month in range(series.frequency)]
    np.testing.assert_allclose(np.c_[moving.irregular, moving.seasonal, moving.ratios], d9a, 1e-8)
    assert ours.selected_filter == reference.udg["sfmsr"]
    assert ours.trend_length == reference.number("finaltrendma")
    # The program prints these to two decimals.
    tried = [float(value) for key, value in reference.udg.items() if key.startswith("autosf.msr")]
    assert ours.selection_ratios == pytest.approx(tried, abs=0.005)
    assert ours.ic_ratio == pytest.approx(reference.number("f2.ic"), abs=0.005)
    assert moving.ratio == pytest.approx(reference.number("f2.is"), abs=0.005)


@each_series
def test_a_task_with_an_extended_series(series):
    reference = agreement.run_census(trial := Trial(series, X11Options(), 5, series.frequency))
    tables = tables_for(Task(series, Settings(), 0.0), reference["b1"], backcasts=5)
    assert agreement.difference(trial, tables, reference) <= TOLERANCE


@each_series
def test_auto_in_a_list_that_starts_with_3x1(series):
    filters = ("3x1",) + ("auto",) * (series.frequency - 1)
    assert gap(Trial(series, X11Options(seasonal_filter=filters))) <= TOLERANCE


@each_series
def test_additive_data_of_both_signs(series):
    centred = replace(series, values=series.values - series.values.mean())
    assert gap(Trial(centred, X11Options(mode="additive"))) <= TOLERANCE


@pytest.mark.parametrize("place", [2, 30, -3])
def test_a_trend_below_zero_is_mended_with_a_notice(place):
    series = BOTH_FREQUENCIES[0]
    values = series.values.copy()
    values[place:] /= 500
    collapsed = replace(series, values=values)
    assert gap(Trial(collapsed, X11Options())) <= TOLERANCE
    choices = decompose(
        collapsed, "x11", Settings(transform="log", trading_day=False, easter=False)
    ).choices
    notices = [choice.name for choice in choices if choice.notice]
    assert notices == ["Trend at or below zero"]


def test_the_runner_tells_an_error_from_a_time_out():
    with pytest.raises(census.CensusError, match="nonsense"):
        census.run(BOTH_FREQUENCIES[0], "x11{nonsense=1}")
    with pytest.raises(census.CensusTimeout):
        census.run(BOTH_FREQUENCIES[0], "automdl{} x11{} history{}", timeout=1e-4)
