"""A book's section on a structural model."""

import math
from collections.abc import Iterator

from sitegen.core.probabilities import OutlierProbabilities
from sitegen.core.scale import LOG
from sitegen.diagnostics.parts import LOG_POINTS
from sitegen.figures import structural as figures
from sitegen.figures.study import Study
from sitegen.methods.structural import Structural
from sitegen.pages.views import Block, Chapter, Facts, Table
from sitegen.pages.wording import number

_LISTED = 0.1
# A variance below this share of the largest is at the optimizer's bound, or as good as.
_NIL = 1e-8


def chapters(study: Study) -> Iterator[Chapter]:
    d = study.drawn.decomposition
    if (model := d.extra(Structural)) is None:
        return
    blocks: list[Block] = [
        "Level, slope and seasonal each move by random shocks, and the irregular is noise. "
        "A component with a larger variance changes faster; one with none is fixed.",
        _fit(model),
        _variances(study, model),
    ]
    if found := d.extra(OutlierProbabilities):
        blocks += [
            _priors(study, model),
            figures.probabilities(study, found),
            _events(study, found),
        ]
    blocks += [figures.interval(study, bounds) for bounds in model.intervals]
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


def _shown(study: Study, variance: float) -> float:
    """On the book's scale, where logs are multiplied by 100."""
    return variance * (LOG_POINTS**2 if study.parts.power == LOG else 1)


def _variances(study: Study, model: Structural) -> Table:
    named, rows = model.named_variances, []
    for name, own in named.items():
        variance = _shown(study, own) if own > _NIL * max(named.values()) else 0.0
        rows.append((name.capitalize(), number(variance), number(math.sqrt(variance))))
    note = f"The scale is {study.units}."
    if "seasonal" not in named:
        note += " Harmonic j is the seasonal's wave with j cycles a year."
    columns = ("Shock", "Variance", "Standard deviation")
    return Table("Variances", columns, tuple(rows), (1, 2), note)


def _priors(study: Study, model: Structural) -> Facts:
    own = model.parameters
    return Facts(
        (
            ("Prior probability of an outlier", number(own.outlier_prior, 4)),
            ("Prior probability of a level shift", number(own.shift_prior, 4)),
            ("Standard deviation of either", number(math.sqrt(_shown(study, own.event_variance)))),
        )
    )


def _events(study: Study, found: OutlierProbabilities) -> Block:
    pairs = enumerate(zip(found.outlier.tolist(), found.level_shift.tolist(), strict=True))
    rows = tuple(
        (str(study.parts.start + t), number(outlier, 2), number(shift, 2))
        for t, (outlier, shift) in pairs
        if max(outlier, shift) >= _LISTED
    )
    if not rows:
        return f"No {study.season} has a probability of {_LISTED} or more of either kind."
    caption = f"Periods with a probability of {_LISTED} or more"
    return Table(caption, ("Period", "Outlier", "Level shift"), rows, (1, 2))
