"""What a link tells a chat program, which must hold no result unless the office asks."""

import io
import re

import pytest
from PIL import Image

from sitegen.core.config.theme import Theme
from sitegen.pages.link_preview import link_preview
from sitegen.review.summary import LatestValue
from tests.support.projects import rows, run
from tests.support.sites import Page
from tests.support.summaries import many

URL = "https://example.org/retail/"
TITLE = 'Gas & "oil" <b>'


def with_latest(**fields):
    stated = {"period": "2024-05", "adjusted": 1234.5, "change": -0.42, "percent": True} | fields
    latest = LatestValue(recent=(1, 2), decimals=1, **stated)
    update = {"latest": latest, "units": "tonnes", "frequency": "monthly"}
    return many(1)[0].model_copy(update=update)


def tags_of(path):
    page = Page(path)
    tags = {m.get("property") or m.get("name"): m.get("content") for m in page.all("meta")}
    return tags | {link["rel"]: link["href"] for link in page.all("link")}


def test_a_site_says_more_as_the_office_allows(source, out):
    def build(*sets):
        sets = (f"title={TITLE}", "methods=['x11']", "revisions.years=0", *sets)
        arguments = [f"--set={each}" for each in sets]
        result = run("build", source, "-o", out, "--only", "gas", "--jobs", 1, *arguments)
        assert result.exit_code == 0, result.stderr
        return {path.name: tags_of(path) for path in folder.glob("*.html")}

    folder = out / "series/gas"
    pages = build(f"site.url={URL[:-1]}", "site.preview_headline=true")
    for name, tags in pages.items():
        assert tags["canonical"] == tags["og:url"] == f"{URL}series/gas/{name}"
        assert tags["og:image"] == f"{URL}series/gas/preview.png"
    assert Image.open(folder / "preview.png").size == (1200, 630)
    last = float(rows((folder / "data/x11.csv").read_text())[-1]["adjusted"])
    assert f"seasonally adjusted: {last:.1f}," in pages["index.html"]["description"]
    assert run("verify", out).exit_code == 0

    pages = build()
    assert len({tags["description"] for tags in pages.values()}) == len(pages) == 3
    assert pages["x11.html"]["og:title"] == f"{TITLE}: X-11"
    for tags in pages.values():
        assert tags["description"] == tags["og:description"]
        words = tags["description"].removeprefix(f"{TITLE}. Quarterly, 2001-Q3 to 2010-Q2.")
        assert not re.search(r"\d", words.replace("X-11", ""))
        assert not {"canonical", "og:url", "og:image"} & tags.keys()
    assert not (folder / "preview.png").exists()


@pytest.mark.parametrize("asked", [False, True])
def test_the_results_reach_a_preview_only_on_request(asked):
    theme = Theme("Site", url=URL, preview_headline=asked)
    one, other = with_latest(), with_latest(change=3.0).model_copy(update={"grade": "poor"})
    words, files = zip(link_preview(one, theme), link_preview(other, theme), strict=True)
    assert (words[0] != words[1], files[0] != files[1]) == (asked, asked)


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({}, "2024-05, seasonally adjusted: 1,234.5 (tonnes), −0.4% on the month before."),
        ({"raw": True}, "not adjusted: 1,234.5"),
        ({"gap": "latest"}, "2024-05: the figure is missing."),
        ({"gap": "previous"}, "an estimated −0.4%"),
        ({"methods_disagree": True}, "The methods disagree."),
    ],
)
def test_the_headline_keeps_its_cautions(fields, text):
    preview, _ = link_preview(with_latest(**fields), Theme("Site", preview_headline=True))
    assert text in preview.headline


@pytest.mark.parametrize("title", ["W" * 500, "小売業販売額", "$x^$ \\ \x00\n"])
def test_any_title_stays_inside_the_picture(title):
    summary = with_latest().model_copy(update={"title": title, "units": title})
    _, files = link_preview(summary, Theme(title, url=URL, preview_headline=True))
    picture = Image.open(io.BytesIO(files["preview.png"])).convert("L")
    assert picture.crop((80, 160, 1120, 380)).getextrema()[0] < 60
    assert picture.crop((1130, 30, 1200, 630)).getextrema()[0] > 245


@pytest.mark.parametrize("url", ["example.org", "ftp://a.org", f"{URL}?a=1", "https://a:b@c.org"])
def test_a_wrong_address_is_refused_with_an_example(source, url):
    result = run("check", source, f"--set=site.url={url}")
    assert result.exit_code and "url" in result.output and URL in result.output
