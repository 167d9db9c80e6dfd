"""Compile the kernels that the jobs need, once and side by side, so that no job has to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import get_args

import numpy as np
from filelock import FileLock

from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
from sitegen.core.errors import SitegenError
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.methods.structural.parameters import Form
from sitegen.numerics.jit.kernels import precompiled_marker
from sitegen.publish.execution.workers import Answers

_MESSAGE = "compiling the numerical routines for this machine; this takes some seconds, once"
TIME_LIMIT = 900.0
_STRUCTURAL = get_args(Form)


def _adjust_sample(wild: float = 0.0, **stated: object) -> None:
    from sitegen.inputs.config.settings import settings_from
    from sitegen.publish.plan import catalogue
    from sitegen.review.pipeline import review_series

    steps = np.arange(108)
    logs = 0.1 * np.sin(steps * np.pi / 6) + 0.2 * (steps == 40) + 0.2 * (steps > 70)
    noise = np.random.default_rng(0).normal(0, 0.01, len(steps))
    values = 100 * np.exp(logs + noise + wild * noise**3)
    quick = {"option_study": False, "revisions": {"years": 0}}
    settings = settings_from(stated | quick, catalogue(), "precompile")
    series = Series("precompile", "precompile", Period(2000, 1, 12), values)
    review_series(ConfiguredSeries(series, settings, JobInputs()))


def _regarima_sample() -> None:
    from sitegen.numerics.arima.arma import autocovariances, gains_for, whiten

    _adjust_sample(methods=["x12", "canonical"])
    # Only some models, and a model's pages, reach these.
    autocovariances(one := np.ones(1), one, 1)
    whiten(one, gains_for(one, one, 1), one[:, None])


def _smooth_sample() -> None:
    from sitegen.methods.stl import StlOptions, decompose
    from sitegen.methods.x11 import X11Options
    from sitegen.methods.x11.passes import x11
    from sitegen.numerics.smoothing.running_medians import smooth_4_3rsr_2

    smooth_4_3rsr_2(np.arange(9.0))
    decompose(np.sin(np.arange(20.0)), 4, StlOptions())
    x11(2 + np.sin(np.arange(20.0)), 4, 0, X11Options())


# What reaches each group of kernels. The first takes as long as the next two, and shares none with
# them but the smoothers, which the second has compiled by the time that the first wants them.
_SAMPLES: dict[str, Callable[[], None]] = {
    "regarima": _regarima_sample,
    "smoothers": _smooth_sample,
    "structural": partial(
        _adjust_sample, methods=["trig-6"], transform="log", trading_day=False, easter=False
    ),
    "crowded": partial(
        _adjust_sample, 2e4, methods=["x12"], arima="(0 1 1)(0 1 1)", critical_value=2
    ),
    "iterated": partial(
        _adjust_sample, methods=["x12"], optimizer="x13", arima="(0 1 1)(0 1 1)", outliers=False
    ),
}
EVERY_GROUP = tuple(_SAMPLES)


def uncompiled(jobs: Iterable[object], hurried: bool = False) -> list[str]:
    """The groups of kernels that these jobs need, and that this machine does not have yet.

    Few series have a crowd of outliers. Such a job compiles the kernels for that itself, unless it
    is `hurried` by a short time limit.
    """
    missing = _missing(EVERY_GROUP)
    needed = {group for job in jobs for group in _groups(job)} if missing else ()
    return [group for group in missing if group in needed or (hurried and group == "crowded")]


def _groups(job: object) -> Iterator[str]:
    configured = getattr(job, "entry", job)
    if not isinstance(configured, ConfiguredSeries):
        yield from EVERY_GROUP
        return
    yield from ("regarima", "smoothers")
    for each in configured.with_parts():
        variants = each.job_inputs.variants
        methods = (*each.settings.methods, *(variant.method for variant in variants))
        if any(name in _STRUCTURAL for name in methods):
            yield "structural"
        if any(s.optimizer == "x13" for s in (each.settings, *(v.settings for v in variants))):
            yield "iterated"


def _missing(groups: Sequence[str]) -> list[str]:
    return [group for group in groups if not precompiled_marker(group).exists()]


def precompile(
    groups: Sequence[str],
    run: Callable[[Callable[[str], None], list[str]], Answers[str, None]],
    say: Callable[[str], None],
) -> None:
    """`run` calls a function on each item of a list, in the processes that will take the jobs."""
    if not _missing(groups):
        return
    say(_MESSAGE)
    with FileLock(precompiled_marker(groups[0]).with_name("lock")):
        for group, answer in run(_compile, _missing(groups)):
            # What failed here is compiled by the job that needs it, which reports any fault.
            if not isinstance(answer, SitegenError):
                precompiled_marker(group).touch()


def _compile(group: str) -> None:
    _SAMPLES[group]()
