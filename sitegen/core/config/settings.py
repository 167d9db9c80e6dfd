"""What can be set for a series."""

import datetime
from functools import cache
from typing import Annotated, ClassVar, Literal, TypeVar, cast

from pydantic import BeforeValidator, Field, PlainSerializer

from sitegen.core.config.fields import SPAN_HELP, Span, StrictRecord, written
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.config.revision_policies import (
    POLICIES,
    POLICY_HELP,
    Horizon,
    PolicyName,
    RevisionPolicy,
)
from sitegen.core.config.x11_regression import X11RegressionSettings

__all__ = ["INTERNAL", "Options", "Settings", "StrictRecord"]

# Fields that validation fills in, and that users cannot set.
INTERNAL = ("sections", "regressor_data", "prior_data", "resolved_calendar", "notices")


class Options(StrictRecord):
    """A method's own settings, written `<section>.<key>`. Every field has a default."""

    section: ClassVar[str]


OptionsT = TypeVar("OptionsT", bound=Options)


@cache
def _defaults(kind: type[Options]) -> Options:
    return kind()


class ForcingMethod(StrictRecord):
    """The parameters of Cholette and Dagum's benchmarking. The defaults give Denton's method."""

    rho: float = Field(1.0, ge=0, le=1, description="a number from 0 to 1; 1 is Denton's method")
    power: Literal["auto"] | Annotated[float, Field(ge=-3, le=3)] = Field(
        "auto", description='"auto", or X-13\'s lambda from -3 to 3: 0 for amounts, 1 for ratios'
    )
    window: Literal["all"] | Annotated[int, Field(ge=1, le=99)] = Field(
        "all", description='"all", or a number of years; X-13\'s type = denton has 5'
    )
    start: int = Field(1, ge=1, le=12, description="the year's first month or quarter, from 1")
    forecasts: bool = Field(False, description="true or false")
    keep_final: bool = Field(False, description="true or false")
    zero_forecasts: bool = Field(False, description="true or false")
    zero_start: bool = Field(False, description="true or false")


class PublishedSeries(StrictRecord):
    """A reference to the published adjustment of a series.

    `scale` is the published values' size as a multiple of the data's. `calendar` says whether
    calendar effects are taken out of the implied factors.
    """

    series: str = Field(description="the id of the published adjusted series")
    scale: Literal["auto"] | Annotated[float, Field(gt=0)] = Field(
        "auto", description='"auto", or a number: 12 for annual rates of monthly data'
    )
    calendar: bool = Field(True, description="true or false")


Date = Annotated[
    datetime.date, written(datetime.date, datetime.date.fromisoformat), PlainSerializer(str)
]


FINGERPRINT = "^[0-9a-f]{8}$"


class Decision(StrictRecord):
    """What a reviewer decided, and when."""

    name: str = Field(min_length=1, description="the reviewer's name in quotes")
    date: Date = Field(description="a date, such as 2026-01-31")
    decision: str = Field("accepted", min_length=1, description='a word, such as "rejected"')
    comment: str = Field("", description="text in quotes")


class Signoff(Decision):
    """A reviewer's decision on the results that have this `fingerprint`."""

    fingerprint: str = Field(
        pattern=FINGERPRINT, description="the eight characters on the series' page, in quotes"
    )


def _paired(stated: object) -> object:
    return {"series": stated} if isinstance(stated, str) else stated


class Settings(ModelSettings):
    """The settings of one series."""

    id: str | None = Field(None, description='lower-case letters, digits and hyphens: "uk-gas"')
    title: str | None = Field(None, description="text in quotes")
    units: str = Field("", description='text in quotes, such as "million dollars"')
    group: str = Field("", description='text in quotes, such as "Trade"')
    source: str = Field("", description="text in quotes that credits the data's publisher")
    methods: tuple[str, ...] = Field((), description='a list of methods, such as ["x11", "sabl"]')
    span: Span = Field((None, None), description=SPAN_HELP)
    published: Annotated[PublishedSeries | None, BeforeValidator(_paired)] = Field(
        None, description='an id, or { series = "sales-sa", scale = 12 }'
    )
    option_study: bool = Field(True, description="true or false")
    frozen: PolicyName = Field("parameters", description=POLICY_HELP)
    revise: Horizon = Field("all", description='a number of periods, such as 3; "year"; or "all"')
    carry_outliers: bool = Field(True, description="true or false")
    signoff: Signoff | None = Field(
        None, description='{ name = "…", date = 2026-01-31, fingerprint = "…" }'
    )
    books: Literal["full", "brief", "attention"] = Field(
        "full", description='"full", "brief" or "attention"'
    )
    x11_regression: X11RegressionSettings = Field(
        X11RegressionSettings(), description="a table such as { trading_day = true, easter = 8 }"
    )
    force_totals: bool | Literal["calendar", "calendar-only", "prior"] = Field(
        False, description='true, false, "calendar", "calendar-only" or "prior"'
    )
    negatives: Literal["keep", "zero"] = Field("keep", description='"keep" or "zero"')
    force: ForcingMethod = Field(ForcingMethod(), description="a table such as { rho = 0.9 }")

    sections: tuple[Options, ...] = ()
    notices: tuple[str, ...] = ()  # What a spec file asked for, and is not done.

    @property
    def policy(self) -> RevisionPolicy:
        return POLICIES[self.frozen]

    @property
    def holds_estimates(self) -> bool:
        """Whether a frozen record's estimates stand, and not only its choices."""
        return self.frozen in ("nothing", "factors")

    def periods_ahead(self, frequency: int) -> int:
        """How far factors are projected: a year, or as far as `forecasts`."""
        return frequency if self.forecasts == "auto" else max(self.forecasts, frequency)

    @property
    def signoffs(self) -> tuple[Signoff, ...]:
        return (self.signoff,) if self.signoff else ()

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The section of this kind, or its defaults."""
        for found in self.sections:
            if kind in type(found).__mro__:  # isinstance is slow on pydantic's classes.
                return cast(OptionsT, found)
        return cast(OptionsT, _defaults(kind))

    def with_options(self, kind: type[Options], **changes: object) -> "Settings":
        """These settings, with some keys of one section changed."""
        section = self.options(kind).model_copy(update=changes)
        others = (found for found in self.sections if not isinstance(found, kind))
        return self.model_copy(update={"sections": (section, *others)})
