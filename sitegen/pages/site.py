"""The site-wide pages, made from Summaries alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sitegen.core.errors import Problem
from sitegen.pages import methods
from sitegen.pages.render import assets, render
from sitegen.pages.views import Gallery
from sitegen.review.summary import Summary

# Those that need attention come first.
_STANDINGS = ("failed", "poor", "not seasonal", "skipped", "uncertain", "good")
_SPARK_WIDTH, _SPARK_HEIGHT = 118, 26


@dataclass(frozen=True)
class Row:
    """A series on the index. `standing` is its grade, or why it has none."""

    series: Summary
    standing: str
    sparkline: str


def site_pages(
    title: str, intro: str, summaries: Sequence[Summary], problems: Sequence[Problem]
) -> dict[str, bytes]:
    rows = sorted(map(_row, summaries), key=_place)
    counts, gallery = Counter(row.standing for row in rows), Gallery("methods")
    index = render(
        "index.html",
        root="",
        here="index.html",
        site_title=title,
        intro=intro,
        rows=rows,
        counts=[(name, counts[name]) for name in _STANDINGS if counts[name]],
        problems=problems,
    )
    compared = render(
        "methods.html",
        root="",
        here="methods.html",
        site_title=title,
        count=len(summaries),
        sections=gallery.sections(methods.chapters(summaries)),
    )
    return {"index.html": index, "methods.html": compared, **gallery.files, **assets()}


def _row(summary: Summary) -> Row:
    recent = summary.latest.recent if summary.latest else ()
    return Row(summary, summary.grade or summary.status, _sparkline(recent) if recent else "")


def _place(row: Row) -> tuple[int, bool, str, str, str]:
    series = row.series
    rank = _STANDINGS.index(row.standing) if row.standing in _STANDINGS else len(_STANDINGS)
    return rank, not series.group, series.group, series.title.casefold(), series.id


def _sparkline(values: Sequence[float]) -> str:
    """The points of a polyline, in whole pixels to keep a long index small."""
    low, high, step = min(values), max(values), _SPARK_WIDTH / (len(values) - 1)
    heights = [(high - value) / (high - low) if high > low else 0.5 for value in values]
    return " ".join(f"{k * step:.0f},{_SPARK_HEIGHT * h:.0f}" for k, h in enumerate(heights))
