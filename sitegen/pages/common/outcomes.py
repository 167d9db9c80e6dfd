"""A review's outcomes, as the figures take them."""

from sitegen.core.closures import closures_as_gaps
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.figures.common.figure import StyledMethod, Subject
from sitegen.figures.drawing.style import pen
from sitegen.review.adjustment.outcomes import Outcome, Review


def subject_of(review: Review) -> Subject:
    return Subject(review.title, review.settings.units)


def drawn_of(outcome: Outcome, zeros: bool = False) -> StyledMethod | None:
    """The outcome for its figures. Closures are gaps there, unless their `zeros` are asked for."""
    if (d := outcome.decomposition) is None:
        return None
    return StyledMethod(
        d if zeros else closures_as_gaps(d), outcome.title, pen(outcome.slot), outcome.method
    )


def drawns_of(review: Review, zeros: bool = False) -> list[StyledMethod]:
    """The methods with a result. The first is the one that the others are set against."""
    return [drawn for outcome in review.outcomes if (drawn := drawn_of(outcome, zeros))]


def assessed(review: Review) -> list[tuple[Outcome, Assessment]]:
    return [(o, o.assessment) for o in review.outcomes if o.assessment is not None]
