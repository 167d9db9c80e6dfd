"""The pages of one series: its overview, its books, its comparison and its changes."""

from dataclasses import dataclass, replace

from sitegen.diagnostics.grades import Grade
from sitegen.diagnostics.options import GradeOptions
from sitegen.figures.study import Study
from sitegen.pages import book, changes, compare, diagnostics, overview, tables
from sitegen.pages.agreement import agreement
from sitegen.pages.drafts import Draft
from sitegen.pages.outcomes import drawn_of, drawns_of, notices_of, subject_of
from sitegen.pages.views import Chapter, Gallery
from sitegen.review.outcomes import Outcome, Review
from sitegen.review.since import Changes, Uncompared
from sitegen.review.summary import Summary


@dataclass(frozen=True)
class OutcomeView:
    """`href` is its book's address, and becomes empty where it has no book.

    `anchors` are those of its book's sections and figures, for a switch from another book.
    """

    method: str
    title: str
    summary: str
    status: str
    reason: str
    href: str
    grade: Grade | None
    anchors: tuple[str, ...] = ()


class SeriesPages:
    """Each method adds a page to `draft`, and its figures to `files`."""

    def __init__(self, review: Review, summary: Summary) -> None:
        self.review = review
        self.files: dict[str, bytes] = {}
        self._outcomes = [_view(outcome) for outcome in review.outcomes]
        signoff = review.settings.signoff
        self.draft = Draft(
            {
                "root": "../../",
                "series": summary.model_dump(exclude={"methods"}),
                "source": review.settings.source,
                "outcomes": self._outcomes,
                "primary": _view(review.primary),
                "signoff": signoff and signoff.model_dump(mode="json"),
            }
        )

    def overview(self) -> None:
        gallery = Gallery("index")
        self._add("index", "overview.html", gallery, **overview.view(self.review, gallery))

    def book(self, outcome: Outcome) -> None:
        if self.review.settings.books == "brief" and outcome is not self.review.primary:
            self.draft.unwritten.append(f"{outcome.method}.html")
            return
        gallery = Gallery(outcome.method)
        drawn, sections = drawn_of(outcome), gallery.sections(book_chapters(self.review, outcome))
        anchors = tuple(anchor for section in sections for anchor in section.anchors)
        place = self.review.outcomes.index(outcome)
        self._outcomes[place] = replace(self._outcomes[place], anchors=anchors)
        self._add(
            outcome.method,
            "book.html",
            gallery,
            outcome=_view(outcome),
            notices=notices_of(outcome),
            choices=drawn and tables.choices(drawn.decomposition),
            sections=sections,
        )

    def compare(self) -> None:
        gallery = Gallery("compare")
        drawns = drawns_of(self.review)
        self._add(
            "compare",
            "compare.html",
            gallery,
            reference=drawns[0].label if drawns else "",
            opening=agreement(drawns) if len(drawns) > 1 else [],
            sections=gallery.sections(compare.chapters(self.review)),
        )

    def changes(self, found: Changes | Uncompared) -> None:
        gallery = Gallery("changes")
        sections = gallery.sections(changes.chapters(found, subject_of(self.review)))
        self._add(
            "changes", "changes.html", gallery, opening=changes.opening(found), sections=sections
        )

    def _add(self, name: str, template: str, gallery: Gallery, **view: object) -> None:
        self.draft.add(f"{name}.html", template, **view)
        self.files |= gallery.files


def book_chapters(review: Review, outcome: Outcome) -> list[Chapter]:
    if (drawn := drawn_of(outcome)) is None:
        return []
    study = Study(drawn, subject_of(review))
    if outcome.assessment is None:
        return book.chapters(study)
    limits = review.settings_of(outcome).options(GradeOptions)
    return book.chapters(study) + diagnostics.chapters(study, outcome.assessment, limits)


def _view(o: Outcome) -> OutcomeView:
    grade = o.assessment.grade if o.assessment else None
    return OutcomeView(o.method, o.title, o.summary, o.status, o.reason, f"{o.method}.html", grade)
