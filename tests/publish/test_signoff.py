"""sitegen signoff, and the builds that follow it."""

import shutil
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from filelock import FileLock

import sitegen
from sitegen.publish import plan, signoff
from tests.support.projects import ROOT, files_of, invented, rows, run, with_values, write_series
from tests.support.releases import build, configure, members, results, shorter
from tests.support.sites import Page

FILE = "sitegen.signoffs.toml"
GAS, OIL = invented("gas", "2001-Q1"), invented("oil", "2001-Q1", seed=1)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    configure(folder / "source", ["x11"])
    for series in (GAS, OIL):
        write_series(folder / "source", series)
    build(folder / "source", folder / "site")
    return folder


@pytest.fixture
def source(built, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    return tmp_path / "source"


def sign(source, out, name, *more, status=0):
    result = run("signoff", source, "--site", out, "--name", name, *more)
    assert result.exit_code == status, result.stderr
    return result.stderr


def again(source, out, **options):
    report = sitegen.build(source, out, jobs=1, **options)
    return report.refitted, {each.id: each.signoff for each in report.summaries}


def entries(source):
    return tomllib.loads((source / FILE).read_text(encoding="utf-8"))["signoff"]


def test_a_sign_off_rewrites_nothing_refits_nothing_and_shows_everywhere(source, out, tmp_path):
    before, site = files_of(source), files_of(out)
    assert "note" not in sign(source, out, "Desk 4", "--only", "g*")
    assert before.items() <= files_of(source).items() and files_of(out) == site
    mark = results(out, "gas")["summary"]["fingerprint"]
    assert entries(source) == [
        {
            "name": "Desk 4",
            "date": date.today(),
            "decision": "accepted",
            "fingerprints": {"gas": mark},
        }
    ]
    for _ in range(2):
        assert again(source, out) == ((), {"gas": "accepted", "oil": ""})
    assert results(out, "gas")["summary"]["signoff"] == "accepted"
    assert [row["signoff"] for row in rows((out / "summary.csv").read_text())] == ["accepted", ""]
    assert "Desk 4" in Page(out / "series/gas/index.html").text
    assert run("verify", out).exit_code == 0
    build(source, tmp_path / "fresh")
    assert files_of(tmp_path / "fresh/series") == files_of(out / "series")
    (source / FILE).unlink()
    assert again(source, out) == ((), {"gas": "", "oil": ""})
    assert files_of(out / "series").items() <= {k[7:]: v for k, v in site.items()}.items()


@pytest.mark.parametrize("earlier", ["earlier", "site"])
def test_it_refits_nothing_against_an_earlier_release(source, out, tmp_path, earlier):
    shutil.copytree(out, tmp_path / "earlier")
    write_series(source, invented("gas", "2001-Q1", years=8))
    again(source, out, previous=tmp_path / earlier)
    changes = (out / "series/gas/data/changes.csv").read_bytes()
    sign(source, out, "Desk 4")
    found = again(source, out, previous=tmp_path / earlier)
    assert found == ((), {"gas": "accepted", "oil": "accepted"})
    assert (out / "series/gas/data/changes.csv").read_bytes() == changes


def test_several_reviewers_and_their_history(source, out):
    sign(source, out, "Methods", "--decision", "rejected", "--comment", "A typo in May?")
    sign(source, out, "Desk 4")
    assert again(source, out)[1] == {"gas": "rejected", "oil": "rejected"}
    assert "These results are rejected" in Page(out / "series/gas/index.html").text
    sign(source, out, "methods", "--only", "gas")
    assert again(source, out)[1] == {"gas": "accepted", "oil": "rejected"}
    page = (out / "series/gas/index.html").read_text()
    assert page.count("recorded the decision") == 2
    assert page.index("History: 3 decisions") < page.index("A typo in May?")
    write_series(source, shorter(GAS, 1))
    assert "gas.csv has changed since the build" in sign(source, out, "Desk 4")
    assert again(source, out) == (("gas",), {"gas": "out of date", "oil": "rejected"})


def test_a_table_in_the_settings_is_one_more_sign_off(source, out):
    mark = results(out, "gas")["summary"]["fingerprint"]
    table = f'name = "Methods"\ndate = 2020-01-31\ndecision = "rejected"\nfingerprint = "{mark}"\n'
    configure(source, ["x11"], f"[series.gas.signoff]\n{table}")
    sign(source, out, "Desk 4")
    assert again(source, out)[1]["gas"] == "rejected"
    sign(source, out, "Methods")
    assert again(source, out) == ((), {"gas": "accepted", "oil": "accepted"})


def test_a_site_of_version_0_1_0_can_be_signed(tmp_path, out):
    archive = ROOT / "tests/publish/published-0.1.0.zip"
    zipfile.ZipFile(archive).extractall(tmp_path / "old")
    sign(source := tmp_path / "old/inputs", archive, "Methods", "--decision", "rejected")
    assert set(again(source, out)[1].values()) == {"rejected"}


def test_the_lack_of_a_result_can_be_accepted_until_the_data_change(source, out):
    for value, expected in ((1.0, ""), (1.0, "accepted"), (2.0, "out of date")):
        write_series(source, with_values(shorter(GAS, 22), {0: value}))
        assert again(source, out)[1]["gas"] == expected
        assert results(out, "gas")["summary"]["status"] == "skipped"
        sign(source, out, "Desk 4")


def test_users_text_stays_text(source, out):
    name, comment = '<b>"Désk" 四\\', '<script>{{ 1 }}</script>\n[[signoff]]\n"""'
    sign(source, out, name, "--decision", "=1+1", "--comment", comment)
    assert [(each["name"], each["comment"]) for each in entries(source)] == [(name, comment)]
    assert "neither accepts nor rejects" in sign(source, out, name, "--decision", "=1+1")
    build(source, out)
    page = out / "series/gas/index.html"
    assert name in Page(page).text and "&lt;script&gt;{{ 1 }}" in page.read_text()
    assert rows((out / "summary.csv").read_text())[0]["signoff"] == "'=1+1"


def test_archives_and_extracts_hold_the_sign_offs(source, out, tmp_path):
    sign(source, out, "Desk 4", "--comment", "Both")
    sign(source, out, "Methods", "--only", "oil", "--comment", "Embargoed")
    build(source, out, "--archive", tmp_path / "all.zip")
    assert members(tmp_path / "all.zip")[f"inputs/{FILE}"] == (source / FILE).read_bytes()
    build(source, out, "--only", "gas", "--prune", "--archive", tmp_path / "gas.zip")
    text = members(tmp_path / "gas.zip")[f"inputs/{FILE}"]
    assert b"oil" not in text and b"Embargoed" not in text
    zipfile.ZipFile(tmp_path / "gas.zip").extractall(tmp_path / "gas")
    extract = plan.load(tmp_path / "gas/inputs")
    assert [e.recorded for e in extract.entries] == [plan.load(source).entries[0].recorded]
    assert not extract.problems


def test_reviewers_who_record_at_once_lose_nothing(source, out):
    names = [f"Desk {number}" for number in range(8)]
    decisions = [signoff.decision_of(name, "accepted", "") for name in names]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda each: signoff.sign_off(source, out, (), each), decisions))
    assert sorted(each["name"] for each in entries(source)) == names


def test_a_held_lock_or_a_full_disk_leaves_the_file_whole(source, out, monkeypatch):
    sign(source, out, "Desk 4")
    before = files_of(source)
    monkeypatch.setattr(signoff, "_WAIT_SECONDS", 0)
    with FileLock(source / ".sitegen.signoffs.lock"):
        assert "nothing was recorded" in sign(source, out, "Methods", status=2)

    def full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert "No space" in sign(source, out, "Methods", status=1)
    assert files_of(source) == before


def test_what_people_wrote_in_the_file_stays(source, out):
    (source / FILE).write_text("format = 1\n# Ask the desk first.")
    (source / FILE).chmod(0o660)
    mode = (source / FILE).stat().st_mode
    sign(source, out, "Desk 4")
    assert (source / FILE).read_text().startswith("format = 1\n# Ask the desk first.\n")
    assert len(entries(source)) == 1 and (source / FILE).stat().st_mode == mode


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<<<<<<< HEAD", "this is not TOML"),
        ("format = 2", "upgrade sitegen"),
        ("format = 1\n[[signof]]", "did you mean signoff"),
        ("format = 1\n[[signoff]]\nname = 'A'", "signoff[1].date: this key is missing"),
        ("format = 1\n[[signoff]]\nfingerprints.gas = 'x'", 'fingerprints.gas: found "x"'),
        pytest.param("format = 1\na = " + "[" * 5000, "nested too deeply", id="deep"),
    ],
)
def test_a_damaged_file_is_named_and_left_alone(source, out, text, message):
    (source / FILE).write_text(text)
    for said in (sign(source, out, "A", status=2), build(source, out, status=2).stderr):
        assert FILE in said and message in said
    assert (source / FILE).read_text() == text


def test_a_wrong_call_records_nothing(source, out, tmp_path):
    (tmp_path / "other").mkdir()
    for arguments, message in [
        ((source, out, " "), "cannot be empty"),
        ((source, out, "A\x1b[2J"), "is not text"),
        ((source, out, "A", "--comment", "x" * 10_001), "the limit is 10,000"),
        ((source, out, "A", "--decision", "out of date"), "use another word"),
        ((source, out, "A", "--only", "coal"), "the ids are: gas, oil"),
        ((source, tmp_path / "other", "A"), "manifest.json is missing"),
        ((tmp_path / "other", out, "A"), "was built from gas.csv"),
        ((source / "gas.csv", out, "A"), "put it in a folder"),
    ]:
        assert message in sign(*arguments, status=2)
    (out / "summary.csv").write_text("")
    assert "summary.csv has changed" in sign(source, out, "A", status=2)
    assert not list(tmp_path.rglob(FILE))


def test_a_series_that_cannot_be_read_is_not_signed(source, out):
    (source / "gas.csv").write_text("nothing here")
    build(source, out, status=1)
    assert "gas has no fingerprint" in sign(source, out, "Desk 4", status=1)
    assert list(entries(source)[0]["fingerprints"]) == ["oil"]


def test_a_sign_off_accepts_a_vanished_series_but_not_in_advance(source, out, tmp_path):
    sign(source, out, "Desk 4")
    shutil.copytree(out, tmp_path / "earlier")
    (source / "oil.csv").unlink()
    flags = ("--previous", tmp_path / "earlier", "--fail-on-alert")
    build(source, out, *flags, status=1)
    sign(source, out, "Desk 4", "--only", "oil")
    assert "up to date already" in build(source, out, *flags).stderr
    row = rows((out / "summary.csv").read_text())[-1]
    assert (row["series"], row["signoff"], row["alert_status"]) == ("oil", "accepted", "accepted")
    sign(source, out, "Methods", "--only", "oil", "--decision", "rejected")
    build(source, out, *flags, status=1)


def test_only_an_acceptance_lifts_an_alert(source, out):
    write_series(source, with_values(GAS, {-1: 30.0}))
    build(source, out, "--fail-on-alert", status=1)
    for decision, status in (("pending", 1), ("accepted", 0), ("rejected", 1)):
        sign(source, out, "Desk 4", "--only", "gas", "--decision", decision)
        assert "2 up to date" in build(source, out, "--fail-on-alert", status=status).stderr
