"""The pages of one series: its overview, its books and its comparison."""

from dataclasses import dataclass

from sitegen.figures.comparison import comparison
from sitegen.figures.figure import Drawn, Subject
from sitegen.figures.overview import main_chart
from sitegen.figures.study import Study
from sitegen.figures.style import pen
from sitegen.pages import tables
from sitegen.pages.book import chapters
from sitegen.pages.render import render
from sitegen.pages.views import Chapter, Gallery, Link
from sitegen.review.outcomes import Outcome, Review
from sitegen.review.summary import Summary


@dataclass(frozen=True)
class SeriesPages:
    """Each method returns files by their path within the series' folder."""

    review: Review
    summary: Summary
    notes: str
    site_title: str

    def overview(self) -> dict[str, bytes]:
        gallery = Gallery("index")
        drawn = _drawn(self.review.primary)
        return self._page(
            "overview.html",
            "index",
            gallery,
            chart=drawn and gallery.figure(main_chart(drawn, self._subject)),
            notices=[*self.review.notices, *_notices(self.review.primary)],
            notes=self.notes,
        )

    def book(self, outcome: Outcome) -> dict[str, bytes]:
        gallery = Gallery(outcome.method)
        drawn = _drawn(outcome)
        return self._page(
            "book.html",
            outcome.method,
            gallery,
            outcome=outcome,
            notices=_notices(outcome),
            choices=drawn and tables.choices(drawn.decomposition),
            sections=gallery.sections(chapters(Study(drawn, self._subject))) if drawn else [],
        )

    def compare(self) -> dict[str, bytes]:
        gallery = Gallery("compare")
        drawn = [found for outcome in self.review.outcomes if (found := _drawn(outcome))]
        sections = comparison(drawn, self._subject) if len(drawn) > 1 else []
        return self._page(
            "compare.html",
            "compare",
            gallery,
            reference=drawn[0].label if drawn else "",
            sections=gallery.sections(map(Chapter.of, sections)),
        )

    @property
    def _subject(self) -> Subject:
        return Subject(self.review.title, self.review.settings.units)

    def _page(self, template: str, name: str, gallery: Gallery, **view: object) -> dict[str, bytes]:
        outcomes = self.review.outcomes
        html = render(
            template,
            root="../../",
            here=f"{name}.html",
            site_title=self.site_title,
            series=self.summary,
            source=self.review.settings.source,
            outcomes=outcomes,
            primary=self.review.primary,
            books=[Link(outcome.title, f"{outcome.method}.html") for outcome in outcomes],
            **view,
        )
        return {f"{name}.html": html, **gallery.files}


def _drawn(outcome: Outcome) -> Drawn | None:
    if outcome.decomposition is None:
        return None
    return Drawn(outcome.decomposition, outcome.title, pen(outcome.slot))


def _notices(outcome: Outcome) -> list[str]:
    choices = () if outcome.decomposition is None else outcome.decomposition.choices
    return [f"{c.name}: {c.value}. {c.reason}" for c in choices if c.notice]
