"""What a series' overview shows."""

import json
import math
from collections.abc import Iterator, Sequence

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.events import Event
from sitegen.diagnostics import latest_change as latest
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.figures.common.figure import Figure, StyledMethod
from sitegen.figures.overview import main_chart as chart
from sitegen.figures.overview.latest_change import Bar, split_chart
from sitegen.pages.common import released, reproduction
from sitegen.pages.common.outcomes import drawn_of, drawns_of, subject_of
from sitegen.pages.common.views import Gallery
from sitegen.pages.overview import comments, latest_change, recent_periods
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.pages.overview.answers import answers
from sitegen.pages.overview.working_days import working_days_in_words
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.summary import leads_with_adjusted, reproduction_of


def view(review: Review, gallery: Gallery) -> dict[str, object]:
    primary, drawn = review.primary, drawn_of(review.primary, zeros=True)
    notices = [*review.notices, *primary.notices, *released.notices(review)]
    if drawn is None:
        return {"chart": None, "notices": notices}
    d, assessment = drawn.decomposition, primary.assessment
    amounts = AmountFormat.of(d, review.settings.units)
    found, untouched = latest.split(d, amounts.measure), latest.is_unadjusted(d)
    seasonal = leads_with_adjusted(review)
    drawns = drawns_of(review, zeros=True)
    history = assessment.history if assessment else None
    events = _within(d, review.settings_of(primary).events)
    main = chart.main_chart(drawn, subject_of(review), events)
    return {
        "notices": notices,
        "reproduction": (gaps := reproduction_of(review)) and reproduction.in_words(gaps),
        "disagreement": latest_change.disagreement(drawns, amounts, seasonal),
        "headline": latest_change.headline(d, found, amounts, seasonal),
        "account": [*latest_change.account(d, found, amounts, seasonal), *_days(review, d)],
        "answers": answers(drawns, history, amounts, seasonal),
        "split": None if untouched else gallery.figure(_split(d, found, amounts)),
        "chart": gallery.figure(main),
        "chart_panels": comments.panels(main),
        "chart_data": _chart_data(drawn, events, amounts),
        "marked": recent_periods.marked(d, events),
        "last_periods": recent_periods.last_periods(d, amounts, seasonal),
        "next_year": None if untouched else recent_periods.next_year(d, amounts, seasonal),
    }


def opening(review: Review) -> list[str]:
    """The overview's first statements as plain text, for a document."""
    if (d := review.primary.decomposition) is None:
        return []
    amounts, seasonal = AmountFormat.of(d, review.settings.units), leads_with_adjusted(review)
    found = latest.split(d, amounts.measure)
    first = latest_change.disagreement(drawns_of(review, zeros=True), amounts, seasonal)
    headline = latest_change.headline(d, found, amounts, seasonal)
    rest = latest_change.account(d, found, amounts, seasonal)
    return [*filter(None, [first]), " ".join([str(headline), *rest, *_days(review, d)])]


def _days(review: Review, d: Decomposition) -> Iterator[str]:
    return working_days_in_words(d, review.settings_of(review.primary).resolved_calendar)


def _within(d: Decomposition, events: Sequence[Event]) -> list[Event]:
    own = (event for event in events if event.first.frequency == d.frequency)
    return sorted({event for event in own if event.last >= d.start and event.first <= d.end})


def _split(d: Decomposition, found: latest.ChangeBreakdown, amounts: AmountFormat) -> Figure:
    parts = {"Raw change": found.raw, "Season": found.season}
    if latest.has_calendar(d):
        parts["Calendar"] = found.calendar
    parts["Adjusted change"] = found.adjusted
    caption = (
        "The lower bars make up the top one. Percentages compound, so they need not add up."
        if amounts.measure.percent
        else amounts.with_units("The lower bars add up to the top one") + "."
    )
    return split_chart([Bar(name, v, amounts.signed(v)) for name, v in parts.items()], caption)


def _chart_data(drawn: StyledMethod, events: Sequence[Event], amounts: AmountFormat) -> str:
    """What assets/chart.js needs to draw the main chart again, as JSON."""
    d, pens = drawn.decomposition, chart.curve_pens(drawn) | {"original": chart.ORIGINAL}

    def rounded(values: Array) -> list[float | None]:
        # Enough spare digits that the page's own rounding gives the table's figures.
        places = amounts.decimals + 4
        return [round(v, places) if math.isfinite(v) else None for v in values.tolist()]

    curves = {"original": original_filled(d), "adjusted": d.adjusted_filled, "trend": d.trend}
    data = {
        "first": d.start.ordinal,
        "frequency": d.frequency,
        "decimals": amounts.decimals,
        "units": amounts.units,
        "curves": [
            {"name": k, "values": rounded(v), **pens[k]._asdict()} for k, v in curves.items()
        ],
        "bands": [
            {"name": i.component, "level": i.level, "ends": [rounded(i.lower), rounded(i.upper)]}
            for i in chart.shown_intervals(d)
        ],
        "gaps": [k for k, value in enumerate(d.original.tolist()) if math.isnan(value)],
        "outliers": [[each.period - d.start, each.kind] for each in chart.modelled(d)],
        "events": [[each.first - d.start, each.last - d.start, each.kind] for each in events],
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False)
