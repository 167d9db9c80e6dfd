"""Logs or none, by AICC."""

import numpy as np

from sitegen.core.decomposition import Choice
from sitegen.core.scale import LOG, NONE, power_name
from sitegen.regarima.automatic.draft import first_fit
from sitegen.regarima.request import Request

_LOG_ADVANTAGE = 2.0


def choose_power(request: Request) -> tuple[float, Choice]:
    power, reason = _decide(request)
    return power, Choice("Transform", power_name(power), reason)


def _decide(request: Request) -> tuple[float, str]:
    if np.any(request.series.values <= 0):
        return NONE, "Some values are not positive."
    log, none = first_fit(request, LOG), first_fit(request, NONE)
    if none.exact:
        return NONE, "The model fits the values exactly as they are."
    if log.exact:
        return LOG, "The model fits the logs exactly."
    return (
        NONE if none.aicc + _LOG_ADVANTAGE < log.aicc else LOG,
        f"AICC is {log.aicc:.1f} with logs and {none.aicc:.1f} without; logs are taken unless "
        f"they are worse by {_LOG_ADVANTAGE:g}.",
    )
