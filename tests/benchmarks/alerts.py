"""How often alerts fire on real releases, and how often they catch planted accidents.

    python -m tests.benchmarks.alerts VINTAGES.csv PUBLISHED.csv...

VINTAGES.csv has the columns vintage, series, period and unadjusted. The other files have a column
for each series; those whose names end in -sa are left out. With -v, the alerts outside 2020 are
printed.
"""

import csv
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

import sitegen
from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.config.settings import settings_from
from sitegen.publish import plan
from sitegen.review.alerts.of_series import series_alerts
from sitegen.review.pipeline import adjust_series
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.releases.release import Release

SETTINGS = settings_from({"methods": ["x12"]}, plan.catalogue(), "the benchmark")
YEARS, HISTORY, EACH_FILE = (2017, 2018, 2019, 2020, 2023), 15, 10


def scaled(part, factor):
    def plant(values):
        values = values.copy()
        values[part] *= factor
        return values

    return plant


ACCIDENTS = {
    **{f"newest value x {k}": ("newest outlier", scaled(-1, k)) for k in (10, 0.3, 0.8, 1.1, 0)},
    **{f"old value x {k}": ("revised outlier", scaled(-20, k)) for k in (10, 0.8, 1.1, 0)},
    **{f"all values x {k}": ("rebased", scaled(slice(None), k)) for k in (0.1, 1.05)},
    "a new base, last 2 years": ("revised outlier", scaled(slice(-24, None), 1.25)),
    "a value blanked": ("periods vanished", scaled(-20, np.nan)),
}


def reviewed(series, frozen=None):
    return adjust_series(ConfiguredSeries(series, SETTINGS, JobInputs(frozen=frozen)))


def alerts_of(review, before):
    return series_alerts(review, Release("x12", before, before, {}, {}, None))


class Tally:
    def __init__(self):
        self.releases, self.fired = Counter(), defaultdict(Counter)
        self.planted, self.caught = Counter(), Counter()

    def release(self, group, series, before, frozen):
        review = reviewed(series, frozen)
        alerts = alerts_of(review, before)
        self.releases[group] += 1
        self.fired[group].update(alert.kind for alert in alerts)
        if "-v" in sys.argv and "2020" not in group:
            for alert in alerts:
                print(group, series.id, series.end, alert.kind, alert.cause, sep=" | ")
        return review

    def plant(self, group, series, before, frozen):
        for name, (kind, plant) in ACCIDENTS.items():
            review = reviewed(replace(series, values=plant(series.values)), frozen)
            kinds = {alert.kind for alert in alerts_of(review, before)}
            self.planted[name, group] += 1
            self.caught[name, group] += kind in kinds
            if kinds - {kind} and "-v" in sys.argv:
                print(group, series.id, series.end, name, "also gave", kinds - {kind})

    def show(self):
        for group, count in self.releases.items():
            print(f"{group}: {count} releases; {dict(self.fired[group])}")
        for (name, group), count in sorted(self.planted.items()):
            print(f"{name:28}{group:14}{self.caught[name, group]} of {count}")


def vintages(path):
    rows = defaultdict(lambda: defaultdict(list))
    with Path(path).open(newline="") as stream:
        for row in csv.DictReader(stream):
            rows[row["series"]][row["vintage"]].append(row)
    for id_, own in rows.items():
        yield [
            Series(
                id_,
                id_,
                Period.parse(v[0]["period"]),
                np.array([r["unadjusted"] for r in v], float),
            )
            for _, v in sorted(own.items())
        ]


def play_vintages(tally, releases):
    """Frozen again after each year's last period, and after a new base, as the alert asks."""
    frozen = frozen_of(reviewed(releases[0]))
    for k, (before, series) in enumerate(pairwise(releases)):
        tally.release("vintages, not frozen", series, before, None)
        review = tally.release("vintages, frozen", series, before, frozen)
        if k % 4 == 2:
            tally.plant("vintages", series, before, frozen)
        if series.end.season == 12 or any(a.kind == "rebased" for a in alerts_of(review, before)):
            frozen = frozen_of(reviewed(series))


def play_year(tally, whole, year):
    """Month by month after a freeze. Returns the median first revision over the median change."""
    december = Period.parse(f"{year - 1}-12")
    first = december + (1 - 12 * HISTORY)
    before = whole.window(first, december)
    frozen, firsts = frozen_of(reviewed(before)), []
    for month in range(1, 13):
        series = whole.window(first, december + month)
        group = "cut back, 2020" if year == 2020 else "cut back, other years"
        review = tally.release(group, series, before, frozen)
        firsts.append(review.primary.decomposition.adjusted[-1])
        if month == 6 and year in (2018, 2023):
            tally.plant("cut back", series, before, frozen)
        before = series
    if year != 2017:
        return None
    later = reviewed(whole.window(first, december + 36)).primary.decomposition.adjusted
    revisions = np.abs(np.array(firsts) / later[-36:-24] - 1)
    return np.median(revisions) / np.median(np.abs(np.diff(later) / later[:-1]))


def chosen(path):
    """Evenly spaced among the series that cover the years without a gap."""
    span = Period.parse(f"{YEARS[0] - HISTORY}-01"), Period.parse(f"{YEARS[-1]}-12")
    parts = (s.window(*span) for s in sitegen.read(path) if not s.id.endswith("-sa"))
    whole = [s for s in parts if np.isfinite(s.values).sum() == span[1] - span[0] + 1]
    return [whole[k] for k in sorted(set(np.linspace(0, len(whole) - 1, EACH_FILE, dtype=int)))]


def main():
    swiss, *published = (word for word in sys.argv[1:] if word != "-v")
    tally = Tally()
    for releases in vintages(swiss):
        play_vintages(tally, releases)
    every = [series for path in published for series in chosen(path)]
    ratios = [play_year(tally, series, year) for series in every for year in YEARS]
    tally.show()
    ratios = np.quantile([ratio for ratio in ratios if ratio is not None], (0.25, 0.5, 0.75))
    print(f"{len(every)} series cut back; quartiles of revision over change: {ratios.round(2)}")


if __name__ == "__main__":
    main()
