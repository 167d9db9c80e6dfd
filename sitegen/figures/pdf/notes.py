"""An analyst's notes, from cleaned HTML to formatted text.

fpdf2's own `write_html` reverses numbers in right-to-left text, and drops some items' bullets.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sitegen.figures.drawing.style import ACCENT, INK, SOFT
from sitegen.figures.drawing.text import printable
from sitegen.figures.pdf.paper import BODY, LEADING, MONO, POINTS, SANS, Paper

_HEADINGS = ("h2", "h3", "h4", "h5", "h6")
_BLOCKS = {*_HEADINGS, "p", "pre", "ul", "ol", "li", "blockquote", "table", "hr"}
_EMPHASES = {"strong": "B", "em": "I"}
_INDENT, _DEEPEST = 26, 12


@dataclass(frozen=True)
class TextRun:
    """Text in one style. A `link` leads out of the site, since no other works in a PDF file."""

    text: str = ""
    emphasis: str = ""
    family: str = SANS
    link: str = ""


@dataclass(frozen=True)
class NoteBlock:
    """A paragraph, heading, listing, rule or table, `depth` lists and quotations deep."""

    element: Element
    depth: int = 0
    bullet: str = ""
    quoted: bool = False


def blocks(html: str) -> Iterator[NoteBlock]:
    xml = re.sub("<(br|hr)>", r"<\1/>", html.replace("&nbsp;", "\xa0"))
    xml = "\n".join(map(printable, xml.split("\n")))
    return _within(NoteBlock(ElementTree.fromstring(f"<div>{xml}</div>")))


def heading_level(block: NoteBlock) -> int | None:
    return _HEADINGS.index(block.element.tag) if block.element.tag in _HEADINGS else None


def table(element: Element) -> tuple[list[str], list[list[str]], list[str]]:
    """The headings, the rows and the columns' alignments."""
    columns, *rows = (["".join(cell.itertext()) for cell in row] for row in element.iter("tr"))
    return columns, rows, [cell.get("align", "left") for cell in element.iter("th")]


def write(paper: Paper, block: NoteBlock) -> None:
    margin, colour = paper.l_margin, SOFT if block.quoted else INK
    indent = _INDENT * min(block.depth, _DEEPEST)
    paper.set_type(BODY, colour)
    if block.element.tag == "hr":
        paper.line(margin, paper.y + 4, margin + paper.epw, paper.y + 4)
    if block.bullet:
        paper.set_x(margin + indent - _INDENT)
        paper.cell(_INDENT - 6, BODY * LEADING, paper.prepared(block.bullet), align="R")
    paper.set_left_margin(margin + indent)
    paper.set_x(margin + indent)
    _write_runs(paper, list(_runs(block.element, TextRun(), block.element.tag == "pre")), colour)
    paper.set_left_margin(margin)
    paper.ln(3 if block.bullet else 6)


def _write_runs(paper: Paper, runs: Sequence[TextRun], colour: str) -> None:
    whole = "".join(run.text for run in runs)
    if any(unicodedata.bidirectional(each) in ("R", "AL") for each in whole):
        # Runs are set from left to right, so such a paragraph must be a single one.
        paper.multi_cell(0, BODY * LEADING, paper.prepared(whole), align="L")
        return
    for run in runs:
        paper.set_font(run.family, run.emphasis + "U" * bool(run.link), BODY * POINTS)
        paper.set_text_color(ACCENT if run.link else colour)
        paper.write(BODY * LEADING, paper.prepared(run.text), run.link)
    paper.ln(BODY * LEADING)


def _within(outer: NoteBlock) -> Iterator[NoteBlock]:
    """The blocks within a container. Only the first has its bullet."""
    tag, bullet = outer.element.tag, outer.bullet
    for number, child in enumerate(_children(outer.element), int(outer.element.get("start", 1))):
        block = replace(outer, element=child, bullet=bullet)
        if child.tag == "li":
            yield from _within(replace(block, bullet=f"{number}." if tag == "ol" else "•"))
        elif child.tag in ("ul", "ol", "blockquote"):
            quoted = outer.quoted or child.tag == "blockquote"
            yield from _within(replace(block, depth=outer.depth + 1, quoted=quoted))
        else:
            yield block
        bullet = ""


def _children(container: Element) -> Iterator[Element]:
    """Its block elements. The bare text of a list's item becomes a paragraph."""
    first = Element("span")
    first.text = container.text
    for is_block, group in groupby([first, *container], lambda child: child.tag in _BLOCKS):
        if is_block:
            yield from group
            continue
        (paragraph := Element("p")).extend(group)
        if "".join(paragraph.itertext()).strip():
            yield paragraph


def _runs(element: Element, style: TextRun, verbatim: bool) -> Iterator[TextRun]:
    if (emphasis := _EMPHASES.get(element.tag, "")) not in style.emphasis:
        style = replace(style, emphasis=style.emphasis + emphasis)
    if element.tag == "code":
        style = replace(style, family=MONO)
    if (link := element.get("href", "")).startswith(("http:", "https:", "mailto:")):
        style = replace(style, link=link)

    def run(text: str | None) -> Iterator[TextRun]:
        if text:
            yield replace(
                style, text=text.rstrip("\n") if verbatim else re.sub("[ \n]+", " ", text)
            )

    yield from run(element.text)
    for child in element:
        if child.tag == "br":
            yield replace(style, text="\n")
        yield from _runs(child, style, verbatim)
        yield from run((child.tail or "").lstrip() if child.tag == "br" else child.tail)
