"""The challengers that a configuration supplies: variants, and a published adjustment."""

from collections.abc import Iterator
from dataclasses import replace

from sitegen.core.company import PUBLISHED, Variant
from sitegen.diagnostics.trials import Trial
from sitegen.methods.registry import METHODS
from sitegen.pages import trials
from sitegen.pages.outcomes import assessed
from sitegen.pages.views import Block, Cell, Chapter, Link, Notice, Pointer, Row, Table
from sitegen.pages.wording import MISSING
from sitegen.review.outcomes import Review


def chapters(review: Review) -> Iterator[Chapter]:
    if not (variants := review.company.variants):
        return
    columns = ("Variant", "Method", "Setting", "For the series", "In the variant")
    rows = tuple(row for variant in variants for row in _rows(variant))
    note = "Every other setting is the series’ own. Each book says what its automatic ones chose."
    blocks: list[Block] = [Table("Settings that differ", columns, rows, note=note)]
    names = {name for variant in variants for name in (variant.name, variant.method)}
    tried = [
        replace(Trial.of(o.title, found, found.common_spans), current=o is review.primary)
        for o, found in assessed(review)
        if o.method in names or o is review.primary
    ]
    if tried:
        blocks += trials.side_by_side("Stability, and what is left", tried, note=trials.KEY)
    yield Chapter("variants", "Variants", tuple(blocks))


def _rows(variant: Variant) -> Iterator[Row]:
    heads = Cell(variant.name, href=f"{variant.name}.html"), METHODS[variant.method].title
    for each in variant.differences:
        yield (*heads, each.key, each.own, each.variant)
    if not variant.differences:
        yield (*heads, "No setting differs", MISSING, MISSING)


def published(review: Review) -> Iterator[Chapter]:
    """The figures below show it rescaled or cut short, if it was, so this page must say so."""
    outcome = next((o for o, _ in assessed(review) if o.method == PUBLISHED), None)
    if not (outcome and outcome.contender and review.company.published):
        return
    text = (
        f"{outcome.title} is the series {review.company.published.id}. It cannot be made again, so "
        "it has no sliding spans or revisions, and its grade is uncertain at best. See"
    )
    pointer = Pointer(text, (Link("what its tests find", f"{PUBLISHED}.html#grade"),))
    choices = (choice for choice in outcome.contender.result.choices if choice.notice)
    notices = (Notice(f"{c.name}: {c.value}. {c.reason}") for c in choices)
    yield Chapter("published", "The published adjustment", (pointer, *notices))
