"""The site-wide pages, made from Summaries alone."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import Any

from sitegen.core.config.theme import Theme
from sitegen.core.errors import Problem
from sitegen.inputs.ids import slug
from sitegen.pages import release_changes
from sitegen.pages.common import reproduction
from sitegen.pages.common.views import Chapter, Gallery
from sitegen.pages.guide import contents as guide
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.pages.rendering.render import assets, render
from sitegen.pages.sitewide import across_series, alerts
from sitegen.review.across_series import SiteStatistics
from sitegen.review.alerts.of_site import VanishedSeries, site_alerts, urgency
from sitegen.review.summary import Summary

# Those that need attention come first.
_STANDINGS = ("failed", "poor", "not seasonal", "skipped", "uncertain", "good")
_SPARK_WIDTH, _SPARK_HEIGHT = 118, 26


@dataclass(frozen=True, slots=True)
class IndexRow:
    """A series on the index. `standing` is its grade, or why it has none."""

    load: Callable[[], Summary]
    standing: str
    sparkline: str
    level: str = ""
    change: str = ""

    @property
    def series(self) -> Summary:
        return self.load()


def site_pages(
    theme: Theme,
    intro: str,
    summaries: Sequence[Summary],
    problems: Sequence[Problem],
    removed: Mapping[str, VanishedSeries] | None = None,
) -> dict[str, bytes]:
    """`removed` are the series that only an earlier release had, if one is given."""
    rows, statistics, headlines = _gathered(summaries)
    alert_groups = alerts.groups(site_alerts(headlines, removed or {}))
    view = {
        "reproduction": reproduction.overall(headlines),
        "groups": sorted(
            {each.group for each in headlines} - {""}, key=lambda g: (g.casefold(), g)
        ),
    }
    gallery = Gallery("methods")
    sections = gallery.sections(across_series.chapters(statistics, headlines))
    pages = _page(theme, "methods.html", count=len(summaries), sections=sections)
    if removed is not None:
        pages["changes.html"] = _changes_page(theme, headlines, removed, alert_groups)
    del statistics, headlines  # The index takes most memory.
    counts = Counter(row.standing for row in rows)
    pages |= _page(
        theme,
        "index.html",
        intro=intro,
        rows=rows,
        counts=[(name, counts[name]) for name in _STANDINGS if counts[name]],
        problems=problems,
        alerts=alert_groups,
        has_changes=removed is not None,
        **view,
    )
    return pages | _page(theme, "guide.html", **guide.view()) | gallery.files() | assets(theme)


def _gathered(summaries: Sequence[Summary]) -> tuple[list[IndexRow], SiteStatistics, list[Summary]]:
    """In one pass: the index's rows, the statistics, and the Summaries without their bulk."""
    placed, headlines = [], []
    statistics = SiteStatistics(across_series.STATISTICS_SHOWN)
    for at, summary in enumerate(summaries):
        row = index_row(summary, partial(summaries.__getitem__, at))
        placed.append((_place(summary, row.standing), row))
        statistics.add(summary)
        slim: dict[str, Any] = vars(summary) | {"methods": (), "latest": None}
        headlines.append(Summary.model_construct(set(), **slim))
    return [row for _, row in sorted(placed, key=itemgetter(0))], statistics, headlines


def _changes_page(
    theme: Theme,
    summaries: Sequence[Summary],
    removed: Mapping[str, VanishedSeries],
    alert_groups: Sequence[alerts.AlertGroup],
) -> bytes:
    statuses = Counter(summary.since.status for summary in summaries if summary.since)
    return render(
        "release.html",
        theme,
        root="",
        here="changes.html",
        removed={id_: gone.title for id_, gone in removed.items()},
        alerts=alert_groups,
        table=release_changes.site_table(summaries),
        counts=sorted(statuses.items()),
    )


def audit_page(theme: Theme, chapters: Sequence[Chapter]) -> dict[str, bytes]:
    return _page(theme, "audit.html", sections=Gallery("audit").sections(chapters))


def unread_pages(theme: Theme, summary: Summary) -> dict[str, bytes]:
    """Every link that was sent out leads to the news that the series has failed."""
    page = render("unread.html", theme, root="../../", here="", series=summary)
    names = ("index", "compare", *(slug(method.method) for method in summary.methods))
    return {f"series/{summary.id}/{name}.html": page for name in names}


def _page(theme: Theme, name: str, **view: object) -> dict[str, bytes]:
    return {name: render(name, theme, root="", here=name, **view)}


def index_row(summary: Summary, load: Callable[[], Summary] | None = None) -> IndexRow:
    """With `load`, which gives the Summary again, the row does not keep it in memory."""
    standing, load = summary.grade or summary.status, load or (lambda: summary)
    if (latest := summary.latest) is None:
        return IndexRow(load, standing, "")
    amounts = AmountFormat.of_latest(latest)
    written = amounts.level(latest.adjusted), amounts.signed(latest.change)
    return IndexRow(load, standing, _sparkline(latest.recent), *written)


def _place(
    series: Summary, standing: str
) -> tuple[tuple[bool, bool, int], int, bool, str, str, str]:
    rank = _STANDINGS.index(standing) if standing in _STANDINGS else len(_STANDINGS)
    alerted = min((urgency(a) for a in series.alerts if not a.accepted), default=(True, True, 0))
    return alerted, rank, not series.group, series.group, series.title.casefold(), series.id


def _sparkline(values: Sequence[float]) -> str:
    """The points of a polyline, in whole pixels to keep a long index small."""
    low, high, step = min(values), max(values), _SPARK_WIDTH / (len(values) - 1)
    heights = [(high - value) / (high - low) if high > low else 0.5 for value in values]
    return " ".join(f"{k * step:.0f},{_SPARK_HEIGHT * h:.0f}" for k, h in enumerate(heights))
