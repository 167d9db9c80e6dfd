import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.core.scale import from_power, to_power
from sitegen.core.series import Series


@pytest.mark.parametrize(
    ("start", "steps", "end"),
    [("1979-08", 5, "1980-01"), ("1979-Q3", -3, "1978-Q4"), ("0999-12", 0, "0999-12")],
)
def test_period_arithmetic(start, steps, end):
    assert str(Period.parse(start) + steps) == end
    assert Period.parse(end) - Period.parse(start) == steps


@pytest.mark.parametrize("text", ["1979-13", "1979-Q5", "79-01", "1979", "1979-8", ""])
def test_bad_periods_are_refused(text):
    with pytest.raises(ValueError, match="1979-08"):
        Period.parse(text)


def test_window_drops_gaps_at_its_ends():
    series = Series("a", "a", Period.parse("2000-Q1"), [1, np.nan, 3, np.nan, 5, np.nan, 7])
    part = series.window(Period.parse("2000-Q2"), Period.parse("2001-Q2"))
    assert (str(part.start), str(part.end)) == ("2000-Q3", "2001-Q1")
    assert len(series.window(Period.parse("1990-Q1"), Period.parse("1999-Q1"))) == 0


@pytest.mark.parametrize("power", [-1.5, -0.5, 0, 0.5, 1, 1.5])
def test_powers_keep_the_order_and_invert(power):
    values = np.array([0.2, 1.0, 30.0])
    assert np.all(np.diff(to_power(values, power)) > 0)
    np.testing.assert_allclose(from_power(to_power(values, power), power), values)
