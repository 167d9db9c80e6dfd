"""The sections of methods.html, which compares the methods across all series."""

from collections.abc import Iterator, Sequence

from sitegen.diagnostics.registry import STATISTICS
from sitegen.diagnostics.stability.revisions import YEARS_AHEAD
from sitegen.figures.across_series import ratio_histograms, statistic_boxes
from sitegen.pages.common import reproduction
from sitegen.pages.common.views import Block, Chapter, Table
from sitegen.pages.common.wording import MISSING, number
from sitegen.pages.diagnostics import revision_policies
from sitegen.review import across_series
from sitegen.review.across_series import SiteStatistics, UsedMethod
from sitegen.review.summary import Summary

_SEVEN = (
    "adj_rough",
    "trend_rough",
    "orthog",
    "seas_mag",
    "seas_flex",
    "seas_rough",
    "seas_signif",
)
_RESULTS = ("good", "uncertain", "poor", "not seasonal", "skipped", "failed")
_MEASURES = {"levels": "d", "changes": "c"}
_YEARS = range(1, YEARS_AHEAD + 1)
STATISTICS_SHOWN = (*_SEVEN, *(f"revision_{c}{k}" for c in _MEASURES.values() for k in _YEARS))


def chapters(statistics: SiteStatistics, summaries: Sequence[Summary]) -> Iterator[Chapter]:
    """Nothing is asked of the `summaries` about their methods."""
    if not (used := statistics.used):
        return
    yield Chapter("grades", "Grades", (_grades(used),))
    yield from reproduction.chapters(summaries)
    groups = {key: statistics.by_group(key) for key in _SEVEN}
    figures = [
        statistic_boxes(key, STATISTICS[key], found, used) for key, found in groups.items() if found
    ]
    opening = (
        "The seven statistics of Bruce and Jurke (1992) describe a method's character: how smooth "
        "its results are, and how far it lets the seasonal move. Each group of series has its own "
        "scale, so compare the methods within a panel."
    )
    yield Chapter("character", "Character of the adjustments", (opening, *figures))
    yield Chapter("revisions", "Revisions", tuple(_revisions(statistics, used)))
    yield from revision_policies.across_series(summaries)


def _grades(used: Sequence[UsedMethod]) -> Table:
    counts = [(u.title, [u.grades[result] for result in _RESULTS]) for u in used]
    rows = tuple((title, *map(str, (*each, sum(each)))) for title, each in counts)
    columns = ("Method", *map(str.capitalize, _RESULTS), "All")
    uneven = len({sum(each) for _, each in counts}) > 1
    note = "Some methods ran on fewer series than others: allow for that all down this page."
    return Table("Series by grade", columns, rows, tuple(range(1, len(columns))), note * uneven)


def _revisions(statistics: SiteStatistics, used: Sequence[UsedMethod]) -> Iterator[Block]:
    if not statistics.refits or len(used) < 2:
        yield "A comparison of revisions needs two methods, and a series of five years or more."
        return
    yield (
        "One year is adjusted with projected factors, and again with one, two and three more years "
        "of data (Hillmer, Bell and Tiao 1983). Small revisions are not accuracy: a rigid method "
        f"is seldom revised. The refits were made with: {'; '.join(sorted(statistics.refits))}. "
        "Whatever is held has seen later data, which flatters the methods that estimate most."
    )
    for baseline in statistics.baselines:
        ratios = {
            what: [
                statistics.revision_ratios(baseline.method, f"revision_{letter}{k}") for k in _YEARS
            ]
            for what, letter in _MEASURES.items()
        }
        years = [*ratios["levels"], *ratios["changes"]]
        rows = tuple(
            (
                each.title,
                str(len(years[0][each.method])),
                *(
                    number(across_series.geometric_mean(year[each.method]), 2)
                    if each.method in year
                    else MISSING
                    for year in years
                ),
            )
            for each in used
            if each.method in years[0]
        )
        columns = (
            "Method",
            "Series",
            *(f"{w.capitalize()}, year\xa0{k}" for w in ratios for k in _YEARS),
        )
        caption = f"Geometric means of the ratios to {baseline.title}"
        note = f"Under 1, a method is revised less than {baseline.title} on the same series."
        yield Table(caption, columns, rows, tuple(range(1, len(columns))), note)
        for what, by_year in ratios.items():
            if by_year[0]:
                yield ratio_histograms(what, baseline, by_year, used)
