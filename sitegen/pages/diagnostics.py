"""The Diagnostics part of a book. Findings link to its anchors, so every one is always there."""

from collections.abc import Iterator

import numpy as np

from sitegen.diagnostics.assessment import Assessment
from sitegen.diagnostics.breaks import SeasonalBreak
from sitegen.diagnostics.changes import Absent
from sitegen.diagnostics.options import GradeOptions
from sitegen.diagnostics.statistics import spectrum_left
from sitegen.figures import findings
from sitegen.figures.study import Study
from sitegen.pages import revisions, spans, statistics
from sitegen.pages.views import Block, Chapter, Link, Notice, Pointer

_LEFT = (
    *("qs_adjusted", "qs_adjusted_recent", "residual_f", "residual_f_recent", "trading_day_f"),
    *("seasonal_peaks", "trading_day_peaks"),
)


def chapters(study: Study, found: Assessment, limits: GradeOptions) -> list[Chapter]:
    stability = tuple(spans.blocks(study, found.spans))
    return [
        Chapter("sliding-spans", "Sliding spans", stability, part="Diagnostics"),
        Chapter("spectrum-left", "What is left after adjustment", tuple(_left(study, found))),
        Chapter("seasonal-break", "Seasonal break", _break(study, found.seasonal_break, limits)),
        Chapter("revisions", "Revisions", tuple(revisions.blocks(study, found))),
        Chapter("statistics", "All statistics", (statistics.explained(found.statistics),)),
    ]


def _left(study: Study, found: Assessment) -> Iterator[Block]:
    d = study.drawn.decomposition
    if np.array_equal(d.adjusted, d.original, equal_nan=True):
        yield Notice("No spectra are drawn, since the adjusted series is the original")
    elif (left := spectrum_left(d)) is not None:
        yield findings.spectra(study, left)
    else:
        reason = found.statistics["seasonal_peaks"].absent
        link = Link("the spectrum of the irregular", "#irregular-spectrum")
        yield Pointer(f"The search for spectral peaks was not made: {reason}. See", (link,))
    yield statistics.tests_table("Tests for effects left in", found.statistics, _LEFT)


def _break(study: Study, jump: SeasonalBreak | Absent, limits: GradeOptions) -> tuple[Block, ...]:
    if isinstance(jump, Absent):
        return (Notice(f"The test for a seasonal break was not computed: {jump.reason}"),)
    link = Link(f"the seasonal and the data for each {study.season}", "#raw-and-smooth")
    text = (
        f"The largest squared jump is near {jump.period}, at {jump.ratio:.1f} times the usual. To "
        f"see which {study.season}s changed, look at"
    )
    return Pointer(text, (link,)), findings.break_ratios(study, jump, limits.break_ratio)
