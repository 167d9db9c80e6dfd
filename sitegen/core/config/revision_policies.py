"""Revision policies: what a build refreshes between two freezes, and how far back it revises."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

Freedom = Literal[
    "factors",
    "nothing",
    "regression",
    "ma-parameters",
    "arima-parameters",
    "parameters",
    "last-outliers",
    "outliers",
    "arima-model",
    "off",
]
SearchedPeriods = Literal["nowhere", "new periods", "last year", "everywhere"]


@dataclass(frozen=True)
class RevisionPolicy:
    """What a build does with a frozen record.

    `arima` says what becomes of the ARIMA part, and `search` where outliers are sought.
    `other_names` are those of the ESS guidelines and of JDemetra+.
    """

    title: str
    arima: Literal["held", "AR held", "estimated", "chosen"]
    search: SearchedPeriods
    other_names: tuple[str, ...]


# From the most rigid to the freest.
POLICIES: dict[Freedom, RevisionPolicy] = {
    "factors": RevisionPolicy("Current", "held", "nowhere", ("current",)),
    "nothing": RevisionPolicy("Fixed model", "held", "nowhere", ("fixed", "fixed-model")),
    "regression": RevisionPolicy(
        "Regression coefficients",
        "held",
        "nowhere",
        ("regression-coefficients", "fixed-parameters"),
    ),
    "ma-parameters": RevisionPolicy(
        "MA parameters",
        "AR held",
        "nowhere",
        ("fixed-ar-parameters", "fixed-autoregressive-parameters"),
    ),
    "arima-parameters": RevisionPolicy(
        "ARIMA parameters", "estimated", "nowhere", ("free-parameters",)
    ),
    "parameters": RevisionPolicy(
        "Partial concurrent", "estimated", "new periods", ("partial-concurrent",)
    ),
    "last-outliers": RevisionPolicy("Last outliers", "estimated", "last year", ()),
    "outliers": RevisionPolicy("All outliers", "estimated", "everywhere", ("all-outliers",)),
    "arima-model": RevisionPolicy(
        "ARIMA model", "chosen", "everywhere", ("stochastic", "outliers-stochastic-component")
    ),
    "off": RevisionPolicy("Concurrent", "chosen", "everywhere", ("concurrent", "complete")),
}


def _letters(name: str) -> str:
    return re.sub(r"[ _-]", "", name.lower())


_BY_NAME = {
    _letters(name): freedom
    for freedom, policy in POLICIES.items()
    for name in (freedom, *policy.other_names)
}


def _own_name(stated: object) -> object:
    """JDemetra+ writes one policy as `lastoutliers`, `LastOutliers` and "Last outliers"."""
    return _BY_NAME.get(_letters(stated), stated) if isinstance(stated, str) else stated


PolicyName = Annotated[Freedom, BeforeValidator(_own_name)]
POLICY_HELP = '"concurrent", "partial-concurrent", "current", or what stays free: ' + ", ".join(
    f'"{name}"' for name in POLICIES
)

Horizon = Literal["all", "year"] | Annotated[int, Field(ge=0, le=1200)]
