import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.review.studies.released import released_figures


def flat(level, first, last):
    start = Period.parse(first)
    return Series("x", "x", start, np.full(Period.parse(last) - start + 1, float(level)))


@pytest.mark.parametrize(
    ("revise", "then", "now", "horizon"),
    [
        (3, "2020-06", "2020-07", "2020-04"),
        (3, "2020-06", "2020-09", "2020-04"),
        (3, "2020-06", "2020-05", "2020-03"),
        (0, "2020-06", "2020-07", "2020-07"),
        ("year", "2020-06", "2020-07", "2020-01"),
        ("year", "2019-12", "2020-01", "2020-01"),
        ("year", "2019-10", "2020-01", "2019-11"),
        ("year", "2020-Q2", "2020-Q3", "2020-Q1"),
    ],
)
def test_the_horizon_and_its_step(revise, then, now, horizon):
    first = "2018-Q1" if "Q" in now else "2018-01"
    found = released_figures(flat(102, first, now), flat(100, first, then), revise)
    assert found.horizon == Period.parse(horizon)
    assert found.values.tolist() == [100 if p < found.horizon else 102 for p in found.periods]
    assert found.step == pytest.approx(2)


def test_where_the_earlier_release_has_no_figure_todays_is_released():
    today = flat(-2, "2018-01", "2020-07")
    longer = released_figures(today, flat(1, "2019-01", "2020-06"), 3)
    assert longer.values.tolist() == [-2] * 12 + [1] * 15 + [-2] * 4
    assert (longer.percent, longer.step) == (False, -3)
    for earlier, revise in ((None, 3), (flat(1, "2018-Q1", "2020-Q2"), 3), (today, 1200)):
        found = released_figures(today, earlier, revise)
        assert (found.values == -2).all() and np.isnan(found.step)
