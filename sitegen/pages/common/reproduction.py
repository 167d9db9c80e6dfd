"""How closely the published figures are reproduced: for one series, and across a site."""

from collections.abc import Iterator, Sequence
from statistics import median

from sitegen.diagnostics.comparison.reproduction import LIMITS, Reproduction
from sitegen.pages.common.views import Cell, Chapter, Table
from sitegen.review.summary import Summary

_SMALLEST = 1e-6


def percent(share: float) -> str:
    if share < _SMALLEST:
        return f"under {percent(_SMALLEST)}"
    return f"{float(f'{100 * share:.2g}'):f}".rstrip("0").rstrip(".") + "%"


def in_words(found: Reproduction) -> str:
    text = (
        f"The largest gap between {found.title} and the published adjusted figures is "
        f"{percent(found.largest)}, in {found.period}; the median gap is {percent(found.median)}."
    )
    return text + f" {found.title} has seen later data, so these include revisions." * (
        found.later > 0
    )


def overall(summaries: Sequence[Summary]) -> str:
    """One sentence for the index; nothing where no series has a published adjustment."""
    gaps = [each.reproduction.largest for each in summaries if each.reproduction]
    if not gaps:
        return ""
    opening = "The largest gap between sitegen's adjusted figures and the published ones is"
    if len(gaps) == 1:
        return f"{opening} {percent(gaps[0])}, for the one series that has both."
    counts: dict[int, float] = {}
    for limit in LIMITS[1:]:
        counts.setdefault(sum(gap <= limit for gap in gaps), limit)
    near = [f"within {percent(limit)} for {count:,}" for count, limit in counts.items() if count]
    text = f"{opening} {percent(max(gaps))}, among the {len(gaps):,} series that have both."
    return text + f" Every period is {', and '.join(near)} of them." * bool(near)


def chapters(summaries: Sequence[Summary]) -> Iterator[Chapter]:
    if not (pairs := [(each, each.reproduction) for each in summaries if each.reproduction]):
        return
    pairs.sort(key=lambda pair: (-pair[1].largest, pair[0].id))
    rows = tuple(
        (
            Cell(each.title, each.group, f"series/{each.id}/compare.html#published"),
            Cell(found.title, "with later data" * (found.later > 0)),
            *(percent(found.largest), found.period, percent(found.median)),
        )
        for each, found in pairs
    )
    columns = ("Series", "Method", "Largest gap", "In", "Median gap")
    blocks = _counts([found for _, found in pairs]), Table("Each series", columns, rows, (2, 4))
    yield Chapter(
        "published", "Agreement with the published figures", (overall(summaries), *blocks)
    )


def _counts(found: Sequence[Reproduction]) -> Table:
    rows = []
    for title in sorted({each.title for each in found}):
        gaps = [each.largest for each in found if each.title == title]
        counts = (len(gaps), *(sum(gap <= limit for gap in gaps) for limit in LIMITS))
        rows.append((title, *map(str, counts), percent(median(gaps))))
    columns = ("Method", "Series", *(f"Within {percent(limit)}" for limit in LIMITS), "Median")
    note = "A gap is the difference of the adjusted values, as a share of the published one."
    return Table("Series by their largest gap", columns, tuple(rows), (1, 2, 3, 4, 5), note)
