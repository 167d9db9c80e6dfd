"""The Python interface: read, adjust and build."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import InputError, UsageError
from sitegen.core.pandas_series import from_pandas
from sitegen.core.series import Series
from sitegen.core.system.garbage import seldom_collected
from sitegen.inputs.config.settings import settings_from
from sitegen.publish import plan
from sitegen.publish.building.build import Report, build_site, load_for
from sitegen.publish.execution.runner import Runner
from sitegen.review.adjustment.decomposing import decompose
from sitegen.review.adjustment.pass_through import passed_through, should_pass

Where = str | PathLike[str]


def read(path: Where) -> list[Series]:
    """Every series in a data file or a folder. Raises InputError if any cannot be read."""
    project = plan.load(Path(path))
    if project.problems:
        raise InputError("\n".join(map(str, project.problems)))
    return [entry.series for entry in project.entries]


def adjust(series: Any, method: str, **settings: object) -> Decomposition:
    """Adjust one series, ours or pandas', by one method.

    `settings` are the keys of sitegen.toml, with sections as dicts: `x11={"trend_filter": 13}`.
    Raises NotApplicable where a build would skip the method.
    """
    checked = settings_from({**settings, "methods": [method]}, plan.catalogue(), "adjust()")
    if len(checked.methods) != 1:
        raise UsageError(f"adjust() takes one method, and {method!r} names several")
    result = decompose(_one_series(series), checked.methods[0], checked)
    return passed_through(result) if should_pass(result, checked) else result


@seldom_collected()
def build(
    source: Where = "series",
    out: Where = "output",
    *,
    methods: Sequence[str] | str | None = None,
    only: Sequence[str] | str = (),
    overrides: Sequence[str] = (),
    jobs: int | None = None,
    prune: bool = False,
    previous: Where | None = None,
    archive: Where | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
) -> Report:
    """Write a site, as `sitegen build` does. `overrides` are KEY=VALUE texts, as for --set."""
    names = methods.split(",") if isinstance(methods, str) else methods
    project = load_for(Path(out), Path(source), overrides, names)
    globs = [only] if isinstance(only, str) else only
    return build_site(
        project,
        Path(out),
        only=globs,
        prune=prune,
        previous=None if previous is None else Path(previous),
        archive=None if archive is None else Path(archive),
        runner=Runner(jobs, time_limit, scheduler),
    )


def _one_series(series: Any) -> Series:
    if isinstance(series, list) and series and all(isinstance(s, Series) for s in series):
        if len(series) > 1:
            ids = ", ".join(s.id for s in series)
            raise UsageError(f"adjust() takes one series, and was given several ({ids}); pick one")
        series = series[0]
    return series if isinstance(series, Series) else from_pandas(series)
