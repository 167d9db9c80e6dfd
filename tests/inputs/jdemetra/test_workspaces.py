"""Reading a workspace: its forms, ids, faults, results and newer values."""

import random
import shutil
from dataclasses import replace

import numpy as np
import pytest

from sitegen.inputs.jdemetra.saved.values import without_paths
from sitegen.pages.rendering.render import clean_markdown
from sitegen.publish import plan
from tests.support.projects import invented, with_values, write_series
from tests.support.workspaces import item, tramo, write_results, write_workspace, x13

SALES = invented()
PROCESSING = "ws/SAProcessing/SAProcessing-1.xml"


def ids(project):
    return [entry.series.id for entry in project.entries]


def with_results(folder, raw=SALES, layout="down"):
    write_results(folder, "y", raw, layout)
    write_results(folder, "sa", replace(raw, values=raw.values + 1), layout)
    return write_workspace(folder, [item("Sales (frozen)")])


@pytest.mark.parametrize("form", ["index", "folder", "zip", "zip in a folder"])
def test_every_form_gives_the_series_and_nothing_of_its_own_folder(tmp_path, form):
    index = with_results(tmp_path / "all/office")
    (tmp_path / "packed").mkdir()
    shutil.make_archive(tmp_path / "packed/ws", "zip", tmp_path / "all")
    sources = {"index": index, "folder": index.parent, "zip": tmp_path / "packed/ws.zip"}
    project = plan.load(sources.get(form, tmp_path / "packed"))
    (entry,) = project.entries
    assert (project.problems, entry.series.id, entry.settings.group) == ((), "sales", "Trade")
    assert np.array_equal(entry.series.values, SALES.values)
    assert entry.settings.methods[0] == "x12" and entry.settings.methods[-1] == "published"


def test_ids_do_not_depend_on_the_order_of_processings(tmp_path):
    both = {"Old": [item(), item("Jobs")], "New": [item(point=tramo()), item()]}
    first = plan.load(write_workspace(tmp_path / "a", both))
    second = plan.load(write_workspace(tmp_path / "b", dict(reversed(both.items()))))
    assert ids(first) == ["old-sales", "jobs", "new-sales", "new-sales-item-2"]
    assert sorted(ids(second)) == sorted(ids(first))
    assert [e.settings.methods[0] for e in first.entries] == ["x12", "x12", "canonical", "x12"]


def test_a_comment_stays_text_and_follows_a_renamed_series(tmp_path):
    comment = {"comment": "2*3 and 4*5, see C:\\Users\\someone\\My files\\why.doc"}
    index = write_workspace(tmp_path, [item(metadata=comment)])
    (tmp_path / "sitegen.toml").write_text('[series.sales]\nid = "shops"\n[series.other]\n')
    project = plan.load(index)
    assert clean_markdown(project.entries[0].notes) == "<p>2*3 and 4*5, see why.doc</p>"
    assert ids(project) == ["shops"] and project.entries[0].settings.transform == "log"
    assert "matches no series" in project.remarks[0].message


@pytest.mark.parametrize(
    ("text", "left"),
    [
        (r"from \\server\share\ipi.xlsx", "from ipi.xlsx"),
        ("D:/data/ipi.csv and /home/someone/ipi.csv", "ipi.csv and ipi.csv"),
        ("Food/drink/tobacco, 01/02/2020, https://example.org/a/b/c", None),
    ],
)
def test_only_paths_lose_their_folders(text, left):
    assert without_paths(text) == (left or text)


def test_a_faulty_series_or_processing_costs_only_itself(tmp_path):
    lost = x13(regression={"user1": {"name": "r.lost"}})
    own = [
        item("Linked", series=None),
        item("Lost", lost),
        item("Odd", x13(arima={"d": "x"})),
        item(),
    ]
    index = write_workspace(tmp_path, {"Trade": own, "Gone": [item("Jobs")]})
    (tmp_path / "ws/SAProcessing/SAProcessing-2.xml").unlink()
    project = plan.load(index)
    messages = [problem.message for problem in project.problems]
    assert ids(project) == ["sales"] and len(messages) == 4
    expected = ("Linked: no data are saved", '"r.lost" has no values', "arima.d", "no such file")
    assert all(words in message for words, message in zip(expected, messages, strict=True))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><informationSet>&b;</informationSet>', "DOCTYPE"),
        ("<a>" * 100 + "</a>" * 100, "nested deeper"),
        ("<informationSet><item", "cut short"),
    ],
)
def test_the_guards_of_xml_hold(tmp_path, text, words):
    index = write_workspace(tmp_path, [item()])
    (tmp_path / PROCESSING).write_text(text)
    assert words in plan.load(index).problems[0].message


def test_an_index_cannot_name_a_file_outside_its_folder(tmp_path):
    index = write_workspace(tmp_path / "source", [item()])
    shutil.copy(tmp_path / "source" / PROCESSING, tmp_path / "outside.xml")
    index.write_text(index.read_text().replace("SAProcessing-1", "../../../outside"))
    project = plan.load(index)
    assert not project.entries and "no such file" in project.problems[0].message


def test_damaged_values_are_reported_in_words(tmp_path):
    regression = {"outliers": ["AO.2012-03-01"], "ramps": ["rp.2011-01-01.2011-06-30"]}
    spec = x13({"trendma": 13, "lsigma": 1.6}, arima={"d": 1}, regression=regression)
    index = write_workspace(tmp_path, [item(point=spec, series=invented(years=1))])
    pieces, draw = (tmp_path / PROCESSING).read_text().split(">"), random.Random(0)
    places = [at for at, piece in enumerate(pieces) if piece[:1] not in "<\n"]
    for _ in range(60):
        at, junk = draw.choice(places), draw.choice(["", "-7", "1e999", "x", "999999999", "NaN"])
        changed = [*pieces[:at], junk + "<" + pieces[at].partition("<")[2], *pieces[at + 1 :]]
        (tmp_path / PROCESSING).write_text(">".join(changed))
        project = plan.load(index)
        assert project.entries or project.problems
        assert not any("Error" in problem.message for problem in project.problems), project.problems


@pytest.mark.parametrize(
    ("wanted", "transform"), [("point", "log"), ("estimation", "none"), ("domain", "auto")]
)
def test_a_file_setting_chooses_the_specification(tmp_path, wanted, transform):
    own = [item(estimationspec=x13()), item("Jobs", None)]
    index = write_workspace(tmp_path, own, domain=x13(transform={"function": "Auto"}))
    sales, jobs = plan.load(index, [f"files.specification={wanted}"]).entries
    assert (sales.settings.transform, jobs.settings.transform) == (transform, "auto")
    assert ("no point specification" in jobs.settings.notices[0]) == (wanted == "point")


@pytest.mark.parametrize("layout", ["down", "across", "list"])
def test_the_crunchers_results_are_published(tmp_path, layout):
    published = plan.load(with_results(tmp_path, layout=layout)).entries[0].job_inputs.published
    assert published.start == SALES.start
    assert published.values == pytest.approx(SALES.values + 1, abs=1e-6)


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (with_values(SALES, {3: 90.0}), "differs from the data in 2010-04"),
        (SALES.window(SALES.start, SALES.end + -1), "runs from 2010-01 to 2016-11"),
    ],
)
def test_results_of_other_data_are_left_out_with_a_notice(tmp_path, raw, words):
    (entry,) = plan.load(with_results(tmp_path, raw)).entries
    assert entry.job_inputs.published is None and words in entry.settings.notices[0]


@pytest.mark.parametrize("revised", [0, 1])
def test_a_data_file_supplies_newer_values(tmp_path, revised):
    with_results(tmp_path)
    values = np.r_[SALES.values[-1] + revised, 120.0, 121.0]
    write_series(tmp_path, replace(SALES, start=SALES.end, values=values))
    (tmp_path / "sitegen.toml").write_text('[files."ws.xml"]\nnew_values = "sales.csv"\n')
    (entry,) = plan.load(tmp_path).entries
    assert np.array_equal(entry.series.values, np.r_[SALES.values[:-1], values])
    assert f"sales.csv adds 2 months and revises {revised}" in entry.settings.notices[0]
    assert (entry.job_inputs.published is None) == bool(revised)


def test_newer_values_serve_a_series_without_data_and_strays_are_named(tmp_path):
    index = write_workspace(tmp_path, [item(series=None), item("Jobs")])
    for series in (SALES, invented("stray")):
        write_series(tmp_path, series)
    project = plan.load(index, ['files.new_values=["sales.csv", "stray.csv"]'])
    assert ids(project) == ["sales", "jobs"]
    assert "is not in sales.csv or stray.csv" in project.entries[1].settings.notices[0]
    assert "which the workspace lacks" in project.remarks[-1].message


def test_a_setting_may_name_a_workspaces_variable_and_strays_in_a_zip_are_named(tmp_path):
    spec = x13(regression={"user1": {"name": "r.strikes"}})
    write_workspace(tmp_path / "all", [item(point=spec)], [invented("strikes", years=9)])
    write_series(tmp_path / "all", invented("stray"))
    shutil.make_archive(tmp_path / "ws", "zip", tmp_path / "all")
    own = 'regressors=[{ file = "ws.zip", column = "r.strikes", component = "trend" }]'
    project = plan.load(tmp_path, [own])
    assert project.entries[0].settings.regressor_data[0][1].component == "trend"
    assert 'left out: "stray.csv"' in project.remarks[-1].message
