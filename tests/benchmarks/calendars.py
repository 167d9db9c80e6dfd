"""The figures of docs/calendars.md.

python -m tests.benchmarks.calendars swiss FILE | jdemetra FOLDER | planted | cost
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import numpy as np

import sitegen
from sitegen.core.period import Period
from sitegen.publish import plan
from sitegen.publish.building.job import Job
from sitegen.publish.building.series_files import build_series
from sitegen.regarima.regressors.calendar import GroupedDays
from tests.support.calendars import FRENCH, SWISS, calendar_of, planted, recovered
from tests.support.projects import write_series

COUNTRIES = ("FR", "DE", "GB-ENG", "US", "JP", "GR", "BR", "IL", "SA", "CN")
SEEDS = 10


def swiss(file):
    """The file has each series as `<id>`, and the office's adjustment as `<id>-sa`."""
    series = {each.id: each for each in sitegen.read(file)}
    nine = {"calendar": "nine", "calendars": {"nine": {"add": SWISS}}}
    cases = {
        "no calendar": {},
        "nine holidays": nine,
        "proportional": nine | {"month_length": "proportional"},
    }
    cases["td2 alone"] = nine | {"trading_day": "td2", "easter": False}
    for label, settings in cases.items():
        gaps = []
        for id_ in (id_ for id_ in series if f"{id_}-sa" in series):
            both = (
                sitegen.adjust(series[id_], "x12", **settings).adjusted,
                series[f"{id_}-sa"].values,
            )
            ours, theirs = (100 * np.diff(values) / values[:-1] for values in both)
            gaps.append(np.sqrt(np.mean((ours - theirs) ** 2)))
        print(f"{label}: median {np.median(gaps):.2f}, worst {max(gaps):.2f} of {len(gaps)}")


def jdemetra(folder):
    """The folder of variables in the example workspace of Insee's rjd3production."""
    days = ("mon", "tue", "wed", "thu", "fri", "sat")
    groupings = "td2", "td3", ("mon", "tue-fri", "sat"), days[:5], "td7"
    for place, grouping in enumerate(groupings, 1):
        tables = ElementTree.parse(Path(folder, f"Vars-{place}.xml")).iterfind(".//{*}data")
        saved = np.array([table.text.split() for table in tables], float).T
        term = GroupedDays.of(grouping, calendar_of(add=FRENCH))
        gap = np.abs(term.columns(Period(1990, 1, 12), len(saved)) - saved).max()
        print(grouping, saved.shape, f"{gap:.1e}")


def planted_effects():
    for start, years in (("2005-01", 20), ("1995-Q1", 30)):
        for code in COUNTRIES:
            found = [recovered(planted(code, start, years, seed), code) for seed in range(SEEDS)]
            errors = np.abs(np.array(found) / 0.02 - 1)
            print(start, code, f"median {np.median(errors):.3f}, worst {errors.max():.3f}")


def cost():
    """Processor time of a series' whole job."""
    with TemporaryDirectory() as folder:
        times = {"": [], "FR": []}
        for seed in (0, *range(6)):  # The first round pays for the imports.
            write_series(Path(folder), planted("FR", "2005-01", 20, seed))
            for code, spent in times.items():
                began = time.process_time()
                project = plan.load(Path(folder), [f'calendar="{code}"'])
                build_series(Job(project.entries[0], project.site))
                spent.append(time.process_time() - began)
    without, with_calendar = (sum(spent[1:]) / len(spent[1:]) for spent in times.values())
    print(f"{without:.2f} s without, {with_calendar:.2f} s with: {with_calendar / without:.2f}")


if __name__ == "__main__":
    parts = {"swiss": swiss, "jdemetra": jdemetra, "planted": planted_effects, "cost": cost}
    parts[sys.argv[1]](*sys.argv[2:])
