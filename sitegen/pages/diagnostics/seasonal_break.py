"""A book's section on the test for a seasonal break."""

from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.stability.seasonal_break import DIAGNOSTIC, BreakLimits
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.diagnostics.seasonal_break import break_ratios
from sitegen.pages.common.views import Block, Link, LinkedParagraph, Notice


def blocks(context: BookContext, found: Assessment) -> tuple[Block, ...]:
    jump, limits = found.evidence[DIAGNOSTIC], found.evidence.settings.options(BreakLimits)
    if isinstance(jump, NotComputed):
        return (Notice(f"The test for a seasonal break was not computed: {jump.reason}"),)
    link = Link(f"the seasonal and the data for each {context.season}", "#raw-and-smooth")
    text = (
        f"The largest squared jump is near {jump.period}, at {jump.ratio:.1f} times the usual. To "
        f"see which {context.season}s changed, look at"
    )
    return LinkedParagraph(text, (link,)), break_ratios(context, jump, limits.break_ratio)
