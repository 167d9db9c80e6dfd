"""The numbers behind the comparison's plots, against constructions with known answers."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from sitegen.core.decomposition import Decomposition, Outlier
from sitegen.core.period import Period
from sitegen.core.scale import from_power, mode_for, neutral, remove, to_power
from sitegen.diagnostics.book.sliding_spans import histogram, outlier_steps
from sitegen.diagnostics.comparison.alignment import aligned
from sitegen.diagnostics.comparison.spread import spread
from sitegen.diagnostics.stability.sliding_spans import SpanDifferences
from tests.figures.made_up import made_up

pytestmark = pytest.mark.filterwarnings("error")

START = Period.parse("2000-04")
STEPS = np.arange(120)
PATTERN = np.sin(2 * np.pi * STEPS / 12)


def built(trend, seasonal, irregular, power=1.0, outliers=(), start=START):
    """From components that add up under `power`."""
    mode = mode_for(power)
    trend, adjusted, original = from_power(np.cumsum([trend, irregular, seasonal], axis=0), power)
    none, ahead = np.full(len(trend), neutral(mode)), np.full(start.frequency, neutral(mode))
    parts = remove(original, adjusted, mode), none, remove(adjusted, trend, mode), ahead, ahead
    return Decomposition("built", start, mode, power, original, adjusted, trend, *parts, outliers)


@pytest.mark.parametrize(("power", "unit"), [(1.0, 1), (0.0, 100)])
def test_the_ssi_values_are_the_seasonal_once_trend_and_outliers_are_out(power, unit):
    outliers = Outlier("LS", START + 50, 0.7), Outlier("AO", START + 30, -0.4)
    trend = 3 + 0.01 * STEPS + 0.7 * (STEPS >= 50)
    d = built(trend, 0.1 * PATTERN, -0.4 * (STEPS == 30), power, outliers)
    raw = aligned([d], power).raw_seasonal
    assert np.isnan(raw[:11]).all() and np.isnan(raw[-11:]).all()
    assert raw[11:-11] == pytest.approx(unit * 0.1 * PATTERN[11:-11], abs=1e-9)


def test_a_shift_under_another_power_is_taken_out_on_the_common_scale():
    shift = Outlier("LS", START + 50, 2.0)
    d = built(10.0 + 2 * (STEPS >= 50), PATTERN, 0 * STEPS, 0.5, (shift,))
    expected = 100 * to_power(np.array(100 / 144), 0.0) * (STEPS < 50)
    assert aligned([d], 0.0).shifts == pytest.approx(expected)


def test_periodograms_are_scipys_and_show_a_pattern_left_in():
    noise = np.random.default_rng(0).normal(size=120)
    sound, flawed = built(STEPS, 3 * PATTERN, noise), built(STEPS, 0 * STEPS, 3 * PATTERN + noise)
    data, first, second = aligned([sound, flawed], 1.0).periodograms()
    cycles, power = signal.periodogram(noise[13:-11], return_onesided=False)
    assert first.frequencies[:-1] == pytest.approx(12 * cycles[1:48])
    assert first.power == pytest.approx(power[1:49])
    assert second.frequencies[second.power.argmax()] == 1
    assert data.power == pytest.approx(np.where(np.arange(1, 49) % 8, first.power, 0))


def test_cycles_follow_the_calendar_and_a_shorter_method_keeps_its_dates():
    whole = built(STEPS, PATTERN, 0 * STEPS)
    part = built(STEPS[30:] + 5.0, 2 * PATTERN[30:], 0 * STEPS[30:], start=START + 30)
    found = aligned([whole, whole, part], 1.0)
    assert found.cycles[:, 6] == pytest.approx([1, 1, 2])
    assert found.trend_differences[1, 30:] == pytest.approx(5)
    assert np.isnan(found.trend_differences[1, :30]).all()
    assert found.farthest_seasonals == [2, 1]


def test_the_spread_finds_a_planted_disagreement_and_skips_gaps():
    base = built(100.0 + STEPS, PATTERN, 0 * STEPS)
    other = built(100.0 + STEPS, PATTERN, 12.0 * (STEPS == 20) + 90 * (STEPS == 70))
    found = spread([base, replace(other, adjusted=np.where(STEPS == 70, np.nan, other.adjusted))])
    assert (found.widest, found.level_range[20]) == (20, pytest.approx(10))
    assert np.flatnonzero(found.disputed).tolist() == [21]
    assert found.compared.sum() == 117
    assert spread([base]) is None
    assert spread([made_up(4), made_up(4, "2000-01")]) is None


@pytest.mark.parametrize("scale", [0.0, 0.3, 4.0, 40.0, 1e7])
@pytest.mark.parametrize("threshold", [3.0, 0.7])
def test_the_histogram_counts_every_value_and_splits_at_the_threshold(scale, threshold):
    values = np.append(scale * np.random.default_rng(1).exponential(size=90), [np.nan, threshold])
    measure = SpanDifferences(values, threshold)
    counts, edges = histogram(measure)
    assert counts.sum() == 91 and len(counts) <= 30
    assert counts[edges[:-1] >= threshold].sum() == measure.flagged.sum()


def test_level_shifts_add_up_and_other_outliers_stand_alone():
    kinds = (("LS", 10, 0.1), ("LS", 20, -0.3), ("AO", 15, 0.05), ("AO", 500, 1.0))
    outliers = tuple(Outlier(kind, START + place, size) for kind, place, size in kinds)
    steps, spikes = outlier_steps(built(0 * STEPS, PATTERN, 0 * STEPS, 0.0, outliers))
    assert steps[[9, 10, 19, 20, -1]] == pytest.approx([0, 10, 10, -20, -20])
    assert spikes[15] == pytest.approx(5) and np.isfinite(spikes).sum() == 1
