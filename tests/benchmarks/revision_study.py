"""Hillmer, Bell and Tiao's (1983) comparison of revisions, on the long monthly M3 series.

Every refit is from scratch. M3 has no real dates, so there are no calendar effects.
"""

import argparse

import numpy as np

from sitegen.core.config.settings import Settings
from sitegen.core.hold import Hold
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.stability.revisions import refitted_year_ahead
from sitegen.diagnostics.statistics.seasonality import is_seasonal
from sitegen.review.adjustment.adjusters import MethodAdjuster
from sitegen.review.adjustment.preparation import prepare
from tests.support import m3

METHODS = ("canonical", "x11", "x12")


def revisions(series):
    """Whether the series is seasonal, and each method's D(1) to D(3) and C(1) to C(3)."""
    prepared = prepare(series, Settings(trading_day=False, easter=False))
    fits = [MethodAdjuster(prepared, method, prepared.settings) for method in METHODS]
    found = [refitted_year_ahead(whole, Hold.NOTHING) for whole in fits]
    seasonal = is_seasonal(Evidence(fits[-1].result))
    return seasonal, [each.levels + each.changes for each in found]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int)
    long = [s for s in m3.sample(parser.parse_args().sample, frequency=12) if len(s) >= 120]
    seasonal, measures = map(np.array, zip(*map(revisions, long), strict=True))
    print("| series | against | D(1) | D(2) | D(3) | C(1) | C(2) | C(3) |")
    for name, chosen in (("all", np.ones(len(long), dtype=bool)), ("seasonal", seasonal)):
        for place, method in list(enumerate(METHODS))[1:]:
            means = np.exp(np.log(measures[chosen, 0] / measures[chosen, place]).mean(axis=0))
            print(
                f"| {chosen.sum()} {name} | `{method}` | {' | '.join(f'{m:.2f}' for m in means)} |"
            )


if __name__ == "__main__":
    main()
