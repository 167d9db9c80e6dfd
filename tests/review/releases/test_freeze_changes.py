from sitegen.core.config.frozen import FrozenSeries
from sitegen.inputs.validation import plain, validate
from sitegen.review.releases.freeze_changes import freeze_changes
from tests.support.projects import invented, run, with_values, write_series
from tests.support.releases import configure, shorter


def record(data="1 NA 3", until="2001-Q3", method=None, name="x12", **model):
    method = {"mode": "additive", "seasonal_ahead": [0.0] * 4} | (method or {})
    table = {"start": "2001-Q1", "until": until, "data": data, "model": model}
    found, faults = validate(FrozenSeries, plain(table | {"methods": {name: method}}))
    assert not faults
    return found


def test_each_difference_is_named_and_other_choices_come_last():
    old = {
        "a": record(arima="(0 1 1)(0 1 1)", outliers=["ao2001-Q1", "ls2001-Q2"]),
        "b": record(method={"seasonal_filter": "3x5", "model": {"easter": 8}}),
        "c": record(),
        "gone": record(),
        "same": record(),
        "z": record(coefficients=[0.5]),
    }
    new = {
        "a": record(arima="(1 1 0)(0 1 1)", outliers=["ls2001-Q2", "tc2001-Q3"]),
        "b": record(method={"seasonal_filter": "3x9"}),
        "c": record(name="stl"),
        "new": record(),
        "same": record(),
        "z": record("2 NA 3 4", "2001-Q4", {"seasonal_ahead": [1.0] * 4}, coefficients=[0.612345]),
    }
    assert freeze_changes(old, new) == [
        "z: the same choices; data until 2001-Q3 -> 2001-Q4; 1 revised value; "
        "coefficients [0.5] -> [0.6123]; new projected factors",
        "a: arima (0 1 1)(0 1 1) -> (1 1 0)(0 1 1); outliers added: tc2001-Q3; "
        "outliers dropped: ao2001-Q1",
        "b: x12 seasonal_filter 3x5 -> 3x9; x12 easter 8 -> false",
        "c: methods added: stl; methods dropped: x12",
        "gone: no longer in the source, so dropped",
        "new: frozen for the first time",
    ]


def test_the_command_lists_them(tmp_path):
    configure(tmp_path)
    write_series(tmp_path, shorter(series := invented(start="2001-Q1", years=9), 4))
    assert "earlier freeze" not in run("freeze", tmp_path, "--jobs", 1).stderr
    assert "nothing changed" in run("freeze", tmp_path, "--jobs", 1).stderr
    write_series(tmp_path, with_values(series, {33: 200.0}))
    said = run("freeze", tmp_path, "--jobs", 1).stderr
    assert all(words in said for words in ("added: ao2009-Q2", "-> 2009-Q4", "1 series changed"))
