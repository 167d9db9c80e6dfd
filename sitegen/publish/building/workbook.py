"""Write release.xlsx, unless nothing that it holds has changed."""

from collections.abc import Sequence

from sitegen.publish.building import cache
from sitegen.publish.building.job import key_of
from sitegen.publish.exports.workbook.primaries import primary_files
from sitegen.publish.exports.workbook.quality import quality_row
from sitegen.publish.exports.workbook.sheets import write_workbook
from sitegen.publish.storage.manifest import program
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.summary import Summary

# Also the name of its cache entry. No series can have this id.
FILE = "release.xlsx"


def write(folder: OutputFolder, summaries: Sequence[Summary]) -> None:
    """It has a key of its own, since it takes longer than all the site-wide pages."""
    key = key_of(program(), [_key(folder, summary) for summary in summaries])
    cached, _ = cache.recall(folder, FILE) or (None, b"")
    if cached is not None and cached.numbers == key and folder.keep(cached.files):
        return
    with folder.scratch() as place:
        write_workbook(place / FILE, summaries, folder.read)
        files = folder.write_from(FILE, place / FILE)
    cache.remember(folder, FILE, cache.CacheEntry(numbers=key, files=files))


def _key(folder: OutputFolder, summary: Summary) -> str:
    return key_of(quality_row(summary), [folder.outputs.get(n) for n in primary_files(summary)])
