"""The pages of one series: its overview, its books, its comparison and its changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sitegen.core.closures import closures_as_gaps
from sitegen.core.config.settings import Signoff
from sitegen.diagnostics.grading.grades import Grade
from sitegen.figures.common.book_context import BookContext
from sitegen.methods.prior_factors import prior_adjusted
from sitegen.pages import release_changes
from sitegen.pages.book import choices
from sitegen.pages.book import contents as book
from sitegen.pages.book import key_figures as book_keys
from sitegen.pages.common import released
from sitegen.pages.common.key_figures import KeyFigure, with_key_figures
from sitegen.pages.common.outcomes import drawn_of, drawns_of, subject_of
from sitegen.pages.common.views import Chapter, Gallery
from sitegen.pages.comparison import contents as compare
from sitegen.pages.comparison import key_figures as comparison_keys
from sitegen.pages.comparison.spread import agreement
from sitegen.pages.diagnostics import contents as diagnostics
from sitegen.pages.overview import contents as overview
from sitegen.pages.overview import signoffs
from sitegen.pages.rendering.drafts import PageDrafts
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.releases.release_changes import NotCompared, ReleaseChanges
from sitegen.review.summary import Summary


@dataclass(frozen=True)
class OutcomeView:
    """One method's outcome, as the templates see it.

    `href` is its book's address, and becomes empty where it has no book.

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
    """Writes one series' pages into `draft`, and their figures into `files`."""

    def __init__(self, review: Review, summary: Summary, full_books: bool = True) -> None:
        self.review, self._full_books = review, full_books
        self.files: dict[str, bytes] = {}
        self._outcomes = [_view(outcome) for outcome in review.outcomes]
        self.draft = PageDrafts(
            {
                "root": "../../",
                "source": review.settings.source,
                "outcomes": self._outcomes,
                "primary": _view(review.primary),
                **signed_views(summary, review.settings.signoffs),
            }
        )

    def overview(self) -> None:
        gallery = Gallery("index")
        self._add("index", "overview.html", gallery, **overview.view(self.review, gallery))

    def book(self, outcome: Outcome) -> None:
        if not self._full_books and outcome is not self.review.primary:
            self.draft.unwritten.append(f"{outcome.method}.html")
            return
        gallery = Gallery(outcome.method)
        drawn, sections = drawn_of(outcome), gallery.sections(book_chapters(self.review, outcome))
        # Drawing every book's key figures again for phones would make a site too heavy.
        phone_gallery = gallery if outcome is self.review.primary else None
        keys = _book_keys(self.review, outcome)
        leading, sections = with_key_figures(keys, sections, phone_gallery)
        anchors = tuple(anchor for section in (*leading, *sections) for anchor in section.anchors)
        place = self.review.outcomes.index(outcome)
        self._outcomes[place] = replace(self._outcomes[place], anchors=anchors)
        self._add(
            outcome.method,
            "book.html",
            gallery,
            outcome=_view(outcome),
            notices=outcome.notices,
            choices=drawn and choices.choices(drawn.decomposition),
            leading=leading,
            sections=sections,
        )

    def compare(self) -> None:
        gallery = Gallery("compare")
        drawns, sections = drawns_of(self.review), gallery.sections(compare.chapters(self.review))
        keys = comparison_keys.key_figures(self.review)
        leading, sections = with_key_figures(keys, sections, gallery)
        self._add(
            "compare",
            "compare.html",
            gallery,
            reference=drawns[0].label if drawns else "",
            opening=agreement(drawns) if len(drawns) > 1 else [],
            leading=leading,
            sections=sections,
        )

    def changes(self, found: ReleaseChanges | NotCompared) -> None:
        gallery = Gallery("changes")
        sections = gallery.sections(
            [
                *released.chapters(self.review),
                *release_changes.chapters(found, subject_of(self.review)),
            ]
        )
        self._add(
            "changes",
            "changes.html",
            gallery,
            opening=release_changes.opening(found),
            sections=sections,
        )

    def _add(self, name: str, template: str, gallery: Gallery, **view: object) -> None:
        self.draft.add(f"{name}.html", template, **view)
        self.files |= gallery.files()


def book_chapters(review: Review, outcome: Outcome) -> list[Chapter]:
    if (drawn := drawn_of(outcome)) is None:
        return []
    drawn = replace(drawn, decomposition=closures_as_gaps(prior_adjusted(drawn.decomposition)))
    calendar, prepared = review.settings_of(outcome).resolved_calendar, outcome.prepared
    model = prepared.worked_out[1] if calendar and prepared else None
    context = BookContext(drawn, subject_of(review), calendar, model)
    if outcome.assessment is None:
        return book.chapters(context)
    return book.chapters(context) + diagnostics.chapters(context, outcome.assessment)


def _book_keys(review: Review, outcome: Outcome) -> list[KeyFigure]:
    if (drawn := drawn_of(outcome)) is None or outcome.assessment is None:
        return []
    return book_keys.key_figures(BookContext(drawn, subject_of(review)), outcome.assessment)


def _view(o: Outcome) -> OutcomeView:
    grade = o.assessment.grade if o.assessment else None
    return OutcomeView(o.method, o.title, o.summary, o.status, o.reason, f"{o.method}.html", grade)


def signed_views(summary: Summary, history: Sequence[Signoff]) -> dict[str, object]:
    """The variables that a sign-off changes, which a build replaces in a finished draft."""
    return {
        "series": summary.model_dump(exclude={"methods"}),
        "signoff": signoffs.view(summary, history),
    }
