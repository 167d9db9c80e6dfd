"""A book's section on the test for a seasonal break."""

from collections.abc import Iterator

from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.stability.seasonal_break import DIAGNOSTIC, BreakLimits, SeasonalBreak
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.diagnostics.seasonal_break import break_ratios
from sitegen.pages.common.views import Block, Link, LinkedParagraph, Notice


def blocks(context: BookContext, assessment: Assessment) -> tuple[Block, ...]:
    evidence = assessment.evidence
    found, limits = evidence[DIAGNOSTIC], evidence.settings.options(BreakLimits)
    if isinstance(found, NotComputed):
        return (Notice(f"The test for a seasonal break was not computed: {found.reason}"),)
    link = Link(f"the seasonal and the data for each {context.season}", "#raw-and-smooth")
    text = " ".join((*_sentences(found), f"To see which {context.season}s changed, look at"))
    return LinkedParagraph(text, (link,)), break_ratios(context, found, limits.break_ratio)


def _sentences(found: SeasonalBreak) -> Iterator[str]:
    if found.first_judged > found.start:
        yield f"The grade rests on the years from {found.first_judged} on."
    for jump, which in ((found.recent, ""), (found.earlier, " before those years")):
        if jump is not None:
            yield (
                f"The largest squared jump{which} is near {jump.period}, at {jump.ratio:.1f} times "
                "the usual."
            )
    if found.crises:
        runs = "; ".join(f"{run.first} to {run.last}" for run in found.crises)
        yield f"Runs of outliers are left out of the test: {runs}."
