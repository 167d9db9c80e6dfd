import xml.etree.ElementTree as ET

import pytest

from sitegen.pages.common import wording
from sitegen.pages.rendering.notes import clean_markdown
from tests.support.projects import EXAMPLES, rows, run
from tests.support.sites import Page, broken_links

HOSTILE = "<b>$x^$ & co"


@pytest.mark.slow
def test_the_examples_build_into_a_sound_site(out):
    assert run("build", EXAMPLES, "-o", out).exit_code == 0
    summary = rows((out / "summary.csv").read_text())
    assert len({row["series"] for row in summary}) == 11
    assert {row["status"] for row in summary} == {"ok"}
    assert broken_links(out) == []
    for path in out.rglob("*.html"):
        page = Page(path)
        assert len(page.values("id")) == len(set(page.values("id"))), path
        assert all("id" in figure for figure in page.all("figure"))
        assert len(page.all("figure")) == len(page.all("figcaption"))
        for image in page.all("img"):
            assert image["alt"] and image["width"] and image["height"]
            assert image["loading"] == "lazy"


def test_users_text_stays_text(source, out):
    sets = [f"--set={key}={HOSTILE}" for key in ("title", "units", "group", "site.title")]
    (source / "gas.md").write_text(f"{HOSTILE} <script>alert(1)</script>")
    assert run("build", source, "-o", out, "--only", "gas", *sets).exit_code == 0
    for path in out.rglob("*.html"):
        assert HOSTILE in Page(path).text
        assert "<b>" not in path.read_text() and "<script>alert" not in path.read_text()
    texts = ["".join(ET.parse(path).getroot().itertext()) for path in out.rglob("*.svg")]
    assert any(HOSTILE in text for text in texts)


@pytest.mark.parametrize(
    ("text", "kept", "gone"),
    [
        ("**up** [ONS](https://example.org)", '<a href="https://example.org"', "**"),
        ("[x](javascript:alert(1))", ">x</a>", "javascript"),
        ("![chart](https://example.org/a.png)", ">chart</a>", "<img"),
        ("<img src=x onerror=alert(1)>", "&lt;img", "<img"),
        ("# A strike", '<h2 id="a-strike">A strike', "<h1"),
        ("# Απεργία", '<h2 id="απεργία">', "_1"),
        ("# Same\n# Same", '<h2 id="same_1">', "<h1"),
        ("# Grade\n[up](#grade)", '<h2 id="note-grade">', 'href="#grade"'),
        ("[the grade](#grade)", 'href="#grade"', "note-"),
        ("a | b\n:-: | -:\n1 | 2", '<td align="center">1</td>\n<td align="right">2', "style"),
    ],
)
def test_markdown_is_cleaned(text, kept, gone):
    assert kept in clean_markdown(text)
    assert gone not in clean_markdown(text)


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (12345.6, None, "+12,346"),
        (-0.04, 1, "0.0"),
        (-1.25, 2, "−1.25"),
        (2e-9, None, "+2.000e−09"),
    ],
)
def test_signed_numbers(value, decimals, text):
    assert wording.signed(value, decimals) == text
