"""Metafiles, data metafiles, composites and paths from other machines."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.publish import plan
from tests.support.projects import invented, run
from tests.support.specs import agreement, datevalue

NORTH, SOUTH = invented("north", years=5), invented("south", years=5, seed=1)


def spec(file="", more=""):
    return f"series{{{file and f'file={chr(34)}{file}{chr(34)}'} format=datevalue {more}}} x11{{}}"


def load(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content if isinstance(content, str) else datevalue(content))
    return plan.load(folder)


def by_id(project):
    assert not project.problems
    return {entry.series.id: entry for entry in project.entries}


def composite(north="comptype=add", south="comptype=add"):
    files = {"n.dat": NORTH, "s.dat": SOUTH, "all.spc": "composite{title='All'} x11{}"}
    return files | {"north.spc": spec("n.dat", north), "south.spc": spec("s.dat", south)}


def test_a_metafile_reaches_specs_in_folders_and_can_be_built_alone(tmp_path):
    files = {"in here/north.spc": spec("n.dat"), "in here/n.dat": NORTH, "s.dat": SOUTH}
    files |= {"south.spc": spec("s.dat"), "other.spc": spec("s.dat")}
    project = load(tmp_path, files | {"a.mta": '"in here\\north" out\n\nC:\\x13\\SOUTH\n'})
    assert set(by_id(project)) == {"north", "south", "other"}
    assert "south.spc is read in its place" in project.remarks[0].message
    assert set(by_id(plan.load(tmp_path / "a.mta"))) == {"north", "south"}


def test_a_fault_in_a_metafile_costs_one_line(tmp_path):
    project = load(tmp_path, {"a.mta": "gone\nn\n", "n.spc": spec("n.dat"), "n.dat": NORTH})
    assert [entry.series.id for entry in project.entries] == ["n"]
    assert str(project.problems[0]).startswith("a.mta: line 1: gone.spc: there is no such file")


def test_a_data_metafile_gives_one_spec_many_series(tmp_path):
    files = {"usual.spc": spec(), "north.dat": NORTH, "d/s.dat": SOUTH}
    found = by_id(load(tmp_path, files | {"a.dta": "north.dat o/n\nd/s.dat o/south\n"}))
    assert set(found) == {"north", "south"}  # north.dat has that id without the metafile too.
    assert np.array_equal(found["south"].series.values, SOUTH.values)
    assert all(agreement(tmp_path, entry).difference.size < 1e-9 for entry in found.values())


def test_a_data_metafile_does_not_guess_among_specs(tmp_path):
    files = {"x.spc": spec(), "y.spc": spec("", "span=(2011.1,)"), "a.dta": "n.dat", "n.dat": NORTH}
    assert any("x.spc or y.spc" in p.message for p in load(tmp_path, files).problems)
    (entry,) = load(tmp_path, {"sitegen.toml": '[files."a.dta"]\nspec = "y"'}).entries
    assert str(entry.settings.span[0]) == "2011-01"


def test_a_data_metafile_takes_no_id_from_a_spec(tmp_path):
    files = {"usual.spc": spec(), "n.spc": spec("n.dat"), "n.dat": NORTH, "a.dta": "n.dat"}
    found = by_id(load(tmp_path, files))
    assert {id_: e.spec_files[0] for id_, e in found.items()} == {
        "n": "n.spc",
        "usual-n": "usual.spc",
    }


@pytest.mark.parametrize("metafile", [{}, {"a.mta": "north\nsouth\nall\n"}])
def test_a_composite_agrees_directly_and_indirectly(tmp_path, metafile):
    span = " span=(2010.4,)"
    files = composite("comptype=add compwt=3" + span, "comptype=sub compwt=0.5" + span) | metafile
    total = by_id(load(tmp_path, files | {"sitegen.toml": '[series.north]\nid = "up"'}))["all"]
    assert [(p.id, p.weight) for p in total.job_inputs.aggregate.parts] == [
        ("up", 3),
        ("south", -0.5),
    ]
    assert total.title == "All" and total.job_inputs.aggregate.formed
    assert agreement(tmp_path, total).difference.size < 1e-9


def test_a_composite_with_prior_factors_in_a_part(tmp_path):
    files = composite() | {"p.dat": replace(NORTH, values=NORTH.values.round())}
    files["north.spc"] += " transform{file='p.dat' format=datevalue type=temporary}"
    assert agreement(tmp_path, by_id(load(tmp_path, files))["all"]).difference.size < 1e-9


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (composite("", ""), "has no parts"),
        (composite("comptype=times"), "write one of add, sub"),
        (composite("comptype=add compwt=0"), "a weight above zero"),
        (composite() | {"s.dat": "x"}, "may need south.spc"),
        (composite() | {"a.mta": "north\ngone\nall"}, "may need a spec of its metafile"),
    ],
)
def test_a_composite_is_never_formed_from_some_parts(tmp_path, files, message):
    project = load(tmp_path, files)
    assert "all" not in [entry.series.id for entry in project.entries]
    assert any(p.file == "all.spc" and message in p.message for p in project.problems)


def test_a_stated_aggregate_stays_as_it_was(tmp_path):
    project = load(tmp_path, composite() | {"sitegen.toml": '[aggregates.all]\nparts = ["north"]'})
    assert len(by_id(project)["all"].job_inputs.aggregate.parts) == 1


@pytest.mark.parametrize("path", [r"C:\x13\N.DAT", "/home/x/n.dat", "../data/n.dat", "data/n.dat"])
def test_a_path_from_another_machine(tmp_path, path):
    (entry,) = by_id(load(tmp_path, {"n.spc": spec(path), "n.dat": NORTH})).values()
    assert f"{path} is not here, so n.dat is read" in entry.settings.notices[0]
    assert agreement(tmp_path, entry).agrees


def test_a_data_file_that_was_a_series_keeps_its_id(tmp_path):
    found = by_id(load(tmp_path, {"sales.spc": spec("C:/x/n.dat"), "n.dat": NORTH}))
    assert set(found) == {"sales", "n"}


@pytest.mark.parametrize("only", [(), ("--only", "all")])
def test_a_whole_set_up_is_archived(tmp_path, only):
    files = composite() | {"a.mta": "north\nsouth\nall", "b.dta": "d/w.dat", "d/w.dat": NORTH}
    toml = '[defaults]\nmethods = ["x11"]\nbooks = "brief"\noption_study = false'
    load(tmp_path / "in", files | {"b.spc": spec(), "sitegen.toml": toml})
    zipped = tmp_path / "a.zip"
    built = run(
        "build", tmp_path / "in", "-o", tmp_path / "out", "--jobs=1", "--archive", zipped, *only
    )
    assert built.exit_code == 0, built.output
    assert run("verify", zipped, "--recompute", "--jobs=1").exit_code == 0


@pytest.mark.parametrize(("kind", "operation"), [("mult", np.multiply), ("div", np.divide)])
def test_a_product_is_adjusted_directly(tmp_path, kind, operation):
    files = composite(south=f"comptype={kind} compwt=2") | {"a.mta": "north\nsouth\nall\n"}
    total = by_id(load(tmp_path, files))["all"]
    np.testing.assert_allclose(total.series.values, operation(NORTH.values, 2 * SOUTH.values))
    assert "directly only" in total.settings.notices[0]
    assert agreement(tmp_path, total).agrees


def test_a_product_needs_a_first_factor_and_no_zero_divisor(tmp_path):
    assert "divides nothing" in str(load(tmp_path, composite(north="comptype=mult")).problems[0])
    zero = {"s.dat": replace(SOUTH, values=np.append(SOUTH.values[:-1], 0.0))}
    assert "which is 0 in" in str(
        load(tmp_path, composite(south="comptype=div") | zero).problems[0]
    )
