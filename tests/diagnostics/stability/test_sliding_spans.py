from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.stability.sliding_spans import SpanDifferences, sliding_spans, span_windows
from tests.support import m3
from tests.support.models import adjust
from tests.support.projects import example, invented
from tests.support.spans import counts


def test_percentages_equal_the_census_programs():
    long = [series for series in m3.sample(30, seed=4) if len(series) >= 9 * series.frequency]
    for series in (*long, example("uk-gas"), example("airline-passengers")):
        ours, theirs = counts(series)
        assert ours == theirs, series.id


def test_the_windows_of_the_papers_table_2_1():
    whole = Series("s", "s", Period(1971, 1, 12), np.ones(176))
    windows = [f"{first} {last}" for first, last in span_windows(whole, 8)]
    assert windows == ["1974-01 1982-08", "1975-01 1983-08", "1976-01 1984-08", "1977-01 1985-08"]


def spans_with(factors):
    """Two spans that differ only in the factor of their 20th shared month."""
    whole = adjust(invented(years=9), "x11")
    spans = []
    for first, factor in zip((0, 12), factors, strict=True):
        seasonal = whole.seasonal.copy()
        seasonal[31] = factor
        names = {"original": whole.original, "trend": whole.trend, "irregular": whole.irregular}
        names |= {"seasonal": seasonal, "adjusted": whole.original / seasonal}
        parts = {name: values[first : first + 96] for name, values in names.items()}
        spans.append(replace(whole, start=whole.start + first, **parts))
    return sliding_spans(spans, 8, Hold.PARAMETERS, 3.0)


def test_one_unstable_factor_flags_two_changes():
    spans = spans_with((1.044, 0.992))  # August 1975 in the paper's Table 2.1.
    assert spans.seasonal.values[31] == pytest.approx(5.24, abs=0.005)
    assert np.flatnonzero(spans.change.flagged).tolist() == [31, 32]
    assert np.flatnonzero(spans.annual.flagged).tolist() == [31, 43]
    assert (spans.seasonal.tested, spans.change.tested, spans.annual.tested) == (84, 83, 72)
    assert spans.seasonal.by(spans.seasons).tolist() == [0] * 7 + [1] + [0] * 4
    assert spans.seasonal.by_size.tolist() == [0, 0, 1, 0]
    assert "only 2 spans" in spans.warning


@pytest.mark.parametrize(
    ("seasonal", "change", "factor_range", "verdict"),
    [
        (15, 40, 10, "likely"),
        (16, 40, 10, "less likely"),
        (26, 0, 10, "unlikely"),
        (0, 41, 10, "unlikely"),
        (0, 0, 9.9, "not judged"),
    ],
)
def test_table_2_2(seasonal, change, factor_range, verdict):
    s, mm = (SpanDifferences(9.0 * (np.arange(100) < share), 3.0) for share in (seasonal, change))
    spans = replace(spans_with((1, 1)), seasonal=s, change=mm, factor_range=factor_range)
    assert spans.verdict == verdict
