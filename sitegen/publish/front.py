"""Write the site-wide files, unless nothing that they show has changed."""

from collections.abc import Sequence

from sitegen.core.errors import Problem
from sitegen.core.version import FORMAT
from sitegen.inputs.project import Project
from sitegen.publish import cache
from sitegen.publish.csvs import summary_csv
from sitegen.publish.folder import OutputFolder
from sitegen.publish.manifest import Manifest, Origin, program, sha256
from sitegen.publish.orders import key_of, look_key
from sitegen.publish.results import to_json
from sitegen.publish.scope import Scope, shown_fault
from sitegen.review.summary import Summary

# No series has this id.
NOTE = "index"


def write(
    folder: OutputFolder,
    project: Project,
    scope: Scope,
    manifest: Manifest,
    built: Sequence[Summary],
    problems: Sequence[Problem],
) -> None:
    summaries = sorted([*built, *scope.kept.values(), *scope.unread.values()], key=lambda s: s.id)
    shown = list(
        dict.fromkeys(Problem(p.file, shown_fault(p.message, scope.whole)) for p in problems)
    )
    key = key_of(
        *(program(), look_key(project.site), project.intro, shown, scope.removed),
        manifest.model_dump(exclude={"built"}),
        [sha256(summary.model_dump_json().encode()) for summary in summaries],
    )
    note, _ = cache.recall(folder, NOTE) or (None, b"")
    if note is not None and note.numbers == key and folder.keep(note.files):
        return
    files = _files(project, scope, manifest, summaries, shown)
    cache.remember(folder, NOTE, cache.Note(numbers=key, files=folder.write(files)))


def _files(
    project: Project,
    scope: Scope,
    manifest: Manifest,
    summaries: Sequence[Summary],
    problems: Sequence[Problem],
) -> dict[str, bytes]:
    from sitegen.pages import audit, site

    def provenance(origin: Origin) -> audit.Provenance:
        return audit.Provenance(origin.inputs, origin.versions, origin.options)

    look, carried = project.site, {id_: provenance(then) for id_, then in manifest.carried.items()}
    files = site.site_pages(look, project.intro, summaries, problems, scope.removed)
    files |= site.audit_page(look, audit.chapters(provenance(manifest), carried, summaries))
    for id_, summary in scope.unread.items():
        results = {"format": FORMAT, "id": id_, "file": summary.file, "summary": summary}
        files[f"series/{id_}/results.json"] = to_json(results, indent=1)
        files |= site.unread_pages(look, summary)
    return files | {"summary.csv": summary_csv(summaries)}
