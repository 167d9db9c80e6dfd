"""Every method's error on simulated series with a known seasonal, beside X-13's X-11 and SEATS.

Run as `python -m tests.benchmarks.accuracy [--seed N] [--repeats N]`. Every program is told to take
logs and that there are no calendar effects; all else is automatic. No method's own model
generates the seasonals.
"""

import argparse
import itertools
import sys
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from sitegen.core.config.settings import Settings
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.methods.registry import DEFAULT, METHODS
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.preparation import prepare
from tests.support import census

YEARS = 15
KINDS = ("smooth", "random walk")
NOISES = (0.005, 0.015, 0.04)
LEVEL_SHOCK, SLOPE_SHOCK = 0.004, 0.0003
# Factors that average 1 geometrically would give a bias of −0.25%.
LARGEST_BIAS = 0.001
SETTINGS = Settings(transform="log", trading_day=False, easter=False)
AUTOMATIC = "transform{function=log} automdl{} outlier{} "
PEERS = {
    "X-13 X-11": ("x11{save=(d11 d12)}", "d11", "d12"),
    "X-13 SEATS": ("seats{save=(s11 s12)}", "s11", "s12"),
}
COLUMNS = (*KINDS, *(f"{noise:.1%}" for noise in NOISES), "clean", "events")


@dataclass(frozen=True, eq=False)
class Case:
    """`adjusted` and `trend` are the truth, in logs. `labels` are the case's columns."""

    series: Series
    adjusted: np.ndarray
    trend: np.ndarray
    labels: tuple[str, ...]


def true_seasonal(rng, kind):
    """Each month drifts by itself, about 0.5% a year, and any year's effects sum to nearly 0."""
    harmonics, years = np.arange(1, 7)[:, None], np.arange(YEARS + 1)[:, None]
    angles = 2 * np.pi * (harmonics * np.arange(12) / 12 + rng.random((6, 1)))
    pattern = (0.08 / harmonics * np.cos(angles)).sum(axis=0)
    if kind == "smooth":
        cycles = years / rng.uniform(15, 40, 12) + rng.random(12)
        drift = rng.normal(0, 0.03, 12) * np.sin(2 * np.pi * cycles)
    else:
        drift = rng.normal(0, 0.005, (YEARS + 1, 12)).cumsum(axis=0)
    raw = (pattern + drift).ravel()
    seasonal = raw[6:-6] - np.convolve(raw, np.r_[0.5, np.ones(11), 0.5] / 12, "valid")
    return seasonal - np.log(np.exp(seasonal).mean())


def simulate(rng, kind, noise, events):
    """With `events` there are two outliers and a level shift, of 4 to 8 standard deviations."""
    count = 12 * YEARS
    slope = 0.002 + rng.normal(0, SLOPE_SHOCK, count).cumsum()
    trend = np.log(100) + (slope + rng.normal(0, LEVEL_SHOCK, count)).cumsum()
    irregular, seasonal = rng.normal(0, noise, count), true_seasonal(rng, kind)
    if events:
        sizes = rng.choice((-1, 1), 3) * rng.uniform(4, 8, 3) * np.hypot(noise, LEVEL_SHOCK)
        places = rng.choice(count, 3, replace=False)
        irregular[places[:2]] += sizes[:2]
        trend[places[2] :] += sizes[2]
    series = Series("s", "s", Period(2000, 1, 12), np.exp(trend + seasonal + irregular))
    labels = (kind, f"{noise:.1%}", "events" if events else "clean")
    return Case(series, trend + irregular, trend, labels)


def cases(seed, repeats):
    rng, cells = np.random.default_rng(seed), list(itertools.product(KINDS, NOISES, (False, True)))
    return [simulate(rng, *cell) for _ in range(repeats) for cell in cells]


def errors(case, adjusted, trend):
    """The adjusted series' and the trend's errors about their means, and the former's mean."""
    error = np.log(adjusted) - case.adjusted
    return np.std(error), np.std(np.log(trend) - case.trend), np.mean(error)


def peer_errors(case):
    """None unless both runs give an answer within their time limit."""
    found, count = {}, len(case.series)
    for name, (spec, *tables) in PEERS.items():
        try:
            result = census.run(case.series, AUTOMATIC + spec, timeout=10)
            found[name] = errors(case, *(result[table][:count] for table in tables))
        except (census.CensusError, census.CensusTimeout, KeyError):
            return None
    return found


def coverages(case, decomposition):
    for interval in decomposition.intervals:
        if interval.level == 0.95 and interval.component in ("adjusted", "trend"):
            truth = np.exp(getattr(case, interval.component))
            yield interval.component, np.mean((interval.lower <= truth) & (truth <= interval.upper))


def measure(chosen, methods):
    """The cases that count, each method's errors in them, and its intervals' coverages."""
    kept, table, covered = [], defaultdict(list), defaultdict(list)
    for case in chosen:
        if (found := peer_errors(case)) is None:
            continue
        prepared = prepare(case.series, SETTINGS)
        for method in methods:
            d = fit(prepared, method)
            found[method] = errors(case, d.adjusted, d.trend)
            for component, share in coverages(case, d):
                covered[method, component].append(share)
        for name, row in found.items():
            table[name].append(row)
        kept.append(case)
    return kept, {name: np.array(rows) for name, rows in table.items()}, covered


def report(kept, table, covered):
    """Prints geometric means of the errors and the mean bias, in percent.

    Returns the errors' ratios to those of the better peer.
    """
    logs = {name: np.log(100 * rows[:, :2]) for name, rows in table.items()}
    best = min((logs[name][:, 0] for name in PEERS), key=np.mean)
    columns = (f"{c:>11}" for c in COLUMNS)
    print(f"{'':11} error  ratio   s.e.", *columns, " trend    bias  95% covers")
    ratios = {}
    for name, own in logs.items():
        apart = own[:, 0] - best
        ratios[name], (error, trend) = np.exp(apart.mean()), np.exp(own.mean(axis=0))
        parts = (np.exp(own[[c in case.labels for case in kept], 0].mean()) for c in COLUMNS)
        shares = (f"{c} {np.mean(s):.1%}" for (m, c), s in covered.items() if m == name)
        head = f"{name:11} {error:.3f}  {ratios[name]:.3f}  {apart.std() / len(apart) ** 0.5:.3f}"
        tail = f" {trend:.3f}  {100 * table[name][:, 2].mean():+.3f} "
        print(head, *(f"{part:11.3f}" for part in parts), tail, *shares)
    return ratios


def misses(ratios, table, covered):
    for method in METHODS:
        if abs(bias := table[method][:, 2].mean()) > LARGEST_BIAS:
            yield f"{method} has a bias of {bias:.2%}"
    bounds = dict.fromkeys(DEFAULT, 2.0) | {"trig-6": 1.1}
    yield from (f"{m} is over {bound}" for m, bound in bounds.items() if ratios[m] > bound)
    if min(ratios[method] for method in METHODS) > 1.03:
        yield "no method is within 3% of X-13"
    for (method, component), shares in covered.items():
        if method == "trig-6" and not 0.92 <= np.mean(shares) <= 0.98:
            yield f"the {component} interval of {method} covers {np.mean(shares):.1%}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=10, help="series in each of the 12 cells")
    arguments = parser.parse_args()
    chosen = cases(arguments.seed, arguments.repeats)
    kept, table, covered = measure(chosen, METHODS)
    print(f"{len(kept)} of {len(chosen)} series; X-13 failed on any others")
    missed = list(misses(report(kept, table, covered), table, covered))
    print(*(f"Missed: {miss}" for miss in missed), sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
