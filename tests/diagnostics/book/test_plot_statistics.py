"""The statistics behind the book of plots, on cases with known answers."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from sitegen.diagnostics.book import movement
from sitegen.diagnostics.book.irregular import autoassociations, irregular_spectrum
from sitegen.diagnostics.common.additive_components import additive_components
from sitegen.diagnostics.common.boxplots import box_of
from sitegen.diagnostics.comparison.differences import differences
from tests.figures.made_up import made_up


def test_a_box_of_sixteen_values():
    # The semi-midmeans average 3 to 6 and 11 to 14, so a step is 12 and the fences −7.5 and 24.5.
    box = box_of(np.array([25.0, *range(2, 15), 24, -30]))
    assert box.levels == (2, 4.5, 8.5, 12.5, 24)
    assert list(box.outside) == [15, 0]
    assert list(box.outside_values) == [-30, 25]


@pytest.mark.parametrize("count", [1, 2, 3, 7, 30])
def test_equal_values_are_never_outside(count):
    box = box_of(np.full(count, 0.1))
    assert box.levels == pytest.approx([0.1] * 5)
    assert not len(box.outside)


@pytest.mark.parametrize("power", [-1.0, 0.0, 0.5, 1.0])
def test_parts_add_up_and_recover_what_was_put_in(power):
    parts = additive_components(made_up(6, power=power, full=True))
    total = parts.trend + parts.seasonal + parts.calendar + parts.irregular
    assert total == pytest.approx(parts.data)
    wave = np.sin(2 * np.pi * 0.348 * np.arange(72))
    assert parts.calendar / parts.calendar[1] == pytest.approx(wave / wave[1], abs=1e-9)
    assert list(np.flatnonzero(parts.gaps)) == [5, 6, 69]


def test_logs_are_multiplied_by_100():
    d = made_up(4)
    assert additive_components(d).seasonal == pytest.approx(100 * np.log(d.seasonal))


def test_a_level_below_zero_keeps_the_datas_own_scale():
    assert additive_components(made_up(4, power=1.0, level=-5.0), 0.0).power == 1


def stable(start):
    """A line that rises by 2 a period; a seasonal of 9 in season two and −9 in the last."""
    parts = additive_components(made_up(8, start, power=1.0))
    pattern = np.zeros(parts.frequency)
    pattern[[1, -1]] = 9, -9
    return replace(parts, trend=2.0 * np.arange(len(parts)), seasonal=pattern[parts.seasons])


@pytest.mark.parametrize("start", ["1990-08", "1990-Q3"])
def test_moving_summaries_of_a_line_and_a_stable_seasonal(start):
    parts = stable(start)
    frequency, ranges = parts.frequency, movement.smoothed_range(parts, parts.trend)
    assert ranges.values == pytest.approx(2 * (frequency - 1))
    assert ranges.times.mean() == pytest.approx(parts.times.mean())
    assert movement.moving_range(parts, parts.seasonal).values == pytest.approx(18)
    assert movement.midmean_heights(parts)[[0, 1, -1]] == pytest.approx([9, 18, 0])
    assert movement.trend_difference(parts, 1).values == pytest.approx(2)
    assert not movement.trend_difference(parts, 2).values.any()
    assert not parts.seasonal_residuals.any()
    found = movement.amplitude(parts)
    assert (set(found.highest_season), set(found.lowest_season)) == ({1}, {frequency - 1})
    assert found.size.values == pytest.approx(18 / frequency)
    assert found.level.values == pytest.approx(0, abs=1e-12)


def test_the_quartiles_of_a_line_lie_three_months_either_side():
    parts = stable("1990-01")
    curves = movement.smoothed_quantiles(replace(parts, irregular=parts.times))
    for curve, months in zip(curves, (-3, 0, 3), strict=True):
        assert curve.values - curve.times == pytest.approx(months / 12, abs=1e-9)


@pytest.mark.parametrize("phi", [0.7, -0.7])
def test_autoassociation_is_the_signed_square_in_spite_of_outliers(phi):
    values = lfilter([1], [1, -phi], np.random.default_rng(0).normal(size=20_000))
    values[::97] = 1000
    expected = phi ** np.arange(1, 4) * 0.7 ** np.arange(1, 4)
    assert autoassociations(values, 3) == pytest.approx(expected, abs=0.03)


def test_the_spectrum_peaks_at_a_trading_day_effect():
    parts = additive_components(made_up(full=True))
    frequencies, decibels = irregular_spectrum(
        replace(parts, irregular=parts.irregular + parts.calendar)
    )
    assert frequencies[decibels.argmax()] == pytest.approx(0.348, abs=0.002)


def test_differences_are_on_the_references_scale_and_the_common_span():
    ratios, sums = made_up(6), made_up(4, "1991-03", power=1.0)
    power, (found,) = differences(ratios, [sums])
    assert (power, str(found.start), len(found)) == (0, "1991-03", 48)
    assert found.adjusted == pytest.approx(100 * (sums.adjusted / ratios.adjusted[14:62] - 1))
    implied = sums.original / sums.adjusted
    assert found.seasonal == pytest.approx(100 * np.log(implied / ratios.seasonal[14:62]))
    power, (found,) = differences(sums, [ratios])
    assert power == 1
    assert found.adjusted == pytest.approx(ratios.adjusted[14:62] - sums.adjusted)


def test_one_method_below_zero_puts_all_in_the_datas_units():
    others = [made_up(4, seed=1), made_up(4, power=1.0, level=-5.0)]
    power, found = differences(reference := made_up(4), others)
    assert power == 1
    assert found[0].adjusted == pytest.approx(others[0].adjusted - reference.adjusted)
