"""The main checks again in Firefox. They are one test, so that only one worker starts it."""

import json

import pytest

from tests.browser.test_soundness import LEGIBLE, SIDEWAYS, SURVEY
from tests.support.projects import rows

OVERVIEW, BOOK = "series/hardware/index.html", "series/hardware/x12.html"
PAGES = (
    *("index.html", "methods.html", "guide.html", "audit.html", "changes.html", OVERVIEW, BOOK),
    *("series/quarterly/compare.html", "series/quarterly/changes.html"),
)
FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.mark.slow
def test_the_main_pages_work_in_firefox(firefox_tab, addresses, site):
    tab, disk, served = firefox_tab, addresses["disk"], addresses["prefix"]
    for name in PAGES:
        loads_and_fits(tab, served + name)
    the_index_is_searched(tab, disk)
    the_chart_reads_out_values(tab, disk, site)
    a_phone_reads_a_book(tab, disk)
    figures_are_legible(tab, disk, site)
    assert tab.errors == [] and served + BOOK in tab.requests
    assert [url for url in tab.requests if not url.startswith((disk, served, "data:"))] == []
    tab.evaluate("new Promise((done) => setTimeout(() => (setTimeout(done, 200), absent())))")
    assert tab.errors == ["ReferenceError: absent is not defined"]


def texts(tab, selector):
    return tab.evaluate(f"[...document.querySelectorAll('{selector}')].map((e) => e.innerText)")


def loads_and_fits(tab, url):
    tab.resize(1280)
    tab.goto(url)
    assert tab.evaluate(f"({SURVEY})()")["undrawn"] == [], url
    assert tab.evaluate(SIDEWAYS) == 0, url
    tab.resize(375)
    assert tab.evaluate(f"{FRAMES}.then(() => [innerWidth, {SIDEWAYS}])") == [375, 0], url


def the_index_is_searched(tab, base):
    tab.goto(f"{base}index.html")
    assert len(texts(tab, ".series-list tbody th a")) == 7
    tab.click("input[type=search]")
    tab.type("CAFE")
    assert texts(tab, ".series-list tbody th a") == ["Cafés"]


def the_chart_reads_out_values(tab, base, site):
    table, left_arrow = rows((site / "series/hardware/data/x12.csv").read_text()), "\ue012"
    tab.goto(base + OVERVIEW)
    tab.click(".ranges button")
    assert tab.evaluate(f"({LEGIBLE})(document.querySelector('.stage svg'))") == []
    tab.evaluate("document.querySelector('.stage').focus()")
    tab.type(left_arrow)
    wanted = [f"{float(table[-2][name]):,.0f}" for name in ("original", "adjusted", "trend")]
    assert texts(tab, ".readout b") == wanted


def a_phone_reads_a_book(tab, base):
    tab.goto(f"{base}{BOOK}#seasonal-circles")
    tabs = "[...document.querySelectorAll('[data-anchors]')].map((link) => link.hash)"
    assert set(tab.evaluate(f"{FRAMES}.then(() => {tabs})")) == {"#seasonal-circles"}
    width = "document.querySelector('#seasonal-circles img').width"
    assert tab.evaluate(width) == 688
    tab.click("#seasonal-circles button")
    assert tab.evaluate(width) < 375
    image = "document.querySelector('#key-components img')"
    tab.evaluate(f"(({image}.loading = 'eager'), {image}.decode())")
    assert tab.evaluate(f"{image}.currentSrc").endswith("x12--components-phone.svg")


def figures_are_legible(tab, base, site):
    tab.goto(f"{base}audit.html")
    paths = sorted((site / "series/hardware/figures").glob("x12--*.svg"))
    svgs = json.dumps({path.name: path.read_text(encoding="utf-8") for path in paths})
    faults = tab.evaluate(f"""Object.entries({svgs}).flatMap(([name, svg]) => {{
      document.body.innerHTML = svg;
      return ({LEGIBLE})(document.querySelector("svg")).map((fault) => [name, fault]);
    }})""")
    assert len(paths) > 30 and not faults, faults
