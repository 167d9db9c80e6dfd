"""What a structural fit reports of its parameters and of their estimation."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.decomposition import Choice
from sitegen.methods.base import Task
from sitegen.methods.structural.estimation import Estimator, StructuralFit
from sitegen.methods.structural.extras import Structural
from sitegen.methods.structural.parameters import RAMP_SHARE


def choices(
    task: Task, estimator: Estimator, found: StructuralFit, extra: Structural
) -> Iterator[Choice]:
    source = "estimated by maximum likelihood" if found.steps else "held from an earlier fit"
    stated = estimator.stated is not None
    variances = ", ".join(f"{name} {value:.4g}" for name, value in extra.named_variances.items())
    origin = "set by structural.variances" if stated else source
    yield Choice("Variances", variances, f"They are {origin}, for the transformed series.")
    if estimator.options.mixture:
        own = extra.parameters
        priors = f"outlier {own.outlier_prior:.4g}, level shift {own.shift_prior:.4g}"
        if estimator.specification.has_ramp_events:
            priors += f", ramp {own.ramp_prior:.4g}"
        floor = f"{estimator.options.prior_floor:g} a period"
        reason = f"They are {source}, and drawn toward a floor of {floor}."
        yield Choice("Prior probabilities", priors, reason)
        reason = "An outlier adds it to the irregular's variance, and a shift to the level's."
        if estimator.specification.has_ramp_events:
            reason += f" A ramp adds 1/{1 / RAMP_SHARE:.0f} of it to the slope's."
        yield Choice("Event variance", f"{own.event_variance:.4g}", reason)
    reason = (
        f"The log likelihood is {extra.log_likelihood:.2f}, and the count of parameters "
        f"{extra.parameter_count}. Lower is better, among structural models of one series."
    )
    yield Choice("AIC", f"{extra.aic:.2f}", reason)
    yield _optimizer(found)
    yield from _gaps(task, estimator)


def _optimizer(found: StructuralFit) -> Choice:
    if not found.converged:
        reason = (
            "The likelihood was still rising, or too rough to climb. The estimates are the best "
            "that were found; compare them with another method's."
        )
        return Choice("Optimizer", "did not converge", reason, notice=True)
    if found.tied:
        reason = "With a variance for each harmonic, the search found only less likely fits."
        return Choice("Optimizer", "kept the fit of trig-1", reason)
    if not found.steps:
        return Choice("Optimizer", "not run", "Every parameter was given.")
    reason = "A further step would add almost nothing to the likelihood."
    return Choice("Optimizer", "converged", reason)


def _gaps(task: Task, estimator: Estimator) -> Iterator[Choice]:
    if task.gaps and np.isnan(estimator.sample.values).any():
        yield Choice("Gaps in the filter", "skipped", "The filled values have no weight.")
    elif task.gaps:
        reason = "Too few values are left for the filters to start, so the filled ones count."
        yield Choice("Gaps in the filter", "taken as observed", reason, notice=True)
