"""What a series' job needs beside its own data and settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from sitegen.core.frozen import Frozen
from sitegen.core.series import Series
from sitegen.core.settings import Settings

PUBLISHED, INDIRECT = "published", "indirect"

Raking = Literal["none", "annual", "period"]


@dataclass(frozen=True)
class Difference:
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
    differences: tuple[Difference, ...] = ()
    stated: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Member:
    """A series with all that adjusting it needs."""

    series: Series
    settings: Settings
    company: "Company"

    @property
    def title(self) -> str:
        return self.settings.title or self.series.name

    def family(self) -> list["Member"]:
        """Itself, its parts, and theirs."""
        parts = self.company.aggregate.parts if self.company.aggregate else ()
        return [self, *(each for part in parts if part.member for each in part.member.family())]


@dataclass(frozen=True)
class Part:
    """It adds `weight` times its value of `lag` periods before. No `member` means it is unread."""

    id: str
    weight: float
    lag: int
    member: Member | None


@dataclass(frozen=True)
class Aggregate:
    """`formed` says that the total was made from the parts, and not read."""

    parts: tuple[Part, ...]
    formed: bool
    rake: Raking = "none"


@dataclass(frozen=True)
class Company:
    """`stated` holds the keys that the configuration and the command line gave the series."""

    variants: tuple[Variant, ...] = ()
    published: Series | None = None
    aggregate: Aggregate | None = None
    frozen: Frozen | None = None
    stated: Mapping[str, object] = field(default_factory=dict)

    def variant(self, name: str) -> Variant | None:
        return next((found for found in self.variants if found.name == name), None)


ALONE = Company()
