"""A grade for an adjustment, and its reasons in plain words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from sitegen.diagnostics.common.percent_changes import NotComputed
from sitegen.diagnostics.options import GradeOptions
from sitegen.diagnostics.stability.seasonal_break import SeasonalBreak
from sitegen.diagnostics.stability.sliding_spans import LEAST_RANGE, SlidingSpans
from sitegen.diagnostics.statistics import Statistic

GradeName = Literal["not seasonal", "poor", "uncertain", "good"]
# "not computed" keeps a grade from being good. "not judged" is a rule that does not apply.
Result = Literal["not seasonal", "poor", "uncertain", "not computed", "not judged", "passed"]

_WORST_FIRST: dict[Result, GradeName] = {
    "not seasonal": "not seasonal",
    "poor": "poor",
    "uncertain": "uncertain",
    "not computed": "uncertain",
    "not judged": "good",
    "passed": "good",
}
_SPANS_SOURCE = "Findley, Monsell, Shulman and Pugh (1990)"


@dataclass(frozen=True)
class Finding:
    """`test` names what was looked for, and `fault` says it of a series that fails.

    `anchor` is that of the figure in the method's book that shows it.
    """

    test: str
    fault: str
    rule: str
    source: str
    anchor: str
    advice: str
    result: Result = "passed"
    value: str = ""

    @property
    def headline(self) -> str:
        if self.result in ("not computed", "not judged"):
            return f"{self.test} was {self.result}"
        return self.test if self.result == "passed" else self.fault


@dataclass(frozen=True)
class Grade:
    """The worst finding decides, and comes first: nothing is averaged."""

    findings: tuple[Finding, ...]

    @property
    def name(self) -> GradeName:
        return _WORST_FIRST[self.findings[0].result]

    @property
    def reasons(self) -> tuple[Finding, ...]:
        """The findings that keep it from being good."""
        return tuple(found for found in self.findings if _WORST_FIRST[found.result] != "good")


def grade(
    statistics: Mapping[str, Statistic],
    spans: SlidingSpans | NotComputed,
    jump: SeasonalBreak | NotComputed,
    limits: GradeOptions,
) -> Grade:
    findings = [
        seasonality(statistics, limits),
        _seasonality_left(statistics, limits),
        _trading_day_left(statistics["trading_day_f"], limits),
        _sudden_change(jump, limits),
        *_stability(spans, limits),
        *_quality(statistics, limits),
    ]
    order = list(_WORST_FIRST)
    return Grade(tuple(sorted(findings, key=lambda found: order.index(found.result))))


def _above(value: float, limits: tuple[float, float]) -> Result:
    return "poor" if value > limits[1] else "uncertain" if value > limits[0] else "passed"


def _below(p_value: float, limits: tuple[float, float]) -> Result:
    return _above(-p_value, (-limits[0], -limits[1]))


def _rule(limits: tuple[float, float], side: str, unit: str = "") -> str:
    poor = f"poor {side} {limits[1]:g}{unit}"
    return poor if limits[0] == limits[1] else f"uncertain {side} {limits[0]:g}{unit}, {poor}"


def _tested(label: str, statistic: Statistic) -> str:
    if statistic.value is None or statistic.p_value is None:
        return f"{label} not computed ({statistic.absent})"
    p_value = "p < 0.0001" if statistic.p_value < 1e-4 else f"p = {statistic.p_value:.2g}"
    return f"{label} = {statistic.value:.1f} ({p_value})"


def _stronger(label: str, test: Statistic) -> tuple[str, Statistic]:
    """One large outlier can hide seasonality, so the test without outliers counts too."""
    other = test.without_outliers
    if other is None or other.p_value is None or other.p_value >= (test.p_value or 0):
        return label, test
    return f"{label} without outliers", other


def _smallest_p(
    finding: Finding, tests: Mapping[str, Statistic], limits: tuple[float, float]
) -> Finding:
    tests = dict(_stronger(label, test) for label, test in tests.items())
    p_values = [test.p_value for test in tests.values() if test.p_value is not None]
    value = "; ".join(_tested(label, test) for label, test in tests.items())
    result = _below(min(p_values), limits) if p_values else "not computed"
    return replace(finding, result=result, value=value)


def seasonality(statistics: Mapping[str, Statistic], limits: GradeOptions) -> Finding:
    finding = Finding(
        "Seasonality in the data",
        "The series shows no seasonality",
        f"not seasonal if neither test has p below {limits.seasonal_p:g}",
        "the QS and stable-seasonality tests of X-13ARIMA-SEATS",
        "raw-and-smooth",
        'Do not adjust it, since that only moves noise. grades.not_seasonal = "pass" publishes '
        "it unchanged.",
    )
    tests = {"QS": statistics["qs_original"], "stable F": statistics["stable_f"]}
    if tests["stable F"].value is None and statistics["identifiable"].value == 1:
        return replace(finding, value="the pattern repeats exactly")
    if statistics["identifiable"].value == 0 and statistics["m7"].value is None:
        return replace(finding, result="not seasonal", value="the series has no pattern at all")
    found = _smallest_p(finding, tests, (limits.seasonal_p, limits.seasonal_p))
    turned: dict[Result, Result] = {"poor": "passed", "passed": "not seasonal"}
    return replace(found, result=turned.get(found.result, found.result))


def _seasonality_left(statistics: Mapping[str, Statistic], limits: GradeOptions) -> Finding:
    finding = Finding(
        "Seasonality left after adjustment",
        "Seasonality is left in the adjusted series",
        f"the smallest p-value is {_rule(limits.residual_p, 'below')}",
        "the QS and residual-seasonality tests of X-13ARIMA-SEATS",
        "spectrum-left",
        "Try a shorter seasonal filter, the other transform, or a span that starts later.",
    )
    keys = {
        "QS": "qs_adjusted",
        "recent QS": "qs_adjusted_recent",
        "F": "residual_f",
        "recent F": "residual_f_recent",
    }
    tests = {label: statistics[key] for label, key in keys.items()}
    return _smallest_p(finding, tests, limits.residual_p)


def _trading_day_left(statistic: Statistic, limits: GradeOptions) -> Finding:
    finding = Finding(
        "Trading-day effects left",
        "Trading-day effects are left in the adjusted series",
        f"the p-value is {_rule(limits.trading_day_p, 'below')}",
        f"X-11's regression of the irregular on the weekdays; {_SPANS_SOURCE}, section 4",
        "spectrum-left",
        "Set trading_day = true. If it is set, the effect has changed: try a later span.",
    )
    return _smallest_p(finding, {"F": statistic}, limits.trading_day_p)


def _sudden_change(jump: SeasonalBreak | NotComputed, limits: GradeOptions) -> Finding:
    finding = Finding(
        "A break in the seasonal pattern",
        "The seasonal pattern changes suddenly",
        f"the ratio is {_rule(limits.break_ratio, 'above')}",
        "sitegen's own test, calibrated by simulation",
        "seasonal-break",
        "State the break in events (written like so1990-12, for a changed month), or start "
        "the span after it.",
    )
    if isinstance(jump, NotComputed):
        return replace(finding, result="not computed", value=jump.reason)
    value = f"the squared jump near {jump.period} is {jump.ratio:.1f} times the usual"
    return replace(finding, result=_above(jump.ratio, limits.break_ratio), value=value)


def _stability(spans: SlidingSpans | NotComputed, limits: GradeOptions) -> Iterator[Finding]:
    advice = "Try a longer seasonal filter, or state the outliers that come and go between spans."
    for what, name, pair in (
        ("seasonal factors", "seasonal", limits.spans_seasonal),
        ("adjusted changes", "change", limits.spans_change),
    ):
        rule = f"the flagged share is {_rule(pair, 'above', '%')}"
        fault, source = f"The {what} are unstable", f"{_SPANS_SOURCE}, Table 2.2"
        finding = Finding(f"Stability of the {what}", fault, rule, source, "sliding-spans", advice)
        if isinstance(spans, NotComputed):
            yield replace(finding, result="not computed", value=spans.reason)
            continue
        measure = getattr(spans, name)
        result = _above(measure.share, pair)
        value = f"{measure.share:.1f}% differ by over {measure.threshold:g}% between spans"
        if len(spans.spans) < 4:
            value += f", with only {len(spans.spans)} spans"
        if spans.factor_range < LEAST_RANGE and result == "passed":
            result = "not judged"
            value += f", but the factors range over only {spans.factor_range:.1f} points, not 10"
        yield replace(finding, result=result, value=value)


def _quality(statistics: Mapping[str, Statistic], limits: GradeOptions) -> Iterator[Finding]:
    for key, pair, test, fault, anchor, advice in (
        (
            *("q", limits.q, "Overall quality (Q)", "The overall quality measure Q is high"),
            *("variability", "Noise is large beside the seasonal: try a longer seasonal filter."),
        ),
        (
            *("m7", limits.m7, "Steadiness of the seasonal (M7)"),
            "The seasonal moves too much for its size",
            *("raw-and-smooth", "Try the other transform, or a span that starts later."),
        ),
    ):
        rule, source = f"it is {_rule(pair, 'above')}", "Lothian and Morry (1978)"
        finding, statistic = Finding(test, fault, rule, source, anchor, advice), statistics[key]
        if statistic.value is None:
            yield replace(finding, result="not computed", value=statistic.absent)
        else:
            value = f"{key.upper()} = {statistic.value:.2f}"
            yield replace(finding, result=_above(statistic.value, pair), value=value)
