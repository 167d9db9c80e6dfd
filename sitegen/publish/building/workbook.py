"""Write release.xlsx, unless nothing that it holds has changed."""

from collections.abc import Mapping, Sequence

from sitegen.publish.building import cache
from sitegen.publish.building.job import key_of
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
    folder: OutputFolder, summaries: Sequence[Summary], vanished: Mapping[str, VanishedSeries]
) -> None:
    """It has a key of its own, since it takes longer than all the site-wide pages."""
    figures = [folder.outputs.get(name) for each in summaries for name in primary_files(each)]
    key = key_of(program(), figures, [key_of(row) for row in quality_rows(summaries, vanished)])
    cached, _ = cache.recall(folder, FILE) or (None, b"")
    if cached is not None and cached.numbers == key and folder.keep(cached.files):
        return
    with folder.scratch() as place:
        write_workbook(place / FILE, summaries, folder.read, vanished)
        files = folder.write_from(FILE, place / FILE)
    cache.remember(folder, FILE, cache.CacheEntry(numbers=key, files=files))
