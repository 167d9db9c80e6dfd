"""Titles, units and ids from a file's metadata. The tables are invented."""

import json

import pytest

from sitegen.cli.check import as_record
from sitegen.core.errors import InputError
from sitegen.inputs.data_files import examine
from sitegen.inputs.extract import extract
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.project import load_project
from sitegen.publish.plan import catalogue

ONE, TWO = " / 2020-01,5 / 2020-02,6", " / 2020-01,5,7 / 2020-02,6,8"
NOTE = "Gathered from {} workshops by post and since the review by visits; old figures are linked."
LABEL = "Manufacture of barrels and of other containers of wood or cork for the cellar trade n.e.c."


@pytest.fixture
def read(tmp_path):
    def read(content, **stated):
        (tmp_path / "f.csv").write_text(content.replace(" / ", "\n"), encoding="utf-8")
        return examine(tmp_path / "f.csv", FileSettings(**stated))

    return read


def long(headings, *keys):
    rows = [f"{key},2020-0{m},{m + n}.5" for m in (1, 2, 3) for n, key in enumerate(keys)]
    return " / ".join([f"{headings},date,value", *rows])


def across(headings, *keys):
    return " / ".join([f"{headings},2020-01,2020-02,2020-03", *(f"{k},1.5,2,3" for k in keys)])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Office of Crafts / Barrels / Units: kg / date,value" + ONE, "f|Barrels|kg"),
        ("Barrels [million euros] / Source: a poll / date,value" + ONE, "f|Barrels|million euros"),
        ("# title: Barrels / # units: kg / date,B1" + ONE, "b1|Barrels|kg"),
        ("Title,Barrels / CDID,B1 / PreUnit,£ / Unit,m" + ONE, "b1|Barrels|£ m"),
        (",B.1 / ,Barrels / unit,kg / unit multiplier,millions" + ONE, "b-1|Barrels|kg, millions"),
        ("Title,Kegs,Vats / Units,kg, / Series ID,K1,V1" + TWO, "k1|Kegs|kg v1|Vats|"),
        ("Title,Kegs,Kegs / Series ID,K1,K2" + TWO, "k1|Kegs (K1)| k2|Kegs (K2)|"),
        ("Trade / (In thousands) / date,a,b (%)" + TWO, "a||In thousands b||%"),
        ("Some banner / date,Barrels" + ONE, "barrels||"),
        (
            long("code,title,unit,UNIT_MULT", "K,Kegs,kg,3", "V,Vats,l,0"),
            "k|Kegs|kg, thousands v|Vats|l",
        ),
        (across("code,description,unit", "K,Kegs,kg", "V,Vats,l"), "k|Kegs|kg v|Vats|l"),
        ("Kegs / Unit: kg / Year,Q1,Q2,Q3,Q4 / 2019,5,6,7,8 / 2020,6,7,8,9", "f|Kegs|kg"),
    ],
)
def test_titles_and_units(read, content, expected):
    assert " ".join(f"{s.id}|{s.title}|{s.units}" for s in read(content).series) == expected


@pytest.mark.parametrize("table", [long, across])
def test_a_note_is_no_name_and_a_long_label_is(read, table):
    noted = table("product,method", f"Kegs,{NOTE.format(1)}", f"Vats,{NOTE.format(2)}")
    assert [s.id for s in read(noted).series] == ["kegs", "vats"]
    labelled = table("no,product", f"A,{LABEL}", f"B,Other {LABEL}")
    assert read(labelled).series[0].name in ("A", LABEL)
    same = table("product,method", f"Kegs,{NOTE.format(1)}", f"Kegs,{NOTE.format(2)}")
    assert len({s.id for s in read(same).series}) == 2


def test_a_row_of_notes_is_no_heading(read):
    content = f"Product,Kegs,Vats / Method,{NOTE.format(1)},{NOTE.format(2)}" + TWO
    assert [s.id for s in read(content).series] == ["kegs", "vats"]


@pytest.mark.parametrize("table", [long, across])
@pytest.mark.parametrize("codes", [("k-1", "v-2"), ("441", "442")])
def test_the_suggested_id_column_gives_the_ids(read, table, codes):
    content = table("品目,item code", f"樽,{codes[0]}", f"桶,{codes[1]}")
    assert any('id_column = "item code"' in remark for remark in read(content).remarks)
    reading = read(content, id_column="item code")
    assert tuple(s.id for s in reading.series) == codes and "樽" in reading.series[0].name
    assert not any("id_column" in remark for remark in reading.remarks)


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (across("name,c", "Kegs,K", "Vats,K"), "line 3.*same id as line 2"),
        (across("name,c", "Kegs,", "Vats,V"), "line 2.*is no code"),
        (across("name,d", "Kegs,K", "Vats,V"), 'no column "c"'),
        ("date,c" + ONE, "holds the values"),
    ],
)
def test_a_column_that_gives_no_ids_is_refused(read, content, fault):
    with pytest.raises(InputError, match=fault):
        read(content, id_column="c")


def test_the_configuration_wins_and_an_extract_keeps_the_rest(read, tmp_path):
    read("Title,Kegs,Vats / Units,kg,l / Series ID,K1,V1" + TWO)
    (tmp_path / "sitegen.toml").write_text('[series.v1]\ntitle = "Tubs"\nunits = ""\n')
    project = load_project(tmp_path, catalogue())
    shown = [(s["title"], s["units"]) for s in as_record(project)["series"]]
    assert shown == [("Kegs", "kg"), ("Tubs", "")]
    assert json.dumps("kg").encode() in extract(project, project.entries)["sitegen.toml"]
