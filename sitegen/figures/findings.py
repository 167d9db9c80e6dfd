"""The figures behind a grade: what is left in the spectrum, seasonal breaks, and revisions."""

from dataclasses import replace

import numpy as np

from sitegen.core.period import MONTHLY
from sitegen.diagnostics.breaks import SeasonalBreak
from sitegen.diagnostics.revisions import History
from sitegen.diagnostics.statistics import SpectrumLeft
from sitegen.figures.axes import Numeric, Time
from sitegen.figures.figure import Figure
from sitegen.figures.panel import ABOVE, BESIDE
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study, data_units
from sitegen.figures.style import DOTTED, INK, RULE, Pen, contrast
from sitegen.numerics.spectra import seasonal_frequencies, trading_day_frequencies

_TITLES = {"adjusted series": "Changes of the adjusted series", "irregular": "Irregular"}


def spectra(study: Study, left: SpectrumLeft) -> Figure:
    trading, sheet = replace(contrast(study.pen, 1.0), dash=(4, 3)), Sheet()
    keys = [Key("Seasonal frequency", RULE), Key("Trading-day frequency", trading)]
    peaked = any(spectrum.peaks for spectrum in left.spectra)
    sheet.legend([*keys, *[Key("Clear peak", Pen(INK), "point")] * peaked])
    for spectrum in left.spectra:
        x, y = Numeric(0, 6.06), Numeric.over(spectrum.decibels, pad=0.12)
        title, last = _TITLES.get(spectrum.name, spectrum.name), spectrum is left.spectra[-1]
        panel = sheet.panel(Plot(x, y, title, "decibels", "Cycles a year" * last), 130)
        panel.upright_rules(MONTHLY * seasonal_frequencies(MONTHLY))
        panel.upright_rules(MONTHLY * trading_day_frequencies(MONTHLY), trading)
        panel.line(MONTHLY * left.frequencies, spectrum.decibels, study.pen)
        at = [MONTHLY * peak.frequency for peak in spectrum.peaks]
        heights = [peak.decibels for peak in spectrum.peaks]
        panel.points(at, heights, INK, 7)
        names = [peak.kind for peak in spectrum.peaks]
        panel.labels(at, heights, names, (("left", 6, -2), ("right", -6, -2), *ABOVE), INK, 10)
    return study.figure(
        "spectra-left",
        "Spectra after adjustment",
        f"Autoregressive spectra of the last {left.periods} months, with extreme values weighted "
        "down. A clear peak on a marked frequency is an effect left in; dips there are usual.",
        "Spectra of the adjusted series' changes and of the irregular",
        sheet,
    )


def break_ratios(study: Study, jump: SeasonalBreak, limits: tuple[float, float]) -> Figure:
    """`limits` are those for an uncertain and for a poor grade."""
    times = jump.start.time + np.arange(len(jump.ratios)) / jump.start.frequency
    sheet, y = Sheet(), Numeric.over(0, limits, jump.ratios, pad=0.1)
    panel = sheet.panel(Plot(study.time, y, units="squared jump, as a multiple of the usual"), 170)
    panel.level_rules(limits, DOTTED)
    panel.line(times, jump.ratios, study.pen)
    at = [jump.period.time], [jump.ratios[jump.period - jump.start]]
    panel.points(*at, INK, 6)
    panel.keep_clear(times, jump.ratios)
    panel.labels(*at, [str(jump.period)], (*ABOVE[:6], *BESIDE), INK, 10)
    names = ["poor above", "uncertain above"][: len(set(limits))]
    panel.labels(study.time.low, limits[::-1][: len(names)], names, [("left", 2, -4)], size=10)
    return study.figure(
        "break-ratios",
        "Jumps in the seasonal pattern",
        "At each date, the pattern of the three years after is set against that of the three "
        "before. A pattern that drifts steadily stays near 1, and a sudden change makes a peak.",
        "A line of the jump in the seasonal pattern by date",
        sheet,
    )


def revisions(study: Study, history: History) -> Figure:
    times, first, sheet = history.times, contrast(study.pen, 1.4).dotted(), Sheet()
    x, reversed_ = Time.over(times), history.concurrent_change * history.latest_change < 0
    keys = [Key("Latest estimate", study.pen), Key("First (concurrent) estimate", first)]
    sheet.legend([*keys, *[Key("Direction reversed", Pen(INK), "ring")] * bool(reversed_.any())])
    percent = "percent" if history.percent.size is None else "percent of the mean absolute value"
    levels = history.concurrent, history.latest, history.level_revisions
    changes = history.concurrent_change, history.latest_change, history.change_revisions
    for title, units, revised_units, (concurrent, latest, revised) in (
        ("Adjusted series", data_units(study.subject), percent, levels),
        (f"Change on the {study.season} before", percent, "percentage points", changes),
    ):
        upper = sheet.panel(Plot(x, Numeric.over(concurrent, latest), title, units), 150, False)
        upper.line(times, concurrent, first)
        upper.line(times, latest, study.pen)
        y = Numeric.over(-0.1, 0.1, revised)
        lower = sheet.panel(Plot(x, y, units=f"Latest less first, {revised_units}"), 66)
        lower.level_rules(0)
        lower.stems(times, revised, study.pen.thick(4))
    upper.level_rules(0)
    upper.points(times[reversed_], history.concurrent_change[reversed_], INK, 7, hollow=True)
    return study.figure(
        "revision-history",
        "First estimates against the latest",
        f"A first estimate is what would have been published when its {study.season} was the "
        "newest. The last revisions are not complete, since few data have arrived after them.",
        "Lines of the concurrent and latest adjusted values and changes, with their revisions",
        sheet,
    )
