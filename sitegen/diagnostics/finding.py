"""What one check says of an adjustment, and the rules that turn a number into that."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from sitegen.core.config.settings import Options
from sitegen.core.period import Period, season_word
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.statistic import Statistic

# "not computed" keeps a grade from being good. "not judged" is a rule that does not apply, and
# "history" a fault that lies before the years that are judged.
Result = Literal[
    "not seasonal", "poor", "uncertain", "not computed", "history", "not judged", "passed"
]
FAILED = ("poor", "uncertain")


@dataclass(frozen=True)
class Remedy:
    """What came of trying other settings against a finding.

    If one helps, `toml` has its lines, `grade` the grade with them, and `largest_move` the most by
    which an adjusted figure of the latest year moves, in percent.
    """

    text: str
    tried: tuple[str, ...] = ()
    toml: tuple[str, ...] = ()
    grade: str = ""
    largest_move: float | None = None


@dataclass(frozen=True)
class Finding:
    """The result of one check on an adjustment, with its rule and advice.

    `test` names what was looked for, and `fault` says it of a series that fails. `anchor` is that
    of the figure in the method's book that shows it. An `excused` finding is uncertain where its
    rule says poor, and becomes poor if a remedy removes it.
    """

    test: str
    fault: str
    rule: str
    source: str
    anchor: str
    advice: str
    result: Result = "passed"
    value: str = ""
    excused: bool = False
    remedy: Remedy | None = None

    @property
    def headline(self) -> str:
        if self.result in ("not computed", "not judged"):
            return f"{self.test} was {self.result}"
        return self.test if self.result == "passed" else self.fault


class Limits(Options):
    """The base of a diagnostic's limits, which together make the `grades` settings."""

    section: ClassVar[str] = "grades"

    years: Literal[0] | Annotated[int, Field(ge=4, le=200)] = Field(
        8, description="the number of recent years that are judged, at least 4, or 0 for all"
    )

    def first_judged(self, timeline: Timeline) -> Period:
        if not self.years:
            return timeline.start
        return max(timeline.start, timeline.end + (1 - self.years * timeline.frequency))


def as_history(finding: Finding, fault: str) -> Finding:
    """A finding on earlier years, which is shown and lowers no grade."""
    test = f"{finding.test}, in earlier years"
    return replace(finding, test=test, fault=fault, advice="", result="history")


def as_noise(finding: Finding, effect: str, frequency: int) -> Finding:
    """A poor finding that the series' own noise explains. `effect` is what the noise does."""
    single = f"{season_word(frequency)}s"
    return replace(
        finding,
        result="uncertain",
        excused=True,
        fault=f"Single {single} are not reliable: noise {effect}",
        advice=f"Read the trend, or averages of several {single}, and not single ones.",
    )


def limit_pair(uncertain: float, poor: float, what: str) -> Any:
    """A setting that holds the limit for "uncertain", and then that for "poor"."""
    description = f"{what} for uncertain and for poor, such as [{uncertain}, {poor}]"
    return Field((uncertain, poor), description=description)


def result_above(value: float, limits: tuple[float, float]) -> Result:
    return "poor" if value > limits[1] else "uncertain" if value > limits[0] else "passed"


def result_below(p_value: float, limits: tuple[float, float]) -> Result:
    return result_above(-p_value, (-limits[0], -limits[1]))


def rule_text(limits: tuple[float, float], side: str, unit: str = "") -> str:
    poor = f"poor {side} {limits[1]:g}{unit}"
    return poor if limits[0] == limits[1] else f"uncertain {side} {limits[0]:g}{unit}, {poor}"


def by_smallest_p(
    finding: Finding, tests: Mapping[str, Statistic], limits: tuple[float, float]
) -> Finding:
    """The finding, judged by the smallest p-value among these labelled tests."""
    tests = dict(_stronger(label, test) for label, test in tests.items())
    p_values = [test.p_value for test in tests.values() if test.p_value is not None]
    value = "; ".join(_tested(label, test) for label, test in tests.items())
    result = result_below(min(p_values), limits) if p_values else "not computed"
    return replace(finding, result=result, value=value)


def _tested(label: str, statistic: Statistic) -> str:
    if statistic.value is None or statistic.p_value is None:
        return f"{label} not computed ({statistic.absent})"
    p_value = "p < 0.0001" if statistic.p_value < 1e-4 else f"p = {statistic.p_value:.2g}"
    return f"{label} = {statistic.value:.1f} ({p_value})"


def _stronger(label: str, test: Statistic) -> tuple[str, Statistic]:
    """One large outlier can hide seasonality, so the test without outliers counts too."""
    other = test.without_outliers
    # Where there is no outlier, rounding must not choose.
    if other is None or other.p_value is None or other.p_value >= (test.p_value or 0) * (1 - 1e-6):
        return label, test
    return f"{label} without outliers", other
