"""What a series' job needs beside its own data and settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from sitegen.core.config.frozen import FrozenSeries
from sitegen.core.config.settings import Settings
from sitegen.core.series import Series

PUBLISHED, INDIRECT = "published", "indirect"

Raking = Literal["none", "annual", "period"]


@dataclass(frozen=True)
class SettingDifference:
    """A setting in which a variant differs from its series.

    Both values are written as TOML.
    """

    key: str
    own: str
    variant: str


@dataclass(frozen=True)
class Variant:
    """A named alternative adjustment: a method with its own complete settings."""

    name: str
    method: str
    settings: Settings
    differences: tuple[SettingDifference, ...] = ()
    stated: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class ConfiguredSeries:
    """A series with all that adjusting it needs."""

    series: Series
    settings: Settings
    job_inputs: "JobInputs"

    @property
    def title(self) -> str:
        return self.settings.title or self.series.name

    def with_parts(self) -> list["ConfiguredSeries"]:
        """This series and, if it is an aggregate, all its parts at any depth."""
        parts = self.job_inputs.aggregate.parts if self.job_inputs.aggregate else ()
        return [
            self,
            *(each for part in parts if part.configured for each in part.configured.with_parts()),
        ]


@dataclass(frozen=True)
class AggregatePart:
    """One term of an aggregate: `weight` times a series, `lag` periods earlier."""

    id: str
    weight: float
    lag: int
    configured: ConfiguredSeries | None


@dataclass(frozen=True)
class Aggregate:
    """The definition of a series as a weighted sum of other series.

    `formed` is true if the total was computed from the parts rather than read from a file.
    """

    parts: tuple[AggregatePart, ...]
    formed: bool
    rake: Raking = "none"


@dataclass(frozen=True)
class JobInputs:
    """What a series' job needs beside its own data and settings.

    `stated` holds the keys that the configuration and the command line gave the series.
    """

    variants: tuple[Variant, ...] = ()
    published: Series | None = None
    aggregate: Aggregate | None = None
    frozen: FrozenSeries | None = None
    stated: Mapping[str, object] = field(default_factory=dict)

    def variant(self, name: str) -> Variant | None:
        return next((found for found in self.variants if found.name == name), None)


NO_JOB_INPUTS = JobInputs()
