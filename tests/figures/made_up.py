"""Decompositions with known components, and every figure of them."""

import numpy as np

from sitegen.core.decomposition import Decomposition, Interval, Outlier
from sitegen.core.period import Period
from sitegen.core.scale import from_power, mode_for, neutral, remove, to_power
from sitegen.figures.book.contents import book
from sitegen.figures.common.figure import StyledMethod, Subject
from sitegen.figures.comparison.contents import comparison
from sitegen.figures.drawing.style import pen
from sitegen.figures.overview.main_chart import main_chart

SUBJECT = Subject("Hardware", "million dollars")


def made_up(years=25, start="1990-01", power=0.0, level=500.0, swing=1.0, seed=0, full=False):
    """`swing` scales all movement. `full` adds gaps, a calendar, intervals and outliers."""
    first, mode, random = Period.parse(start), mode_for(power), np.random.default_rng(seed)
    frequency = first.frequency
    count = years * frequency
    t = np.arange(count) / frequency
    phase = 2 * np.pi * (np.arange(count) + first.season - 1) / frequency
    trend = level * (1 + swing * (t / years + 0.05 * np.sin(t)))
    unit = swing * (to_power(np.array(1.01 * level), power) - to_power(np.array(level), power))
    seasonal = unit * (8 * np.sin(phase + t / 40) + 3 * np.cos(2 * phase))
    irregular = unit * random.standard_t(5, count)
    weekdays = unit * np.sin(2 * np.pi * 0.348 * np.arange(count)) * full
    adjusted, seasoned, original = (
        from_power(to_power(trend, power) + added, power)
        for added in np.cumsum([irregular, seasonal, weekdays], axis=0)
    )
    gaps = np.isin(np.arange(count), [5, 6, count - 3]) & full
    ahead = np.full(frequency, neutral(mode))
    wide = Interval("adjusted", 0.95, adjusted - 0.03 * level, adjusted + 0.03 * level)
    outliers = Outlier("LS", first + 3, 0.1), Outlier("AO", first + (count - 1), -0.1)
    return Decomposition(
        "made-up",
        first,
        mode,
        power,
        np.where(gaps, np.nan, original),
        np.where(gaps, np.nan, adjusted),
        trend,
        remove(seasoned, adjusted, mode),
        remove(original, seasoned, mode),
        remove(adjusted, trend, mode),
        ahead,
        ahead,
        outliers=(*outliers, Outlier("extreme", first + 8, 0.1)) if full else (),
        intervals=(wide,) if full else (),
    )


def drawn(decomposition, slot=0, label=None):
    return StyledMethod(decomposition, label or f"Method {slot}", pen(slot))


def every_figure(drawns, subject=SUBJECT):
    """The first one's main chart and book, and the comparison of all, by anchor."""
    sections = book(drawns[0], subject) + comparison(drawns, subject)
    figures = [main_chart(drawns[0], subject), *(f for s in sections for f in s.figures)]
    assert len({found.anchor for found in (*figures, *sections)}) == len(figures) + len(sections)
    return {figure.anchor: figure for figure in figures}
