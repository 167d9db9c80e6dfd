import re

import numpy as np
import pytest

from sitegen.core.config.theme import Theme
from sitegen.pages.sitewide.site_pages import site_pages
from sitegen.review import across_series
from sitegen.review.summary import LatestValue, MethodSummary, Summary


def summary(number, grade="good", group="Trade", ratio=0.5):
    def method(name, slot, scale, **more):
        fields = {f"revision_{m}{k}": scale * (number + k) for m in "dc" for k in (1, 2, 3)}
        fields |= {"adj_rough": scale + number, "revision_refit": "from scratch", **more}
        return MethodSummary(
            method=name, title=name.upper(), status="ok", slot=slot, grade=grade, fields=fields
        )

    return Summary(
        **{"id": f"s{number}", "title": f"<i>{number}", "units": "", "group": group},
        **{"frequency": "monthly", "start": "2000-01", "end": "2010-01", "primary": "model"},
        **{"status": "ok", "reason": "", "grade": grade, "first_reason": "Why" * (grade != "good")},
        latest=LatestValue(period="2010-01", adjusted=5, change=1, percent=True, recent=(5.0, 5.0)),
        methods=(method("model", 0, ratio), method("filter", 1, 1.0, trend_filter=13)),
    )


def test_series_that_need_attention_come_first():
    grades = ["good", "uncertain", "poor", "not seasonal"]
    index = site_pages(Theme("T"), "", [summary(*each) for each in enumerate(grades)], [])[
        "index.html"
    ]
    assert re.findall(r"series/(s\d)/index.html", index.decode()) == ["s2", "s3", "s1", "s0"]
    assert b"<i>" not in index


def test_ratios_are_to_the_method_with_x11s_filters():
    summaries = [summary(0, ratio=0.25), summary(1, ratio=1.0)]
    statistics = across_series.SiteStatistics(["revision_d2"], summaries)
    (baseline,) = statistics.baselines
    ratios = statistics.revision_ratios(baseline.method, "revision_d2")
    assert across_series.geometric_mean(ratios["model"]) == pytest.approx(0.5)
    files = site_pages(Theme("T"), "", summaries, [])
    assert b">0.50<" in files["methods.html"]
    assert "figures/methods--revisions-changes-filter.svg" in files


def test_small_groups_are_pooled():
    summaries = [summary(k, group=name) for k, name in enumerate("AABBCCDE")]
    groups = across_series.SiteStatistics(["adj_rough"], summaries).by_group("adj_rough")
    assert list(groups) == ["A", "B", "C", "Other series"]
    np.testing.assert_array_equal(groups["Other series"]["filter"], [7, 8])
