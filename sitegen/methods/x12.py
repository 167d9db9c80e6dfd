"""X-12-ARIMA: X-11 on the series as a regARIMA model cleans and extends it."""

from sitegen.methods import x11
from sitegen.methods.base import Estimate, Method, Task
from sitegen.methods.with_model import cleaned, with_effects


def fit(task: Task) -> Estimate:
    model = task.model()
    inner, extended = cleaned(task, model)
    tables = x11.tables_for(inner, extended, model.backcasts)
    return with_effects(x11.estimate(inner, tables), model)


METHOD = Method(
    "x12",
    "X-12",
    "A regression with ARIMA errors sets outliers and calendar effects aside and forecasts the "
    "series; X-11's moving averages then find the seasonal.",
    fit,
    (x11.X11Options,),
)
