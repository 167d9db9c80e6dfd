"""Adjusted series made to meet totals, and what that does to their stability."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.job_inputs import INDIRECT, PUBLISHED, ConfiguredSeries, Raking
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.overlap import common_span, cut
from sitegen.core.scale import combine, remove
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.comparison.aggregates import Composition
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans, sliding_spans
from sitegen.methods.prior_factors import TEMPORARY, PriorEffect, PriorEffects, prior_adjusted
from sitegen.numerics.benchmarking import benchmark_in_windows, rake
from sitegen.regarima.model import Model
from sitegen.review.adjustment.outcomes import Outcome, Review

FORCED, RAKED = "forced", "raked"

# A decomposition, and its adjusted series once that meets the totals.
_Pair = tuple[Decomposition, Array]


@dataclass(frozen=True)
class ForcingStability:
    """What meeting totals does to one series.

    `largest` is its largest change, in percent, and `spans` its sliding spans before and after.
    """

    label: str
    largest: float
    spans: tuple[SlidingSpans, SlidingSpans] | NotComputed


@dataclass(frozen=True)
class ForcingEffects:
    """What forcing and raking do to a series' adjustments.

    `raked` has the total and then its parts, or says why nothing could be raked.
    """

    forced: tuple[ForcingStability, ...]
    raked: tuple[ForcingStability, ...] | NotComputed


def column_names(configured: ConfiguredSeries) -> list[str]:
    """The further columns that this series' data files may have."""
    asked = (configured.settings, *(variant.settings for variant in configured.job_inputs.variants))
    names, aggregate = (
        [FORCED] * any(each.force_totals for each in asked),
        configured.job_inputs.aggregate,
    )
    if aggregate is not None and aggregate.rake != "none":
        names += [RAKED, *(f"{RAKED}_{part.id}" for part in aggregate.parts)]
    return names


def further_columns(review: Review, outcome: Outcome) -> dict[str, Array]:
    """Like the adjusted series, they are missing where the original is."""
    d, columns = outcome.decomposition, {}
    if d is None:
        return {}
    if (settings := review.settings_of(outcome)).force_totals:
        columns[FORCED] = forced(d, settings)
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


def indirect_of(review: Review) -> Outcome | None:
    return next((o for o in review.outcomes if o.method == INDIRECT and o.status == "ok"), None)


def _raking(review: Review) -> Raking:
    return review.job_inputs.aggregate.rake if review.job_inputs.aggregate else "none"


def forced(d: Decomposition, settings: Settings) -> Array:
    """The adjusted series with the annual totals that `force_totals` names, by way of `force`."""
    how = settings.force
    adjusted, totals = d.adjusted_filled, _target(d, settings.force_totals)
    if how.keep_final and settings.force_totals in ("calendar", "calendar-only"):
        totals = _with_final(d, totals)
    if how.forecasts and (model := d.extra(Model)) is not None and not model.unextended:
        clean = model.in_units("trend", "seasonal", "irregular")[model.ahead][: model.forecasts]
        if np.isfinite(clean).all():
            more, their_totals = _forecasts(d, clean, settings)
            adjusted = np.append(adjusted, more)
            totals = np.append(totals, their_totals * (not how.zero_forecasts))
    power = float(d.mode == "multiplicative") if how.power == "auto" else how.power
    first, years = d.start.season - how.start, len(d) if how.window == "all" else how.window
    met = benchmark_in_windows(adjusted, totals, first, d.frequency, power, how.rho, years)
    if how.zero_start:
        met[: -first % d.frequency] = 0.0
    return met[: len(d)]


def _with_final(d: Decomposition, values: Array, ahead: bool = False) -> Array:
    """The values with the effects that the setting `final` counts with the calendar's."""
    if (model := d.extra(Model)) is None:
        return values
    final = {term: effect for term, effect in model.effects.items() if model.is_final(term)}
    first = model.ahead.start if ahead else model.observed.start
    part = slice(first, first + len(values))
    return replace(model, effects=final, final=()).restore(values, part, "trend", "irregular")


def _forecasts(d: Decomposition, clean: Array, settings: Settings) -> tuple[Array, Array]:
    """The adjusted series and its target, from forecasts without calendar or prior effects."""
    count, name = len(clean), settings.force_totals
    adjusted = remove(clean, d.seasonal_ahead[:count], d.mode)
    if settings.x11_regression.is_on and settings.optimizer == "x13":
        # X-13 takes these effects out of forecasts that are already without them.
        adjusted = remove(adjusted, d.calendar_ahead[:count], d.mode)
    elif name in (True, "prior"):
        clean = combine(clean, d.calendar_ahead[:count], d.mode)
    elif settings.force.keep_final:
        clean = _with_final(d, clean, ahead=True)
    effects = (PriorEffect.ahead(d.end + 1, count, *each) for each in settings.prior_data)
    priors = PriorEffects(clean, tuple(effects))
    kept = TEMPORARY + ("permanent",) * (name in (True, "calendar-only"))
    return priors.restored(adjusted, *TEMPORARY), priors.restored(clean, *kept)


def _target(d: Decomposition, name: bool | str) -> Array:
    """The series whose totals are met. The calendar component includes permanent prior factors."""
    own, original = prior_adjusted(d).calendar, original_filled(d)
    if name == "prior":
        return combine(remove(original, d.calendar, d.mode), own, d.mode)
    if name is True:
        return original
    return remove(original, d.calendar if name == "calendar" else own, d.mode)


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
    asked = (o for o in review.outcomes if o.assessment and review.settings_of(o).force_totals)
    rakes = tried(lambda: _of_raking(review)) if _raking(review) != "none" else ()
    effects = ForcingEffects(tuple(_of_forcing(review, o) for o in asked), rakes)
    return replace(review, extras=(*review.extras, effects)) if effects.forced or rakes else review


def _of_forcing(review: Review, outcome: Outcome) -> ForcingStability:
    assert outcome.assessment and outcome.decomposition
    d, spans = outcome.decomposition, outcome.assessment.spans
    settings = review.settings_of(outcome)
    largest = _largest(d, forced(d, settings))
    if isinstance(spans, NotComputed):
        return ForcingStability(outcome.title, largest, spans)
    # Zeros in place of figures say nothing of stability.
    sound = settings.force.model_copy(update={"zero_forecasts": False, "zero_start": False})
    settings = settings.model_copy(update={"force": sound})
    pairs = [(span, forced(span, settings)) for span in spans.spans]
    return ForcingStability(outcome.title, largest, _before_and_after(pairs, spans))


def _of_raking(review: Review) -> tuple[ForcingStability, ...]:
    how, direct, outcome = _raking(review), direct_of(review), indirect_of(review)
    if not (direct and direct.adjuster and outcome and outcome.adjuster and outcome.assessment):
        raise NotApplicable("it needs both a direct and the indirect adjustment; see methods")
    total, spans = direct.adjuster, outcome.assessment.common_spans
    whole = _raked_pairs(outcome.adjuster.result, total.result, how)
    if isinstance(spans, NotComputed):
        return tuple(ForcingStability(label, _largest(*pair), spans) for label, pair in whole)
    by_span = [
        _raked_pairs(span, total.on(span.start, span.end, spans.hold, True).result, how)
        for span in spans.spans
    ]
    return tuple(
        ForcingStability(label, _largest(*pair), _before_and_after([p for _, p in each], spans))
        for (label, pair), *each in zip(whole, *by_span, strict=True)
    )


def _raked_pairs(
    indirect: Decomposition, direct: Decomposition, how: Raking
) -> list[tuple[str, _Pair]]:
    """The total and each part, by their titles. What the total does not cover is left as it is."""
    composition, rows = indirect.extra(Composition), raked(indirect, direct, how)
    assert composition is not None

    def pair(d: Decomposition, values: Array) -> _Pair:
        own = cut(values, indirect.start, d.start, d.end)
        return d, np.where(np.isnan(own), d.adjusted_filled, own)

    parts = zip(composition.pieces, rows, strict=True)
    return [
        ("Total", pair(indirect, rows.sum(axis=0))),
        *((piece.title, pair(piece.result, row / piece.weight)) for piece, row in parts),
    ]


def _largest(d: Decomposition, changed: Array) -> float:
    return float(np.abs(PercentScale.fitting([d]).between(d.adjusted_filled, changed)).max())


def _before_and_after(
    pairs: Sequence[_Pair], like: SlidingSpans
) -> tuple[SlidingSpans, SlidingSpans]:
    rule = like.span_years, like.hold, like.seasonal.threshold
    before = sliding_spans([span for span, _ in pairs], *rule)
    return before, sliding_spans([_with_adjusted(*pair) for pair in pairs], *rule)


def _with_adjusted(d: Decomposition, adjusted: Array) -> Decomposition:
    seasonal = remove(combine(d.adjusted_filled, d.seasonal, d.mode), adjusted, d.mode)
    return replace(
        d, adjusted=adjusted, seasonal=seasonal, irregular=remove(adjusted, d.trend, d.mode)
    )
