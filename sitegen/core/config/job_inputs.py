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
    """A setting of a variant, beside the series' own. Both values are written as TOML."""

    key: str
    own: str
    variant: str


@dataclass(frozen=True)
class Variant:
    """A named challenger: `method`, under its own whole `settings`."""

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
        """Itself, its parts, and theirs."""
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
    """`formed` says that the total was made from the parts, and not read."""

    parts: tuple[AggregatePart, ...]
    formed: bool
    rake: Raking = "none"


@dataclass(frozen=True)
class JobInputs:
    """`stated` holds the keys that the configuration and the command line gave the series."""

    variants: tuple[Variant, ...] = ()
    published: Series | None = None
    aggregate: Aggregate | None = None
    frozen: FrozenSeries | None = None
    stated: Mapping[str, object] = field(default_factory=dict)

    def variant(self, name: str) -> Variant | None:
        return next((found for found in self.variants if found.name == name), None)


NO_JOB_INPUTS = JobInputs()
