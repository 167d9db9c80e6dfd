"""The alerts that depend on a series' file or its sign-off."""

from dataclasses import replace

import pytest

from sitegen.core.config.frozen import FrozenSeries, data_text
from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
from sitegen.core.config.settings import Settings
from sitegen.review.alerts.of_site import left_behind, with_site_alerts
from sitegen.review.summary import Alert
from tests.support import summaries
from tests.support.projects import invented

WHOLE = replace(invented(), file="all.csv")
THEN = WHOLE.end + -3


def entry(id_, gain, file="all.csv", record=None):
    series = replace(WHOLE.window(WHOLE.start, THEN + gain), id=id_, file=file)
    return ConfiguredSeries(series, Settings(), JobInputs(frozen=record))


@pytest.mark.parametrize(
    ("gains", "behind"),
    [("0", ""), ("00", ""), ("01", "a"), ("011", "a"), ("0011", "ab"), ("0001", ""), ("122", "")],
)
def test_a_series_is_behind_when_half_of_the_others_moved_on(gains, behind):
    entries = [entry(id_, int(gain)) for id_, gain in zip("abcd", gains, strict=False)]
    assert "".join(left_behind(entries, dict.fromkeys("abcd", THEN))) == behind


def test_other_files_steady_lags_and_discontinued_series_are_not_behind():
    entries = [entry("a", 1), entry("b", 1), entry("own", 0, "own.csv")]
    entries += entry("lags", 0), entry("ended", -14)
    ends = dict.fromkeys(("a", "b", "own"), THEN) | {"lags": THEN + -1, "ended": THEN + -14}
    assert not left_behind(entries, ends)


def test_the_freeze_stands_in_for_an_earlier_release():
    data = data_text(WHOLE.start, WHOLE.values[:-3])
    record = FrozenSeries(start=WHOLE.start, until=THEN, data=data)
    entries = [entry("a", 3, record=record), entry("b", 2, record=record), entry("c", 0)]
    assert list(left_behind(entries, None)) == ["b"]


@pytest.mark.parametrize(
    ("signoff", "kinds", "blocking"),
    [
        ("", ["newest outlier"], 1),
        ("pending", ["newest outlier"], 1),
        ("accepted", ["newest outlier"], 0),
        ("Rejected", ["rejected", "newest outlier"], 2),
        ("out of date", ["newest outlier", "sign-off out of date"], 1),
    ],
)
def test_only_a_current_acceptance_accepts(signoff, kinds, blocking):
    own = (Alert(kind="newest outlier", cause="odd", remedy="Look."),)
    summary = summaries.many(1)[0].model_copy(update={"signoff": signoff, "alerts": own})
    alerts = with_site_alerts(summary, {}).alerts
    assert [alert.kind for alert in alerts] == kinds
    assert sum(alert.blocks for alert in alerts) == blocking
