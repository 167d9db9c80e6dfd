import io
import re

import pytest
from pypdf import PdfReader

from sitegen.figures.drawing.text import text_width, wrapped
from sitegen.figures.pdf import fonts
from tests.support.projects import run
from tests.support.releases import build, configure, results


def text_of(path):
    pages = PdfReader(io.BytesIO(path.read_bytes())).pages
    assert {(round(p.mediabox.width), round(p.mediabox.height)) for p in pages} == {(595, 842)}
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_the_document_holds_every_figure_of_the_book(source, out, tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    configure(source, ["x12", "sabl"], '[series.gas]\ntitle = "Gas $x^2$ <b> 水"\n')
    build(source, out, "--only", "gas")
    result = run("pdf", source, "--only", "gas", "-o", target := tmp_path / "book.pdf")
    assert (result.exit_code, "lacks 水" in result.stderr) == (0, True)
    text = text_of(target)
    assert "Gas $x^2$ <b>" in text and results(out, "gas")["summary"]["fingerprint"] in text
    figures = [*out.glob("series/gas/figures/x12--*"), *out.glob("series/gas/figures/compare--*")]
    figures = [figure for figure in figures if not figure.stem.endswith("-phone")]
    labels = {
        label.replace(" ", "")
        for figure in figures
        for label in re.findall(r">([A-Za-z ]{8,})</text>", figure.read_text())
    }
    assert len(figures) > 30 and {w for w in labels if w not in text.replace(" ", "")} == set()


def test_each_series_gets_a_file_that_is_the_same_every_time(source, tmp_path):
    configure(source, ["stl"])
    for folder, jobs in (("a", 1), ("b", 2)):
        assert run("pdf", source, "-o", tmp_path / folder, "--jobs", jobs).exit_code == 0
    for name in ("gas.pdf", "sales.pdf"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    assert "--only" in run("pdf", source, "-o", tmp_path / "both.pdf").stderr
    assert not (tmp_path / "both.pdf").exists()


def test_a_failed_series_gets_a_page_that_says_why(source, tmp_path, broken_sabl):
    configure(source, ["sabl"])
    assert run("pdf", source, "--only", "gas", "-o", tmp_path).exit_code == 1
    assert "failed" in text_of(tmp_path / "gas.pdf")


@pytest.mark.parametrize("room", [5, 40, 200])
def test_wrapping_loses_nothing_and_keeps_within_its_room(room):
    text = "A few words,\nand one that is " + "very" * 30 + " long"
    lines = wrapped(text, room, 11)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(len(line) == 1 or text_width(line, 11) <= room for line in lines)
