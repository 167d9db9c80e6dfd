"""A review's outcomes, as the figures take them."""

from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.figures.common.figure import StyledMethod, Subject
from sitegen.figures.drawing.style import pen
from sitegen.review.adjustment.outcomes import Outcome, Review


def subject_of(review: Review) -> Subject:
    return Subject(review.title, review.settings.units)


def drawn_of(outcome: Outcome) -> StyledMethod | None:
    if outcome.decomposition is None:
        return None
    return StyledMethod(outcome.decomposition, outcome.title, pen(outcome.slot))


def drawns_of(review: Review) -> list[StyledMethod]:
    """The methods with a result. The first is the one that the others are set against."""
    return [drawn for outcome in review.outcomes if (drawn := drawn_of(outcome))]


def assessed(review: Review) -> list[tuple[Outcome, Assessment]]:
    return [(o, o.assessment) for o in review.outcomes if o.assessment is not None]


def notices_of(outcome: Outcome) -> list[str]:
    choices = () if outcome.decomposition is None else outcome.decomposition.choices
    return [f"{c.name}: {c.value}. {c.reason}" for c in choices if c.notice]
