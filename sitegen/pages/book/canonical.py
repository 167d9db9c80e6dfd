"""A book's section on the canonical component models."""

from collections.abc import Iterator

from sitegen.core.arrays import Array
from sitegen.figures.book import canonical as figures
from sitegen.figures.common.book_context import BookContext
from sitegen.methods.canonical import Canonical
from sitegen.numerics.arima.pseudo_spectra import Process
from sitegen.pages.common.equations import Equation, Formula, Symbol, lag_polynomial, variable
from sitegen.pages.common.views import Block, Chapter, Facts
from sitegen.pages.common.wording import number

_SHOWN = 5e-4  # Less than this would be written as 0.000.


def chapters(context: BookContext) -> Iterator[Chapter]:
    if (canonical := context.drawn.decomposition.extra(Canonical)) is None:
        return
    arima, models = canonical.arima, canonical.arima.components
    named = [("Seasonal", "S", "b", models.seasonal), ("Trend", "T", "c", models.trend)]
    if models.transitory.numerator.any():
        named.append(("Transitory", "R", "d", models.transitory))
    factors = [process.moving_average() for *_, process in named]
    lines = tuple(
        _line(letter, shock, process, ma, variance)
        for (_, letter, shock, process), (ma, variance) in zip(named, factors, strict=True)
    )
    variances = [
        (f"{name} shock {shock}", number(variance, 4))
        for (name, _, shock, _), (_, variance) in zip(named, factors, strict=True)
    ]
    opening = f"The model {arima.orders} splits into these, with white noise for the rest."
    if canonical.substituted:
        opening += " It stands in for the series' own model, which the Model section shows."
    note = "The variances below are shares of the series' innovation variance."
    note += " The irregular is R and the noise together." * (len(named) > 2)
    blocks: tuple[Block, ...] = (
        opening,
        Equation(lines, note),
        Facts((*variances, ("White noise", number(models.noise, 4)))),
        *(
            draw(context, canonical)
            for draw in (figures.spectra, figures.filters, figures.interval_width)
        ),
    )
    yield Chapter("component-models", "Component models", blocks)


def _line(letter: str, shock: str, process: Process, ma: Array, variance: float) -> Formula:
    right = (*_polynomial(ma), variable(shock)) if variance else (Symbol("0"),)
    left = (*_polynomial(process.ar), *_polynomial(process.unit), variable(letter))
    return (*left, Symbol(" = "), *right)


def _polynomial(coefficients: Array) -> Formula:
    terms = enumerate(coefficients.tolist())
    return lag_polynomial((lag, value) for lag, value in terms if lag and abs(value) >= _SHOWN)
