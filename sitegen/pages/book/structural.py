"""A book's section on a structural model."""

import math
from collections.abc import Iterator

from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.core.scale import LOG
from sitegen.diagnostics.common.additive_components import LOG_POINTS
from sitegen.figures.book import structural as figures
from sitegen.figures.common.book_context import BookContext
from sitegen.methods.structural import RAMP_SHARE, Structural
from sitegen.pages.common.views import Block, Chapter, Facts, Table
from sitegen.pages.common.wording import number

_LISTED = 0.1
# A variance below this share of the largest is at the optimizer's bound, or as good as.
_NIL = 1e-8


def chapters(context: BookContext) -> Iterator[Chapter]:
    d = context.drawn.decomposition
    if (model := d.extra(Structural)) is None:
        return
    blocks: list[Block] = [
        "Level, slope and seasonal each move by random shocks, and the irregular is noise. "
        "A component with a larger variance changes faster; one with none is fixed.",
        _fit(model),
        _variances(context, model),
    ]
    if found := d.extra(OutlierProbabilities):
        blocks += [
            _priors(context, model),
            figures.probabilities(context, found),
            _events(context, found),
        ]
    blocks += [figures.interval(context, bounds) for bounds in model.intervals]
    yield Chapter("structural-model", "Structural model", tuple(blocks))


def _fit(model: Structural) -> Facts:
    return Facts(
        (
            ("Log-likelihood", number(model.log_likelihood, 2)),
            ("Parameters", str(model.parameter_count)),
            ("AIC", number(model.aic, 2)),
            ("Converged", "yes" if model.converged else "no"),
        )
    )


def _shown(context: BookContext, variance: float) -> float:
    """A variance on the book's scale, where logs are multiplied by 100."""
    return variance * (LOG_POINTS**2 if context.parts.power == LOG else 1)


def _variances(context: BookContext, model: Structural) -> Table:
    named, rows = model.named_variances, []
    for name, own in named.items():
        variance = _shown(context, own) if own > _NIL * max(named.values()) else 0.0
        rows.append((name.capitalize(), number(variance), number(math.sqrt(variance))))
    note = f"The scale is {context.units}."
    if "seasonal" not in named:
        note += " Harmonic j is the seasonal's wave with j cycles a year."
    columns = ("Shock", "Variance", "Standard deviation")
    return Table("Variances", columns, tuple(rows), (1, 2), note)


def _priors(context: BookContext, model: Structural) -> Facts:
    own = model.parameters
    variance = _shown(context, own.event_variance)
    facts = [
        ("Prior probability of an outlier", number(own.outlier_prior, 4)),
        ("Prior probability of a level shift", number(own.shift_prior, 4)),
        ("Standard deviation of either", number(math.sqrt(variance))),
    ]
    if own.ramp_prior:
        facts += [
            ("Prior probability of a ramp", number(own.ramp_prior, 4)),
            ("Standard deviation of its change of slope", number(math.sqrt(RAMP_SHARE * variance))),
        ]
    return Facts(tuple(facts))


def _events(context: BookContext, found: OutlierProbabilities) -> Block:
    kinds = {"Outlier": found.outlier, "Level shift": found.level_shift}
    if found.ramp is not None:
        kinds["Ramp"] = found.ramp
    rows = tuple(
        (str(context.parts.start + t), *(number(float(chance), 2) for chance in chances))
        for t, chances in enumerate(zip(*kinds.values(), strict=True))
        if max(chances) >= _LISTED
    )
    if not rows:
        which = "either" if found.ramp is None else "any"
        return f"No {context.season} has a probability of {_LISTED} or more of {which} kind."
    caption = f"Periods with a probability of {_LISTED} or more"
    return Table(caption, ("Period", *kinds), rows, tuple(range(1, len(kinds) + 1)))
