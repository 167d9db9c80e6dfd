"""The pages of one series: its overview, its books and its comparison."""

from dataclasses import dataclass

from sitegen.diagnostics.options import GradeOptions
from sitegen.figures.overview import main_chart
from sitegen.figures.study import Study
from sitegen.pages import book, compare, diagnostics, tables
from sitegen.pages.agreement import agreement
from sitegen.pages.outcomes import drawn_of, drawns_of, subject_of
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
        drawn = drawn_of(self.review.primary)
        return self._page(
            "overview.html",
            "index",
            gallery,
            chart=drawn and gallery.figure(main_chart(drawn, subject_of(self.review))),
            notices=[*self.review.notices, *_notices(self.review.primary)],
            notes=self.notes,
        )

    def book(self, outcome: Outcome) -> dict[str, bytes]:
        gallery = Gallery(outcome.method)
        drawn = drawn_of(outcome)
        return self._page(
            "book.html",
            outcome.method,
            gallery,
            outcome=outcome,
            notices=_notices(outcome),
            choices=drawn and tables.choices(drawn.decomposition),
            sections=gallery.sections(self._chapters(outcome)),
        )

    def compare(self) -> dict[str, bytes]:
        gallery = Gallery("compare")
        drawns = drawns_of(self.review)
        return self._page(
            "compare.html",
            "compare",
            gallery,
            reference=drawns[0].label if drawns else "",
            opening=agreement(drawns) if len(drawns) > 1 else [],
            sections=gallery.sections(compare.chapters(self.review)),
        )

    def _chapters(self, outcome: Outcome) -> list[Chapter]:
        if (drawn := drawn_of(outcome)) is None:
            return []
        study = Study(drawn, subject_of(self.review))
        if outcome.assessment is None:
            return book.chapters(study)
        settings = self.review.settings_of(outcome)
        limits = settings.options(GradeOptions)
        return book.chapters(study) + diagnostics.chapters(study, outcome.assessment, limits)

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


def _notices(outcome: Outcome) -> list[str]:
    choices = () if outcome.decomposition is None else outcome.decomposition.choices
    return [f"{c.name}: {c.value}. {c.reason}" for c in choices if c.notice]
