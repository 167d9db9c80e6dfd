"""The regARIMA model's own checks as findings. They can make a grade uncertain, never poor."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from sitegen.core.arrays import Array, Mask
from sitegen.core.config.model_settings import FixedCoefficients
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.diagnostics import proposals
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange
from sitegen.diagnostics.common.glossary import GlossaryTerm
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import QUALITY, Column, Diagnostic, Evidence, Numbers, Proposal
from sitegen.diagnostics.finding import Finding, Limits
from sitegen.diagnostics.model.correlogram import correlogram
from sitegen.diagnostics.model.forecast_errors import ForecastErrors, forecast_errors
from sitegen.diagnostics.model.normality import FEWEST_TESTED, normality
from sitegen.diagnostics.model.residuals import residuals_of
from sitegen.regarima.estimation import Fit
from sitegen.regarima.model import Model

_YEARS_OF_LAGS = 2
_LOW_CRITICAL_VALUE = 3.3
# The residuals around a gap are correlated by its estimate.
_MOST_UNOBSERVED = 0.1


class ModelLimits(Limits):
    """The limits beyond which a check of the model makes a grade uncertain."""

    ljung_box_p: float = Field(1e-5, ge=0, le=1, description="a p-value, such as 0.00001")
    normality_p: float = Field(1e-4, ge=0, le=1, description="a p-value, such as 0.0001")
    forecast_error: float = Field(15.0, ge=0, description="a percentage, such as 15.0")
    forecast_ratio: float = Field(2.0, ge=0, description="a multiple of the expected error")
    forecast_ratio_alone: float = Field(3.0, ge=0, description="a multiple of the expected error")


@dataclass(frozen=True)
class ModelChecks:
    """The checks of one model. Those of the residuals cover `first` to `last`."""

    first: Period
    last: Period
    ljung_box: Statistic | NotComputed
    kurtosis: Statistic | NotComputed
    forecasts: ForecastErrors | NotComputed


def model_checks(model: Model, years: int) -> ModelChecks | None:
    """The checks on the last `years` of residuals, 0 for all; None if the model leaves no noise."""
    fit = model.fit
    if (residuals := residuals_of(fit)) is None:
        return None
    values = residuals.standardized[-years * fit.sample.frequency :]
    observed = ~(residuals.gaps[-len(values) :] | fit.sample.always_zero[-len(values) :])
    first = residuals.start + (len(residuals) - len(values))
    return ModelChecks(
        first,
        residuals.end,
        tried(lambda: _ljung_box(values, observed, fit)),
        tried(lambda: _kurtosis(values, observed, first)),
        tried(lambda: forecast_errors(model)),
    )


def _require_testable(values: Array) -> None:
    if len(values) < FEWEST_TESTED:
        raise NotApplicable(f"it needs {FEWEST_TESTED} residuals, and there are {len(values)}")
    if np.ptp(values) < 1e-9:
        raise NotApplicable("the residuals of these years do not vary")


def _ljung_box(values: Array, observed: Mask, fit: Fit) -> Statistic:
    _require_testable(values)
    if 1 - observed.mean() > _MOST_UNOBSERVED:
        raise NotApplicable(f"over {_MOST_UNOBSERVED:.0%} of the periods are gaps or always zero")
    found = correlogram(values, _YEARS_OF_LAGS * fit.sample.frequency, len(fit.spec.free))
    if not found.freedom[-1]:
        raise NotApplicable("the model has as many coefficients as there are lags to test")
    lag = int(np.abs(found.acf).argmax())
    detail = f"the largest autocorrelation is {found.acf[lag]:.2f}, at lag {lag + 1}"
    detail = detail.replace("-", "−")
    return Statistic(float(found.ljung_box[-1]), float(found.p_values[-1]), detail=detail)


def _kurtosis(values: Array, observed: Mask, first: Period) -> Statistic:
    """One-sided: light tails harm no adjustment, and an outlier search makes them."""
    tested = values[observed]
    _require_testable(tested)
    *_, test = normality(tested)
    # The test's centre is the mean of a normal sample's kurtosis, a little under 3.
    heavy = test.value > 3 * (len(tested) - 1) / (len(tested) + 1)
    detail = f"the largest residual is in {first + int(np.abs(values * observed).argmax())}"
    return Statistic(test.value, test.p_value / 2 if heavy else 1 - test.p_value / 2, detail=detail)


def compute(evidence: Evidence) -> ModelChecks | None:
    model = evidence.decomposition.extra(Model)
    years = evidence.settings.options(ModelLimits).years
    return None if model is None else model_checks(model, years)


def findings(checks: ModelChecks | None, evidence: Evidence) -> Iterator[Finding]:
    if checks is None:
        return
    limits, span = evidence.settings.options(ModelLimits), f"from {checks.first} to {checks.last}"
    correlated = Finding(
        "Autocorrelation in the model's residuals",
        "The model leaves a pattern in its residuals",
        _rule(limits.ljung_box_p),
        "Ljung and Box (1978), on two years of lags",
        "residual-correlations",
        'If arima is stated, try arima = "auto". Otherwise look for a calendar effect or an event '
        "that the model lacks.",
    )
    yield _by_p_value(correlated, "Ljung-Box Q", checks.ljung_box, limits.ljung_box_p, span)
    heavy = Finding(
        "Normality of the model's residuals",
        "The model's residuals have heavy tails",
        _rule(limits.normality_p),
        "Anscombe and Glynn's (1983) test of kurtosis, one-sided",
        "residual-quantiles",
        "State the periods with the largest residuals in events, or lower critical_value. Until "
        "then, expect more values outside the model's intervals than they say.",
    )
    yield _by_p_value(heavy, "kurtosis", checks.kurtosis, limits.normality_p, span)
    yield _forecast_finding(checks.forecasts, limits)


def _rule(limit: float) -> str:
    return f"the p-value is uncertain below {np.format_float_positional(limit, trim='-')}"


def _by_p_value(
    finding: Finding, label: str, test: Statistic | NotComputed, limit: float, span: str
) -> Finding:
    if isinstance(test, NotComputed):
        return replace(finding, result="not judged", value=test.reason)
    p_value = test.p_value or 0.0
    # More digits than other findings give, since these limits are smaller.
    shown = np.format_float_positional(p_value, 2, fractional=False, trim="-")
    tail = "p < 0.000001" if p_value < 1e-6 else f"p = {shown}"
    value = f"{label} = {test.value:.1f} ({tail}) {span}; {test.detail}"
    return replace(finding, result="uncertain" if p_value < limit else "passed", value=value)


def _forecast_finding(errors: ForecastErrors | NotComputed, limits: ModelLimits) -> Finding:
    finding = Finding(
        "The model's forecast error",
        "The model forecasts the last years badly",
        f"it is uncertain above {limits.forecast_error:g}% and {limits.forecast_ratio:g} times "
        f"what the model expects, or above {limits.forecast_ratio_alone:g} times that alone",
        f"{sources.X13_MANUAL} for the percentage; the multiples are sitegen's own",
        "standardized-residuals",
        "The series has changed its behaviour, so expect larger revisions of the latest figures. "
        "If the cause is known, state it in events.",
    )
    if isinstance(errors, NotComputed):
        return replace(finding, result="not judged", value=errors.reason)
    large = errors.percent is not None and errors.percent > limits.forecast_error
    failed = errors.ratio > limits.forecast_ratio_alone or (
        large and errors.ratio > limits.forecast_ratio
    )
    size = "" if errors.percent is None else f"{errors.percent:.1f}% on average, "
    value = (
        f"forecasts of the last three years miss by {size}{errors.ratio:.1f} times what the "
        "model expects"
    )
    return replace(finding, result="uncertain" if failed else "passed", value=value)


def _proposals(evidence: Evidence) -> Iterator[Proposal]:
    settings = evidence.settings
    yield from proposals.stated_crises(evidence)
    if settings.arima != "auto" and settings.fixed == FixedCoefficients():
        yield Proposal("an automatic model", (("arima", "auto"),))
    if settings.outliers is False:
        yield Proposal("a search for outliers", (("outliers", "auto"),))
    elif settings.critical_value == "auto":
        yield Proposal("a lower limit for outliers", (("critical_value", _LOW_CRITICAL_VALUE),))
    yield from proposals.trading_days(evidence)
    yield from proposals.other_transform(evidence)


def _numbers(checks: ModelChecks | None) -> Numbers:
    found: dict[str, float | None] = {}
    if checks is None:
        return found
    for key, test in (("ljung_box", checks.ljung_box), ("kurtosis", checks.kurtosis)):
        if isinstance(test, Statistic):
            found |= {f"model_{key}": test.value, f"model_{key}_p": test.p_value}
    if isinstance(errors := checks.forecasts, ForecastErrors):
        found |= {"model_forecast_error": errors.percent, "model_forecast_ratio": errors.ratio}
    return found


DIAGNOSTIC: Diagnostic[ModelChecks | None] = Diagnostic(
    QUALITY,
    compute,
    columns=(
        Column("model_ljung_box", "Ljung-Box Q of recent residuals", 1, optional=True),
        Column(
            "model_ljung_box_p",
            "Ljung-Box p-value",
            5,
            optional=True,
            acceptable=lambda settings: AcceptableRange(settings.options(ModelLimits).ljung_box_p),
        ),
        Column("model_kurtosis", "Kurtosis of recent residuals", 1, optional=True),
        Column(
            "model_kurtosis_p",
            "Kurtosis p-value",
            5,
            optional=True,
            acceptable=lambda settings: AcceptableRange(settings.options(ModelLimits).normality_p),
        ),
        Column("model_forecast_error", "Forecast error (%)", 1, optional=True),
        Column(
            "model_forecast_ratio",
            "Forecast error over that expected",
            1,
            optional=True,
            acceptable=lambda settings: AcceptableRange(
                high=settings.options(ModelLimits).forecast_ratio_alone
            ),
        ),
    ),
    numbers=_numbers,
    findings=findings,
    proposals=_proposals,
    options=(ModelLimits,),
    terms=(
        GlossaryTerm(
            *("kurtosis", "Kurtosis and heavy tails", "kurtosis|heavy tails"),
            "Kurtosis is 3 for normal noise. It is higher where a few values are far larger than "
            "the rest, which is called heavy tails. A model's intervals are then less reliable.",
        ),
        GlossaryTerm(
            *("forecast-error", "Forecast error", "forecast errors?"),
            "How far the model misses when it forecasts each of the last three years from the "
            "data before that year, with outliers and calendar effects taken as known. The latest "
            "adjusted figures rest on such forecasts.",
        ),
    ),
)
