"""Invented Summaries, for an index of any length."""

import numpy as np

from sitegen.review.summary import LatestValue, MethodSummary, Summary

_THINGS = ("Retail sales", "Housing starts", "Exports", "Imports", "Employment", "New orders")
_GRADES = ("good",) * 6 + ("uncertain",) * 2 + ("poor", "not seasonal")


def many(count):
    random = np.random.default_rng(0)
    return [_one(k, 1000 * np.exp(random.normal(0, 0.02, 60).cumsum())) for k in range(count)]


def _one(k, values):
    grade, change = _GRADES[k % len(_GRADES)], 100 * (values[-1] / values[-2] - 1)
    return Summary(
        id=f"s{k}",
        title=f"{_THINGS[k % len(_THINGS)]} in district {k}",
        units="million dollars",
        group=f"Region {k % 37}",
        frequency="monthly",
        start="2000-01",
        end="2024-12",
        primary="x12",
        status="ok",
        reason="",
        grade=grade,
        first_reason="The seasonal factors are unstable" * (grade != "good"),
        latest=LatestValue(
            period="2024-12", adjusted=values[-1], change=change, percent=True, recent=tuple(values)
        ),
        methods=(MethodSummary(method="x12", title="X-12", status="ok", grade=grade),),
    )
