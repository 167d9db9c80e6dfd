"""Removes a regARIMA model's effects before a method runs, and restores them afterwards."""

from dataclasses import replace

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import Component
from sitegen.core.decomposition import carried_on
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.core.scale import combine, power_name, remove
from sitegen.methods.base import Estimate, Task
from sitegen.regarima.model import Model

_KEPT: dict[str, tuple[Component, ...]] = {
    "adjusted": ("trend", "irregular"),
    "change": ("trend", "irregular"),
    "trend": ("trend",),
}


def cleaned(task: Task, model: Model) -> tuple[Task, Array]:
    """The task for the series without any regression effect, and that series extended."""
    extended = model.in_units()[: model.observed.stop + model.forecasts]
    _require_in_range(extended, model.start + -model.backcasts, model)
    return replace(task, series=replace(task.series, values=extended[model.observed])), extended


def _require_in_range(values: Array, start: Period, model: Model) -> None:
    if len(bad := (~np.isfinite(values)).nonzero()[0]):
        raise NotApplicable(
            f"the model puts {start + int(bad[0])} outside the range of "
            f'the transform ({power_name(model.power)}); set transform = "log" or "none"'
        )


def with_effects(estimate: Estimate, task: Task) -> Estimate:
    """An estimate for the cleaned series, with each outlier back in its component."""
    model = task.model()

    def restore(values: Array, name: str) -> Array:
        return model.restore(values, model.observed, *_KEPT[name])

    adjusted, trend = restore(estimate.adjusted, "adjusted"), restore(estimate.trend, "trend")
    _require_in_range(adjusted + trend, model.start, model)
    ahead = carried_on(estimate.seasonal_ahead, model.frequency, len(model.linear[model.ahead]))
    if model.has("seasonal"):
        level = np.full(len(ahead), estimate.trend[-1])
        change = remove(model.restore(level, model.ahead, "seasonal"), level, estimate.mode)
        ahead = combine(ahead, change, estimate.mode)
    intervals = tuple(
        replace(i, lower=restore(i.lower, i.component), upper=restore(i.upper, i.component))
        for i in estimate.intervals
    )
    outliers = model.outliers + estimate.outliers if task.wants_outliers else ()
    return replace(
        estimate,
        adjusted=adjusted,
        trend=trend,
        seasonal_ahead=ahead,
        intervals=intervals,
        outliers=tuple(sorted(outliers, key=lambda o: o.period.ordinal)),
        choices=model.choices + estimate.choices,
        extras=(model, *estimate.extras),
    )
