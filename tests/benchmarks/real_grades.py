"""The grades of real series, of faults planted in them, and what the remedies cure.

Each file holds series X beside the office's adjusted X-sa, and gets a row of its own.
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

import sitegen
from sitegen.core.config.job_inputs import JobInputs
from sitegen.core.config.settings import PublishedSeries, Settings
from sitegen.diagnostics.common.additive_components import LOG_POINTS, additive_components
from sitegen.diagnostics.stability.revisions import RevisionOptions
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.assessment import assess
from sitegen.review.studies.remedies import with_remedies
from tests.support.faults import is_caught, with_break, with_lockdown

COLUMNS = (
    "x12 poor",
    "x12 uncertain",
    "office poor",
    "poor after a lockdown",
    "break caught",
    "cured",
)


def pairs(path):
    found = {series.id: series for series in sitegen.read(path)}
    return [(series, found[f"{id_}-sa"]) for id_, series in found.items() if f"{id_}-sa" in found]


def reviewed(series, published=None, remedies=True):
    settings = Settings(
        methods=("x12", "published") if published else ("x12",),
        published=published and PublishedSeries(series=published.id),
        sections=(RevisionOptions(years=0),),
    )
    review = assess(run_methods(series, settings, JobInputs(published=published)))
    return with_remedies(review) if remedies else review


def noise_of(d):
    """Its standard deviation in logs, from the seasonal-irregular's changes on the year."""
    values = additive_components(d, 0.0).raw_seasonal[-15 * d.frequency :] / LOG_POINTS
    return np.median(np.abs(values[d.frequency :] - values[: -d.frequency])) / 0.6745 / np.sqrt(2)


def trials(series, published, rng, verbose):
    """Each column that applies to this series, and whether it counts there."""
    review = reviewed(series, published)
    own, office = (outcome.assessment.grade for outcome in review.outcomes)
    found = {f"x12 {name}": own.name == name for name in ("poor", "uncertain")}
    found["office poor"] = office.name == "poor"
    shown = {"x12": own, "office": office}
    if own.name == "poor":
        found["cured"] = any(
            f.remedy and f.remedy.grade in ("good", "uncertain") for f in own.reasons
        )
    elif own.name != "not seasonal" and np.nanmin(series.values) > 0:
        noise = noise_of(review.primary.decomposition)
        broken = reviewed(with_break(series, noise, rng), remedies=False).primary
        found["break caught"] = is_caught(broken.assessment.grade, "break")
        if series.frequency == 12:
            shown["lockdown"] = reviewed(with_lockdown(series, rng)).primary.assessment.grade
            found["poor after a lockdown"] = shown["lockdown"].name == "poor"
    if verbose:
        print(series.id, *(f"{key}: {grade.name}" for key, grade in shown.items()), sep=", ")
        for key, grade in shown.items():
            for each in grade.reasons:
                if key == "x12" or each.result == "poor":
                    remedy = each.remedy.text if each.remedy and each.remedy.tried else ""
                    print(f"    {key}, {each.result}: {each.headline}: {each.value}. {remedy}")
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="CSV files, or folders of them")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--reasons", action="store_true")
    asked = parser.parse_args()
    files = [f for p in asked.paths for f in (sorted(p.glob("*.csv")) if p.is_dir() else [p])]
    counts = defaultdict(Counter)
    for path in files:
        for place, (series, published) in enumerate(pairs(path)):
            rng = np.random.default_rng([asked.seed, place, len(series)])
            counts[path.name].update(trials(series, published, rng, asked.reasons).items())
    counts["all"] = sum(counts.values(), Counter())
    print(f"| | {' | '.join(COLUMNS)} |")
    for name, n in counts.items():
        cells = (f"{n[key, True]} of {n[key, True] + n[key, False]}" for key in COLUMNS)
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
