import pickle
import re
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np
import pytest
from pydantic import Field, model_validator

from sitegen.core.config.settings import Options, StrictRecord
from sitegen.core.errors import ConfigError, UsageError
from sitegen.inputs.config.settings import settings_from
from sitegen.inputs.ids import MAX_LENGTH, RESERVED, slug
from sitegen.inputs.project import Catalogue, load_project


class Event(StrictRecord):
    name: str = Field(description="the event's name")
    days: int = Field(1, description="a number of days")


class Band(StrictRecord):
    low: float = Field(description="a number")
    high: float = Field(description="a number")

    @model_validator(mode="after")
    def _ordered(self):
        if self.low > self.high:
            raise ValueError("low is above high; swap them")
        return self


class Toy(Options):
    section: ClassVar[str] = "toy"
    length: Literal["auto"] | int = Field("auto", description='"auto" or a length')
    limits: tuple[float, float] = Field((1, 2), description="two numbers")
    band: Literal["auto"] | Band = "auto"
    events: tuple[Event, ...] = Field((), description="a list of events")


CATALOGUE = Catalogue(("x11", "sabl", "stl"), ("sabl", "x11"), (Toy,))


@pytest.fixture
def load(tmp_path):
    (tmp_path / "jobs.csv").write_text("period,US North,US South\n2020-01,1,2\n2020-02,3,4\n")
    (tmp_path / "Gas.CSV").write_text("period,value\n2020-Q1,1\n")

    def load(config="", overrides=(), methods=None):
        (tmp_path / "sitegen.toml").write_text(config, encoding="utf-8-sig")
        return load_project(tmp_path, CATALOGUE, overrides, methods)

    return load


def settings_of(project):
    return {entry.series.id: entry.settings for entry in project.entries}


def test_precedence_and_merging(load):
    config = """
    [series.us-north]
    units = "exact"
    toy.band.high = 3
    [series."us-*"]
    units = "first glob"
    group = "first glob"
    [series."*th"]
    group = "second glob"
    toy.band.high = 2
    [series.gas]
    toy.band = "auto"
    [defaults]
    units = "default"
    source = "default"
    methods = ["stl"]
    toy = { length = 5, band.low = 1 }
    """
    project = load(config, ["source=a=b", "toy.length=7", "site.title=Hello", "methods=x11"])
    gas, north, south = settings_of(project).values()
    assert [s.units for s in (gas, north, south)] == ["default", "exact", "first glob"]
    assert (north.group, north.source, north.methods) == ("second glob", "a=b", ("x11",))
    assert north.options(Toy) == Toy(length=7, band=Band(low=1, high=3))
    assert project.site.title == "Hello"
    everything = load(config, ["methods=x11"], ["all"])
    assert settings_of(everything)["gas"].methods == ("sabl", "x11", "stl")
    assert settings_of(load())["gas"].methods == CATALOGUE.default


def test_every_fault_is_reported_once(load):
    config = """
    [site]
    titel = "x"
    [default]
    [defaults]
    transfrom = "log"
    methods = ["x111"]
    length = 3
    [series.gaz]
    span = ["2020-05", "2020-01"]
    [series.gas]
    id = "index"
    transform = true
    toy = { length = "long", limits = [1], band = { low = 1, hihg = 2 } }
    [series."us-*"]
    toy.events = [{ name = "a", days = "two" }, { days = 1 }]
    [files."job.csv"]
    decimal = ";"
    """
    with pytest.raises(ConfigError) as caught:
        load(config, ["transform", "units=3"], [])
    expected = [
        'sitegen.toml: [site] titel: there is no such key (found "x"); did you mean title?',
        "[default] there is no such table; did you mean defaults?",
        "did you mean transform?",
        '[defaults] methods: there is no method "x111"; did you mean x11?',
        "write toy.length",
        '[series.gaz] span: found ["2020-05", "2020-01"] (it ends before it starts); write a first',
        "[series.gaz] matches no series",
        'id: found "index", a reserved name',
        '[series.gas] transform: found true; write "auto"',
        'toy.length: found "long"; write "auto" or a length',
        "toy.limits: found [1]; write two numbers",
        "toy.band.hihg: there is no such key (found 2); did you mean high?",
        "toy.band.high: this key is missing; write a number",
        '[series."us-*"] toy.events[1].days: found "two"; write a number of days',
        "toy.events[2].name: this key is missing; write the event's name",
        '[files."job.csv"] decimal: found ";"',
        "matches no data file; did you mean jobs.csv?",
        "KEY=VALUE",
        "--set: units: found 3; write text",
        "--methods: methods: found no method",
    ]
    assert [said for said in expected if str(caught.value).count(said) != 1] == []
    assert len(caught.value.problems) == len(expected)


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ("[series.us-*]", "line 1"),
        ('transform = "log"', "[defaults]"),
        ('[series]\nunits = "t"', "series.units"),
        ("[defaults]\ntoy = 3", "toy: found 3; write a table with the keys length"),
        ("[defaults]\nsections = []", "no such key"),
        ("[series.gaz]", "did you mean gas?"),
        ("[defaults]\ntoy.band.low = 3\n[series.'*']\ntoy.band.high = 2", "swap them"),
        ('[series.gas]\nid = "../x"', 'such as "x"'),
        ('[series.gas]\nid = "us-north"', '"Gas" in Gas.CSV and "US North" in jobs.csv'),
    ],
)
def test_wrong_configurations(load, config, said):
    with pytest.raises(ConfigError, match=re.escape(said)):
        load(config)


def test_an_unread_file_costs_only_itself_and_may_hold_a_series(load, tmp_path):
    for name in ("book.xlsx", "model.spc", "~$book.xlsx", "._jobs.csv", "README.txt"):
        (tmp_path / name).write_text("?")
    project = load("[series.in-the-book]")
    assert [problem.file for problem in project.problems] == ["book.xlsx", "model.spc"]
    assert len(project.entries) == 3


def test_one_id_twice_names_both_and_a_setting_resolves_it(load, tmp_path):
    (tmp_path / "more.csv").write_text("period,GAS\n2020-01,1\n")
    project = load()
    assert list(settings_of(project)) == ["us-north", "us-south"]
    assert '"Gas" in Gas.CSV and "GAS" in more.csv' in project.problems[0].message
    heading = re.search(r"\[series.*\]", project.problems[0].message)[0]
    config = f'{heading}\nid = "lng"\n[series.gas]\nunits = "therms"\n[series.lng]\ngroup = "new"'
    found = settings_of(load(config))
    assert [(found[id_].units, found[id_].group) for id_ in ("gas", "lng")] == [
        ("therms", ""),
        ("", "new"),
    ]


def test_a_renamed_series_keeps_its_table_and_has_notes_by_its_new_id(load, tmp_path):
    (tmp_path / "uk-gas.md").write_text("Notes")
    (tmp_path / "index.md").write_text("Welcome")
    project = load('[series.gas]\nid = "uk-gas"\nunits = "t"\n[series."uk-*"]\ngroup = "UK"')
    entry = pickle.loads(pickle.dumps(project.entries[0]))
    assert (entry.series.id, entry.series.file, entry.notes) == ("uk-gas", "Gas.CSV", "Notes")
    assert (entry.settings.units, entry.settings.group, project.intro) == ("t", "UK", "Welcome")


def test_file_settings_and_remarks(load, tmp_path):
    (tmp_path / "de.csv").write_text("Datum;Wert;Leer\n31.01.2020;95.333;\n")
    assert [problem.file for problem in load().problems] == ["de.csv"]
    project = load('[files."de.csv"]\ndecimal = ","')
    assert [e.series.values[0] for e in project.entries if e.series.id == "de"] == [95333]
    assert any('"Leer"' in remark.message for remark in project.remarks)
    alone = load_project(tmp_path / "de.csv", CATALOGUE, ["files.decimal=."])
    assert alone.entries[0].series.values[0] == 95.333


@pytest.mark.parametrize("name", ["missing", ""])
def test_a_source_without_data_is_a_wrong_call(tmp_path, name):
    with pytest.raises(UsageError):
        load_project(tmp_path / name, CATALOGUE)


def test_settings_from_python_values():
    toy = {"length": np.int64(5), "limits": np.array([1, 2.5]), "events": [{"name": "a"}]}
    settings = settings_from({"transform": np.float32(0.5), "toy": toy}, CATALOGUE, "here")
    assert settings.transform == 0.5
    assert settings.options(Toy) == Toy(length=5, limits=(1, 2.5), events=(Event(name="a"),))
    with pytest.raises(ConfigError, match="here: transform"):
        settings_from({"transform": object()}, CATALOGUE, "here")


def test_awkward_names_give_safe_distinct_ids():
    names = [
        "../x",
        "CON",
        "index",
        "小売",
        "卸売",
        "Экспорт 1",
        "Импорт 1",
        "???",
        "a" * 300,
        "a" * 301,
    ]
    ids = [slug(name) for name in names]
    assert len(set(ids)) == len(names)
    for id_ in ids:
        assert re.fullmatch("[a-z0-9]+(-[a-z0-9]+)*", id_)
        assert len(id_) <= MAX_LENGTH and id_ not in RESERVED and slug(id_) == id_
    assert slug(" Cafés, Straße & Øl ") == slug("Cafe\u0301s strasse øl") == "cafes-strasse-ol"


def test_the_examples_are_all_described():
    from sitegen.publish import plan

    project = plan.load(Path(__file__).parents[2] / "series")
    assert (len(project.entries), project.problems) == (11, ())
    for entry in project.entries:
        settings = entry.settings
        assert all((settings.title, settings.units, settings.group, settings.source, entry.notes))
