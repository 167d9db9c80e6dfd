"""The figures of the option study, and of direct against indirect adjustment."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.period import MONTHLY, season_word
from sitegen.diagnostics.composition import RECENT_YEARS
from sitegen.diagnostics.statistics import SpectrumLeft
from sitegen.figures.axes import Numeric, Time
from sitegen.figures.figure import Figure, Subject
from sitegen.figures.panel import ABOVE, BELOW, BESIDE
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.style import ACCENT, INK, MUTED, WARM, Pen, tint
from sitegen.numerics.spectra import trading_day_frequencies
from sitegen.review.contest import Contest


def trading_day_spectra(rows: Sequence[tuple[str, SpectrumLeft]], subject: Subject) -> Figure:
    """Figure 4.1 of Findley et al. (1990), with and without the adjustment."""
    sheet, marked = Sheet(), Pen(WARM, 1.0, (4.0, 3.0))
    spectra = [left.spectra[-1] for _, left in rows]
    peaks = [[peak for peak in each.peaks if peak.kind == "trading day"] for each in spectra]
    dot = Key("Clear peak", Pen(INK), "point")
    sheet.legend([Key("Trading-day frequency", marked), *[dot] * any(peaks)])
    y = Numeric.over(*(spectrum.decibels for spectrum in spectra), pad=0.12)
    plots = [Plot(Numeric(0, 6.06), y, label, "decibels", "Cycles a year") for label, _ in rows]
    panels = sheet.row(plots, 150)
    for panel, (_, left), spectrum, found in zip(panels, rows, spectra, peaks, strict=True):
        panel.upright_rules(MONTHLY * trading_day_frequencies(MONTHLY), marked)
        panel.line(MONTHLY * left.frequencies, spectrum.decibels, Pen(ACCENT, 1.2))
        panel.points([MONTHLY * p.frequency for p in found], [p.decibels for p in found], INK, 7)
    return Figure(
        "trading-day-spectra",
        "Spectrum of the irregular",
        f"Over the last {rows[0][1].periods} months. A peak on a dashed line that the adjustment "
        "removes is a real trading-day effect.",
        f"Spectra of the irregular with and without trading-day adjustment: {subject.title}.",
        sheet,
    )


def discrepancy(contest: Contest, pens: tuple[Pen, Pen], subject: Subject) -> Figure:
    """`pens` are those of the direct and the indirect adjustment."""
    sheet, times, gaps = Sheet(), contest.times, contest.discrepancy
    base = "percent" if contest.percent.size is None else "percent of the mean absolute value"
    y = Numeric.over(0, gaps, pad=0.15)
    panel = sheet.panel(Plot(Time.over(times), y, "Indirect above direct", base), 170)
    panel.level_rules(0)
    panel.line(times, gaps, Pen(INK, 0.9))
    if gaps[widest := int(np.abs(gaps).argmax())]:
        panel.keep_clear(times, gaps)
        spots = (*BESIDE, *(ABOVE if gaps[widest] > 0 else BELOW)[:3])
        panel.labels([times[widest]], [gaps[widest]], [str(contest.start + widest)], spots, size=10)
    _recent_changes(sheet, contest, pens, base)
    return Figure(
        "discrepancy",
        "The discrepancy through time",
        "The upper line is how far the adjusted parts miss the adjusted total. A pattern that "
        "repeats every year is seasonality that only one of the two removes; a lone spike is an "
        "outlier that they treat differently.",
        f"Lines of the indirect adjustment against the direct, and of their latest changes: "
        f"{subject.title}, {contest.start} to {contest.end}.",
        sheet,
    )


def _recent_changes(sheet: Sheet, contest: Contest, pens: tuple[Pen, Pen], units: str) -> None:
    last = slice(-RECENT_YEARS * contest.frequency, None)
    times, changes = contest.times[last], contest.changes[:, last]
    disputed, half = times[contest.disputed[last]], 0.5 / contest.frequency
    shade = Pen(tint(MUTED, 0.4))
    key = Key("One rises and the other falls", shade, "area")
    sheet.space(8)
    sheet.legend([Key("Direct", pens[0]), Key("Indirect", pens[1]), *[key] * bool(len(disputed))])
    title = f"Change on the {season_word(contest.frequency)} before"
    panel = sheet.panel(Plot(Time.over(times), Numeric.over(0, changes), title, units), 170)
    panel.shade(disputed - half, disputed + half, shade.colour)
    panel.level_rules(0)
    for row, pen in zip(changes, pens, strict=True):
        panel.line(times, row, pen)
