"""Prior factors through time."""

from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import stem_pen
from sitegen.figures.drawing.axes import NumericAxis
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.methods.prior_factors import PriorEffects


def prior_factors(context: BookContext, priors: PriorEffects) -> Figure:
    times, sheet = context.parts.times, Sheet()
    for effect in priors.effects:
        values, units = effect.values, data_units(context.subject)
        if effect.mode == "multiplicative":
            values, units = 100 * (values - 1), "percent"
        kind = effect.type.partition("-")[0]
        title = effect.name if effect.name.startswith(kind) else f"{effect.name} ({kind})"
        panel = sheet.panel(Plot(context.time, NumericAxis.over(0, values), title, units), 130)
        panel.level_rules(0)
        panel.stems(times, values, stem_pen(context.pen, panel.width / len(times)))
    return context.figure(
        "prior-effects",
        "Effects taken out first",
        "Known effects, taken out before the model and the method. The rest of this book, and the "
        "diagnostics, show the series without them. Temporary ones are put back into the adjusted "
        "series of the overview and the data files; permanent ones stay out.",
        "Stems of the prior factors against time",
        sheet,
    )
