"""Compile every kernel once, before the workers start, so that none of them has to."""

from collections.abc import Callable

import numpy as np
from filelock import FileLock

from sitegen.core.errors import SitegenError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.numerics.jit.kernels import precompiled_marker
from sitegen.publish.execution import workers

_MESSAGE = "compiling the numerical routines for this machine; this takes under a minute, once"
_TIME_LIMIT = 900.0
# The first two share no kernel, so they can be compiled side by side.
_SAMPLE_SETTINGS: tuple[dict[str, object], ...] = (
    {"methods": ["trig-6"], "transform": "log", "trading_day": False, "easter": False},
    {"methods": ["x12", "canonical", "sabl"]},
    {"methods": ["x12"], "optimizer": "x13", "arima": "(0 1 1)(0 1 1)", "outliers": False},
)


def precompile(say: Callable[[str], None], processes: int) -> None:
    marker = precompiled_marker()
    if marker.exists():
        return
    say(_MESSAGE)
    with FileLock(marker.with_name("lock")):
        if marker.exists():
            return
        answers = list(
            workers.in_parallel(_adjust_sample, _SAMPLE_SETTINGS, min(processes, 2), _TIME_LIMIT)
        )
        # What failed here is compiled by the job that needs it, which reports any fault.
        if not any(isinstance(answer, SitegenError) for _, answer in answers):
            marker.touch()


def _adjust_sample(stated: dict[str, object]) -> None:
    from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
    from sitegen.inputs.config.settings import settings_from
    from sitegen.publish.plan import catalogue
    from sitegen.review.pipeline import review_series

    steps = np.arange(108)
    logs = 0.1 * np.sin(steps * np.pi / 6) + 0.2 * (steps == 40) + 0.2 * (steps > 70)
    values = 100 * np.exp(logs + np.random.default_rng(0).normal(0, 0.01, len(steps)))
    quick = {"option_study": False, "revisions": {"years": 0}}
    settings = settings_from(stated | quick, catalogue(), "precompile")
    review_series(
        ConfiguredSeries(
            Series("precompile", "precompile", Period(2000, 1, 12), values), settings, JobInputs()
        )
    )
