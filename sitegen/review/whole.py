"""One series from end to end."""

from sitegen.core.company import Member
from sitegen.review.assessing import assess
from sitegen.review.contest import with_contest
from sitegen.review.forcing import with_forcing_effects
from sitegen.review.outcomes import Review, run_methods, with_passing
from sitegen.review.study import with_study


def adjusted(member: Member) -> Review:
    """The numbers alone."""
    return with_passing(run_methods(member.series, member.settings, member.company))


def reviewed(member: Member) -> Review:
    """The numbers, with their diagnostics and studies."""
    review = assess(run_methods(member.series, member.settings, member.company))
    return with_passing(with_forcing_effects(with_contest(with_study(review))))
