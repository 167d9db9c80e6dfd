"""Notes, fonts and page breaks of a PDF document, read back by pypdf."""

import io

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pypdf import PdfReader

from sitegen.figures.pdf import fonts
from sitegen.figures.pdf.document import Document
from sitegen.pages.rendering.notes import clean_markdown

NOTES = """# A strike
It was **large**, *brief* and in `x11`: see [the office](https://example.org) or [this](#a-strike).
<b>raw</b>\x0b

1. first

2. second
    - nested

> a | b
> --|--:
> c | 2
"""


def opened():
    document = Document("Title", "Footer {nb}")
    document.heading("Title", 0)
    return document


def pages(document):
    return PdfReader(io.BytesIO(document.pdf())).pages


def by_font(page):
    found = {}

    def visit(text, _cm, _tm, font, _size):
        if text.strip():
            found.setdefault(font["/BaseFont"].split("+")[1], []).append(text.strip())

    page.extract_text(visitor_text=visit)
    return found


def font_file(folder, name, characters, restricted=False):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((900, 0))
    pen.lineTo((450, 900))
    pen.closePath()
    names, glyph = [".notdef", *(f"u{ord(each):X}" for each in characters)], pen.glyph()
    font = FontBuilder(1000)
    font.setupGlyphOrder(names)
    font.setupCharacterMap(dict(zip(map(ord, characters), names[1:], strict=True)))
    font.setupGlyf(dict.fromkeys(names, glyph))
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": name, "styleName": "Regular", "fullName": name})
    font.setupOS2(fsType=2 * restricted)
    font.setupPost()
    font.save(path := str(folder / f"{name}.ttf"))
    return path


def test_notes_are_formatted_text():
    (document := opened()).notes(str(clean_markdown(NOTES)))
    (page,) = pages(document)
    text, styled = " ".join(page.extract_text().split()), by_font(page)
    assert "It was large, brief and in x11: see the office or this. <b>raw</b>" in text
    assert "1. first 2. second • nested a b c 2" in text and "Footer {nb} 1 of 1" in text
    assert {"A strike", "large"} <= set(styled["DejaVuSansBold"])
    assert (styled["DejaVuSansOblique"], styled["DejaVuSansMonoBook"]) == (["brief"], ["x11"])
    assert [each.get_object()["/A"]["/URI"] for each in page["/Annots"]] == ["https://example.org"]


@pytest.mark.parametrize(
    "note",
    [
        "a | b\n-|-\n" + "word " * 3000 + "| end",
        "a|" * 80 + "\n" + "-|" * 80 + "\n" + "wide|" * 79 + "end",
        ">" * 40 + " " + "x" * 500 + " end",
    ],
    ids=["a row taller than a page", "80 columns", "deep and long"],
)
def test_an_awkward_note_is_set_to_its_end(note):
    (document := opened()).notes(str(clean_markdown(note)))
    assert "end" in "".join(page.extract_text() for page in pages(document))


def test_an_installed_font_serves_a_script_if_it_may_be_embedded(tmp_path, monkeypatch):
    (broken := tmp_path / "broken.ttf").write_bytes(b"no font")
    installed = [
        str(broken),
        font_file(tmp_path, "Closed", "水火木", restricted=True),
        font_file(tmp_path, "Few", "水"),
        font_file(tmp_path, "More", "水火"),
    ]
    monkeypatch.setattr(fonts, "_installed", lambda: installed)
    (document := opened()).paragraph("Gas 水火木")
    found = by_font(pages(document)[0])
    assert found["More"] == ["水火"] and not {"Closed", "Few"} & found.keys()
    assert document.lacking == "木"


def test_headings_stay_with_their_text_and_a_table_repeats_its_own():
    document = opened()
    for number in range(40):
        document.heading(f"Heading {number}", 2)
        document.paragraph(f"Text {number}.")
    document.table(["Period", "Value"], [[f"row {k}", "1"] for k in range(90)], ["left", "right"])
    texts = [page.extract_text() for page in pages(document)]
    assert all(text.count("Heading") == text.count("Text") for text in texts)
    assert [text.count("Period") for text in texts if "row" in text] in ([1, 1], [1, 1, 1])
