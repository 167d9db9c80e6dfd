"""Write release.xlsx, unless nothing that it holds has changed."""

import hashlib
import json
from collections.abc import Mapping, Sequence

from sitegen.publish.building import cache
from sitegen.publish.exports.workbook.primaries import primary_files
from sitegen.publish.exports.workbook.quality import quality_rows
from sitegen.publish.exports.workbook.sheets import write_workbook
from sitegen.publish.storage.manifest import program
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.alerts.of_site import VanishedSeries
from sitegen.review.summary import Summary

# Also the name of its cache entry. No series can have this id.
FILE = "release.xlsx"


def write(
    folder: OutputFolder,
    summaries: Sequence[Summary],
    vanished: Mapping[str, VanishedSeries],
    site_key: str,
) -> None:
    """It has a key of its own, since it takes longer than all the site-wide pages.

    While `site_key`, that of all the site-wide files, stays the same, so does its own.
    """
    cached, _ = cache.recall(folder, FILE) or (None, b"")
    if cached is not None and cached.dressing == site_key and folder.keep(cached.files):
        return
    key = _key(folder, summaries, vanished)
    is_kept = cached is not None and cached.numbers == key and folder.keep(cached.files)
    files = cached.files if cached and is_kept else _written(folder, summaries, vanished)
    cache.remember(folder, FILE, cache.CacheEntry(numbers=key, dressing=site_key, files=files))


def _key(
    folder: OutputFolder, summaries: Sequence[Summary], vanished: Mapping[str, VanishedSeries]
) -> str:
    digest = hashlib.sha256(program().encode())

    def with_figures(summary: Summary) -> Summary:
        digest.update(repr([folder.outputs.get(name) for name in primary_files(summary)]).encode())
        return summary

    for row in quality_rows(map(with_figures, summaries), vanished):
        digest.update(json.dumps(row).encode())
    return digest.hexdigest()


def _written(
    folder: OutputFolder, summaries: Sequence[Summary], vanished: Mapping[str, VanishedSeries]
) -> dict[str, str]:
    with folder.scratch() as place:
        write_workbook(place / FILE, summaries, folder.read, vanished)
        return folder.write_from(FILE, place / FILE)
