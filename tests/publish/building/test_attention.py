"""books = "attention": which series get every method's book, from build to build."""

import pytest

import sitegen
from sitegen.review.alerts.of_site import has_full_books
from sitegen.review.summary import Alert, Summary
from tests.publish.building.test_alerts import write_table
from tests.support.projects import invented, run
from tests.support.releases import configure, shorter, site_bytes

ALERT = Alert(kind="newest outlier", cause="", remedy="")


@pytest.mark.parametrize(
    ("fields", "full"),
    [
        ({}, False),
        ({"signoff": "accepted"}, False),
        ({"signoff": "out of date"}, True),
        ({"alerts": (ALERT,), "signoff": "accepted"}, True),
        *(({"grade": grade}, True) for grade in ("uncertain", "poor", "not seasonal", None)),
    ],
)
def test_an_alert_or_a_grade_below_good_calls_for_full_books(fields, full):
    summary = Summary.model_construct(**{"id": "a", "status": "ok", "grade": "good"} | fields)
    found = [has_full_books(books, summary, False) for books in ("attention", "full", "brief")]
    assert found == [full, True, False]


def test_alerts_from_outside_the_job_count_too(tmp_path):
    source, old, out = tmp_path / "source", tmp_path / "old", tmp_path / "site"
    configure(source, ["x11", "stl"], "trading_day = false\neaster = false\n")
    calm, late = (invented(name, "2001-Q1", years=12) for name in ("calm", "late"))

    def built(target, **options):
        report = sitegen.build(source, target, jobs=1, overrides=["books=attention"], **options)
        assert [summary.grade for summary in report.summaries] == ["good", "good"]
        return [page.parent.name for page in sorted(target.glob("series/*/stl.html"))], report

    write_table(source, [shorter(calm, 1), shorter(late, 1)])
    assert built(old)[0] == []
    write_table(source, [calm, shorter(late, 1)])
    assert built(out, previous=old)[0] == ["late"]
    before = site_bytes(out)
    for decision, full in (("rejected", ["calm", "late"]), ("accepted", ["late"])):
        flags = ("--only", "calm", "--name", "A", "--decision", decision)
        assert run("signoff", source, "--site", out, *flags).exit_code == 0
        found, report = built(out, previous=old)
        assert (found, report.refitted) == (full, ("calm",))
    assert site_bytes(out).keys() == before.keys()
    assert built(out, previous=old)[1].refitted == ()
