"""sitegen share: what the file holds, and what it must not."""

import io
import json
import re
import shutil
import zipfile
from urllib.parse import unquote
from urllib.request import urlopen

import pytest

from sitegen.publish.sharing import share as sharing
from sitegen.publish.sharing.embedding import Embedder
from sitegen.publish.sharing.other_series import Withholding
from sitegen.publish.sharing.stored_page import StoredPage
from tests.support.projects import ROOT, rows
from tests.support.releases import build
from tests.support.sharing import project, share
from tests.support.sites import Page


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return project(tmp_path_factory.mktemp("built"), earlier=True)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "shared.html"


def content(address):
    assert address.startswith("data:")
    return urlopen(address).read()


def sound(file):
    """The page, once its links all lead somewhere and it loads nothing."""
    page = Page(file)
    ids, addresses = (
        page.values("id"),
        [a for key in ("href", "src", "srcset") for a in page.values(key)],
    )
    assert len(ids) == len(set(ids))
    outward = [each for each in addresses if not each.startswith(("data:", "mailto:"))]
    assert {each.removeprefix("#") for each in outward} <= set(ids)
    assert set(re.findall(r"url\((.{5})", page.text)) <= {"data:"} and "@import" not in page.text
    return page


def pages(page):
    return [each["id"] for each in page.all("div") if "data-scripts" in each]


def downloads(page):
    return {a["download"]: content(a["href"]) for a in page.all("a") if "download" in a}


def test_one_series_has_its_pages_pictures_and_data_as_the_site_has_them(built, file, tmp_path):
    assert "note" not in share(built / "site", file, "--only", "wal*")
    page, folder = sound(file), built / "site/series/walnuts"
    own = [f"series/walnuts/{name}" for name in ("index", "x11", "compare", "changes")]
    assert pages(page) == [*own, "guide"] and "Ask our desk." in page.text
    pictures = {content(address) for address in page.values("src") + page.values("srcset")}
    assert {path.read_bytes() for path in folder.glob("figures/*.svg")} <= pictures
    assert downloads(page)["walnuts-x11.csv"] == (folder / "data/x11.csv").read_bytes()
    assert downloads(page)["walnuts-results.json"] == (folder / "results.json").read_bytes()
    assert "quinces" not in unquote(file.read_text()).lower()
    share(built / "site.zip", tmp_path / "again.html", "--only", "walnuts")
    assert (tmp_path / "again.html").read_bytes() == file.read_bytes()


def test_the_guide_has_the_entries_that_are_used_and_no_other(built, file):
    share(built / "site", file, "--only", "walnuts")
    stored = (Page(path).values("href") for path in built.glob("site/series/walnuts/*.html"))
    used = {f"guide:{a.split('#')[1]}" for links in stored for a in links if "guide.html#" in a}
    page = sound(file)
    entries = {div["id"] for div in page.all("div") if div.get("id", "").startswith("guide:")}
    assert len(used) > 10 and used <= entries <= {each[1:] for each in page.values("href")}


@pytest.mark.parametrize("more", [(), ("--full",)])
def test_a_total_holds_nothing_of_its_parts(built, file, more):
    assert "parts of total are withheld" in share(built / "site", file, "--only", "total", *more)
    page = sound(file)
    assert ("series/total/indirect" in pages(page)) == bool(more)
    assert re.findall("walnuts|quinces|kernels", unquote(file.read_text()).lower()) == []
    assert "Direct or indirect" in page.text and "share in the change" not in page.text
    stored = rows((built / "site/series/total/data/indirect.csv").read_text())
    assert sum(bool(re.search("walnuts|quinces", name)) for name in stored[0]) == 2
    own = [{k: v for k, v in row.items() if not re.search("waln|quin", k)} for row in stored]
    assert rows(downloads(page)["total-indirect.csv"].decode()) == own


def test_several_series_have_an_index_and_a_total_links_to_its_shared_parts(built, file):
    assert "note" not in share(built / "site", file, "--only", "*")
    page = sound(file)
    assert pages(page)[0] == "index" and "3 series to review" in page.text
    assert "share in the change" in page.text and "withheld" not in page.text
    said = share(built / "site", file, "--only", "total", "--only", "walnuts")
    assert "less its shared parts gives quinces" in said
    assert "quinces" not in unquote(file.read_text()).lower()


def test_a_parts_fault_is_not_quoted():
    rule = Withholding(frozenset(["oil"]), ["total"])
    page = StoredPage.parse("", b"<p>Its part oil failed: 2003-05 is -17.</p>")
    rule.page(page)
    assert page.body.text == "One of its parts has no result."
    results = {"parts": [], "inherited": {"oil": {}}, "why": "no method applies to its part oil: 0"}
    assert b"oil" not in rule.data("series/total/results.json", json.dumps(results).encode())


def test_a_note_that_names_another_series_is_pointed_out(built, file, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    (tmp_path / "source/quinces.md").write_text("Unlike *shelled kernels*, these rose.")
    build(tmp_path / "source", tmp_path / "site", "--previous", tmp_path / "earlier")
    assert "name walnuts; read them" in share(tmp_path / "site", file, "--only", "quinces")


def test_the_released_versions_archive_gains_the_form(file):
    share(ROOT / "tests/publish/format-1.zip", file, "--only", "gas", "--full")
    page = sound(file)
    assert pages(page) == ["series/gas/index", "series/gas/x12", "series/gas/compare", "guide"]
    assert "series: gas" in page.all("form")[0]["data-opening"]


def test_the_data_of_a_file_past_its_budget_are_zipped(built, file, monkeypatch):
    monkeypatch.setattr(sharing, "_BUDGET", 1000)
    assert "data are zipped" in share(built / "site", file, "--only", "walnuts")
    packed = zipfile.ZipFile(io.BytesIO(downloads(sound(file))["walnuts-x11.csv.zip"]))
    stored = built / "site/series/walnuts/data/x11.csv"
    assert packed.read("walnuts-x11.csv") == stored.read_bytes()


def test_what_a_template_loads_from_elsewhere_is_left_out():
    html = b"""<link rel="stylesheet" href="//example.org/a.css"><script src="b.js"></script>
    <p style="background: url('https://example.org')"><img src="d.png"><iframe src="e"></iframe>"""
    page, embedder = StoredPage.parse("index.html", html), Embedder(lambda name: None)
    assert embedder.take_code(page) == []
    embedder.embed_pictures(page)
    assert page.tree.decode().strip() == '<p style="background: none"></p>'
    assert len(embedder.left_out) == 5


def test_a_wrong_call_or_a_changed_site_writes_nothing(built, file, tmp_path):
    site = shutil.copytree(built / "site", tmp_path / "site")
    assert "the ids are: quinces" in share(site, file, "--only", "pears", status=2)
    assert "ends in .html" in share(site, tmp_path / "site.zip", "--only", "*", status=2)
    assert "lies in the site" in share(site, site / "index.html", "--only", "*", status=2)
    assert "manifest.json" in share(built / "source", file, "--only", "*", status=2)
    (site / "series/walnuts/data/x11.csv").write_text("period\n")
    assert "x11.csv has changed" in share(site, file, "--only", "walnuts", status=1)
    assert not file.exists()
