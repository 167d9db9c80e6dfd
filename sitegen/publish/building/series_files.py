"""One series is one job: a pure function from its data and settings to its files."""

from dataclasses import replace

from sitegen.core.errors import explain
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans
from sitegen.pages.link_preview import link_preview
from sitegen.pages.overview import comments
from sitegen.pages.rendering.drafts import rendered
from sitegen.pages.series_pages import SeriesPages, signed_views
from sitegen.publish.building import cache
from sitegen.publish.building.job import Job, JobOutput
from sitegen.publish.exports.csv_files import changes_csv, data_csv, factors_csv, spans_csv
from sitegen.publish.exports.results_json import results_json, settings_in_words, with_summary
from sitegen.review.adjustment.outcomes import Review, failed_review
from sitegen.review.alerts.of_series import series_alerts
from sitegen.review.pipeline import review_series
from sitegen.review.releases.release import Release
from sitegen.review.releases.release_changes import ReleaseChanges, change_summary, changes_since
from sitegen.review.studies.forcing import further_columns
from sitegen.review.studies.released import released_column
from sitegen.review.summary import Summary, summarize

_BREAK = b"\0"  # Between the two parts of a draft; JSON never holds it.


def build_series(job: Job) -> JobOutput:
    return publish(job, review_series(job.entry))


def failed_series(job: Job, reason: str) -> JobOutput:
    return replace(publish(job, failed_review(job.entry, reason)), final=False)


def pages_of(job: Job, summary: Summary, draft: bytes) -> dict[str, bytes]:
    """The pages and results.json, with the recorded sign-offs, which the job knew nothing of."""
    results, pages = cache.expanded(draft).split(_BREAK)
    views: dict[str, object] = {"notes": job.entry.notes}
    views["comments"] = comments.view(summary, job.entry.comments)
    if job.entry.recorded:
        summary = summary.signed(job.entry.signoffs)
        results = with_summary(results, summary)
        views |= signed_views(summary, job.entry.signoffs)
    views["preview"], files = link_preview(summary, job.theme)
    return files | rendered(pages, job.theme, job.absent, **views) | {"results.json": results}


def publish(job: Job, review: Review) -> JobOutput:
    summary, found = summarize(review), None
    if isinstance(job.earlier, Release):
        found = changes_since(job.earlier, review, summary, settings_in_words(review))
    elif job.earlier is not None:
        found = job.earlier
    alerts = series_alerts(review, job.earlier if isinstance(job.earlier, Release) else None)
    summary = summary.model_copy(
        update={"since": found and change_summary(found), "alerts": alerts}
    )
    pages, files = SeriesPages(review, summary, job.has_full_books(summary)), {}
    for outcome in review.outcomes:
        try:
            pages.book(outcome)
        except Exception as error:
            if outcome.decomposition is None:
                raise
            # A book that cannot be drawn fails only its own method.
            failed = outcome.failed(explain(error))
            outcomes = tuple(failed if other is outcome else other for other in review.outcomes)
            return publish(job, replace(review, outcomes=outcomes))
        if (d := outcome.decomposition) is not None:
            further = further_columns(review, outcome) | released_column(review, outcome)
            files[f"data/{outcome.method}.csv"] = data_csv(d, further)
            files[f"factors/{outcome.method}.csv"] = factors_csv(d)
        spans = outcome.assessment and outcome.assessment.spans
        if (
            isinstance(spans, SlidingSpans)
            and f"{outcome.method}.html" not in pages.draft.unwritten
        ):
            files[f"spans/{outcome.method}.csv"] = spans_csv(spans)
    pages.overview()
    pages.compare()
    if found is not None:
        pages.changes(found)
    if isinstance(found, ReleaseChanges):
        files["data/changes.csv"] = changes_csv(found)
    draft = results_json(review, summary) + _BREAK + pages.draft.packed()
    return JobOutput(summary, files | pages.files, cache.compressed(draft))
