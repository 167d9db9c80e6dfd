import pytest

from sitegen.core.errors import InputError
from tests.support.cubes import invented_rows, message, read, sdmx_json


def series(attributes, periods=("2020-Q1", "2020-Q2"), last=""):
    cells = [f'TIME_PERIOD="{p}" OBS_VALUE="{n}"' for n, p in enumerate(periods, 1)]
    cells[-1] += f" {last}"
    return f"<Series {attributes}>{''.join(f'<Obs {cell}/>' for cell in cells)}</Series>"


def test_ids_are_keys_and_frequencies_may_be_mixed(tmp_path):
    body = (
        series('FREQ="Q" GEO="FR" ADJUSTMENT="Y" UNIT="EUR" UNIT_MULT="6" DECIMALS="1"')
        + series('FREQ="M" GEO="FR"', ["2020-M01", "2020-02-01/P1M"])
        + series('FREQ="A" GEO="FR"', ["2019", "2020"])
        + series('GEO="DE"', ["2020-S1", "2020-S2"])
    )
    reading = read(tmp_path, "a.xml", message(body))
    found = [(s.id, str(s.end), s.units) for s in reading.series]
    assert found == [("q-fr-y-eur", "2020-Q2", "EUR, millions"), ("m-fr", "2020-02", "")]
    remarks = " ".join(reading.remarks)
    assert all(text in remarks for text in ("1 annual", "half-yearly", "already seasonally"))
    assert not reading.problems


def test_keys_name_the_dimensions(tmp_path):
    body = series('GEO="FR" MOOD="A"') + series('GEO="FR" MOOD="B"', ["2020-Q3"])
    (found,) = read(tmp_path, "a.xml", message(body), keys="geo").series
    assert (found.id, found.values.tolist()) == ("fr", [1, 2, 1])


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        (series('UNIT_MULT="3"', last='UNIT_MULT="6"'), '"millions" follows "thousands"'),
        (series('UNIT_MULT="3"') + series('UNIT_MULT="6"', ["2020-Q3"]), '"millions" follows'),
        (series('REPORTING_YEAR_START_DAY="--04-01"'), "fiscal"),
        (series("", ["2020-12", "2020-13"]), '"2020-13" is not a period'),
        ('<Series A="B"><Obs OBS_VALUE="1"/></Series>', "has no TIME_PERIOD"),
        ("", "holds no observations"),
    ],
)
def test_refusals(tmp_path, body, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, "a.xml", message(body))


def test_deletions_are_not_read_as_values(tmp_path):
    xml = message(series('A="B"')).replace(b"<m:DataSet>", b'<m:DataSet m:action="Delete">')
    tree = sdmx_json(invented_rows()).replace(b'[{"series"', b'[{"action": "Delete", "series"')
    for name, content in {"a.xml": xml, "a.json": tree}.items():
        with pytest.raises(InputError, match="deletions"):
            read(tmp_path, name, content)
