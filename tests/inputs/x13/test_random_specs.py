"""Seeded draws of the benchmark that once differed from the Census program."""

import pytest

from sitegen.publish import plan
from tests.support import m3
from tests.support.random_specs import drawn
from tests.support.specs import agreement

CLOSE = {
    "a flat likelihood, on which X-13 stops early": 64,
    "outliers found after a retreat from a unit root": 89,
    "automdl ranks candidates that stopped early": 27,
    "pickmdl": 145,
    "forecasts after the model's span": 84,
    "force with prior factors and forecasts": 98,
    "seats with seasonal regressors alone": 48,
    "seats without any seasonal": 327,
    "aictest of a seasonal user regressor": 82,
}
DOUBTED = {13: "flat likelihood", 142: "root near 1", 277: "calendar", 418: "x11regression"}


def result_of(folder, number):
    drawn(m3.everything(), 0, number).write(folder)
    return agreement(folder, plan.load(folder).entries[0])


@pytest.mark.parametrize("number", CLOSE.values(), ids=CLOSE)
def test_the_programs_agree(tmp_path, number):
    assert result_of(tmp_path, number).agrees


@pytest.mark.parametrize(("number", "cause"), DOUBTED.items())
def test_a_doubt_names_its_cause(tmp_path, number, cause):
    assert any(cause in text for text in result_of(tmp_path, number).doubts)


def test_every_draw_is_read(tmp_path):
    for number in range(30):
        (folder := tmp_path / str(number)).mkdir()
        text = drawn(m3.everything(), 2, number).write(folder)
        assert not plan.load(folder).problems, text
