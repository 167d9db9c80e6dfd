"""One series from end to end."""

from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.review.adjustment.outcomes import Review, run_methods, with_pass_through
from sitegen.review.releases.revision_policies import with_policy_replay
from sitegen.review.studies.aggregates import with_direct_versus_indirect
from sitegen.review.studies.assessment import assess
from sitegen.review.studies.forcing import with_forcing_effects
from sitegen.review.studies.option_study import with_option_study
from sitegen.review.studies.remedies import with_remedies


def adjust_series(configured: ConfiguredSeries) -> Review:
    """The numbers alone."""
    return with_pass_through(
        run_methods(configured.series, configured.settings, configured.job_inputs)
    )


def review_series(configured: ConfiguredSeries) -> Review:
    """The numbers, with their diagnostics and studies."""
    review = assess(run_methods(configured.series, configured.settings, configured.job_inputs))
    review = with_option_study(with_remedies(review))
    review = with_forcing_effects(with_direct_versus_indirect(review))
    return with_policy_replay(with_pass_through(review))
