"""Write the site-wide files, unless nothing that they show has changed."""

from collections.abc import Iterator, Sequence

from sitegen.core.errors import Problem
from sitegen.core.version import FORMAT
from sitegen.inputs.project import Project
from sitegen.publish.building import cache, workbook
from sitegen.publish.building.job import key_of, theme_key
from sitegen.publish.building.scope import Scope, shown_fault
from sitegen.publish.exports.csv_files import summary_lines
from sitegen.publish.exports.results_json import to_json
from sitegen.publish.storage.manifest import BuildOrigin, Manifest, program
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.many_summaries import ShelvedSummaries
from sitegen.review.summary import Summary

# The cache entry of the site-wide files. No series can have this id.
CACHE_NAME = "index"
_SUMMARY = "summary.csv"
CACHE_NAMES = (CACHE_NAME, workbook.FILE)


def write(
    folder: OutputFolder,
    project: Project,
    scope: Scope,
    manifest: Manifest,
    shown: ShelvedSummaries,
    problems: Sequence[Problem],
) -> None:
    summaries = shown.of_ids(sorted(each.id for each in shown.outlines))
    faults = list(
        dict.fromkeys(Problem(p.file, shown_fault(p.message, scope.whole)) for p in problems)
    )
    origin = manifest.model_dump_json(exclude={"built"})
    key = key_of(
        *(program(), theme_key(project.site), project.intro, faults, scope.removed),
        *(origin, summaries.digest(), folder.outputs.digest()),
    )
    workbook.write(folder, summaries, scope.removed or {}, key)
    cached, _ = cache.recall(folder, CACHE_NAME) or (None, b"")
    if cached is not None and cached.numbers == key and folder.keep(cached.files):
        return
    hashes = _write_summary(folder, summaries, scope)
    for files in _files(project, scope, manifest, summaries, faults):
        hashes |= folder.write(files)
    cache.remember(folder, CACHE_NAME, cache.CacheEntry(numbers=key, files=hashes))


def _write_summary(
    folder: OutputFolder, summaries: Sequence[Summary], scope: Scope
) -> dict[str, str]:
    with folder.scratch() as place:
        with (place / _SUMMARY).open("wb") as file:
            file.writelines(summary_lines(summaries, scope.removed or {}))
        return folder.write_from(_SUMMARY, place / _SUMMARY)


def _files(
    project: Project,
    scope: Scope,
    manifest: Manifest,
    summaries: Sequence[Summary],
    problems: Sequence[Problem],
) -> Iterator[dict[str, bytes]]:
    from sitegen.pages.sitewide import audit, site_pages

    def provenance(origin: BuildOrigin) -> audit.Provenance:
        return audit.Provenance(origin.inputs, origin.versions, origin.options)

    theme, carried = project.site, {id_: provenance(then) for id_, then in manifest.carried.items()}
    yield site_pages.site_pages(theme, project.intro, summaries, problems, scope.removed)
    yield site_pages.audit_page(theme, audit.chapters(provenance(manifest), carried, summaries))
    for id_, summary in scope.unread.items():
        results = {"format": FORMAT, "id": id_, "file": summary.file, "summary": summary}
        pages = site_pages.unread_pages(theme, summary)
        yield {f"series/{id_}/results.json": to_json(results, indent=1), **pages}
