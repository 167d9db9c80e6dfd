"""What a series' job needs beside its own data and settings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from sitegen.core.config.frozen import FrozenSeries
from sitegen.core.config.inheritance import Inheritance
from sitegen.core.config.revision_policies import Freedom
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

    def under(self, freedom: Freedom) -> "ConfiguredSeries":
        """The series and its variants under another revision policy."""

        def freed(settings: Settings) -> Settings:
            return settings.model_copy(update={"frozen": freedom})

        variants = tuple(replace(v, settings=freed(v.settings)) for v in self.job_inputs.variants)
        job_inputs = replace(self.job_inputs, variants=variants)
        return ConfiguredSeries(self.series, freed(self.settings), job_inputs)

    def with_each_part(self, change: Callable[["ConfiguredSeries"], "ConfiguredSeries"]) -> Self:
        """An aggregate with its own parts changed; any other series as it is."""
        if (aggregate := self.job_inputs.aggregate) is None:
            return self
        parts = (
            replace(p, configured=p.configured and change(p.configured)) for p in aggregate.parts
        )
        aggregate = replace(aggregate, parts=tuple(parts))
        return replace(self, job_inputs=replace(self.job_inputs, aggregate=aggregate))

    def inheriting(self, by_id: Mapping[str, Inheritance]) -> Self:
        """The series and its parts, with what each takes over from an earlier release."""
        own = replace(self.job_inputs, inherited=by_id.get(self.series.id, Inheritance()))
        return replace(self, job_inputs=own).with_each_part(lambda part: part.inheriting(by_id))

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

    `stated` holds the keys that the configuration and the command line gave the series. `inherited`
    is None without an earlier release.
    """

    variants: tuple[Variant, ...] = ()
    published: Series | None = None
    aggregate: Aggregate | None = None
    frozen: FrozenSeries | None = None
    stated: Mapping[str, object] = field(default_factory=dict)
    inherited: Inheritance | None = None

    def variant(self, name: str) -> Variant | None:
        return next((found for found in self.variants if found.name == name), None)


NO_JOB_INPUTS = JobInputs()
