"""The Diagnostics part of a book. Findings link to its anchors, so every one is always there."""

from collections.abc import Iterator

import numpy as np

from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.statistics.spectral_peaks import spectra_of
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.diagnostics.spectral_peaks import spectra
from sitegen.pages.common.views import Block, Chapter, Link, LinkedParagraph, Notice
from sitegen.pages.diagnostics import revisions, seasonal_break, sliding_spans, statistics

_LEFT = (
    *("qs_adjusted", "qs_adjusted_recent", "residual_f", "residual_f_recent", "trading_day_f"),
    *("seasonal_peaks", "trading_day_peaks"),
)


def chapters(context: BookContext, found: Assessment) -> list[Chapter]:
    stability = tuple(sliding_spans.blocks(context, found))
    return [
        Chapter("sliding-spans", "Sliding spans", stability, part="Diagnostics"),
        Chapter("spectrum-left", "What is left after adjustment", tuple(_left(context, found))),
        Chapter("seasonal-break", "Seasonal break", seasonal_break.blocks(context, found)),
        Chapter("revisions", "Revisions", tuple(revisions.blocks(context, found))),
        Chapter("statistics", "All statistics", (statistics.explained(found),)),
    ]


def _left(context: BookContext, found: Assessment) -> Iterator[Block]:
    d = context.drawn.decomposition
    if np.array_equal(d.adjusted, d.original, equal_nan=True):
        yield Notice("No spectra are drawn, since the adjusted series is the original")
    elif (left := spectra_of(found.evidence.components)) is not None:
        yield spectra(context, left)
    else:
        reason = found.statistics["seasonal_peaks"].absent
        link = Link("the spectrum of the irregular", "#irregular-spectrum")
        yield LinkedParagraph(f"The search for spectral peaks was not made: {reason}. See", (link,))
    yield statistics.tests_table("Tests for effects left in", found, _LEFT)
