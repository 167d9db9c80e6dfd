"""From a shared file, through a reader's answer, to the next build's chart."""

import shutil
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

import sitegen
from tests.support.projects import ROOT, run
from tests.support.sharing import project, share

STRIKE = "The fall was a <b>strike</b> & “no more” 😷"
COMMENT = "Looks right.\nname: not a key\n=== end of reply ==="


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("shared"))
    share(folder / "site.zip", folder / "one.html", "--only", "walnuts")
    return folder


def saved(page, control, folder):
    with page.expect_download() as started:
        control.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def fill_in(page):
    page.get_by_label("Your name").fill("Désk 4")
    page.get_by_label("Reject").check()
    page.get_by_role("textbox", name="Comment").fill(COMMENT)
    page.locator("select").select_option("2007-Q2")
    page.get_by_label("What happened").fill(STRIKE)
    page.get_by_role("button", name="Add another").click()
    page.get_by_label("What happened").last.fill("The latest")


def record(folder, reply):
    result = run("signoff", folder / "source", "--reply", reply)
    assert result.exit_code == 0 and "as the reader saw it" in result.stderr, result.stderr
    report = sitegen.build(folder / "source", folder / "site", jobs=1)
    assert report.refitted == ()
    return next(each for each in report.summaries if each.id == "walnuts").signoffs[0]


def test_an_answer_from_the_shared_file_reaches_the_chart(built, visit, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    page = visit((tmp_path / "one.html").as_uri())
    page.goto((tmp_path / "one.html").as_uri())
    expect(page.get_by_role("slider")).to_be_visible()
    desk = page.get_by_text("Ask our desk.").first
    expect(desk).to_have_css("color", "rgb(18, 52, 86)")
    expect(desk).to_have_attribute("title", "</script>")
    fill_in(page)
    page.get_by_role("link", name="X-11", exact=True).first.click()
    data = saved(page, page.get_by_role("link", name="Download the components"), tmp_path)
    assert data.read_bytes() == (built / "site/series/walnuts/data/x11.csv").read_bytes()
    page.go_back()
    signed = record(tmp_path, saved(page, page.get_by_role("button", name="Save as"), tmp_path))
    assert (signed.name, signed.status, signed.comment) == ("Désk 4", "rejected", COMMENT)

    page = visit(f"{(tmp_path / 'site').as_uri()}/", "series/walnuts/index.html")
    expect(page.locator(".stage .flag")).to_have_text(["1", "2"])
    expect(page.locator(".said")).to_have_text("The latest")
    page.locator(".stage .flag text").first.hover(force=True)  # The cursor's line lies over it.
    expect(page.locator(".said")).to_have_text(STRIKE)
    expect(page.locator("#comments li").first).to_contain_text("2007-Q2")


def test_an_answer_from_the_site_opens_as_a_mail_unless_it_is_too_long(built, visit, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    page = visit(f"{(tmp_path / 'site').as_uri()}/", "series/walnuts/index.html", width=375)
    # No mail program is started: the address is only noted.
    page.evaluate("""() => { const click = HTMLElement.prototype.click;
        HTMLAnchorElement.prototype.click = function () {
            this.protocol === "mailto:" ? (window.mailed = this.href) : click.call(this); }; }""")
    mail = page.get_by_role("button", name="Open as a mail")
    page.get_by_label("Your name").fill("Desk 4")
    mail.click()
    expect(page.locator(".reply [role=status]")).to_contain_text("Give a decision")
    fill_in(page)
    mail.click()
    address = urlsplit(page.evaluate("mailed"))
    assert address.path == "desk@example.org"
    (tmp_path / "mail.txt").write_bytes(parse_qs(address.query)["body"][0].encode())
    assert record(tmp_path, tmp_path / "mail.txt").comment == COMMENT
    page.get_by_role("textbox", name="Comment").fill("x" * 3000)
    assert "x" * 3000 in saved(page, mail, tmp_path).read_text(encoding="utf-8")


def test_the_shared_file_reads_and_takes_an_answer_without_scripts(built, visit, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    share(built / "site", file := tmp_path / "two.html", "--only", "[qw]*")
    page = visit(file.as_uri(), width=375, java_script_enabled=False)
    page.goto(file.as_uri())
    shown = page.locator(".shared-page:visible")
    for link, id_ in (
        ("Shelled kernels", "series/walnuts/index"),
        ("X-11", "series/walnuts/x11"),
        ("How to read it", "guide"),
        ("All series", "index"),
        ("Shelled kernels", "series/walnuts/index"),
    ):
        page.get_by_role("link", name=link, exact=True).first.click()
        expect(shown).to_have_id(id_)
        assert shown.evaluate("() => document.documentElement.scrollWidth") == 375
    assert page.evaluate("[...document.images].every((each) => each.naturalWidth > 0)")
    blank = saved(page, page.get_by_role("link", name="this small file"), tmp_path)
    text = blank.read_text().replace("name: ", "name: Desk 4").replace("sion: ", "sion: accepted")
    blank.write_text(text)
    assert record(tmp_path, blank).status == "accepted"


def test_the_released_versions_scripts_run_in_a_shared_file(browser, visit, tmp_path):
    share(ROOT / "tests/publish/format-1.zip", file := tmp_path / "old.html", "--only", "gas")
    page = visit(file.as_uri())
    page.goto(f"{file.as_uri()}#series/gas/x12:grade")
    expect(page.get_by_role("heading", name="Grade").first).to_be_in_viewport()
    page.get_by_role("link", name="Guide", exact=True).click()
    page.get_by_role("link", name="The series", exact=True).click()
    expect(page.get_by_role("slider")).to_be_visible()
    expect(page.get_by_role("button", name="Save as a file")).to_be_visible()
