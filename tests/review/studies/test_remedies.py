"""Which years are judged, what is no break, and whether a remedy does what it says."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.period import Period
from sitegen.diagnostics.finding import FAILED
from sitegen.diagnostics.proposals import stated_crises
from sitegen.diagnostics.stability import seasonal_break
from sitegen.inputs.config.settings import settings_from
from sitegen.publish.plan import catalogue
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.assessment import assess
from sitegen.review.studies.remedies import with_remedies
from tests.support.faults import simulated, with_lockdown
from tests.support.projects import example, invented, run, write_series

TIME = np.arange(240)
SOUND = invented(start="2000-01", years=20)


def primary(series, **values):
    values = {"methods": ["x12"], "revisions": {"years": 0}} | values
    review = assess(run_methods(series, settings_from(values, catalogue(), "test")))
    return with_remedies(review).primary


def graded(series, **values):
    return primary(series, **values).assessment.grade


def times(factors):
    return replace(SOUND, values=SOUND.values * factors)


def with_new_january(year):
    return times(np.where((12 * (year - 2000) <= TIME) & (TIME % 12 == 0), 1.3, 1))


def noisy(size):
    """With as strong a seasonal as housing starts have."""
    noise = np.random.default_rng(3).normal(0, size, len(TIME))
    return times(np.exp(noise + 0.3 * np.sin(np.pi * TIME / 6)))


def test_an_old_break_is_history_unless_all_years_are_judged():
    broken = with_new_january(2006)
    found = primary(broken).assessment
    history = {f.anchor: f.value for f in found.grade.findings if f.result == "history"}
    assert found.grade.name == "good" and history["seasonal-break"].endswith("largest in Jan")
    assert abs(found.evidence[seasonal_break.DIAGNOSTIC].earlier.period - Period(2006, 1, 12)) < 12
    assert graded(broken, grades={"years": 0}).name == "poor"
    assert graded(broken, grades={"years": 0}, events=["so2006-01"]).name == "good"


def test_a_recent_break_names_its_month_and_the_remedy_gives_what_it_says():
    broken = with_new_january(2015)
    before = primary(broken)
    (found,) = (f for f in before.assessment.grade.reasons if f.anchor == "seasonal-break")
    assert found.result == "poor" and "Jan" in found.value
    lines = tomllib.loads("\n".join(found.remedy.toml))["series"][broken.id]
    assert lines == {"events": ["so2015-01"]}
    after = primary(broken, **lines)
    assert after.assessment.grade.name == found.remedy.grade == "good"
    ratios = after.decomposition.adjusted[-12:] / before.decomposition.adjusted[-12:]
    assert found.remedy.largest_move == pytest.approx(100 * np.abs(ratios - 1).max())


def test_rounding_chooses_no_finding():
    series, rng = example("uk-gas"), np.random.default_rng(0)
    moved = (
        replace(series, values=series.values * rng.normal(1, 1e-14, len(series))) for _ in "123456"
    )
    grades = [graded(each, methods=["sabl"], option_study=False) for each in moved]
    assert len({tuple(found.value for found in grade.findings) for grade in grades}) == 1


def test_a_drift_is_no_break():
    ramp = np.clip((TIME - 130) / 84, 0, 1)
    drifting = times(np.exp(0.25 * ramp * np.cos(np.pi * TIME / 3)))
    found = [
        f for f in graded(drifting, option_study=False).findings if f.anchor == "seasonal-break"
    ]
    assert not any("suddenly" in f.headline or f.result == "poor" for f in found)


def test_a_lockdown_is_found_in_the_data_and_is_no_break():
    rng = np.random.default_rng(5)
    for _ in range(8):
        sound = simulated("sound", rng)
        locked = with_lockdown(sound, rng)
        found = primary(locked, option_study=False).assessment
        deepest = sound.start + int(np.argmin(locked.values / sound.values))
        assert any(run.first <= deepest <= run.last for run in found.evidence.crises.runs)
        assert not any(f.anchor == "seasonal-break" for f in found.grade.reasons)


@pytest.mark.parametrize(("years", "proposed"), [(2, 1), (7, 0)])
def test_a_run_of_many_years_is_not_proposed_as_a_crisis(years, proposed):
    wild = (228 - 12 * years <= TIME) & (TIME < 228) & (TIME % 5 == 0)
    series = times(np.where(wild, 1.3, 1))
    evidence = primary(series, option_study=False).assessment.evidence
    assert [(run.last - run.first + 6) // 12 for run in evidence.crises.runs] == [years]
    assert len([*stated_crises(evidence)]) == proposed


def test_noise_is_uncertain_unless_the_limit_is_stated():
    grade = graded(noisy(0.15))
    unstable = [f for f in grade.reasons if f.anchor == "sliding-spans"]
    assert grade.name == "uncertain" and len(unstable) == 2
    for found in unstable:
        assert "Single months are not reliable" in found.fault and "trend" in found.advice
        assert found.remedy.text.startswith("None of those tried helps")
    stated = {"spans_change": [40, 40]}
    assert graded(noisy(0.15), grades=stated, option_study=False).name == "poor"


def test_noise_is_no_excuse_for_what_a_setting_removes():
    grade = graded(noisy(0.08))
    assert grade.name == "poor" and "a setting restores it" in grade.reasons[0].fault
    assert grade.reasons[0].remedy.toml[1] == 'x11.seasonal_filter = "3x9"'


@pytest.mark.parametrize("name", ["uk-gas", "restaurants", "hardware-sales"])
def test_every_failed_finding_has_a_remedy_and_none_shortens_the_span(name):
    failed = [f for f in graded(example(name), grades={"q": [0, 9]}).findings if f.result in FAILED]
    assert failed and all(f.remedy.text for f in failed)
    assert not any(line.startswith("span") for f in failed for line in f.remedy.toml)


def test_the_overview_shows_the_remedy_and_its_lines(tmp_path):
    write_series(tmp_path / "in", broken := with_new_january(2015))
    only = ("--methods", "x12", "--jobs", 1, "--set", "revisions.years=0")
    run("build", tmp_path / "in", "-o", tmp_path / "out", *only)
    page = (tmp_path / "out" / "series" / broken.id / "index.html").read_text()
    assert "so2015-01" in page and "and the grade is good" in page


def test_the_overview_does_not_advise_what_was_tried_in_vain(tmp_path):
    write_series(tmp_path / "in", example("uk-gas"))
    only = ("--methods", "x12", "--jobs", 1, "--set", "revisions.years=0")
    run("build", tmp_path / "in", "-o", tmp_path / "out", *only)
    page = (tmp_path / "out/series/uk-gas/index.html").read_text()
    findings = [part.partition("</li>")[0] for part in page.split('<li class="finding ')[1:]]
    (in_vain,) = (part for part in findings if "None of those tried helps" in part)
    assert "Advice" not in in_vain
