"""The steps between an earlier release and today's, each run with one more thing changed."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.revision_policies import Freedom
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.series import Series
from sitegen.review.adjustment.method_list import MethodList
from sitegen.review.adjustment.pass_through import pass_if_not_seasonal

Step = Callable[[ConfiguredSeries, ConfiguredSeries], ConfiguredSeries]


def steps(
    old: ConfiguredSeries, now: ConfiguredSeries, primary: str, with_parameters: bool
) -> list[Decomposition]:
    """The old release again; on revised data; with the new periods; and estimated again."""
    made: list[Decomposition] = []
    last: ConfiguredSeries | None = None
    for step in (_as_it_was, _revised, _extended, _estimated if with_parameters else _extended):
        configured = _throughout(step, old, now)
        if last is None or not _alike(configured, last):
            result = pass_if_not_seasonal(MethodList(configured).adjuster(primary)).result
        made.append(result)
        last = configured
    return made


def _as_it_was(old: ConfiguredSeries, now: ConfiguredSeries) -> ConfiguredSeries:
    return _with(old, old.series, "factors" if _by_factors(old) else "nothing")


def _revised(old: ConfiguredSeries, now: ConfiguredSeries) -> ConfiguredSeries:
    series = now.series.window(now.series.start, old.series.end)
    return replace(_as_it_was(old, now), series=series)


def _extended(old: ConfiguredSeries, now: ConfiguredSeries) -> ConfiguredSeries:
    """Factors that stand are not moved by later data."""
    return _revised(old, now) if _by_factors(old) else _with(old, now.series, "nothing")


def _estimated(old: ConfiguredSeries, now: ConfiguredSeries) -> ConfiguredSeries:
    """The outliers stay those of the old model: one that is found now is a change of model."""
    record = old.job_inputs.frozen
    if _holds_estimates(now, old):
        return _extended(old, now)
    later = record and record.model_copy(update={"until": now.series.end})
    partly_held = now.settings.frozen in ("regression", "ma-parameters")
    freedom = now.settings.frozen if partly_held else "parameters"
    return _with(
        replace(old, job_inputs=replace(old.job_inputs, frozen=later)), now.series, freedom
    )


def _by_factors(old: ConfiguredSeries) -> bool:
    settings = [old.settings, *(variant.settings for variant in old.job_inputs.variants)]
    return settings[-1].frozen == "factors"


def _holds_estimates(now: ConfiguredSeries, old: ConfiguredSeries) -> bool:
    kept, then = now.job_inputs.frozen, old.job_inputs.frozen
    is_held = now.settings.holds_estimates
    return is_held and kept is not None and then is not None and kept.until <= then.until


def _with(old: ConfiguredSeries, series: Series, freedom: Freedom) -> ConfiguredSeries:
    return replace(old.under(freedom), series=series)


def _throughout(step: Step, old: ConfiguredSeries, now: ConfiguredSeries) -> ConfiguredSeries:
    """The step, taken in the series and in all of its parts."""
    configured = step(old, now)
    if (aggregate := old.job_inputs.aggregate) is None:
        return configured
    today = {each.series.id: each for each in _parts(now)}
    parts = []
    for part in aggregate.parts:
        if part.configured is None or part.id not in today:
            raise NotApplicable(f"{part.id} is no longer among its parts")
        parts.append(replace(part, configured=_throughout(step, part.configured, today[part.id])))
    job_inputs = replace(configured.job_inputs, aggregate=replace(aggregate, parts=tuple(parts)))
    return replace(configured, job_inputs=job_inputs)


def _parts(configured: ConfiguredSeries) -> Iterator[ConfiguredSeries]:
    aggregate = configured.job_inputs.aggregate
    return (part.configured for part in (aggregate.parts if aggregate else ()) if part.configured)


def _alike(first: ConfiguredSeries, second: ConfiguredSeries) -> bool:
    return (
        (first.series.start, first.settings.frozen) == (second.series.start, second.settings.frozen)
        and np.array_equal(first.series.values, second.series.values, equal_nan=True)
        and all(map(_alike, _parts(first), _parts(second)))
    )
