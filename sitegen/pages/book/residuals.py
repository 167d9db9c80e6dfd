"""A book's section on the checks of the regARIMA model."""

from collections.abc import Iterator

from sitegen.diagnostics.model.correlogram import Correlogram
from sitegen.diagnostics.model.normality import FEWEST_TESTED, normality
from sitegen.diagnostics.model.residuals import Residuals, residuals_of
from sitegen.figures.book import residuals as figures
from sitegen.figures.common.book_context import BookContext
from sitegen.pages.common.views import Block, Chapter, Table
from sitegen.pages.common.wording import number, p_value
from sitegen.regarima.model import Model

_WHOLE_SPAN = "This table covers every residual; the grade names the years that it judges."


def chapters(context: BookContext) -> Iterator[Chapter]:
    if model := context.drawn.decomposition.extra(Model):
        yield Chapter("model-checks", "Model checks", tuple(_checks(context, model)))


def _checks(context: BookContext, model: Model) -> Iterator[Block]:
    if (residuals := residuals_of(model.fit)) is None:
        yield "The model leaves no noise that varies, so there is nothing to check."
        return
    yield figures.differenced_correlations(context, residuals)
    yield figures.residual_correlations(context, residuals)
    yield _ljung_box(residuals.correlogram, model.frequency)
    yield figures.standardized(context, residuals)
    yield figures.normal_plot(context, residuals)
    yield _normality(residuals)


def _ljung_box(found: Correlogram, frequency: int) -> Table:
    q, p, last = found.ljung_box, found.p_values, len(found.lags)
    rows = tuple(
        (f"1 to {lag}", number(q[lag - 1], 1), str(found.freedom[lag - 1]), p_value(p[lag - 1]))
        for lag in range(frequency, last + 1, frequency) or [last]
    )
    note = f"Each estimated ARMA coefficient takes one degree of freedom. {_WHOLE_SPAN}"
    columns = ("Lags", "Q", "Degrees of freedom", "p-value")
    return Table("Ljung-Box test of the residuals", columns, rows, (1, 2, 3), note)


def _normality(residuals: Residuals) -> Table:
    rows = tuple(
        (test.name, number(test.value, 3), number(test.normal, 3), p_value(test.p_value))
        for test in normality(residuals.standardized)
    )
    note = "Heavy tails raise the kurtosis and lower Geary's a; they often mean outliers. "
    note += _WHOLE_SPAN
    if len(residuals) < FEWEST_TESTED:
        note += f" The tests need {FEWEST_TESTED} residuals."
    columns = ("Statistic", "Value", "If normal", "p-value")
    return Table("Normality of the residuals", columns, rows, (1, 2, 3), note)
