"""What a build has its workers do. They import the methods and figures, and it need not."""

from contextlib import suppress
from dataclasses import replace

from sitegen.publish.building.job import Job, JobOutput
from sitegen.review.many_summaries import packed, unpacked
from sitegen.review.summary import Summary


def make_series(job: Job) -> JobOutput:
    from sitegen.publish.building.series_files import build_series

    output = build_series(job)
    # As the cache will give it back, so that a page is the same when it is made again.
    summary = unpacked(packed(output.summary))
    output = replace(output, summary=summary)
    with suppress(Exception):  # A faulty template is no fault of the series: the caller reports it.
        return replace(output, pages=make_pages(job, summary, output.draft))
    return output


def make_failure(job: Job, reason: str) -> JobOutput:
    from sitegen.publish.building.series_files import failed_series

    return failed_series(job, reason)


def make_pages(job: Job, summary: Summary, draft: bytes) -> dict[str, bytes]:
    from sitegen.publish.building.series_files import pages_of

    return pages_of(job, summary, draft)
