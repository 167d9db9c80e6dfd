"""The transform by AICC, then the outliers."""

import numpy as np

from sitegen.core.decomposition import Choice
from sitegen.core.scale import LOG, NONE, power_name
from sitegen.regarima.estimation import LOOSE, Fit, estimate
from sitegen.regarima.outliers import find_outliers
from sitegen.regarima.request import Request

_LOG_ADVANTAGE = 2.0


def choose_power(request: Request) -> tuple[float, Choice]:
    if np.any(request.series.values <= 0):
        return NONE, Choice("Transform", power_name(NONE), "Some values are not positive.")
    log, none = (estimate(request.sample, request.spec(p), None, LOOSE).aicc for p in (LOG, NONE))
    power = NONE if none + _LOG_ADVANTAGE < log else LOG
    reason = f"AICC is {log:.1f} with logs and {none:.1f} without; logs are kept unless 2 worse."
    return power, Choice("Transform", power_name(power), reason)


def choose_model(request: Request, power: float) -> tuple[Fit, list[Choice]]:
    return find_outliers(estimate(request.sample, request.spec(power)), request.search), []
