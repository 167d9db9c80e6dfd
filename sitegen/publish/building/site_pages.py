"""Write the site-wide files, unless nothing that they show has changed."""

from collections.abc import Sequence

from sitegen.core.errors import Problem
from sitegen.core.version import FORMAT
from sitegen.inputs.project import Project
from sitegen.publish.building import cache, workbook
from sitegen.publish.building.job import key_of, theme_key
from sitegen.publish.building.scope import Scope, shown_fault
from sitegen.publish.exports.csv_files import summary_csv
from sitegen.publish.exports.results_json import to_json
from sitegen.publish.storage.manifest import BuildOrigin, Manifest, program, sha256
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.alerts.of_site import with_site_alerts
from sitegen.review.summary import Summary

# The cache entry of the site-wide files. No series can have this id.
CACHE_NAME = "index"
CACHE_NAMES = (CACHE_NAME, workbook.FILE)


def write(
    folder: OutputFolder,
    project: Project,
    scope: Scope,
    manifest: Manifest,
    built: Sequence[Summary],
    problems: Sequence[Problem],
) -> None:
    every = sorted([*built, *scope.kept.values(), *scope.unread.values()], key=lambda s: s.id)
    summaries = [with_site_alerts(summary, scope.left_behind) for summary in every]
    shown = list(
        dict.fromkeys(Problem(p.file, shown_fault(p.message, scope.whole)) for p in problems)
    )
    workbook.write(folder, summaries, scope.removed or {})
    key = key_of(
        *(program(), theme_key(project.site), project.intro, shown, scope.removed),
        manifest.model_dump(exclude={"built"}),
        [sha256(summary.model_dump_json().encode()) for summary in summaries],
    )
    cached, _ = cache.recall(folder, CACHE_NAME) or (None, b"")
    if cached is not None and cached.numbers == key and folder.keep(cached.files):
        return
    files = _files(project, scope, manifest, summaries, shown)
    cache.remember(folder, CACHE_NAME, cache.CacheEntry(numbers=key, files=folder.write(files)))


def _files(
    project: Project,
    scope: Scope,
    manifest: Manifest,
    summaries: Sequence[Summary],
    problems: Sequence[Problem],
) -> dict[str, bytes]:
    from sitegen.pages.sitewide import audit, site_pages

    def provenance(origin: BuildOrigin) -> audit.Provenance:
        return audit.Provenance(origin.inputs, origin.versions, origin.options)

    theme, carried = project.site, {id_: provenance(then) for id_, then in manifest.carried.items()}
    files = site_pages.site_pages(theme, project.intro, summaries, problems, scope.removed)
    files |= site_pages.audit_page(theme, audit.chapters(provenance(manifest), carried, summaries))
    for id_, summary in scope.unread.items():
        results = {"format": FORMAT, "id": id_, "file": summary.file, "summary": summary}
        files[f"series/{id_}/results.json"] = to_json(results, indent=1)
        files |= site_pages.unread_pages(theme, summary)
    return files | {"summary.csv": summary_csv(summaries, scope.removed or {})}
