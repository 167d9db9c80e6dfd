"""The figures that open a comparison: when the methods part, which of them, and in what season."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sitegen.core.scale import LOG
from sitegen.diagnostics.comparison.differences import MethodDifference
from sitegen.diagnostics.comparison.spread import spread
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.figures.common.compared_methods import ComparedMethods
from sitegen.figures.comparison import contents, seasonals
from sitegen.figures.diagnostics.sliding_spans import changes_compared
from sitegen.figures.drawing.sheet import PHONE_WIDTH
from sitegen.pages.common.key_figures import KeyFigure
from sitegen.pages.common.outcomes import assessed, drawn_of, drawns_of, subject_of
from sitegen.pages.common.wording import listed, number, rounded, spoken, spoken_season
from sitegen.review.adjustment.outcomes import Review

_RECENT_YEARS = 3


def key_figures(review: Review) -> Iterator[KeyFigure]:
    """Nothing where every method gives the same adjusted series."""
    if len(drawns := drawns_of(review)) < 2:
        return
    compared, gaps = contents.set_against_first(drawns, subject_of(review))
    if any(gap.adjusted.any() for gap in gaps):
        compared = replace(compared, width=PHONE_WIDTH)
        yield from _spread(compared)
        yield _farthest(compared, gaps)
        yield from _seasonals(compared, gaps)
        yield from _stability(review)


def _spread(compared: ComparedMethods) -> Iterator[KeyFigure]:
    if (found := spread([drawn.decomposition for drawn in compared.drawns])) is None:
        return
    last = np.flatnonzero(found.compared)[-_RECENT_YEARS * found.frequency :]
    lately, disputed = float(np.median(found.level_range[last])), int(found.disputed[last].sum())
    base = "" if found.percent.size is None else " of the series’ mean absolute value"
    reading = (
        f"In the last {len(last)} {compared.season}s the methods typically lie {rounded(lately)}%"
        f"{base} apart, against {rounded(found.typical)}% over the whole series. They dispute the "
        f"direction of {disputed or 'none'} of those changes."
    )
    yield KeyFigure("spread", reading, partial(contents.spread_by_date, compared, found))


def _farthest(compared: ComparedMethods, gaps: Sequence[MethodDifference]) -> KeyFigure:
    which = int(np.argmax([np.abs(gap.adjusted).max() for gap in gaps]))
    gap = gaps[which]
    at = int(np.abs(gap.adjusted).argmax())
    units = compared.subject.units and f" ({compared.subject.units})"
    size = rounded(abs(gap.adjusted[at])) + ("%" if compared.power == LOG else units)
    reading = (
        f"The largest departure is that of {compared.others[which].label} in "
        f"{spoken(gap.start + at)}, when it lies {size} {_side(gap.adjusted[at])} "
        f"{compared.reference.label}."
    )
    return KeyFigure("adjusted-ratio", reading, partial(contents.ratios, compared, gaps))


def _seasonals(compared: ComparedMethods, gaps: Sequence[MethodDifference]) -> Iterator[KeyFigure]:
    lasting = np.array([gap.midmeans for gap in gaps])
    which, place = divmod(int(np.abs(lasting).argmax()), lasting.shape[1])
    if size := lasting[which, place]:
        reading = (
            f"The largest lasting disagreement is on {spoken_season(place + 1, lasting.shape[1])}, "
            f"where the seasonal of {compared.others[which].label} typically lies "
            f"{rounded(abs(size))} {_side(size)} that of {compared.reference.label} "
            f"({compared.units})."
        )
        draw = partial(seasonals.differences, compared, gaps)
        yield KeyFigure("seasonal-differences", reading, draw)


def _stability(review: Review) -> Iterator[KeyFigure]:
    """Nothing unless some change is flagged."""
    found = [
        (drawn, each.common_spans)
        for outcome, each in assessed(review)
        if isinstance(each.common_spans, SlidingSpans) and (drawn := drawn_of(outcome))
    ]
    shares = [round(spans.change.share, 1) for _, spans in found]
    if len(shares) < 2 or not any(shares):
        return

    def having(share: float) -> str:
        names = [drawn.label for (drawn, _), own in zip(found, shares, strict=True) if own == share]
        return f"{listed(names)} ({number(share, 1)}%)"

    reading = (
        f"The fewest changes are flagged under {having(min(shares))}, and the most under "
        f"{having(max(shares))}."
        if min(shares) < max(shares)
        else f"The same share of changes is flagged under {having(shares[0])}."
    )
    draw = partial(changes_compared, found, subject_of(review), PHONE_WIDTH)
    yield KeyFigure("spans-compared", reading, draw)


def _side(value: float) -> str:
    return "above" if value > 0 else "below"
