"""Simulated series that adjust soundly, and the same with a planted fault."""

from dataclasses import replace

import numpy as np

from sitegen.core.config.settings import Settings
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.stability.revisions import RevisionOptions
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.assessment import assess

# The part of the finding that should name each fault.
FAULTS = {"break": "changes suddenly", "trading day": "Trading-day", "noise": "no seasonality"}


def simulated(kind, rng, frequency=12):
    """12 to 20 years, with noise of 0.5 to 1.5%, a seasonal of 4 to 12%, and up to two outliers.

    A break moves the pattern by five times the noise, three to eight years before the end. The
    weekdays' effect is the noise's size.
    """
    years, noise = rng.integers(12, 21), rng.uniform(0.005, 0.015)
    count, start = years * frequency, Period(int(rng.integers(1980, 2000)), 1, frequency)
    logs = rng.normal(0, noise, count)
    if kind == "noise":
        return Series("s", "s", start, 100 * np.exp(logs))
    logs += np.cumsum(rng.normal(0.002, noise / 2, count))
    patterns = _pattern(rng, frequency, rng.uniform(0.04, 0.12)) + np.cumsum(
        [_pattern(rng, frequency, rng.uniform(0.1, 0.3) * noise) for _ in range(years)], axis=0
    )
    logs += patterns.ravel()
    for place in rng.integers(0, count, rng.integers(0, 3)):
        last = place + 1 if rng.random() < 0.5 else count
        logs[place:last] += rng.choice([-6, 6]) * noise
    if kind == "break":
        after = np.arange(count) >= count - rng.integers(3 * frequency, 8 * frequency)
        logs += after * np.resize(_pattern(rng, frequency, 5 * noise), count)
    if kind == "trading day":
        effect = TradingDay().columns(start, count) @ rng.normal(size=6)
        logs += noise * effect / effect.std()
    return Series("s", "s", start, 100 * np.exp(logs))


def with_break(series, noise, rng):
    """A new pattern, five times the noise in size, from three to seven years before the end."""
    count, year = len(series), series.frequency
    after = np.arange(count) >= count - rng.integers(3 * year, 7 * year)
    jump = after * np.resize(_pattern(rng, year, 5 * noise), count)
    return replace(series, values=series.values * np.exp(jump))


def with_lockdown(series, rng):
    """A fall of 25 to 65% that fades over eight months, one to seven years before the end.

    Half have a second wave of half the depth, nine to twelve months later.
    """
    wave = rng.uniform(0.3, 1.0) * np.array([0.35, 1, 0.7, 0.4, 0.25, 0.15, 0.1, 0.05])
    first, logs = len(series) - rng.integers(12, 84), np.zeros(len(series) + 24)
    logs[first:][:8] -= wave
    logs[first + rng.integers(9, 13) :][:8] -= wave / 2 * rng.integers(2)
    return replace(series, values=series.values * np.exp(logs[: len(series)]))


def _pattern(rng, frequency, size):
    values = rng.normal(size=frequency)
    return size * (values - values.mean()) / values.std()


def grades_of(series, kind, methods):
    """With the defaults, but that a planted trading-day effect is left in."""
    settings = Settings(
        methods=methods,
        trading_day=False if kind == "trading day" else "auto",
        sections=(RevisionOptions(years=0),),
    )
    review = assess(run_methods(series, settings))
    return {outcome.method: outcome.assessment.grade for outcome in review.outcomes}


def is_caught(grade, kind):
    """Graded poor or not seasonal, for the right reason."""
    severe = (found for found in grade.findings if found.result in ("poor", "not seasonal"))
    return any(FAULTS[kind] in found.fault for found in severe)
