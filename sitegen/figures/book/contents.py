"""The book of plots: the displays of Cleveland, Dunn and Terpenning (1978), Table 2."""

from collections.abc import Callable

from sitegen.figures.book import components, cycles, irregular, seasonal
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure, Section, StyledMethod, Subject
from sitegen.methods.sabl import PowerSearch

Display = Callable[[BookContext], Figure]

CONTENTS: tuple[tuple[str, str, tuple[Display, ...]], ...] = (
    (
        "decomposition",
        "The decomposition",
        (
            components.components,
            components.variability,
            components.overall_variability,
            components.raw_and_smooth,
        ),
    ),
    ("trend", "Trend", (components.trend_differences,)),
    (
        "seasonal",
        "Seasonal",
        (
            seasonal.amplitude,
            seasonal.by_season,
            seasonal.boxplots,
            seasonal.residual_boxplots,
            cycles.parallel,
            cycles.residual_parallel,
            cycles.circles,
            cycles.residual_circles,
        ),
    ),
    ("irregular", "Irregular", (irregular.spectrum, irregular.by_season, irregular.quantiles)),
)


def book(drawn: StyledMethod, subject: Subject) -> list[Section]:
    context = BookContext(drawn, subject)
    sections = [
        Section(anchor, title, tuple(display(context) for display in displays))
        for anchor, title, displays in CONTENTS
    ]
    if search := drawn.decomposition.extra(PowerSearch):
        figure = components.power_search(context, search)
        sections.append(Section("transformation", "Transformation", (figure,)))
    return sections
