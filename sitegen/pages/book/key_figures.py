"""The figures that open a book: the evidence of its faults, then those that describe any series."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.scale import LOG, NONE
from sitegen.diagnostics.book import movement
from sitegen.diagnostics.common.additive_components import LOG_POINTS
from sitegen.diagnostics.finding import Finding
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.model.residuals import Residuals, residuals_of
from sitegen.diagnostics.stability import seasonal_break
from sitegen.diagnostics.stability.revisions import RevisionHistory
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.diagnostics.statistics.spectral_peaks import spectra_of
from sitegen.figures.book import components, residuals, seasonal
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.diagnostics import revisions, sliding_spans
from sitegen.figures.diagnostics.seasonal_break import break_ratios
from sitegen.figures.diagnostics.spectral_peaks import spectra
from sitegen.figures.drawing.sheet import PHONE_WIDTH
from sitegen.pages.common.key_figures import KeyFigure
from sitegen.pages.common.wording import (
    counted,
    listed,
    number,
    rounded,
    sentence,
    spoken,
    spoken_season,
)
from sitegen.regarima.model import Model

_MOST = 4
_MOST_FAULTS = 3
_NEAR_PERCENT = 20

# Each yields its figure, or nothing if the book lacks it.
Reader = Callable[[BookContext, Assessment], Iterator[KeyFigure]]


def key_figures(context: BookContext, found: Assessment) -> list[KeyFigure]:
    context = replace(context, width=PHONE_WIDTH)
    faults: dict[Reader, list[Finding]] = {}
    for finding in found.grade.reasons:
        if finding.result != "not computed" and finding.anchor in _EVIDENCE:
            faults.setdefault(_EVIDENCE[finding.anchor], []).append(finding)
    keys = [
        replace(key, reading=f"{_faults(findings)} {key.reading}")
        for read, findings in faults.items()
        for key in read(context, found)
    ][:_MOST_FAULTS]
    keys += (key for read in _USUAL if read not in faults for key in read(context, found))
    return keys[:_MOST]


def _faults(findings: list[Finding]) -> str:
    """The values of several would bury the figure, and the grade has them."""
    if len(findings) > 1:
        return " ".join(sentence(finding.fault) for finding in findings)
    return sentence(f"{findings[0].fault}: {findings[0].value}")


def _components(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    parts, trend = context.parts, context.drawn.decomposition.trend
    places = np.flatnonzero(np.isfinite(trend))[[0, -1]]
    first, last = (number(value) for value in trend[places])
    course = (
        f"The trend begins and ends at {first}"
        if first == last
        else f"The trend goes from {first} in {(parts.start + int(places[0])).year} to {last} in "
        f"{(parts.start + int(places[1])).year}"
    )
    if parts.irregular.any():
        at = _largest(parts.irregular)
        offset = _offset(context, parts.irregular[at])
        reading = (
            f"{course}. The irregular is largest in {spoken(parts.start + at)}, when the adjusted "
            f"series lies {offset} the trend."
        )
    else:
        reading = f"{course}, and there is no irregular."
    yield KeyFigure("components", reading, partial(components.components, context))


def _pattern(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    parts = context.parts
    if np.ptp(parts.midmeans) <= parts.resolution:
        return
    high, low = int(parts.midmeans.argmax()), int(parts.midmeans.argmin())
    moves = _by_season(context, parts.seasonal_residuals, np.ptp)
    change = (
        f"The seasonal has moved most in {_season(context, int(moves.argmax()))}."
        if moves.any()
        else "The pattern is the same in every year."
    )
    reading = (
        f"The season peaks in {_season(context, high)}, typically "
        f"{_offset(context, parts.midmeans[high])} the adjusted series, and is lowest in "
        f"{_season(context, low)}, {_offset(context, parts.midmeans[low])} it. {change}"
    )
    yield KeyFigure("seasonal-by-season", reading, partial(seasonal.by_season, context))


def _stability(context: BookContext, found: Assessment) -> Iterator[KeyFigure]:
    if not isinstance(spans := found.spans, SlidingSpans):
        return
    change, at = spans.change, _largest(spans.change.values)
    flagged = int(change.flagged.sum())
    reading = (
        f"The spans disagree by more than {change.threshold:g} points on {flagged or 'none'} of "
        f"the {change.tested} changes tested."
    )
    if change.values[at] >= 0.005:
        most = f"{spoken(spans.start + at)}, by {rounded(change.values[at])} points"
        reading += f" They part most in {most}."
    yield KeyFigure("spans-changes", reading, partial(sliding_spans.changes, context, spans))


def _revisions(context: BookContext, found: Assessment) -> Iterator[KeyFigure]:
    if not isinstance(history := found.history, RevisionHistory):
        return
    revised = history.change_revisions
    if not (np.abs(revised) >= 0.005).any():
        return
    reading = (
        f"First estimates of the change were revised by {number(history.mean_change_revision, 2)} "
        f"points on average, and most for {spoken(history.start + _largest(revised))}. The "
        f"direction was reversed in {history.reversals or 'none'} of "
        f"{counted(int(np.isfinite(revised).sum()), context.season)}."
    )
    yield KeyFigure("revision-history", reading, partial(revisions.revisions, context, history))


def _variability(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    parts = context.parts
    season = movement.moving_range(parts, parts.seasonal).values
    noise = movement.smoothed_range(parts, parts.irregular).values
    reading = (
        f"Within a typical year the irregular ranges over {rounded(np.median(noise))} and the "
        f"seasonal over {rounded(np.median(season))} ({context.units})."
    )
    yield KeyFigure("variability", reading, partial(components.variability, context))


def _scatter(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    scatter = _by_season(context, context.parts.irregular, np.linalg.norm)
    reading = (
        f"The points stray farthest from the line in {_season(context, int(scatter.argmax()))}."
        if scatter.any()
        else "Every point lies on its line."
    )
    yield KeyFigure("raw-and-smooth", reading, partial(components.raw_and_smooth, context))


def _spectra(context: BookContext, found: Assessment) -> Iterator[KeyFigure]:
    d, left = context.drawn.decomposition, spectra_of(found.evidence.components)
    if np.array_equal(d.adjusted, d.original, equal_nan=True) or not left:
        return
    kinds = sorted(
        {peak.kind.replace(" ", "-") for spectrum in left.spectra for peak in spectrum.peaks}
    )
    reading = (
        f"Dots mark the clear peaks, at {listed(kinds)} frequencies."
        if kinds
        else "The spectra show no clear peak, so the finding rests on the tests."
    )
    yield KeyFigure("spectra-left", reading, partial(spectra, context, left))


def _break(context: BookContext, found: Assessment) -> Iterator[KeyFigure]:
    jumps = found.evidence[seasonal_break.DIAGNOSTIC]
    if isinstance(jumps, seasonal_break.SeasonalBreak):
        limits = found.evidence.settings.options(seasonal_break.BreakLimits).break_ratio
        reading = "Look for the peak above the dotted limit."
        yield KeyFigure("break-ratios", reading, partial(break_ratios, context, jumps, limits))


def _correlations(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    if left := _residuals(context):
        lag = left.correlogram.lags[_largest(left.correlogram.acf)]
        reading = f"Over the whole series, the largest autocorrelation is at lag {lag}."
        draw = partial(residuals.residual_correlations, context, left)
        yield KeyFigure("residual-correlations", reading, draw)


def _tails(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    if left := _residuals(context):
        draw = partial(residuals.normal_plot, context, left)
        yield KeyFigure("residual-quantiles", _largest_residual(left), draw)


def _errors(context: BookContext, _: Assessment) -> Iterator[KeyFigure]:
    if left := _residuals(context):
        draw = partial(residuals.standardized, context, left)
        yield KeyFigure("standardized-residuals", _largest_residual(left), draw)


def _residuals(context: BookContext) -> Residuals | None:
    model = context.drawn.decomposition.extra(Model)
    return residuals_of(model.fit) if model else None


def _largest_residual(left: Residuals) -> str:
    at = _largest(left.standardized)
    size = number(abs(left.standardized[at]), 1)
    period = spoken(left.start + at)
    return f"Over the whole series, {period} has the largest residual: {size} standard deviations."


def _largest(values: Array) -> int:
    return int(np.nanargmax(np.abs(values)))


def _by_season(context: BookContext, values: Array, measure: Callable[[Array], object]) -> Array:
    return np.array([measure(values[here]) for here in context.parts.season_slices])


def _season(context: BookContext, place: int) -> str:
    return spoken_season(place + 1, context.parts.frequency)


def _offset(context: BookContext, value: float) -> str:
    """A value of an additive component, such as "12% above"."""
    side, power = "above" if value > 0 else "below", context.parts.power
    if power == LOG:
        # Far from zero, the figure's 100 × log no longer reads as percent.
        drawn = f" ({rounded(value)} on this scale)" * bool(abs(value) >= _NEAR_PERCENT)
        return f"{rounded(abs(100 * np.expm1(value / LOG_POINTS)))}%{drawn} {side}"
    units = context.subject.units if power == NONE else context.units
    return " ".join(filter(None, (rounded(abs(value)), units and f"({units})", side)))


_USUAL: tuple[Reader, ...] = (_components, _pattern, _stability, _revisions)
# By the anchors of findings.
_EVIDENCE: dict[str, Reader] = {
    "sliding-spans": _stability,
    "spectrum-left": _spectra,
    "seasonal-break": _break,
    "variability": _variability,
    "raw-and-smooth": _scatter,
    "residual-correlations": _correlations,
    "residual-quantiles": _tails,
    "standardized-residuals": _errors,
}
