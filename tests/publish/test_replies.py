"""sitegen signoff --reply, and the builds that follow it."""

import re
import shutil
import tomllib

import pytest

import sitegen
from tests.support.projects import invented, run, write_series
from tests.support.releases import build, configure, members, results, shorter
from tests.support.sites import Page, broken_links

GAS, OIL = invented("gas", "2001-Q1"), invented("oil", "2001-Q1", seed=1)
STRIKE = '<script>alert("a strike")</script> {{ 7 * 7 }} \\ """'


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    configure(folder / "source", ["x11"])
    for series in (shorter(GAS, 1), OIL):
        write_series(folder / "source", series)
    build(folder / "source", folder / "site")
    return folder


@pytest.fixture
def source(built, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    return tmp_path / "source"


def reply(out, id_, *lines, name=None):
    mark = results(out, id_)["summary"]["fingerprint"]
    head = f"=== sitegen reply 1 ===\nseries: {id_}\nfingerprint: {mark}\nname: Desk 4"
    path = out.parent / f"{name or id_}.txt"
    path.write_text("\n".join([head, *lines, "=== end of reply ==="]))
    return path


def record(source, *arguments, status=0):
    result = run("signoff", source, "--reply", *arguments)
    assert result.exit_code == status, result.stderr
    return result.stderr


def log(source):
    return tomllib.loads((source / "sitegen.signoffs.toml").read_text())


def again(source, out, **options):
    report = sitegen.build(source, out, jobs=1, **options)
    return report.refitted, [each.signoff for each in report.summaries]


def test_comments_refit_nothing_stay_text_and_outlast_the_release(source, out, tmp_path):
    gas = reply(out, "gas", "decision: accepted", f"comment on 2003-Q2: {STRIKE}")
    said = record(source, gas, reply(out, "oil", "decision: rejected"))
    assert "gas is as the reader saw it" in said and "changed" not in said
    assert again(source, out) == ((), ["accepted", "rejected"])
    write_series(source, GAS)
    archive = tmp_path / "gas.zip"
    assert again(source, out, only=["gas"], prune=True, archive=archive)[1] == ["out of date"]
    page = Page(out / "series/gas/index.html")
    assert STRIKE in page.text and all("src" in script for script in page.all("script"))
    assert broken_links(out) == []
    kept = tomllib.loads(members(archive)["inputs/sitegen.signoffs.toml"].decode())
    assert kept["comment"] == log(source)["comment"]


def test_a_flag_stands_over_its_period_in_the_picture(source, out):
    record(source, reply(out, "gas", "comment on 2003-Q1: a strike"), "--site", out)
    assert "signoff" not in log(source) and again(source, out) == ((), ["", ""])
    picture = (out / "series/gas/figures/index--adjusted.svg").read_text()
    year = re.search(r'<text[^>]* x="([\d.]+)"[^>]*>2003<', picture)[1]
    [flag] = Page(out / "series/gas/index.html").all("circle")
    assert float(flag["cx"]) == pytest.approx(float(year), abs=1)


@pytest.mark.parametrize("with_site", [False, True])
def test_a_late_reply_keeps_the_fingerprint_that_the_reader_saw(source, out, with_site):
    late, seen = reply(out, "gas", "decision: accepted"), results(out, "gas")["summary"]
    write_series(source, GAS)
    again(source, out)
    now = results(out, "gas")["summary"]["fingerprint"]
    said = record(source, late, *["--site", out] * with_site)
    assert f"changed since: the reader saw {seen['fingerprint']}" in said and now in said
    assert log(source)["signoff"][0]["fingerprints"] == {"gas": seen["fingerprint"]}


def test_replies_are_recorded_once_and_in_the_order_of_their_writing(source, out):
    first = reply(out, "gas", "written: 2026-01-01T09:00", "decision: rejected", name="z")
    second = reply(out, "gas", "written: 2026-01-01T10:00", "decision: accepted", name="a")
    record(source, second, first, first, "--site", out)
    assert "recorded before" in record(source, first, "--site", out)
    assert [each["decision"] for each in log(source)["signoff"]] == ["rejected", "accepted"]


def test_faulty_replies_are_named_and_the_others_recorded(source, out, tmp_path):
    stranger = reply(out, "oil", "decision: accepted")
    stranger.write_text(stranger.read_text().replace("oil", "../coal"))
    monthly = reply(out, "gas", "comment on 2003-05: a strike", name="monthly")
    files = stranger, monthly, tmp_path / "none.txt", reply(out, "gas", "comment: Why?")
    said = record(source, *files, "--site", out, status=1)
    assert said.count("error:") == 3 and "../coal" in said and "runs from 2001-Q1" in said
    [entry] = log(source)["signoff"]
    assert (entry["decision"], entry["comment"]) == ("undecided", "Why?")


def test_a_call_is_a_decision_or_replies(source, out):
    assert "only --site" in record(source, "a.txt", "--name", "Desk 4", status=2)
    result = run("signoff", source, "--site", out)
    assert result.exit_code == 2 and "--name is missing" in result.stderr


def test_the_contact_is_checked_and_refits_nothing(source, out):
    assert again(source, out, overrides=["site.contact=desk@example.org"])[0] == ()
    links = Page(out / "series/gas/index.html").values("href")
    assert any(link.startswith("mailto:desk@example.org?subject=") for link in links)
    said = build(source, out, "--set", "site.contact=a@b.org?cc=c@d.org", status=2).stderr
    assert "one mail address" in said
