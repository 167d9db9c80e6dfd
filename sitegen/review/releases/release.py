"""A series as an earlier release published it."""

from collections.abc import Mapping
from dataclasses import dataclass

from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.series import Series


@dataclass(frozen=True)
class Release:
    """A series as an earlier site published it.

    `facts` and `settings` are in words, to set beside today's. `configured` makes its numbers
    again; where there is none, `why_not` says why. `mean_revision` is that of its first estimates,
    in percent.
    """

    primary: str
    original: Series
    adjusted: Series
    facts: Mapping[str, str]
    settings: Mapping[str, str]
    configured: ConfiguredSeries | None
    why_not: str = ""
    mean_revision: float | None = None
