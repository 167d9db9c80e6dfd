"""How often each check of the model fires: on sound series, on planted faults, and on files."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

import sitegen
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.model.checks import DIAGNOSTIC
from tests.support.faults import simulated


def with_noise(series, logs):
    values = series.values.copy()
    values[-len(logs) :] *= np.exp(logs)
    return replace(series, values=values)


def wandering(series, rng):
    return with_noise(series, np.cumsum(rng.normal(0, 0.05, 36)))


# Each kind makes its series from a sound one, and may state settings.
KINDS = {
    "sound": (lambda series, rng: series, {}),
    "stated as (0 1 0)(0 1 0)": (lambda series, rng: series, {"arima": "(0 1 0)(0 1 0)"}),
    "2% of t(2) noise, no outlier search": (
        lambda series, rng: with_noise(series, 0.02 * rng.standard_t(2, len(series))),
        {"outliers": False},
    ),
    "a 5% random walk in the last three years": (wandering, {}),
    "the same, no outlier search": (wandering, {"outliers": False}),
}


def report(name, every, **settings):
    fired = []
    for series in every:
        evidence = Evidence(sitegen.adjust(series, "x12", trading_day="auto", **settings))
        found = DIAGNOSTIC.findings(evidence[DIAGNOSTIC], evidence)
        fired.append([each.result == "uncertain" for each in found] or [False] * 3)
    counts = (len(fired), *np.sum(fired, axis=0), np.any(fired, axis=1).sum())
    print(f"| {name} | {' | '.join(map(str, counts))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="ids in -sa or -ca are skipped")
    parser.add_argument("--series", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args()
    print("| | series | Ljung-Box | heavy tails | forecast error | any |")
    for name, (plant, settings) in KINDS.items():
        rng = np.random.default_rng(asked.seed)
        sound = [simulated("sound", rng) for _ in range(asked.series)]
        report(name, [plant(series, rng) for series in sound], **settings)
    for path in asked.files:
        report(path.name, (s for s in sitegen.read(path) if not s.id.endswith(("-sa", "-ca"))))


if __name__ == "__main__":
    main()
