"""Fits a structural model to a Task, and builds its Estimate."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice, Interval, Outlier
from sitegen.core.errors import NotApplicable
from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.core.scale import LOG, from_power
from sitegen.methods.base import Estimate, Task
from sitegen.methods.level import leveled_unless_logs
from sitegen.methods.structural.choices import choices
from sitegen.methods.structural.estimation import Estimator, StructuralFit
from sitegen.methods.structural.extras import BOOK_LEVEL, Structural
from sitegen.methods.structural.options import StructuralOptions
from sitegen.methods.structural.parameters import SHARED_VARIANCES, Form, Parameters
from sitegen.methods.structural.posterior import EventProbabilities, Posterior, posterior
from sitegen.methods.structural.standardized import StandardizedSeries, sample_of
from sitegen.methods.structural.systems import Specification
from sitegen.methods.transformed import TransformedComponents, in_units, transformed
from sitegen.numerics.zero_seasons import always_zero

LEVEL = 0.95
_FEWEST_YEARS = 3


def fit(form: Form, task: Task) -> Estimate:
    task.series.require_years(_FEWEST_YEARS)
    options, values = task.settings.options(StructuralOptions), transformed(task, task.power)
    frequency, zero_season_choices = task.series.frequency, _zero_season_choices(task, options)
    if zero_season_choices:
        options = options.model_copy(update={"mixture": False})
    sample = sample_of(values, task.gaps, frequency) or sample_of(values, (), frequency)
    assert sample is not None  # Three years without gaps hold both starts.
    model = Specification(form, frequency, options.ramps, options.patches)
    estimator = Estimator(sample, model, options, _stated(model, options, sample))
    found = _parameters(task, estimator)
    result = posterior(sample, model.system(found.parameters), found.known, options.kept)
    parts, offset = _medians(sample, result, task.power)
    # Refits serve diagnostics, which read no intervals.
    wide = None if task.previous is not None else _widened(estimator, found, result)
    unscaled = in_units(task, task.power, parts)

    def with_intervals(level: float) -> Estimate:
        intervals = _intervals(task, sample, wide, offset, level)
        return leveled_unless_logs(replace(unscaled, intervals=intervals), task.series.values)

    informative = np.count_nonzero(~np.isnan(sample.values)) - frequency - 1
    extra = Structural(
        found.parameters.scaled(sample.scale),
        float(result.log_likelihood - informative * np.log(sample.scale)),
        estimator.parameter_count,
        found.converged,
        with_intervals(BOOK_LEVEL).intervals,
    )
    events = _outside_gaps(result.events, sample)
    probabilities = OutlierProbabilities(*np.clip(events.probabilities.T, 0, 1))
    return replace(
        with_intervals(LEVEL),
        outliers=_outliers(task, events, sample.scale),
        choices=(*zero_season_choices, *choices(task, estimator, found, extra)),
        extras=(extra, probabilities) if options.mixture else (extra,),
    )


def _zero_season_choices(task: Task, options: StructuralOptions) -> tuple[Choice, ...]:
    """The choice to model no outliers, for a series with seasons that are always zero.

    With such seasons, the likeliest mixture has no noise and calls every other value an outlier.
    """
    whole = task.original.values if task.original else task.series.values
    if task.previous is not None:
        has_zero_seasons = task.previous.extra(OutlierProbabilities) is None
    else:
        has_zero_seasons = bool(always_zero(whole, task.series.frequency).any())
    if not has_zero_seasons or "mixture" in options.model_fields_set:
        return ()
    reason = "Beside seasons that are always zero, every other value would pass for one."
    return (Choice("Outliers", "not modelled", reason),)


def _stated(
    model: Specification, options: StructuralOptions, sample: StandardizedSeries
) -> Array | None:
    if not options.variances:
        return None
    shared, seasonal = np.split(np.array(options.variances), [SHARED_VARIANCES])
    wanted = len(model.ties) - SHARED_VARIANCES
    if len(seasonal) not in (1, wanted):
        raise NotApplicable(
            f"structural.variances has {len(seasonal)} seasonal variances, and {model.form} has "
            f"{wanted} for this series; give {'1' if wanted == 1 else f'1 or {wanted}'}"
        )
    variances: Array = np.append(shared, np.broadcast_to(seasonal, wanted))
    return variances / sample.scale**2


def _parameters(task: Task, estimator: Estimator) -> StructuralFit:
    earlier, kept = task.held(Structural), task.frozen
    if (
        kept is not None
        and len(kept.variances) == len(estimator.specification.ties)
        and estimator.stated is None
    ):
        events = (kept.outlier_prior, kept.shift_prior, kept.event_variance)
        frozen = Parameters(np.array(kept.variances), *events).scaled(1 / estimator.sample.scale)
        if task.frozen_estimates and estimator.options.mixture == bool(kept.event_variance):
            return estimator.at(frozen)
    if earlier is None:
        return estimator.estimate()
    parameters = earlier.parameters.scaled(1 / estimator.sample.scale)
    if task.hold.keeps_parameters:
        return replace(estimator.at(parameters), converged=earlier.converged)
    return estimator.estimate(parameters)


def _medians(
    sample: StandardizedSeries, result: Posterior, power: float
) -> tuple[TransformedComponents, float]:
    """The parts, and what was moved from seasonal to trend so that factors average 1."""
    trend = sample.line + sample.scale * result.trend.quantile(0.5)
    seasonal = sample.scale * result.seasonal.quantile(0.5)
    offset = 0.0
    if power == LOG:  # Every season counts alike, also where the years are not whole.
        factors = [np.exp(seasonal[s :: sample.frequency]).mean() for s in range(sample.frequency)]
        offset = float(np.log(np.mean(factors)))
    return TransformedComponents(
        trend + offset, seasonal - offset, sample.scale * result.ahead - offset
    ), offset


def _widened(estimator: Estimator, found: StructuralFit, result: Posterior) -> Posterior:
    trend, seasonal = estimator.parameter_uncertainty(
        replace(found, known=result.events.variances)
    ).T
    return replace(
        result, trend=result.trend.widened(trend), seasonal=result.seasonal.widened(seasonal)
    )


def _intervals(
    task: Task, sample: StandardizedSeries, result: Posterior | None, offset: float, level: float
) -> tuple[Interval, ...]:
    if result is None:
        return ()
    values, tails = transformed(task, task.power), ((1 - level) / 2, (1 + level) / 2)
    ends = {
        "adjusted": [values - sample.scale * result.seasonal.quantile(1 - p) for p in tails],
        "trend": [sample.line + sample.scale * result.trend.quantile(p) for p in tails],
    }
    return tuple(
        Interval(name, level, *(from_power(end + offset, task.power) for end in pair))
        for name, pair in ends.items()
    )


def _outside_gaps(events: EventProbabilities, sample: StandardizedSeries) -> EventProbabilities:
    """The events with the gaps cleared: a shift within one moves to the next value."""
    probabilities, effects = events.probabilities.copy(), events.effects.copy()
    for gap in np.flatnonzero(np.isnan(sample.values)):
        for table in (probabilities, effects):
            table[gap + 1 : gap + 2, 1] += table[gap, 1]
            table[gap] = 0.0
    return EventProbabilities(probabilities, effects)


def _outliers(task: Task, events: EventProbabilities, scale: float) -> tuple[Outlier, ...]:
    """The outliers and level shifts whose probability is over a half.

    An unusual last value is listed once, as an outlier, since its kind cannot yet be known.
    """
    sizes, chances = events.sizes * scale, events.probabilities.copy()
    if chances[-1].sum() > 0.5:
        sizes[-1, 0], chances[-1] = sizes[-1, chances[-1].argmax()], (1.0, 0.0)
    return tuple(
        Outlier(("AO", "LS")[kind], task.series.start + int(t), float(sizes[t, kind]))
        for t, kind in np.argwhere(chances > 0.5)
    )
