"""Every page and figure in a real browser. `visit` watches for errors and outside requests."""

from pathlib import Path
from urllib.parse import urldefrag

import pytest
from axe_playwright_python.sync_playwright import Axe

from sitegen.pages.guide.plot_guide import entry_for
from tests.support.sites import Page

SERIES = ("hardware", "short", "long", "quarterly", "additive")
# Every kind of page at each width, and every overview.
AUDITED = {
    375: "index guide methods audit changes series/quarterly/changes series/quarterly/compare "
    "series/short/census-2 series/short/index series/additive/index series/noise/index",
    1280: "index guide methods audit changes series/quarterly/changes series/hardware/compare "
    "series/hardware/canonical series/hardware/index series/long/index series/quarterly/index "
    "series/tiny/index",
}
LEGIBLE = Path(__file__).with_name("legible.js").read_text(encoding="utf-8")
SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
SURVEY = """async () => {
  const images = [...document.images];
  images.forEach((image) => (image.loading = "eager"));
  const loads = await Promise.allSettled(images.map((image) => image.decode()));
  return {
    undrawn: images.filter((_, k) => loads[k].status !== "fulfilled").map((image) => image.src),
    links: [...document.links].map((link) => link.href),
    ids: [...document.querySelectorAll("[id]")].map((element) => element.id),
  };
}"""


def pages_of(site):
    return sorted(path.relative_to(site).as_posix() for path in site.rglob("*.html"))


def test_every_page_loads_fits_and_links_soundly(visit, base, site):
    page, ids, links = visit(base), {}, set()
    # The layout does not depend on the address, so the two runs share the widths.
    widths = (375, 768) if base.startswith("file:") else (1024,)
    for name in pages_of(site):
        page.set_viewport_size({"width": widths[0], "height": 700})
        page.goto(base + name)
        found = page.evaluate(SURVEY)
        assert found["undrawn"] == [], name
        assert len(found["ids"]) == len(set(found["ids"])), name
        ids[base + name] = {"", *found["ids"]}
        # The reply's form is a file within its own address.
        links |= {link for link in found["links"] if not link.startswith("data:")}
        for width in widths:
            page.set_viewport_size({"width": width, "height": 700})
            assert page.evaluate(SIDEWAYS) == 0, (name, width)
    assert len(ids) > 35
    for address, anchor in map(urldefrag, links):
        assert address.startswith(base)
        assert (site / address.removeprefix(base)).is_file(), address
        assert anchor in ids.get(address, {""}), (address, anchor)


@pytest.mark.parametrize(("width", "name"), [(w, n) for w in AUDITED for n in AUDITED[w].split()])
def test_axe_finds_nothing_serious(visit, addresses, name, width):
    page = visit(addresses["disk" if width == 375 else "prefix"], f"{name}.html", width)
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    # From disk axe may not fetch the stylesheets, which only its experimental rules need.
    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response
    assert found["passes"]
    assert [
        (each["id"], each["nodes"][0]["html"], each["nodes"][0]["failureSummary"])
        for each in found["violations"]
        if each["impact"] in ("serious", "critical")
    ] == []


def text_faults(page, svgs):
    check = f"""(svgs) => svgs.map((svg) => {{
      document.body.innerHTML = svg;
      return ({LEGIBLE})(document.querySelector("svg"));
    }})"""
    return page.evaluate(check, svgs)


@pytest.mark.parametrize("folder", ["figures", *(f"series/{s}" for s in (*SERIES, "noise"))])
def test_no_text_is_clipped_or_overprinted(visit, disk, site, folder):
    paths = sorted((site / folder).rglob("*.svg"))
    faults = text_faults(visit(disk), [path.read_text(encoding="utf-8") for path in paths])
    assert len(paths) > 5
    assert {path.name: each for path, each in zip(paths, faults, strict=True) if each} == {}


@pytest.mark.parametrize("width", [375, 1280])
@pytest.mark.parametrize("name", SERIES)
def test_the_live_chart_is_legible_in_every_range(visit, disk, name, width):
    page = visit(disk, f"series/{name}/index.html", width)
    buttons = page.locator(".ranges button").all()
    assert len(buttons) > 1
    for button in buttons:
        button.click()
        assert page.locator(".stage svg").evaluate(LEGIBLE) == []


def test_the_checks_find_what_they_look_for(visit, disk):
    page = visit(disk, "guide.html", 375)
    texts = (
        '<text x="5" y="20">one</text><text x="9" y="24">two</text><text x="90" y="50">cut</text>'
    )
    faults = text_faults(page, [f'<svg width="100" height="60">{texts}</svg>'])
    assert faults == [["overprinted: one and two", "clipped: cut"]]
    page.evaluate("document.body.innerHTML = '<p style=width:400px>wide</p>'")
    assert page.evaluate(SIDEWAYS) == 25
    with page.expect_event("pageerror"):
        page.evaluate("setTimeout(() => absent())")
    assert "absent is not defined" in visit.faults.pop()


def test_the_guide_explains_every_figure(site):
    anchors = {each["id"] for path in site.rglob("*.html") for each in Page(path).all("figure")}
    assert len(anchors) > 60
    assert [anchor for anchor in anchors if entry_for(anchor) == "plots"] == []
