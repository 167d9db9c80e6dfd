"""What a reader can do: by mouse, touch and keyboard, without scripts, and on paper."""

import pytest
from playwright.sync_api import expect

from sitegen.core.config.theme import Theme
from sitegen.pages.sitewide.site_pages import site_pages
from tests.browser.project import ACCENT
from tests.support.projects import rows
from tests.support.summaries import many

OVERVIEW, BOOK = "series/hardware/index.html", "series/hardware/x12.html"


def titles(page):
    return page.locator(".series-list tbody th a").all_inner_texts()


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (375, 812)])
def test_the_answer_is_on_the_first_screen(visit, disk, width, height):
    page = visit(disk, OVERVIEW, width, height)
    for part in ("#headline", ".story", ".answers", *["#latest-split img"] * (width > 375)):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    # Where the methods disagree, that is the first part of the answer.
    page = visit(disk, "series/quarterly/index.html", width, height)
    for part in ("#disagreement", "#headline", ".story"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_the_chart_reads_out_the_data_files_values(visit, base, site):
    table = rows((site / "series/hardware/data/x12.csv").read_text())
    page = visit(base, OVERVIEW)
    stage, readout = page.locator(".stage"), page.locator(".readout")

    def shows(row):
        expect(readout.locator("strong")).to_contain_text(row["period"])
        wanted = [f"{float(row[name]):,.0f}" for name in ("original", "adjusted", "trend")]
        expect(readout.locator("b")).to_have_text(wanted)

    shows(table[-1])
    page.get_by_role("button", name="2 years").click()
    expect(page.get_by_role("button", pressed=True)).to_have_text("2 years")
    points = page.locator(".stage polyline").first.get_attribute("points").split()
    assert len(points) == 25
    stage.hover(position={"x": float(points[3].split(",")[0]), "y": 100})
    shows(table[-22])
    for key, place in (("ArrowRight", -21), ("PageUp", -9), ("Home", -25), ("End", -1)):
        stage.press(key)
        shows(table[place])
    expect(page.locator(".stage .event")).to_have_count(0)
    page.get_by_role("button", name="All").click()
    expect(page.locator(".stage .event")).to_have_count(1)


def test_a_touch_reads_a_gap_as_missing(visit, disk):
    page = visit(disk, "series/additive/index.html", 375, has_touch=True, is_mobile=True)
    page.get_by_role("button", name="2 years").tap()
    ring = page.locator(".stage > svg > circle[fill='#fff']").first
    page.locator(".stage").tap(position={"x": float(ring.get_attribute("cx")), "y": 100})
    expect(page.locator(".readout strong")).to_have_text("2020-11 · estimated")
    expect(page.locator(".readout b").first).to_have_text("missing")


@pytest.mark.parametrize("width", [375, 1280])
def test_switching_method_keeps_the_figure_in_view(visit, base, width):
    page = visit(base, BOOK, width)
    page.evaluate("document.getElementById('seasonal-circles').scrollIntoView()")
    for method, name in (("SABL", "sabl"), ("STL", "stl")):
        page.locator(".tab-bar").get_by_role("link", name=method).click()
        expect(page).to_have_url(f"{base}series/hardware/{name}.html#seasonal-circles")
        expect(page.locator("#seasonal-circles .plot")).to_be_in_viewport(ratio=0.9)
    expect(page.locator(".contents [aria-current]")).to_have_attribute("href", "#seasonal-circles")


def test_a_book_without_the_figure_opens_at_one_that_it_has(visit, disk):
    page = visit(disk, "series/hardware/sabl.html#power")
    page.locator(".tab-bar").get_by_role("link", name="STL").press("Enter")
    expect(page).to_have_url(f"{disk}series/hardware/stl.html#irregular-quantiles")


def test_a_figure_can_be_linked_downloaded_and_looked_up(visit, addresses, site):
    base = addresses["prefix"]
    page = visit(base, BOOK, permissions=["clipboard-read", "clipboard-write"])
    figure = page.locator("#seasonal-by-season")
    figure.get_by_text("Copy link").click()
    expect(figure.locator(".permalink")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == f"{base}{BOOK}#seasonal-by-season"
    with page.expect_download() as download:
        figure.get_by_text("Download").click()
    assert download.value.suggested_filename == "hardware-x12--seasonal-by-season.svg"
    drawn = site / "series/hardware/figures/x12--seasonal-by-season.svg"
    assert download.value.path().read_bytes() == drawn.read_bytes()
    for link, entry in (("How to read it", "Seasonal by month"), ("midmean", "Midmean")):
        figure.get_by_role("link", name=link).click()
        expect(page.locator(":target dt")).to_contain_text(entry)
        page.go_back()


def test_without_a_clipboard_the_link_is_in_the_address(visit, disk):
    page = visit(disk, BOOK)
    page.evaluate("Object.defineProperty(navigator, 'clipboard', {value: undefined})")
    page.locator("#components .permalink").click()
    expect(page.locator("#components .permalink")).to_contain_text("address bar")
    expect(page).to_have_url(f"{disk}{BOOK}#components")


@pytest.mark.parametrize("scripts", [True, False])
@pytest.mark.parametrize("name", [BOOK, "series/hardware/compare.html"])
def test_a_phone_shows_every_figure_at_a_size_to_read(visit, disk, name, scripts):
    page = visit(disk, name, 375, java_script_enabled=scripts)
    found = page.locator("figure img").evaluate_all("""(images) => images.map((image) => ({
      key: image.closest("#key-figures") !== null,
      shown: image.width,
      drawn: +(image.parentElement.querySelector("source") ?? image).getAttribute("width"),
    }))""")
    assert min(each["shown"] / each["drawn"] for each in found) > 0.9
    assert [each["shown"] for each in found if each["key"]] == [343] * 4


def test_a_phone_can_slide_a_wide_figure_or_see_it_whole(visit, disk):
    page = visit(disk, f"{BOOK}#variability", 375)
    plot = page.locator("#variability .plot")
    assert plot.evaluate("(plot) => ((plot.scrollLeft = 999), plot.scrollLeft)") == 688 - 343
    for button, width in (("Fit to screen", 343), ("Enlarge", 688)):
        page.locator("#variability").get_by_role("button", name=button).click()
        assert plot.locator("img").bounding_box()["width"] == width
        assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_index_keeps_its_filters_in_the_address(visit, base):
    page = visit(base, "index.html")
    assert len(titles(page)) == 7
    page.get_by_label("Search").fill("CAFE trade")
    assert titles(page) == ["Cafés"]
    page.get_by_label("Search").fill("")
    page.get_by_role("combobox", name="Group").select_option("Trade")
    page.get_by_label("Sort by").select_option("Largest fall")
    assert [title[:5] for title in titles(page)] == ["Whole", "Cafés"]
    expect(page).to_have_url(f"{base}index.html?group=Trade&sort=fall")
    sent = visit(base, page.url.removeprefix(base))
    assert titles(sent) == titles(page)
    expect(sent.get_by_role("combobox", name="Group")).to_have_value("Trade")
    sent.get_by_label("Grade").select_option("not seasonal")
    expect(sent.locator(".found")).to_contain_text("No series matches")
    sent.get_by_role("combobox", name="Group").select_option("All")
    assert titles(sent) == ["noise"]
    sent.get_by_role("link", name="noise").click()
    sent.wait_for_url("**/series/noise/**")
    sent.go_back()
    expect(sent.locator(".series-list tbody tr")).to_have_count(1)


def test_an_address_from_another_release_shows_everything(visit, disk):
    assert len(titles(visit(disk, "index.html?group=Gone&grade=x&sort=constructor"))) == 7


def test_a_long_index_comes_in_batches_and_is_searched_whole(visit, tmp_path):
    for name, content in site_pages(Theme("Many"), "", many(450), []).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    base = f"{tmp_path.as_uri()}/"
    page, plain = visit(base, "index.html"), visit(base, "index.html", java_script_enabled=False)
    every = plain.locator(".series-list tbody th a:visible").all_inner_texts()
    assert len(every) == 450 and titles(page) == every[:200]
    for count in (400, 450):
        page.get_by_role("button", name="Show more").click()
        assert titles(page) == every[:count]
    expect(page.locator(":focus")).to_have_text(every[400])
    page.get_by_label("Search").fill(every[-1])
    assert every[-1] in titles(page) and len(titles(page)) < 10
    page.goto(f"{base}index.html?sort=rise")
    changes = page.locator("tbody td:last-child").all_inner_texts()
    numbers = [float(text.replace("−", "-").rstrip("%")) for text in changes]
    assert numbers == sorted(numbers, reverse=True)


def test_pages_are_complete_without_scripts(visit, disk):
    page = visit(disk, OVERVIEW, 375, java_script_enabled=False)
    for part in (".answers", "#adjusted img", "#recent", "#factors", "#grade", "#notes"):
        expect(page.locator(part)).to_be_visible()
    for name in (OVERVIEW, BOOK, "index.html"):
        page.goto(disk + name)
        expect(page.locator("button:visible, input:visible, select:visible")).to_have_count(0)
    expect(page.locator(".series-list tbody tr:visible")).to_have_count(7)
    page.goto(disk + BOOK)
    page.locator(".contents").get_by_role("link", name="Sliding spans").click()
    expect(page.locator("#sliding-spans h2")).to_be_in_viewport()


@pytest.mark.parametrize("name", [OVERVIEW, "index.html"])
def test_the_keyboard_reaches_every_control_and_shows_where_it_is(visit, disk, name):
    page = visit(disk, name)
    page.keyboard.press("Tab")
    expect(page.get_by_text("Skip to the content")).to_be_in_viewport()
    count = page.evaluate("""() => {
      // Of a group of radio buttons, Tab reaches the chosen one, and the arrows the others.
      const inputs = "input:not([type=radio]), input:checked, select, textarea";
      const kinds = `a, button, ${inputs}, summary, [tabindex='0']`;
      const controls = document.querySelectorAll(kinds);
      window.unvisited = new Set([...controls].filter((each) => each.checkVisibility()));
      return unvisited.size;
    }""")
    for _ in range(count):
        assert (
            page.evaluate("""() => {
          unvisited.delete(document.activeElement);
          return getComputedStyle(document.activeElement).outlineStyle;
        }""")
            == "solid"
        )
        page.keyboard.press("Tab")
    assert count > 15 and page.evaluate("[...unvisited].map((each) => each.outerHTML)") == []


@pytest.mark.parametrize("name", [OVERVIEW, "series/hardware/compare.html", "audit.html"])
def test_print_has_everything_and_no_controls(visit, disk, name):
    # The width of A4 within its margins.
    page = visit(disk, name, 673)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("nav:visible, button:visible, .tools:visible")).to_have_count(0)
    expect(page.locator("article details:not([open])")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") == 673
    cut = "(all) => all.filter((each) => getComputedStyle(each).overflow !== 'visible').length"
    assert page.locator(".table").evaluate_all(cut) == 0


def test_figures_that_were_never_scrolled_to_are_printed(visit, base):
    page = visit(base, "series/hardware/stl.html")
    assert not page.locator("figure img").last.evaluate("(image) => image.naturalWidth")
    at_once = page.pdf()
    page.evaluate(
        "Promise.all([...document.images].map((i) => ((i.loading = 'eager'), i.decode())))"
    )
    assert len(at_once) == len(page.pdf())


def test_an_office_has_its_own_look(visit, base):
    page = visit(base, OVERVIEW)
    red, green, blue = bytes.fromhex(ACCENT[1:])
    expect(page.locator(".masthead")).to_have_css(
        "border-top-color", f"rgb({red}, {green}, {blue})"
    )
    assert page.locator(".site-name img").bounding_box()["width"] == 96
    expect(page.locator(".site-name")).to_contain_text("The Statistical Office")
    expect(page.locator("footer")).to_contain_text("Ask our desk.")
