"""A series' books and comparison, set as one document."""

from collections.abc import Iterable, Iterator

from sitegen.core.version import __version__
from sitegen.diagnostics.grading.grades import Grade
from sitegen.figures.common.figure import Figure
from sitegen.figures.overview.main_chart import main_chart
from sitegen.figures.pdf.document import Document
from sitegen.pages.book import choices
from sitegen.pages.common.equations import Equation, Formula
from sitegen.pages.common.outcomes import drawn_of, drawns_of, subject_of
from sitegen.pages.common.views import (
    OUT_OF_RANGE,
    Block,
    BorrowedFigure,
    Cell,
    Chapter,
    Facts,
    LinkedParagraph,
    Listing,
    Notice,
    Table,
)
from sitegen.pages.common.wording import sentence
from sitegen.pages.comparison import contents as compare
from sitegen.pages.comparison.spread import agreement
from sitegen.pages.overview.contents import opening
from sitegen.pages.rendering.notes import clean_markdown
from sitegen.pages.series_pages import book_chapters
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.summary import Summary

_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("-−+0123456789t", "₋₋₊₀₁₂₃₄₅₆₇₈₉ₜ")


def document(review: Review, summary: Summary, notes: str, full_books: bool) -> Document:
    footer = f"{summary.title} · results {summary.fingerprint} · sitegen {__version__}"
    paper = Document(summary.title, footer)
    _opening(paper, review, summary, notes)
    for outcome in review.outcomes:
        if full_books or outcome is review.primary:
            _book(paper, review, outcome)
    if len(drawns := drawns_of(review)) > 1:
        paper.heading("Comparison of the methods", 0)
        _blocks(paper, agreement(drawns))
        _chapters(paper, compare.chapters(review))
    return paper


def _opening(paper: Document, review: Review, summary: Summary, notes: str) -> None:
    settings = review.settings
    paper.heading(summary.title, 0)
    span = f"{summary.frequency.capitalize()}, {summary.start} to {summary.end}"
    facts = (span, summary.units, settings.source and f"Source: {settings.source}")
    paper.paragraph(" · ".join(filter(None, facts)), small=True)
    _blocks(paper, [*opening(review), *review.notices])
    if drawn := drawn_of(review.primary, zeros=True):
        paper.figure(main_chart(drawn, subject_of(review)))
    rows = tuple(
        (
            o.title,
            o.assessment.grade.name if o.assessment else o.status,
            o.reason and sentence(o.reason),
        )
        for o in review.outcomes
    )
    _block(paper, Table("Methods, with the primary first", ("Method", "Grade", ""), rows))
    if summary.signoffs:
        paper.heading("Sign-off", 3)
    for signed in summary.signoffs:
        comment = " ".join(signed.comment.split())
        paper.paragraph(f"{signed.name}, {signed.date}: {signed.decision}. {comment}")
        if not signed.current:
            paper.paragraph("It is out of date: the results have changed since.")
    if notes.strip():
        paper.heading("Analyst’s notes", 2)
        paper.notes(str(clean_markdown(notes)))


def _book(paper: Document, review: Review, outcome: Outcome) -> None:
    if outcome.decomposition is None:
        return
    paper.heading(outcome.title, 0)
    _blocks(paper, [outcome.summary, *outcome.notices])
    if outcome.assessment is not None:
        _blocks(paper, _findings(outcome.assessment.grade))
    _block(paper, choices.choices(outcome.decomposition))
    _chapters(paper, book_chapters(review, outcome))


def _findings(grade: Grade) -> Iterator[Block]:
    rows = tuple(
        (found.headline, found.result, sentence(found.value), sentence(found.rule))
        for found in grade.findings
    )
    yield Table(f"Grade: {grade.name}", ("Check", "Result", "Found", "Rule"), rows)
    for found in grade.findings:
        if found.remedy and found.remedy.tried:
            yield f"{found.headline}. {found.remedy.text}"
            yield Listing(found.remedy.toml)


def _chapters(paper: Document, chapters: Iterable[Chapter]) -> None:
    for chapter in chapters:
        if chapter.part:
            paper.heading(chapter.part, 1)
        paper.heading(chapter.title, 2)
        _blocks(paper, chapter.blocks)


def _blocks(paper: Document, blocks: Iterable[Block]) -> None:
    for block in blocks:
        _block(paper, block)


def _block(paper: Document, block: Block) -> None:
    match block:
        case str():
            paper.paragraph(block)
        case Figure():
            paper.figure(block)
        case BorrowedFigure():
            paper.figure(block.figure)
        case Table():
            _table(paper, block)
        case Facts():
            paper.paragraph(" · ".join(f"{name}: {value}" for name, value in block.pairs))
        case Notice():
            paper.paragraph(f"Note: {block.text}")
        case LinkedParagraph():
            paper.paragraph(f"{block.text} {', '.join(link.label for link in block.links)}")
        case Listing():
            paper.paragraph("\n".join(block.lines))
        case Equation():
            paper.paragraph("\n".join(map(_formula, block.lines)))
            paper.paragraph(block.note, small=True)


def _table(paper: Document, table: Table) -> None:
    if table.rows:
        paper.heading(table.caption, 3)
        aligns = ["right" if k in table.numeric else "left" for k in range(len(table.columns))]
        paper.table(table.columns, [[*map(_cell, row)] for row in table.rows], aligns)
        paper.paragraph(table.note, small=True)


def _cell(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return cell
    text = f"{OUT_OF_RANGE} {cell.text}" if cell.out_of_range else cell.text
    return "\n".join(filter(None, (text, cell.mark and f"({cell.mark})", cell.small)))


def _formula(formula: Formula) -> str:
    return "".join(s.text + s.sub.translate(_LOWERED) + s.sup.translate(_RAISED) for s in formula)
