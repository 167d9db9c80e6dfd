"""A book's sections on the regARIMA model and its outliers."""

import math
from collections.abc import Iterator, Sequence

from sitegen.core.events import KINDS
from sitegen.core.scale import LOG, NONE, power_name
from sitegen.diagnostics.model.coefficients import (
    ArmaCoefficient,
    arma_coefficients,
    term_coefficients,
)
from sitegen.diagnostics.model.residuals import outlier_statistics
from sitegen.figures.book.residuals import outlier_tests
from sitegen.figures.common.book_context import BookContext
from sitegen.pages.book.coefficients import (
    ESTIMATE_COLUMNS,
    CoefficientRow,
    effects_table,
    estimate_cells,
)
from sitegen.pages.common.equations import Equation, Formula, Symbol, lag_polynomial, variable
from sitegen.pages.common.views import Block, Chapter, Facts, Table
from sitegen.pages.common.wording import number
from sitegen.regarima.estimation import Fit
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.terms import Constant, Intervention, Term

_FACTORS = {
    "ar": "Autoregressive",
    "sar": "Seasonal autoregressive",
    "ma": "Moving average",
    "sma": "Seasonal moving average",
}
_EDGE = (
    " A factor at the edge of invertibility has no standard errors, since the usual theory fails "
    "there. It all but cancels a difference, as it does when a trend or seasonal pattern is fixed."
)


def chapters(context: BookContext) -> Iterator[Chapter]:
    if (model := context.drawn.decomposition.extra(Model)) is None:
        return
    yield Chapter("model", "Model", tuple(_model(context, model)))
    if blocks := tuple(_outliers(context, model)):
        yield Chapter("outliers", "Outliers and events", blocks)


def _model(context: BookContext, model: Model) -> Iterator[Block]:
    fit, arma = model.fit, arma_coefficients(model.fit)
    yield (
        f"A regression with ARIMA {fit.spec.orders} errors, fitted by maximum likelihood from "
        f"{fit.sample.start} to {fit.sample.end}. Transform: {power_name(model.power)}."
    )
    yield Equation((_regression(fit), _arima(fit, arma)), _meanings(context, fit))
    if not fit.exact:
        yield _facts(fit)
    if arma:
        yield _arma_table(arma)
    if rows := _other_regressors(fit):
        note = "Each is the effect of one unit of its regressor."
        if Constant() in fit.spec.terms:
            note += " The constant is the mean of the differenced series."
        if any(term.whole != term and term.whole in fit.spec.terms for term in fit.spec.terms):
            note += " In a change of regime, what is added comes on top of the usual effect."
        yield effects_table(
            context, model.power, "Regressors", ["Regressor", "Part of"], rows, note
        )


def _regression(fit: Fit) -> Formula:
    power, y = fit.spec.power, variable("y")
    data: Formula = (y,)
    if fit.spec.priors or power not in (LOG, NONE):
        divisor = (Symbol("\xa0/\xa0"), variable("m")) if fit.spec.priors else ()
        exponent = "" if power in (LOG, NONE) else f"{power:g}".replace("-", "−")
        data = Symbol("−(" if power < 0 else "("), y, *divisor, Symbol(")", sup=exponent)
    groups = dict.fromkeys(_group(term) for term in fit.spec.terms if term.names)
    effects = (symbol for name in groups for symbol in (Symbol(name, "t"), Symbol("\xa0+ ")))
    return Symbol("log\xa0" * (power == LOG)), *data, Symbol(" = "), *effects, variable("z")


def _group(term: Term) -> str:
    if isinstance(term, Intervention):
        return "outliers"
    if isinstance(term, Constant):
        return "mean"
    return "calendar" if term.component == "calendar" else "regressors"


def _arima(fit: Fit, arma: Sequence[ArmaCoefficient]) -> Formula:
    def factor(name: str) -> Formula:
        if any(found.status == "unknown" for found in arma if found.name == name) and fit.exact:
            letter = {"ar": "φ", "sar": "Φ", "ma": "θ", "sma": "Θ"}[name]
            year = str(fit.sample.frequency) * name.startswith("s")
            return Symbol(f"{letter}("), Symbol("B", sup=year, variable=True), Symbol(")")
        return lag_polynomial((found.lag, -found.value) for found in arma if found.name == name)

    orders = fit.spec.orders
    return (
        *(*factor("ar"), *factor("sar"), *lag_polynomial([(1, -1)], orders.d)),
        *lag_polynomial([(fit.sample.frequency, -1)], orders.seasonal_d),
        *(variable("z"), Symbol(" = "), *factor("ma"), *factor("sma"), variable("a")),
    )


def _meanings(context: BookContext, fit: Fit) -> str:
    leap = f", m is the {context.season}'s length over its mean length" * bool(fit.spec.priors)
    shocks = "zero throughout" if fit.exact else "white noise"
    return (
        f"Here y is the series{leap}, z is what the regression leaves, and a is {shocks}. "
        f"B steps back one {context.season}."
    )


def _facts(fit: Fit) -> Facts:
    return Facts(
        (
            ("Variance of a", number(fit.variance)),
            ("Standard deviation", number(math.sqrt(fit.variance))),
            ("Log-likelihood", number(fit.log_likelihood, 2)),
            ("AICC", number(fit.aicc, 2)),
            ("Residuals", number(fit.count, 0)),
            ("Parameters", str(fit.parameters)),
        )
    )


def _arma_table(arma: Sequence[ArmaCoefficient]) -> Table:
    rows = tuple((_FACTORS[c.name], str(c.lag), *estimate_cells(c, 4)) for c in arma)
    note = "Signs are those of Box and Jenkins: a coefficient θ enters as 1 − θB."
    note += _EDGE * any(found.status == "edge" for found in arma)
    columns = ("Factor", "Lag", *ESTIMATE_COLUMNS)
    return Table("ARMA coefficients", columns, rows, (1, 2, 3, 4), note)


def _other_regressors(fit: Fit) -> list[CoefficientRow]:
    return [
        ((found.name, _part_of(term)), found)
        for term in fit.spec.terms
        if not isinstance(term, Intervention | TradingDay)
        for found in term_coefficients(fit, term)
    ]


def _part_of(term: Term) -> str:
    return term.component or (
        "the series' mean" if isinstance(term, Constant) else "the model alone"
    )


def _outliers(context: BookContext, model: Model) -> Iterator[Block]:
    fit = model.fit
    terms = [term for term in fit.spec.terms if isinstance(term, Intervention)]
    rows = [
        (_describe(term, model), term_coefficients(fit, term)[0])
        for term in sorted(terms, key=lambda term: term.event)
    ]
    if rows:
        heads = ["Period", "Kind", "Source", "Part of"]
        note = "What is part of the trend or the irregular stays in the adjusted series."
        yield effects_table(context, model.power, f"{len(rows)} in the model", heads, rows, note)
    elif model.search.kinds:
        yield "The search found no outlier."
    if statistics := outlier_statistics(model):
        yield outlier_tests(context, model, statistics)


def _describe(term: Intervention, model: Model) -> tuple[str, ...]:
    event = term.event
    when = str(event.first) + f" to {event.last}" * (event.last != event.first)
    part = "what final removes" if model.is_final(term) else term.component
    return when, KINDS[event.kind], "found" if term.found else "stated", part
