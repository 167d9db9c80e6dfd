"""The sliding spans of one method for its book, and of all for the comparison."""

from collections.abc import Iterable, Iterator
from itertools import compress, pairwise

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import period_labels, season_names
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.stability.sliding_spans import LEAST_RANGE, SlidingSpans, SpanDifferences
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.diagnostics import sliding_spans as figures
from sitegen.pages.common.outcomes import assessed, drawn_of, subject_of
from sitegen.pages.common.views import (
    OUT_OF_RANGE,
    Block,
    Cell,
    Chapter,
    Link,
    LinkedParagraph,
    Notice,
    Row,
    Table,
)
from sitegen.pages.common.wording import MISSING, number, sentence
from sitegen.pages.diagnostics.statistics import marked, p_text
from sitegen.review.adjustment.outcomes import Review

_TABLE = "Table 2.2 of Findley, Monsell, Shulman and Pugh (1990)"
_VERDICTS = {
    "likely": "a reliable adjustment is likely, since S is at most 15% and MM at most 40%",
    "less likely": "a reliable adjustment is less likely, since S is between 15% and 25%",
    "unlikely": "a reliable adjustment is unlikely, since S is over 25% or MM over 40%",
}


def blocks(context: BookContext, found: Assessment) -> Iterator[Block]:
    if isinstance(spans := found.spans, NotComputed):
        yield Notice(f"Sliding spans were not computed: {spans.reason}")
        return
    yield (
        f"The series was adjusted again on {len(spans.spans)} overlapping spans of at least "
        f"{spans.span_years} years. A {context.season} is flagged if the spans' estimates for it "
        f"differ by more than {spans.seasonal.threshold:g}%. Refit level: {spans.hold.value}."
    )
    yield _verdict(spans)
    if spans.warning:
        yield Notice(spans.warning)
    yield from scale_free(spans.percent)
    yield _shares(context, spans, found)
    yield figures.adjusted(context, spans)
    yield figures.changes(context, spans)
    yield figures.outliers(context, spans) or "No span has an outlier or an extreme value."
    yield from _flagged(context, spans)
    yield _by_period(context, spans)
    file = f"{context.drawn.name}.csv"
    yield LinkedParagraph(
        f"Every {context.season}'s factors and changes in each span, with their flags:",
        (Link(file, f"spans/{file}"),),
    )
    yield _stable_f(spans)


def scale_free(percent: PercentScale) -> Iterator[str]:
    if percent.size is not None:
        yield (
            "The series or its estimates reach zero or below, where ratios mean nothing. So "
            "differences and changes are given in percent of its mean absolute value, "
            f"{number(percent.size)}. Published limits were made for ratios, and are a guide only."
        )


def _verdict(spans: SlidingSpans) -> str:
    reach = f"The seasonal factors range over {spans.factor_range:.1f} points"
    if spans.verdict not in _VERDICTS:
        return (
            f"{reach}, and {_TABLE} needs at least {LEAST_RANGE:g}. So stability is not judged: "
            "factors that are so small pass the threshold too easily."
        )
    return (
        f"By {_TABLE}, {_VERDICTS[spans.verdict]}. {reach}, which meets the table's condition of "
        f"at least {LEAST_RANGE:g}."
    )


def _measures(spans: SlidingSpans) -> dict[str, SpanDifferences]:
    return {"S": spans.seasonal, "MM": spans.change, "YY": spans.annual}


def _shares(context: BookContext, spans: SlidingSpans, found: Assessment) -> Table:
    step = f"{context.season}-to-{context.season} changes"
    named = {
        "seasonal": "Seasonal factors (S)",
        "change": f"Adjusted, {step} (MM)",
        "annual": "Adjusted, year-to-year changes (YY)",
        "trend": "Trend",
        "trend_change": f"Trend, {step}",
        "trend_annual": "Trend, year-to-year changes",
    }

    def row(key: str) -> Row:
        m: SpanDifferences = getattr(spans, key)
        share = marked(f"{m.share:.1f}%", f"spans_{key}", found)
        return named[key], share, f"{m.flagged.sum()} of {m.tested}", *map(str, m.by_size.tolist())

    rows = tuple(map(row, named))
    limits = [f"{limit:.3g}" for limit in spans.seasonal.size_limits]
    sizes = [f"{low}–{high}%" for low, high in pairwise(limits)]
    columns = ("Estimate", "Share", "Flagged", *sizes, f"Over {limits[-1]}%")
    note = (
        "The last four columns count the flagged periods by the size of the difference. "
        f"{OUT_OF_RANGE} marks S or MM above the first limit of the grades, or YY above 10%."
    )
    return Table(f"Flagged {context.season}s", columns, rows, _after_first(columns), note, "dense")


def _flagged(context: BookContext, spans: SlidingSpans) -> Iterator[Table]:
    def table(word: str, names: Iterable[object], groups: Ints) -> Table:
        rows = tuple((name, *_counts(m, groups)) for name, m in _measures(spans).items())
        columns = ("Measure", *map(str, names))
        return Table(f"Flagged by {word}", columns, rows, _after_first(columns), style="dense")

    yield table("year", range(spans.start.year, spans.end.year + 1), spans.years)
    yield table(context.season, season_names(spans.frequency), spans.seasons)


def _counts(measure: SpanDifferences, groups: Ints) -> Iterator[str]:
    """A year that only one span covers was not tested, which is not the same as none flagged."""
    tested = np.bincount(groups - groups.min(), np.isfinite(measure.values))
    counts = zip(measure.by(groups).tolist(), tested.tolist(), strict=True)
    return (str(count) if some else MISSING for count, some in counts)


def _by_period(context: BookContext, spans: SlidingSpans) -> Table:
    """Table 2.1 of Findley et al., for the periods that two or more spans share."""
    measure, ratios = spans.seasonal, spans.percent.size is None

    def factors(row: Array) -> list[str]:
        if not ratios:
            return list(map(number, row.tolist()))
        return ("%.1f " * len(row) % tuple((100 * row).tolist())).replace("nan", MISSING).split()

    periods, largest = period_labels(spans.start, len(spans)), measure.values.tolist()
    cells = *map(factors, measure.estimates), [f"{value:.2f}" for value in largest], measure.flags
    rows = tuple(compress(zip(periods, *cells, strict=True), ~np.isnan(measure.values)))
    starts = (f"From {span.start}" for span in spans.spans)
    columns = (context.season.capitalize(), *starts, "S max (%)", "Flag")
    marks = ", ".join(f"{'%' * k} over {low:.3g}" for k, low in enumerate(measure.size_limits, 1))
    unit = "Factors are in percent" if ratios else "The seasonal is in the data's units"
    note = f"{unit}. S max is the largest difference between spans, and is flagged {marks}."
    caption = f"The seasonal in each span, {context.season} by {context.season}"
    return Table(caption, columns, rows, _after_first(columns)[:-1], note)


def _stable_f(spans: SlidingSpans) -> Table:
    rows = tuple(
        (figures.span_name(span), number(found.value, 1), p_text(found) or sentence(found.absent))
        for span, found in zip(spans.spans, spans.stable_f, strict=True)
    )
    note = "Seasonality should be clear, with F over 7, in every span."
    return Table("Stable seasonality in each span", ("Span", "F", "p-value"), rows, (1, 2), note)


def compared(review: Review) -> Iterator[Chapter]:
    """Every method's spans of the length that they share."""
    every = [(outcome, found.common_spans) for outcome, found in assessed(review)]
    if len(every) < 2:
        return
    made = [(o, spans) for o, spans in every if isinstance(spans, SlidingSpans)]
    found = [(drawn, spans) for o, spans in made if (drawn := drawn_of(o))]
    parts: list[Block | None] = []
    if found:
        first, subject = found[0][1], subject_of(review)
        parts += [
            f"So that they compare fairly, all methods are tried here on spans of at least "
            f"{first.span_years} years; the grades use the length that suits each. Refit level: "
            f"{first.hold.value}.",
            *_by_reason((o.title, spans.warning) for o, spans in made if spans.warning),
            *next((list(scale_free(s.percent)) for _, s in made if s.percent.size), []),
            _side_by_side([_row(o.title, o.method, spans) for o, spans in made]),
            figures.changes_compared(found, subject),
            figures.outliers_compared(found, subject),
        ]
    missing = ((o.title, spans) for o, spans in every if isinstance(spans, NotComputed))
    parts += _by_reason((title, f"Not computed: {spans.reason}") for title, spans in missing)
    yield Chapter("sliding-spans", "Sliding spans", tuple(filter(None, parts)))


def _by_reason(reasons: Iterable[tuple[str, str]]) -> list[Notice]:
    """A notice for each reason, with the methods that share it."""
    titles: dict[str, list[str]] = {}
    for title, reason in reasons:
        titles.setdefault(reason, []).append(title)
    return [Notice(f"{', '.join(names)}. {reason}") for reason, names in titles.items()]


def _row(title: str, method: str, spans: SlidingSpans) -> Row:
    shares = (f"{m.share:.1f}" for m in (*_measures(spans).values(), spans.trend))
    link = Cell(title, href=f"{method}.html#sliding-spans")
    return (link, *shares, number(spans.factor_range, 1), spans.verdict)


def _side_by_side(rows: list[Row]) -> Table:
    columns = ("Method", "S (%)", "MM (%)", "YY (%)", "Trend (%)", "Range of factors", "Reliable?")
    note = (
        "The shares of periods flagged for their seasonal factor (S), their change on the period "
        f"before (MM) and on the year before (YY). The verdict is that of {_TABLE}, which needs a "
        f"range of at least {LEAST_RANGE:g}. Each name leads to the method's own spans in full."
    )
    return Table("Flagged periods", columns, tuple(rows), _after_first(columns), note, "dense")


def _after_first(columns: tuple[str, ...]) -> tuple[int, ...]:
    return tuple(range(1, len(columns)))
