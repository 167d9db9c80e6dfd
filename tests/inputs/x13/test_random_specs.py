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
FOLLOWED = {
    "a target that keeps final outliers": (2, 16),
    "force without a model that passed": (5, 84),
    "force after x11regression": (4, 193),
    "seats takes the mean of the differences for the constant": (2, 67),
    "seats estimates again after a high Q": (2, 56),
    "seats takes out a moving trading day": (2, 125),
    "seats with a stationary seasonal": (3, 32),
    "seats leaves in the calendar without a seasonal": (2, 211),
    "seats takes a seasonal regressor out twice": (4, 194),
    "AICC tests of stated orders start anew": (4, 185),
    "AICC tests under automdl start from zeros": (5, 88),
    "automdl passes over a fit without a covariance": (4, 37),
    "automdl marks down a model that X-13 fits badly": (2, 14),
    "automdl with backcasts": (3, 55),
    "automdl tests the mean of the loser's residuals": (5, 280),
    "the test for logs counts a collapse": (5, 282),
    "a listed td is tested beside a user's": (2, 6),
    "tdstock is also tried with one coefficient": (4, 250),
    "the leap year keeps one regime": (3, 248),
    "backcasts after a short model span": (2, 103),
    "the mean of thank": (3, 258),
    "final makes pickmdl use its fallback": (10, 259),
    "so does final = user": (22, 114),
    "calendarsigma after x11regression": (7, 202),
}
DOUBTED = {
    "a root at 1": (3, 156),
    "outliers of the last resort": (7, 236),
    "an outlier deleted beside another": (21, 277),
    "too large for the span": (7, 251),
    "own regressors kept": (9, 164),
    "estimated again": (3, 126),
}


def result_of(folder, number, seed=0):
    drawn(m3.everything(), seed, number).write(folder)
    return agreement(folder, plan.load(folder).entries[0])


@pytest.mark.parametrize("number", CLOSE.values(), ids=CLOSE)
def test_the_programs_agree(tmp_path, number):
    assert result_of(tmp_path, number).agrees


@pytest.mark.parametrize(("seed", "number"), FOLLOWED.values(), ids=FOLLOWED)
def test_its_ways_are_followed(tmp_path, seed, number):
    assert result_of(tmp_path, number, seed).agrees


@pytest.mark.parametrize("cause", DOUBTED)
def test_a_doubt_names_its_cause(tmp_path, cause):
    seed, number = DOUBTED[cause]
    assert any(cause in text for text in result_of(tmp_path, number, seed).doubts)


def test_every_draw_is_read(tmp_path):
    for number in range(30):
        (folder := tmp_path / str(number)).mkdir()
        text = drawn(m3.everything(), 2, number).write(folder)
        assert not plan.load(folder).problems, text
