"""A book's sections for the extras of Shiskin and Eisenpress's (1958) methods."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import season_names
from sitegen.core.scale import LOG, NONE, Mode, power_name
from sitegen.diagnostics.book import census_checks as checks
from sitegen.figures.book import census_checks as figures
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.methods.census import ConstantFactors, SeasonalFits, SiRatios
from sitegen.pages.common.views import Block, Chapter, Table
from sitegen.pages.common.wording import decimals_for, number


def chapters(context: BookContext) -> Iterator[Chapter]:
    d = context.drawn.decomposition
    if ratios := d.extra(SiRatios):
        blocks = (*_checks(context, ratios), *_constant(context, ratios.mode))
        yield Chapter("census-checks", "The Census checks", blocks)
    if fits := d.extra(SeasonalFits):
        yield Chapter("seasonal-regression", "Seasonal regression", (_coefficients(context, fits),))


def _checks(context: BookContext, ratios: SiRatios) -> Iterator[Block]:
    d = context.drawn.decomposition
    neighbours = checks.neighbour_ratios(d)
    yield figures.neighbours(context, neighbours)
    columns = {
        name: checks.season_averages(values, d.seasons, d.frequency)
        for name, values in (("Original", neighbours.original), ("Adjusted", neighbours.adjusted))
    }
    units = "percent" if d.mode == "multiplicative" else data_units(context.subject)
    yield _by_season(context, f"Averages against the neighbours ({units})", columns)
    yield figures.moving_years(context)
    yield figures.link_relatives(context, ratios)
    correlations = checks.yearly_correlations(context.parts)
    yield figures.correlations(context, correlations)
    yield _verdict(correlations)


def _verdict(found: checks.Correlations) -> str:
    before = int(found.significant(found.raw_seasonal).sum())
    years = found.years[found.significant(found.irregular)].tolist()
    after = f"{len(years)} ({', '.join(map(str, years))})" if years else "none"
    return (
        f"Of {len(found.years)} years, the correlation is significant in {before or 'none'} before "
        f"adjustment, and in {after} after it. The limits, ±{found.limit:.3f}, are a guide only. "
        "The seasonal was fitted to the same data, so many years of a series without any seasonal "
        "pass them before adjustment, and a sound adjustment leaves about one year in ten."
    )


def _constant(context: BookContext, mode: Mode) -> Iterator[Block]:
    if constant := context.drawn.decomposition.extra(ConstantFactors):
        yield figures.constant_factors(context, constant)
        scale, units = (100, "percent") if mode == "multiplicative" else (1, context.units)
        yield _by_season(
            context, f"Constant factors ({units})", {"Factor": scale * constant.factors}
        )


def _coefficients(context: BookContext, fits: SeasonalFits) -> Table:
    scales = {NONE: "in the data's units", LOG: "as natural logs"}
    scale = scales.get(fits.power, f"under the transform ({power_name(fits.power)})")
    note = (
        f"y is the series without calendar effects and x its trend, both {scale}; t counts years "
        f"from {fits.origin}. a and c give the part of the seasonal that does not depend on the "
        "level, and b and d the part that does. Where the trend is nearly straight, the data "
        "hardly tell them apart."
    )
    columns = dict(zip("abcd", fits.coefficients.T, strict=True))
    return _by_season(context, "Coefficients of y − x = a + bx + ct + dxt", columns, note)


def _by_season(
    context: BookContext, caption: str, columns: dict[str, Array], note: str = ""
) -> Table:
    cells = [_cells(values) for values in columns.values()]
    rows = tuple(zip(season_names(context.parts.frequency), *cells, strict=True))
    numeric = tuple(range(1, len(columns) + 1))
    return Table(caption, (context.season.capitalize(), *columns), rows, numeric, note)


def _cells(values: Array) -> list[str]:
    decimals = decimals_for(float(np.abs(np.nan_to_num(values)).max()))
    return [number(value, decimals) for value in values.tolist()]
