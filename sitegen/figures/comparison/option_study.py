"""The figures of the option study."""

from collections.abc import Sequence

from sitegen.core.period import MONTHLY
from sitegen.diagnostics.statistics.spectral_peaks import SpectrumLeft
from sitegen.figures.common.figure import Figure, Subject
from sitegen.figures.drawing.axes import NumericAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import ACCENT, INK, WARM, Pen
from sitegen.numerics.spectra import trading_day_frequencies


def trading_day_spectra(rows: Sequence[tuple[str, SpectrumLeft]], subject: Subject) -> Figure:
    """Figure 4.1 of Findley et al. (1990), with and without the adjustment."""
    sheet, marked = Sheet(), Pen(WARM, 1.0, (4.0, 3.0))
    spectra = [left.spectra[-1] for _, left in rows]
    peaks = [[peak for peak in each.peaks if peak.kind == "trading day"] for each in spectra]
    dot = LegendEntry("Clear peak", Pen(INK), "point")
    sheet.legend([LegendEntry("Trading-day frequency", marked), *[dot] * any(peaks)])
    y = NumericAxis.over(*(spectrum.decibels for spectrum in spectra), pad=0.12)
    plots = [Plot(NumericAxis(0, 6.06), y, label, "decibels", "Cycles a year") for label, _ in rows]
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
