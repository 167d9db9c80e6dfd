"""X-12-ARIMA: X-11 on the series as a regARIMA model cleans and extends it."""

from dataclasses import replace
from functools import partial

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Choice
from sitegen.methods import x11
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.with_model import cleaned, with_effects
from sitegen.regarima.model import Model

_NOT_EXTENDED = Choice(
    "Forecasts and backcasts",
    "not used by X-11",
    "One of them is below zero, which the pseudo-additive mode does not allow. As in the Census "
    "program, the ends of the series are adjusted with X-11's end weights instead.",
    notice=True,
)
_NO_MODEL_PASSED = replace(
    _NOT_EXTENDED,
    reason="No listed model passed its tests, so the ends of the series are adjusted with X-11's "
    "end weights. Add models to pick.models, or widen its limits.",
)


def fit(task: Task) -> Estimate:
    model = task.model()
    inner, extended = cleaned(task, model)
    pseudo = task.settings.options(x11.X11Options).mode == "pseudo-additive"
    if model.unextended or (pseudo and np.any(np.delete(extended, model.observed) < 0)):
        why = _NO_MODEL_PASSED if model.unextended else _NOT_EXTENDED
        found = x11.estimate(inner, _without_extension(inner, extended, model))
        return with_effects(replace(found, choices=(*found.choices, why)), task)
    tables = x11.tables_for(inner, extended, model.backcasts)
    return with_effects(x11.estimate(inner, tables), task)


def _without_extension(inner: Task, extended: Array, model: Model) -> x11.X11Tables:
    """The estimates of missing ends stay, since they stand for data."""
    before, after = inner.settings.missing_ends
    if not (before or after):
        return x11.tables_for(inner)
    before = min(before, model.backcasts)
    kept = extended[model.backcasts - before : model.observed.stop + after]
    return x11.tables_for(inner, kept, before)


METHOD = Method(
    "x12",
    "X-12",
    "A regression with ARIMA errors sets outliers and calendar effects aside and forecasts the "
    "series; X-11's moving averages then find the seasonal.",
    partial(x11.with_remedy, fit),
    (x11.X11Options,),
)
