import json

import pytest

from sitegen.core.errors import InputError
from tests.support.cubes import invented_rows, json_stat, read

DATASET = json.loads(json_stat(invented_rows()))


def test_each_dataset_of_a_bundle_or_a_collection_is_read(tmp_path):
    reading = read(tmp_path, "a.json", json.dumps({"north": DATASET, "south": DATASET}))
    assert [series.id for series in reading.series][::2] == ["north-kites", "south-kites"]
    collection = {"class": "collection", "link": {"item": [DATASET, {"href": "other.json"}]}}
    assert len(read(tmp_path, "a.json", json.dumps(collection)).series) == 2


def test_annual_series_are_set_aside_and_a_dimension_gives_the_unit(tmp_path):
    axes = {
        "freq": {"A": "Annual", "Q": "Quarterly"},
        "unit": {"T": "Tonnes"},
        "time": {period: period for period in ("2020", "2020-Q1", "2020-Q2")},
    }
    tree = {"id": [*axes], "size": [2, 1, 3], "value": {"0": 3, "4": 1, "5": 2}}
    tree["dimension"] = {name: {"category": {"label": labels}} for name, labels in axes.items()}
    reading = read(tmp_path, "a.json", json.dumps(tree))
    assert [(s.values.tolist(), s.units) for s in reading.series] == [([1, 2], "Tonnes")]
    assert "left out: 1 annual series" in reading.remarks[0] and not reading.problems


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"value": [1]}, 'has 1 entries, and "size" calls for 28'),
        ({"value": {"28": 1}}, "is no cell"),
        ({"size": [10**12, 2]}, "14 distinct categories"),
        ({"value": ["1" * 10**5 + "x"] * 28}, "is not a number"),
        ({"id": None}, '"id" has the wrong form'),
    ],
)
def test_refusals(tmp_path, change, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, "a.json", json.dumps(DATASET | change))


def test_codes_can_give_the_ids_and_are_suggested_in_place_of_hashes(tmp_path):
    text = json.dumps(DATASET).replace("Kites", "Змеи")
    assert 'id_column = "key"' in read(tmp_path, "a.json", text).remarks[0]
    for choice in ("key", "Item", 1):
        reading = read(tmp_path, "a.json", text, id_column=choice)
        assert [series.id for series in reading.series] == ["k1", "t2"] and not reading.remarks
    with pytest.raises(InputError, match="did you mean item"):
        read(tmp_path, "a.json", text, id_column="items")
