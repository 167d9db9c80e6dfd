"""What can be set for a series."""

from typing import Annotated, ClassVar, Literal, TypeVar

from pydantic import BeforeValidator, Field

from sitegen.core.fields import SPAN_HELP, Record, Span
from sitegen.core.model_settings import ModelSettings

__all__ = ["INTERNAL", "Options", "Record", "Settings"]

# Fields that the validation fills, and that are no user's keys.
INTERNAL = ("sections", "regressor_data")


class Options(Record):
    """A method's own settings, written `<section>.<key>`. Every field has a default."""

    section: ClassVar[str]


OptionsT = TypeVar("OptionsT", bound=Options)


class Pairing(Record):
    """`scale` is the published values' size as a multiple of the data's."""

    series: str = Field(description="the id of the published adjusted series")
    scale: Literal["auto"] | Annotated[float, Field(gt=0)] = Field(
        "auto", description='"auto", or a number: 12 for annual rates of monthly data'
    )


def _paired(written: object) -> object:
    return {"series": written} if isinstance(written, str) else written


class Settings(ModelSettings):
    """The settings of one series."""

    id: str | None = Field(None, description='lower-case letters, digits and hyphens: "uk-gas"')
    title: str | None = Field(None, description="text in quotes")
    units: str = Field("", description='text in quotes, such as "million dollars"')
    group: str = Field("", description='text in quotes, such as "Trade"')
    source: str = Field("", description="text in quotes that credits the data's publisher")
    methods: tuple[str, ...] = Field((), description='a list of methods, such as ["x11", "sabl"]')
    span: Span = Field((None, None), description=SPAN_HELP)
    published: Annotated[Pairing | None, BeforeValidator(_paired)] = Field(
        None, description='an id, or { series = "sales-sa", scale = 12 }'
    )
    option_study: bool = Field(True, description="true or false")
    force_totals: bool = Field(False, description="true or false")

    sections: tuple[Options, ...] = ()

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The section of this kind, or its defaults."""
        return next((found for found in self.sections if isinstance(found, kind)), None) or kind()
