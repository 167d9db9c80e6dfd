"""How many results move when the data change in their last digit."""

import argparse
from collections import defaultdict

import numpy as np

from sitegen.core.config.job_inputs import NO_JOB_INPUTS, ConfiguredSeries
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import COMPONENTS
from sitegen.methods.canonical import Canonical
from sitegen.publish.recompute import nudged
from sitegen.review.pipeline import adjust_series
from tests.support import m3

TOLERANCE = 1e-6


def gap(one, other):
    """As verify measures it: a share of the mean size, or absolute for factors."""
    factors = () if one.mode == "additive" else ("seasonal", "calendar", "irregular")
    level = np.abs(one.original).mean()
    return max(
        np.abs(getattr(one, name) - getattr(other, name)).max() / (1 if name in factors else level)
        for name in COMPONENTS
    )


def model_of(outcome):
    """The series' regARIMA model, and the orders that the canonical method decomposed."""
    spec = outcome.adjuster.prepared.model.fit.spec
    canonical = outcome.decomposition.extra(Canonical)
    return spec.orders, spec.terms, canonical and canonical.arima.orders


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=400)
    parser.add_argument("--methods", default="x12,canonical,trig-6")
    options = parser.parse_args()
    settings, found = Settings(methods=tuple(options.methods.split(","))), defaultdict(list)
    for series in m3.sample(options.sample, seed=5):
        configured = ConfiguredSeries(series, settings, NO_JOB_INPUTS)
        runs = (adjust_series(each).outcomes for each in (configured, nudged(configured, 0)))
        for first, second in zip(*runs, strict=True):
            if (one := first.decomposition) and (other := second.decomposition):
                same = model_of(first) == model_of(second)
                found[first.method].append((gap(one, other), same, series.id))
    print("| method | series | moved | with another model | largest move | series that moved |")
    for method, gaps in found.items():
        moved = sorted((each for each in gaps if each[0] > TOLERANCE), reverse=True)
        counts = f"{len(gaps)} | {len(moved)} | {sum(not same for _, same, _ in moved)}"
        listed = ", ".join(f"{id_} {size:.0e}" for size, _, id_ in moved)
        print(f"| {method} | {counts} | {max(gaps)[0]:.0e} | {listed} |")


if __name__ == "__main__":
    main()
