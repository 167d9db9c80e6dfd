"""An aggregate's direct adjustment against its indirect one (Findley et al. 1990, section 5)."""

from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.adjuster import Adjuster
from sitegen.core.arrays import Array, Mask
from sitegen.core.overlap import common_span, cut
from sitegen.core.period import FEWEST_YEARS, Period
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.comparison.aggregates import Composition, Roughness, roughness
from sitegen.diagnostics.grading.option_study import Advice, Trial, beats
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans, sliding_spans
from sitegen.review.adjustment.implied_factors import usual_henderson
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.studies.forcing import direct_of, indirect_of


@dataclass(frozen=True, eq=False)
class DirectVersusIndirect(Timeline):
    """An aggregate's direct and indirect adjustments, on the periods that both cover.

    `adjusted` has the direct series, and then the indirect.
    """

    start: Period
    adjusted: Array
    percent: PercentScale
    roughness: tuple[Roughness, ...]
    direct: Trial
    indirect: Trial

    def __len__(self) -> int:
        return int(self.adjusted.shape[1])

    @property
    def discrepancy(self) -> Array:
        """The indirect series, in percent above the direct."""
        return self.percent.between(*self.adjusted)

    @property
    def changes(self) -> Array:
        return np.array([self.percent.changes(row) for row in self.adjusted])

    @property
    def disputed(self) -> Mask:
        """Where one rises and the other falls."""
        return np.asarray(self.changes.prod(axis=0) < 0)

    @property
    def winner(self) -> Advice | None:
        """By the option study's rule. As the paper advises, smoothness has no vote."""
        pairs = ((self.direct, self.indirect), (self.indirect, self.direct))
        return next((Advice(one, why) for one, other in pairs if (why := beats(one, other))), None)


def with_direct_versus_indirect(review: Review) -> Review:
    direct, summed = direct_of(review), indirect_of(review)
    if not (direct and direct.adjuster and direct.assessment):
        return review
    if not (summed and summed.adjuster and summed.assessment):
        return review
    both = direct.adjuster.result, summed.adjuster.result
    first, last = common_span([(d, 0) for d in both])
    if last - first + 1 < FEWEST_YEARS * first.frequency:
        return review
    adjusted = np.array([cut(d.adjusted_filled, d.start, first, last) for d in both])
    # One Henderson average for both, so that R2 compares the series and not their smoothers.
    trends = np.array([usual_henderson(row, first.frequency) for row in adjusted])
    spans = summed.assessment.common_spans
    own = _on_the_same(direct.adjuster, direct.assessment.common_spans, spans)
    compared = DirectVersusIndirect(
        *(
            first,
            adjusted,
            PercentScale.fitting(both),
            roughness(adjusted, trends, first.frequency),
        ),
        Trial.of(f"Direct, by {direct.title}", direct.assessment, own),
        Trial.of("Indirect", summed.assessment, spans),
    )
    return replace(review, extras=(*review.extras, compared))


def _on_the_same(
    direct: Adjuster, own: SlidingSpans | NotComputed, like: SlidingSpans | NotComputed
) -> SlidingSpans | NotComputed:
    """Where the parts cover less than the total, the direct spans are laid as the indirect are."""
    if isinstance(own, NotComputed) or isinstance(like, NotComputed):
        return own
    if (own.start, own.end) == (like.start, like.end):
        return own
    spans = (direct.on(span.start, span.end, like.hold, True).result for span in like.spans)
    return tried(
        lambda: sliding_spans([*spans], like.span_years, like.hold, like.seasonal.threshold)
    )


def spans_of_parts(spans: SlidingSpans) -> list[SlidingSpans]:
    """Each piece's own stability, on the spans of the indirect adjustment."""
    by_span = (found.pieces for span in spans.spans if (found := span.extra(Composition)))
    rule = spans.span_years, spans.hold, spans.seasonal.threshold
    return [
        sliding_spans([piece.result for piece in pieces], *rule)
        for pieces in zip(*by_span, strict=True)
    ]
