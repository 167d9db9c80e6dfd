"""The spectra of what is left after adjustment, with their peaks."""

from sitegen.core.period import MONTHLY
from sitegen.diagnostics.statistics.spectral_peaks import SpectrumLeft
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import NumericAxis
from sitegen.figures.drawing.panel import ABOVE
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, RULE, Pen, contrast
from sitegen.numerics.spectra import seasonal_frequencies, trading_day_frequencies

_TITLES = {"adjusted series": "Changes of the adjusted series", "irregular": "Irregular"}


def spectra(context: BookContext, left: SpectrumLeft) -> Figure:
    trading, sheet = contrast(context.pen, 1.0).dashed(4, 3), Sheet(context.width)
    keys = [LegendEntry("Seasonal frequency", RULE), LegendEntry("Trading-day frequency", trading)]
    peaked = any(spectrum.peaks for spectrum in left.spectra)
    sheet.legend([*keys, *[LegendEntry("Clear peak", Pen(INK), "point")] * peaked])
    for spectrum in left.spectra:
        x, y = NumericAxis(0, 6.06), NumericAxis.over(spectrum.decibels, pad=0.12)
        title, last = _TITLES.get(spectrum.name, spectrum.name), spectrum is left.spectra[-1]
        panel = sheet.panel(Plot(x, y, title, "decibels", "Cycles a year" * last), 130)
        panel.upright_rules(MONTHLY * seasonal_frequencies(MONTHLY))
        panel.upright_rules(MONTHLY * trading_day_frequencies(MONTHLY), trading)
        panel.line(MONTHLY * left.frequencies, spectrum.decibels, context.pen)
        at = [MONTHLY * peak.frequency for peak in spectrum.peaks]
        heights = [peak.decibels for peak in spectrum.peaks]
        panel.points(at, heights, INK, 7)
        names = [peak.kind for peak in spectrum.peaks]
        panel.labels(at, heights, names, (("left", 6, -2), ("right", -6, -2), *ABOVE), INK, 10)
    return context.figure(
        "spectra-left",
        "Spectra after adjustment",
        f"Autoregressive spectra of the last {left.periods} months, with extreme values weighted "
        "down. A clear peak on a marked frequency is an effect left in; dips there are usual.",
        "Spectra of the adjusted series' changes and of the irregular",
        sheet,
    )
