"""Adjusted series made to meet totals, and what that does to their stability."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.company import INDIRECT, PUBLISHED, Member, Raking
from sitegen.core.decomposition import Decomposition
from sitegen.core.scale import combine, remove
from sitegen.core.sums import common_span, cut
from sitegen.diagnostics.changes import Absent
from sitegen.diagnostics.composition import Composition
from sitegen.diagnostics.parts import original_filled
from sitegen.diagnostics.spans import SlidingSpans, sliding_spans
from sitegen.numerics.benchmarking import denton, rake
from sitegen.review.outcomes import Outcome, Review

FORCED, RAKED = "forced", "raked"


@dataclass(frozen=True)
class Stability:
    """Sliding spans of one series before and after it is made to meet totals."""

    label: str
    before: SlidingSpans
    after: SlidingSpans


@dataclass(frozen=True)
class ForcingEffects:
    forced: tuple[Stability, ...]
    raked: tuple[Stability, ...]


def column_names(member: Member) -> list[str]:
    """The further columns that this series' data files may have."""
    asked = (member.settings, *(variant.settings for variant in member.company.variants))
    names, aggregate = [FORCED] * any(each.force_totals for each in asked), member.company.aggregate
    if aggregate is not None and aggregate.rake != "none":
        names += [RAKED, *(f"{RAKED}_{part.id}" for part in aggregate.parts)]
    return names


def further_columns(review: Review, outcome: Outcome) -> dict[str, Array]:
    """Like the adjusted series, they are missing where the original is."""
    d, columns = outcome.decomposition, {}
    if d is None:
        return {}
    if review.settings_of(outcome).force_totals:
        columns[FORCED] = forced(d)
    direct, composition = direct_of(review), d.extra(Composition)
    if composition and direct and direct.decomposition and _raking(review) != "none":
        rows = raked(d, direct.decomposition, _raking(review))
        columns[RAKED] = rows.sum(axis=0)
        for piece, row in zip(composition.pieces, rows, strict=True):
            columns[f"{RAKED}_{piece.id}"] = row / piece.weight
    return {name: np.where(np.isnan(d.original), np.nan, v) for name, v in columns.items()}


def direct_of(review: Review) -> Outcome | None:
    """The first method that adjusted the total itself."""
    own = (o for o in review.outcomes if o.method not in (INDIRECT, PUBLISHED))
    return next((outcome for outcome in own if outcome.status == "ok"), None)


def _raking(review: Review) -> Raking:
    return review.company.aggregate.rake if review.company.aggregate else "none"


def forced(d: Decomposition) -> Array:
    """The adjusted series with the original's annual totals."""
    ratios = d.mode == "multiplicative"
    return denton(d.adjusted_filled, original_filled(d), d.start.season - 1, d.frequency, ratios)


def raked(indirect: Decomposition, direct: Decomposition, how: Raking) -> Array:
    """Each part's contribution, over the indirect span; NaN where the direct one has no value."""
    composition = indirect.extra(Composition)
    assert composition is not None
    first, last = common_span([(indirect, 0), (direct, 0)])
    rows = np.array([piece.contribution(first, last) for piece in composition.pieces])
    groups = np.arange(first.ordinal, last.ordinal + 1) // (
        first.frequency if how == "annual" else 1
    )
    rows = rake(rows, cut(direct.adjusted_filled, direct.start, first, last), groups)
    return np.array([cut(row, first, indirect.start, indirect.end) for row in rows])


def with_forcing_effects(review: Review) -> Review:
    effects = ForcingEffects(tuple(_of_forcing(review)), tuple(_of_raking(review)))
    return (
        replace(review, extras=(*review.extras, effects))
        if effects.forced or effects.raked
        else review
    )


def _of_forcing(review: Review) -> Iterator[Stability]:
    for outcome in review.outcomes:
        spans = outcome.assessment.spans if outcome.assessment else None
        if review.settings_of(outcome).force_totals and isinstance(spans, SlidingSpans):
            yield _stability(outcome.title, spans, spans.spans, lambda _, span: forced(span))


def _of_raking(review: Review) -> Iterator[Stability]:
    how, direct = _raking(review), direct_of(review)
    outcome = next((each for each in review.outcomes if each.method == INDIRECT), None)
    if how == "none" or not (direct and direct.contender and outcome and outcome.assessment):
        return
    if isinstance(spans := outcome.assessment.common_spans, Absent):
        return
    rows = [
        raked(span, direct.contender.on(span.start, span.end, spans.hold, True).result, how)
        for span in spans.spans
    ]
    compositions = [found for span in spans.spans if (found := span.extra(Composition))]
    yield _stability("Total", spans, spans.spans, lambda k, _: rows[k].sum(axis=0))
    for place, piece in enumerate(compositions[0].pieces):
        parts = [composition.pieces[place].result for composition in compositions]

        def values(
            k: int, part: Decomposition, place: int = place, weight: float = piece.weight
        ) -> Array:
            own = cut(rows[k][place] / weight, spans.spans[k].start, part.start, part.end)
            return np.where(np.isnan(own), part.adjusted_filled, own)

        yield _stability(piece.title, spans, parts, values)


def _stability(
    label: str,
    like: SlidingSpans,
    spans: Sequence[Decomposition],
    change: Callable[[int, Decomposition], Array],
) -> Stability:
    changed = [_with_adjusted(span, change(k, span)) for k, span in enumerate(spans)]
    before, after = (
        sliding_spans(each, like.span_years, like.hold, like.seasonal.threshold)
        for each in (spans, changed)
    )
    return Stability(label, before, after)


def _with_adjusted(d: Decomposition, adjusted: Array) -> Decomposition:
    seasonal = remove(combine(d.adjusted_filled, d.seasonal, d.mode), adjusted, d.mode)
    return replace(
        d, adjusted=adjusted, seasonal=seasonal, irregular=remove(adjusted, d.trend, d.mode)
    )
