import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.stability.revision_policies import policy_history


def quarters(*last):
    return Series("x", "x", Period.parse("2020-Q1"), np.array([100.0] * 5 + list(last)))


def test_the_measures_of_three_releases_worked_by_hand():
    releases = [quarters(101), quarters(101, 104), quarters(99, 104, 105)]
    found = policy_history("off", releases, quarters(99, 103, 105), PercentScale(100.0))
    assert found.largest.tolist() == [0, 2]
    assert vars(found.score) == pytest.approx(
        {"policy": "off", "releases": 2, "revising": 50, "reversals": 1, "largest_revision": 2}
        | {"level_revision": 2 / 8, "change_revision": 4 / 8}
        | {"level_distance": (1 + 0) / 2, "change_distance": (1 + 1) / 2}
    )
