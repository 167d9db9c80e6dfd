import gzip
import io
import json
import random
import zipfile

import numpy as np
import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.refusals import SetAside
from tests.support.cubes import ITEMS, WRITERS, invented_rows, message, pc_axis, read
from tests.support.projects import invented, run, write_series

ROWS = invented_rows()
each_format = pytest.mark.parametrize("name", WRITERS)


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@each_format
def test_the_cube_is_read_plain_and_packed(tmp_path, name):
    data = WRITERS[name](ROWS)
    packed = {f"{name}.gz": gzip.compress(data), "a.zip": zipped({name: data, "b.json": "{}"})}
    for file, content in ({name: data, "download.txt": data} | packed).items():
        reading = read(tmp_path, file, content)
        assert not reading.problems
        for series, row, label in zip(reading.series, ROWS, ITEMS.values(), strict=True):
            assert str(series.start) == "2015-01"
            np.testing.assert_array_equal(series.values, np.array(row, float))
            if "parquet" not in name:
                assert series.title.startswith(label) and series.units == "tonnes"


@each_format
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    data = WRITERS[name](ROWS)
    # Only the last byte of a PC-Axis file, its semicolon, is not needed.
    for end in [0, *random.Random(name).sample(range(len(data) - 1), 40), len(data) - 2]:
        with pytest.raises(InputError, match=r"; .*(download|save)") as caught:
            read(tmp_path, name, data[:end])
        assert not isinstance(caught.value, SetAside)


@each_format
def test_a_corrupted_file_is_read_or_refused_clearly(tmp_path, name):
    data, chance, refused = WRITERS[name](ROWS), random.Random(name), 0
    for _ in range(80):
        at, length = chance.randrange(len(data)), chance.choice([0, 1, 1, 1, 8])
        new = chance.choice([chance.randbytes(1), b"", *(bytes([c]) for c in b'"9-,;:x{<')])
        try:
            faults = read(tmp_path, name, data[:at] + new + data[at + length :]).problems
        except InputError as error:
            faults = [str(error)]
        refused += bool(faults)
        assert all(("; " in f or ", so " in f) and len(f) < 600 for f in faults), faults
    assert refused > 20


@pytest.mark.parametrize("name", [name for name in WRITERS if name.endswith(".json")])
def test_any_part_of_the_json_may_have_the_wrong_type(tmp_path, name):
    chance, refused = random.Random(name), 0
    for _ in range(80):
        tree = node = json.loads(WRITERS[name](ROWS))
        while True:
            key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not (isinstance(node[key], dict | list) and node[key]) or chance.random() < 0.2:
                break
            node = node[key]
        node[key] = chance.choice([None, [], {}, -1, 10**30, 1.5, True, "x", [[]], {"a": None}])
        try:
            refused += bool(read(tmp_path, name, json.dumps(tree)).problems)
        except InputError:
            refused += 1
    assert refused > 20


OTHERS = {
    "package.json": '{"name": "a", "size": 3, "value": 1, "data": {"structure": []}}',
    "list.json": "[1, 2]",
    "pom.xml": "<project><Series/></project>",
    "structure.xml": message("", "Structure").replace(b"DataSet", b"Structures").decode(),
    "annual.xml": message('<Obs A="B" TIME_PERIOD="2020" OBS_VALUE="1"/>').decode(),
}


def test_files_with_nothing_to_adjust_fail_only_when_alone(tmp_path):
    for name, text in OTHERS.items():
        (tmp_path / name).write_text(text)
    assert run("check", tmp_path).exit_code == 1
    write_series(tmp_path, invented())
    result = run("check", tmp_path, "--json")
    assert result.exit_code == 0
    assert result.stdout.count("left out: ") == len(OTHERS)


def test_the_metadata_in_a_zip_gives_no_series(tmp_path):
    table = write_series(tmp_path, invented()).read_bytes()
    members = {"sales.csv": table, "metadata.json": WRITERS["stat-2.json"](ROWS), "a.txt": "{x"}
    reading = read(tmp_path, "shop.zip", zipped(members))
    assert [series.id for series in reading.series] == ["shop"] and not reading.problems


def test_titles_reach_the_page_and_the_archive_recomputes(tmp_path):
    (source := tmp_path / "source").mkdir()
    rows = [invented_rows(48)[0], [None] * 48]
    (source / "sales.px.gz").write_bytes(gzip.compress(pc_axis(rows)))
    (source / "private.json").write_text("{}")
    (source / "sitegen.toml").write_text('[defaults]\nmethods = ["x12"]\noption_study = false\n')
    site, archive = tmp_path / "site", tmp_path / "release.zip"
    assert run("build", source, "-o", site, "--jobs", 1, "--archive", archive).exit_code == 0
    page = (site / "series/kites/index.html").read_text(encoding="utf-8")
    assert "Kites – Sales; net" in page and "tonnes" in page
    with zipfile.ZipFile(archive) as packed:
        assert not [name for name in packed.namelist() if "private" in name]
    result = run("verify", archive, "--recompute", "--jobs", 1)
    assert result.exit_code == 0 and "1 series adjusted again" in result.output


def test_a_cube_in_a_zip_does_not_rename_its_tables(tmp_path):
    table = write_series(tmp_path, invented()).read_bytes()
    reading = read(tmp_path, "shop.zip", zipped({"b.csv": table, "a.px": pc_axis(ROWS)}))
    assert [series.id for series in reading.series] == ["shop", "kites", "theieres"]
