"""The challengers that a configuration supplies: variants, and a published adjustment."""

from collections.abc import Iterator
from dataclasses import replace

from sitegen.core.config.job_inputs import PUBLISHED, Variant
from sitegen.diagnostics.grading.grades import Grade
from sitegen.diagnostics.grading.option_study import Trial
from sitegen.methods.registry import METHODS
from sitegen.pages.common import reproduction
from sitegen.pages.common.outcomes import assessed
from sitegen.pages.common.views import (
    Block,
    Cell,
    Chapter,
    Link,
    LinkedParagraph,
    Notice,
    Row,
    Table,
)
from sitegen.pages.common.wording import MISSING
from sitegen.pages.comparison import trial_tables
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.summary import quality_table, reproduction_of

_CHOICES = {
    "transform": "Transform",
    "arima": "ARIMA model",
    "calendar": "Calendar effects",
    "outliers": "Outliers",
    "seasonal_filter": "Seasonal filter",
    "trend_filter": "Henderson terms",
}


def chapters(review: Review) -> Iterator[Chapter]:
    if not (variants := review.job_inputs.variants):
        return
    columns = ("Variant", "Method", "Setting", "For the series", "In the variant")
    rows = tuple(row for variant in variants for row in _rows(variant))
    note = "Every other setting is the series’ own. Each book says what its automatic ones chose."
    blocks: list[Block] = [Table("Settings that differ", columns, rows, note=note)]
    names = {name for variant in variants for name in (variant.name, variant.method)}
    afresh = {variant.name for variant in variants if variant.stated.get("afresh")}
    blocks += _chosen([o for o in review.outcomes if o.method in afresh or o is review.primary])
    tried = [
        replace(Trial.of(o.title, found, found.common_spans), current=o is review.primary)
        for o, found in assessed(review)
        if o.method in names or o is review.primary
    ]
    if tried:
        blocks += trial_tables.side_by_side(
            "Stability, and what is left", tried, note=trial_tables.KEY
        )
    yield Chapter("variants", "Variants", tuple(blocks))


def _chosen(outcomes: list[Outcome]) -> Iterator[Table]:
    """What the settings came to, which an automatic one does not say."""
    made = [
        (o.title, dict(quality_table(o.decomposition, o.prepared)))
        for o in outcomes
        if o.decomposition
    ]
    rows = tuple(
        (label, *(str(found.get(key, MISSING) or "none") for _, found in made))
        for key, label in _CHOICES.items()
        if any(found.get(key) for _, found in made)
    )
    if len(made) > 1:
        yield Table("What each one uses", ("Choice", *(title for title, _ in made)), rows)


def _rows(variant: Variant) -> Iterator[Row]:
    heads = Cell(variant.name, href=f"{variant.name}.html"), METHODS[variant.method].title
    for each in variant.differences:
        yield (*heads, each.key, each.own, each.variant)
    if not variant.differences:
        yield (*heads, "No setting differs", MISSING, MISSING)


def published(review: Review) -> Iterator[Chapter]:
    """The figures below show it rescaled or cut short, if it was, so this page must say so."""
    outcome = next((o for o, _ in assessed(review) if o.method == PUBLISHED), None)
    if not (outcome and outcome.adjuster and review.job_inputs.published):
        return
    text = (
        f"{outcome.title} is the series {review.job_inputs.published.id}. It cannot be made again, "
        "so it has no sliding spans or revisions, and its grade rests on the other checks. See"
    )
    pointer = LinkedParagraph(text, (Link("what its tests find", f"{PUBLISHED}.html#grade"),))
    choices = (choice for choice in outcome.adjuster.result.choices if choice.notice)
    notices = (Notice(f"{c.name}: {c.value}. {c.reason}") for c in choices)
    gaps = [reproduction.in_words(found)] if (found := reproduction_of(review)) else []
    blocks: tuple[Block, ...] = (*gaps, pointer, *notices, *_on_equal_terms(review))
    yield Chapter("published", "The published adjustment", blocks)


def _on_equal_terms(review: Review) -> Iterator[Table]:
    rows = tuple(
        (outcome.title, found.grade.name, _without_spans(found.grade).name)
        for outcome, found in assessed(review)
    )
    if len(rows) > 1:
        columns = ("Method", "Grade", "Without sliding spans")
        note = "Compare by the last column: the published figures cannot fail a test of stability."
        yield Table("Grades on equal terms", columns, rows, note=note)


def _without_spans(grade: Grade) -> Grade:
    return replace(grade, findings=tuple(f for f in grade.findings if f.anchor != "sliding-spans"))
