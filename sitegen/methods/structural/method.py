"""Fits a structural model to a Task, and builds its Estimate."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice, Interval
from sitegen.core.errors import NotApplicable
from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.core.scale import LOG, from_power
from sitegen.methods.base import Estimate, Task
from sitegen.methods.level import leveled_unless_logs
from sitegen.methods.structural.choices import choices
from sitegen.methods.structural.estimation import Estimator, StructuralFit
from sitegen.methods.structural.events import listed_events, outside_gaps
from sitegen.methods.structural.extras import BOOK_LEVEL, Structural
from sitegen.methods.structural.options import StructuralOptions
from sitegen.methods.structural.parameters import SHARED_VARIANCES, Form, Parameters
from sitegen.methods.structural.posterior import Posterior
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
    ramp_choices = _ramp_choices(task, form, options)
    if ramp_choices:
        options = options.model_copy(update={"ramps": True})
    model = Specification(form, frequency, options.mixture and options.ramps, options.patches)
    estimator = Estimator(sample, model, options, _stated(model, options, sample))
    found = _parameters(task, estimator)
    result = estimator.posterior(found)
    parts, offset = _medians(sample, result, task.power)
    # Refits serve diagnostics, which read no intervals.
    wide = None if task.previous is not None else _widened(estimator, found, result)
    unscaled = in_units(task, task.power, parts)

    def with_intervals(level: float) -> Estimate:
        intervals = _intervals(task, sample, wide, offset, level)
        return leveled_unless_logs(replace(unscaled, intervals=intervals), task.series)

    informative = np.count_nonzero(~np.isnan(sample.values)) - frequency - 1
    extra = Structural(
        found.parameters.scaled(sample.scale),
        float(result.log_likelihood - informative * np.log(sample.scale)),
        estimator.parameter_count,
        found.converged,
        with_intervals(BOOK_LEVEL).intervals,
    )
    events = outside_gaps(result.events, sample)
    probabilities = OutlierProbabilities(*np.clip(events.probabilities.T, 0, 1))
    return replace(
        with_intervals(LEVEL),
        outliers=listed_events(task.series.start, events, sample.scale),
        choices=(*zero_season_choices, *ramp_choices, *choices(task, estimator, found, extra)),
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


def _ramp_choices(task: Task, form: Form, options: StructuralOptions) -> tuple[Choice, ...]:
    """The choice to follow estimates that were frozen without a prior for ramps, as they stand."""
    earlier = task.held(Structural)
    given = _frozen(task, form, options) or (earlier.parameters if earlier else None)
    if options.ramps != "separate" or given is None or given.ramp_prior or not given.event_variance:
        return ()
    reason = (
        "The frozen estimates have no prior probability of a ramp. Freeze again to make ramps "
        "events of their own."
    )
    return (Choice("Ramps", "only at level shifts", reason, notice=True),)


def _frozen(task: Task, form: Form, options: StructuralOptions) -> Parameters | None:
    """The frozen estimates, if they are to be used and are those of such a model."""
    kept, count = task.frozen, len(Specification(form, task.series.frequency).ties)
    if kept is None or not task.frozen_estimates or options.variances:
        return None
    if len(kept.variances) != count or options.mixture != bool(kept.event_variance):
        return None
    if kept.ramp_prior and options.ramps != "separate":
        return None
    if kept.shift_prior + kept.ramp_prior > 1:
        raise NotApplicable(
            f"the frozen shift_prior and ramp_prior of {form} add up to more than 1; freeze again"
        )
    events = kept.outlier_prior, kept.shift_prior, kept.event_variance, kept.ramp_prior
    return Parameters(np.array(kept.variances), *events)


def _parameters(task: Task, estimator: Estimator) -> StructuralFit:
    if frozen := _frozen(task, estimator.specification.form, estimator.options):
        return estimator.at(frozen.scaled(1 / estimator.sample.scale))
    earlier = task.held(Structural)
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
