"""A book's sections on the values that the regARIMA model supplies."""

from collections.abc import Iterator

import numpy as np

from sitegen.diagnostics.model.forecasts import LEVEL, Predictions, backcasts, forecasts, gaps
from sitegen.figures.book.forecasts import backcast_fan, forecast_fan
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.pages.common.views import Chapter, Table
from sitegen.pages.common.wording import decimals_for, number
from sitegen.regarima.model import Model


def chapters(context: BookContext) -> Iterator[Chapter]:
    if (model := context.drawn.decomposition.extra(Model)) is None:
        return
    if missing := gaps(model):
        text = (
            "The model estimates each missing value from the data on both sides of it. Every "
            "method is given these estimates, and rings mark them in the plots."
        )
        yield Chapter("gaps", "Gaps", (text, _table(context, missing, "Estimate")))
    if ahead := forecasts(model):
        blocks = forecast_fan(context, ahead), _table(context, ahead, "Forecast")
        yield Chapter("forecasts", "Forecasts", blocks)
    if behind := backcasts(model):
        blocks = backcast_fan(context, behind), _table(context, behind, "Backcast")
        yield Chapter("backcasts", "Backcasts", blocks)


def _table(context: BookContext, predicted: Predictions, name: str) -> Table:
    values = np.column_stack((predicted.values, *predicted.bounds()))
    # Four digits of the level, or more if the interval would not show.
    level, width = np.abs(predicted.model.series.values), float(np.ptp(values[0]))
    decimals = decimals_for(float(np.nanmedian(level)) or float(np.nanmax(level)))
    if np.isfinite(width) and not predicted.model.fit.exact:
        decimals = max(decimals, decimals_for(width, 2))
    rows = tuple(
        (str(period), *(number(value, decimals) for value in row))
        for period, row in zip(predicted.periods, values.tolist(), strict=True)
    )
    columns = ("Period", name, f"Lower {LEVEL:.0%} limit", f"Upper {LEVEL:.0%} limit")
    note = f"In {data_units(context.subject)}, not seasonally adjusted."
    return Table(f"{name}s with their intervals", columns, rows, (1, 2, 3), note)
