"""No two statements on an overview conflict, and every output gives the same headline."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.theme import Theme
from sitegen.core.hold import Hold
from sitegen.diagnostics import latest_change as latest
from sitegen.diagnostics.stability import revisions
from sitegen.inputs.config.settings import settings_from
from sitegen.pages.overview import latest_change
from sitegen.pages.overview.amounts import AmountFormat
from sitegen.pages.overview.answers import answers
from sitegen.pages.overview.contents import opening
from sitegen.pages.rendering.drafts import rendered
from sitegen.pages.series_pages import SeriesPages
from sitegen.pages.sitewide.site_pages import site_pages
from sitegen.publish.exports.csv_files import summary_lines
from sitegen.publish.plan import catalogue
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.assessment import assess
from sitegen.review.summary import LatestValue, summarize
from tests.figures.made_up import drawn
from tests.pages.diagnostics.test_contents import NOISE, QUICK, review_of
from tests.pages.overview.test_latest_change import by_hand, text_of, with_interval
from tests.support.projects import with_values

pytestmark = pytest.mark.filterwarnings("error")

NUMBER = r"([+−]?\d[\d,]*(?:\.\d+)?)%?"


def numbers(pattern, text):
    found = re.search(pattern.replace("#", NUMBER), text)
    return found and [float(v.replace(",", "").replace("−", "-")) for v in found.groups()]


def statements(methods, history=None):
    drawns, d = [drawn(d, slot) for slot, d in enumerate(methods)], methods[0]
    amounts = AmountFormat.of(d, "")
    said = {a.term: f"{a.verdict}. {a.text}" for a in answers(drawns, history, amounts, True)}
    return said | {
        "first": latest_change.disagreement(drawns, amounts, True),
        "headline": str(latest_change.headline(d, latest.split(d, amounts.measure), amounts, True)),
    }


def conflicts(said):
    """Read from the words alone, as a reader would, and not from what they were made of."""
    sure, agree, first = said["interval"], said["agreement"], said["first"]
    size = (numbers("by #", said["headline"]) or [0])[0]
    change, (level,) = (
        -size if " fell " in said["headline"] else size,
        numbers(", (?:to|at) #", said["headline"]),
    )
    way = "a rise" if change > 0 else "a fall" if change < 0 else "no change"
    interval = numbers("from # to #", sure)
    of_change = interval if "level" not in sure else None
    spread = numbers("run from # to #", agree) or 2 * (numbers("Each puts it at #", agree) or [])
    unanimous = re.search(r"(all \d+|both) show", agree)
    certain, revision = sure.startswith("Very likely"), numbers("about #", said["revision"])
    usual = numbers("between # and #", said["unusual"])
    rules = {
        "the headline is outside the interval shown": interval
        and not interval[0] <= (change if of_change else level) <= interval[1],
        "the headline is outside the estimates": spread and not spread[0] <= change <= spread[1],
        "another direction is named": set(
            re.findall("a rise|a fall|no change", f"{sure} {agree}".lower())
        )
        - {way},
        "in doubt, yet unanimous": "in doubt" in sure and unanimous,
        "unanimous, yet of both signs": unanimous and spread[0] < 0 < spread[1],
        "certain, yet opposed": certain and spread and not unanimous,
        "certain, yet zero is in the interval": certain and interval[0] <= 0 <= interval[1],
        "certain, yet usually revised by more": certain and revision and revision[0] > size,
        "certain, yet far apart": certain and first,
        "within the margin, yet zero is not": "margin" in sure
        and not interval[0] <= 0 <= interval[1],
        "agreed, yet outside the interval": agree.startswith("Yes")
        and of_change
        and not of_change[0] <= spread[0] <= spread[1] <= of_change[1],
        "far apart, yet agreed": first and not agree.startswith("No"),
        "far apart, yet equal": "anywhere" in first and spread[0] == spread[1],
        "far apart, and not said first": not first
        and (sure.startswith("Not sure") or "No, not" in agree),
        "two ranges of estimates": "anywhere" in first
        and numbers(r"from # \(.*\) to #", first) != spread,
        "far apart, yet the usual revision is promised": first
        and said["revision"].startswith("By"),
        "far apart, yet unusual by one method only": first
        and said["unusual"].startswith("Yes")
        and not (spread[0] >= usual[1] or spread[1] <= usual[0]),
        "usual, yet outside the usual range": said["unusual"].startswith("No,")
        and not usual[0] <= change <= usual[1],
    }
    return [name for name, broken in rules.items() if broken]


def combination(rng):
    mode = rng.choice(["multiplicative", "additive"])
    past = [*(1000 + rng.normal(0, rng.choice([1, 20]), 12)), 1000]
    centre, scatter = rng.choice([0, 0.3, 10, 100]) * rng.normal(), rng.choice([0, 0.3, 5, 60])
    methods = []
    for change in centre + scatter * rng.normal(size=rng.integers(1, 8)):
        d, last = by_hand([*past, 1000 + change], [1.1], mode=mode), 1000 + change
        for component in ("change", "adjusted"):
            if rng.random() < 0.25:
                # Now and then an interval misses its own method's estimate.
                low, high = rng.choice([0.3, 5, 60]) * rng.uniform(-0.1, 1, 2)
                d = with_interval(d, component, last - low, last + high)
        methods.append(d if not methods or rng.random() < 0.9 else by_hand(past, end="2023-12"))
    early = by_hand([*past[:-1], 1000 + rng.choice([0, 1, 30])], mode=mode, end="2023-12")
    history = revisions.history(methods[0], [early, methods[0]], Hold.NOTHING)
    return methods, history if rng.random() < 0.7 else None


def test_no_two_statements_conflict():
    rng, verdicts = np.random.default_rng(16), Counter()
    for _ in range(1500):
        said = statements(*combination(rng))
        assert not conflicts(said), said
        verdicts.update(
            re.sub(r"\d+|(?i:a rise|a fall)", "_", text.split(". ")[0]) for text in said.values()
        )
    reached = (
        *("Not sure", "The direction is in doubt", "Within the margin of error", "Very likely _"),
        *("_, but within the usual revision", "An interval for the level only", "No interval"),
        *("No, not on the size", "No, not on the level", "Mostly: all _ show _"),
        *("Yes, all _ show _", "No: _ of _ show _", "That depends on the method"),
    )
    assert [verdict for verdict in reached if verdicts[verdict] < 3] == []


def test_methods_far_apart_are_said_first_and_a_borrowed_interval_is_withheld():
    # The changes of uk-gas in 1986-Q4.
    methods = [by_hand([*[1000, 1030] * 6, 1000, last], [1.1]) for last in (863, 982, 699, 999)]
    methods[1] = with_interval(methods[1], "change", 918, 1050)
    said = statements(methods)
    assert said["first"] == (
        "The methods disagree on January 2024: they put the change anywhere from −30.1% (Method 2) "
        "to −0.1% (Method 3). The figures below are those of Method 0."
    )
    assert said["interval"].startswith("Not sure") and "−8.2" not in said["interval"]
    assert said["agreement"].startswith("No, not on the size")
    assert said["unusual"].startswith("That depends on the method. By Method 0 it is unusually low")
    assert not statements([methods[1], methods[3]])["first"]


def reviewed(series, **stated):
    keys = {"methods": ["x11"], "revisions": {"years": 0}, **QUICK, **stated}
    return assess(run_methods(series, settings_from(keys, catalogue(), "test")))


def far_apart():
    review = review_of("break")
    primary, other = review.outcomes
    last = primary.decomposition.adjusted[-1]
    d = replace(
        other.decomposition, adjusted=np.append(other.decomposition.adjusted[:-1], 2 * last)
    )
    other = replace(other, decomposition=with_interval(d, "change", 1.9 * last, 2.1 * last))
    return replace(review, outcomes=(primary, other))


FURTHER = {
    "not seasonal": lambda: reviewed(NOISE, transform="none"),
    "raw after a gap": lambda: reviewed(with_values(NOISE, {142: np.nan})),
    "far apart": far_apart,
}


@pytest.mark.parametrize(
    "case", ["quarters", "crosses zero", "gaps", "constant", "passed through", *FURTHER]
)
def test_every_output_gives_the_same_headline(case):
    review = FURTHER[case]() if case in FURTHER else review_of(case)
    summary = summarize(review)
    pages = SeriesPages(review, summary)
    pages.overview()
    overview = rendered(pages.draft.packed(), Theme("Site"), notes="")["index.html"].decode()
    lead = text_of(re.search('<div class="story">(.*?)</h2>', overview, re.S)[1])
    assert " ".join(opening(review)).startswith(lead)
    size = (numbers(", or #", lead) or numbers("by (?:an estimated )?#", lead) or [0])[0]
    change, (level,) = -size if " fell " in lead else size, numbers(r", (?:to|at) #", lead)
    index = site_pages(Theme("Site"), "", [summary], [])["index.html"].decode()
    cells = [text_of(cell) for cell in re.findall('<td class="number">(.*?)</td>', index)]
    assert [numbers("#", cell)[0] for cell in cells] == [level, change]
    row = next(csv.DictReader(io.StringIO(b"".join(summary_lines([summary])).decode())))
    for name, shown, cell in zip(("value", "change"), (level, change), cells, strict=True):
        places = len(re.match(r"[^. ]*\.?(\d*)", cell)[1])
        assert round(float(row[f"latest_{name}"]), places) == shown
    raw, apart = "seasonally adjusted" not in lead, lead.startswith("The methods disagree")
    assert raw == ("raw" in cells[0]) == (row["latest_basis"] == "raw")
    assert apart == ("disagree" in cells[1]) == (row["latest_methods_disagree"] == "yes")
    assert ("estimated" in lead) == ("estimate" in cells[1]) == bool(row["latest_gap"])
    assert apart == (case == "far apart")
    if case == "not seasonal":
        assert raw and float(row["latest_value"]) == NOISE.values[-1]
        assert "To adjust a new raw figure" not in overview


def test_a_summary_of_an_earlier_release_is_still_listed():
    old = LatestValue(period="2020-01", adjusted=15.07, change=-0.3, percent=True, recent=(1, 2))
    summary = summarize(review_of("constant")).model_copy(update={"latest": old})
    index = text_of(site_pages(Theme("Site"), "", [summary], [])["index.html"].decode())
    assert "15.07 2020-01" in index and "−0.3%" in index
