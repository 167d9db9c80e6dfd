"""The settings of the diagnostics and the grades."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from sitegen.core.config.settings import Options
from sitegen.core.hold import Hold

Level = Literal["held", "re-estimated", "scratch"]
LEVELS: dict[str, Hold] = {
    "held": Hold.PARAMETERS,
    "re-estimated": Hold.STRUCTURE,
    "scratch": Hold.NOTHING,
}
_LEVEL_HELP = '"held", "re-estimated" or "scratch"'


class SpanOptions(Options):
    section: ClassVar[str] = "spans"

    threshold: float = Field(3.0, gt=0, le=100, description="a percentage, such as 3.0")
    years: Literal["auto"] | Annotated[int, Field(ge=3, le=40)] = Field(
        "auto", description='"auto", or a number of years from 3 to 40'
    )
    refit: Level = Field("held", description=_LEVEL_HELP)


class RevisionOptions(Options):
    section: ClassVar[str] = "revisions"

    methods: Literal["primary", "all"] | tuple[str, ...] = Field(
        "primary", description='"primary", "all", or a list of further methods'
    )
    years: int = Field(5, ge=0, le=40, description="a number of years from 0 to 40")
    refit: Literal["re-estimated", "scratch"] = Field(
        "re-estimated", description='"re-estimated" or "scratch"'
    )
    year_ahead: Level = Field("held", description=_LEVEL_HELP)


def _limits(uncertain: float, poor: float, what: str) -> Any:
    description = f"{what} for uncertain and for poor, such as [{uncertain}, {poor}]"
    return Field((uncertain, poor), description=description)


class GradeOptions(Options):
    """A pair holds the limit for "uncertain", then that for "poor"."""

    section: ClassVar[str] = "grades"

    not_seasonal: Literal["adjust", "pass"] = Field(
        "adjust", description='"adjust", or "pass" to leave such a series unchanged'
    )
    seasonal_p: float = Field(0.001, gt=0, lt=1, description="a p-value, such as 0.001")
    residual_p: tuple[float, float] = _limits(0.01, 0.001, "the p-values")
    trading_day_p: tuple[float, float] = _limits(0.01, 0.001, "the p-values")
    break_ratio: tuple[float, float] = _limits(4.0, 5.0, "the ratios")
    spans_seasonal: tuple[float, float] = _limits(15.0, 25.0, "the percentages")
    spans_change: tuple[float, float] = _limits(40.0, 40.0, "the percentages")
    q: tuple[float, float] = _limits(1.0, 1.2, "the values")
    m7: tuple[float, float] = _limits(1.0, 1.5, "the values")


SECTIONS: tuple[type[Options], ...] = (SpanOptions, RevisionOptions, GradeOptions)
