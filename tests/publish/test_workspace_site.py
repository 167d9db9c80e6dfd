"""A JDemetra+ workspace from end to end: its site, its challenger, its freeze and its archive."""

import json
from dataclasses import replace

import pytest

from sitegen.pages.comparison import variants
from sitegen.publish import plan
from sitegen.review.adjustment.outcomes import run_methods
from tests.support.projects import files_of, invented, run
from tests.support.workspaces import coefficients, item, write_results, write_workspace, x13

QUICK = ("--methods", "x12", "--jobs", 1, "--set", "option_study=false")
OFFICE = x13(
    {"seasonalma": ["S3X9"]},
    transform={"function": "Log"},
    arima={"phi": coefficients(0.3, kind="Fixed"), "btheta": coefficients(-0.6)},
    regression={
        "tradingdays": {"option": "TD2", "holidays": "FR"},
        "outliers": ["AO.2012-03-01"],
        "user1": {"name": "r.strikes", "effect": "Trend"},
    },
)
CALENDAR = """<nationalCalendar name="FR"><specialDayEvent><fixedDay><month>May</month><day>8</day>
</fixedDay><validityperiod start="2012-01-01"/></specialDayEvent></nationalCalendar>"""


def workspace(folder):
    own = [item(point=OFFICE, metadata={"comment": r"See C:\Users\someone\why.doc"}), item("Jobs")]
    return write_workspace(folder, own, [invented("strikes", years=9, seed=1)], CALENDAR)


def test_the_site_shows_the_agreement_and_no_path_and_its_archive_recomputes(tmp_path):
    index, out = workspace(tmp_path / "source"), tmp_path / "site"
    entry = plan.load(index, methods=["x12"]).entries[0]
    adjusted = run_methods(entry.series, entry.settings).primary.decomposition.adjusted
    write_results(index.parent, "y", entry.series)
    write_results(index.parent, "sa", replace(entry.series, values=adjusted / 1.002))
    assert run("freeze", index, *QUICK).exit_code == 0
    assert plan.load(index).entries[0].job_inputs.frozen is not None
    for only in (("--only", "sales"), ()):
        archive = tmp_path / f"archive{len(only)}.zip"
        assert run("build", index, "-o", out, "--archive", archive, *only, *QUICK).exit_code == 0
        verified = run("verify", archive, "--recompute", "--jobs", 1)
        assert verified.exit_code == 0, verified.output
    files = files_of(out)
    gaps = json.loads(files["series/sales/results.json"])["summary"]["reproduction"]
    assert gaps["largest"] == pytest.approx(0.002)
    assert b"published adjusted figures is 0.2%" in files["series/sales/index.html"]
    assert b"the published ones is 0.2%, for the one series that has both." in files["index.html"]
    assert b"See why.doc" in files["series/sales/index.html"]
    assert [name for name, content in files.items() if b"someone" in content] == []
    assert run("signoff", index, "--site", out, "--name", "Trade desk").exit_code == 0


@pytest.mark.parametrize("in_file", [True, False])
def test_one_line_sets_the_automatic_choice_beside_every_series(tmp_path, in_file):
    index, line = workspace(tmp_path), "variants.today.afresh = true"
    (tmp_path / "sitegen.toml").write_text(line * in_file)
    entries = plan.load(index, [line] * (not in_file), ["x12"]).entries
    assert [entry.settings.methods for entry in entries] == [("x12", "today")] * 2
    sales = entries[0]
    fresh = sales.job_inputs.variant("today").settings
    assert (fresh.arima, fresh.transform, fresh.outliers, fresh.trading_day) == ("auto",) * 4
    assert (fresh.events, fresh.fixed.ar, len(fresh.regressor_data)) == ((), (), 1)
    (chapter,) = variants.chapters(run_methods(sales.series, sales.settings, sales.job_inputs))
    _, office, today = next(row for row in chapter.blocks[1].rows if row[0] == "Outliers")
    assert office == "ao2012-03" and office not in today
