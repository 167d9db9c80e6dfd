"""The canonical method against SEATS, with the coefficients fixed at their estimates."""

import argparse

import numpy as np

from tests.support import census, m3, seats

MODELS = ("(0 1 1)(0 1 1)", "(0 1 2)(0 1 1)", "(1 1 0)(1 1 0)", "(2 1 0)(0 1 1)", "(1 1 1)(0 1 1)")


def compare(sample, arima, transform, extension):
    gaps, substituted, refused = [], 0, 0
    for series in sample:
        fixed = seats.fixed_at_estimates(series, arima, transform)
        try:
            options = {"extension": extension, "qmax": 99999}
            found = seats.gaps(series, arima, transform, fixed, canonical=options)
        except (census.CensusError, census.CensusTimeout):
            found = (np.inf,)
        substituted += found is None
        refused += found is not None and np.isinf(found[0])
        gaps += [found[0]] if found is not None and np.isfinite(found[0]) else []
    shares = " | ".join(f"{np.mean(np.array(gaps) < limit):.1%}" for limit in (1e-6, 1e-3))
    counts = f"{substituted} | {refused} | {len(gaps)}"
    print(f"| {arima} | {transform} | {counts} | {shares} | {np.median(gaps):.0e} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=200)
    parser.add_argument("--extension", choices=("exact", "seats"), default="exact")
    options = parser.parse_args()
    sample = m3.sample(options.sample, seed=1)
    print("| model | transform | inadmissible | SEATS declines | compared | 1e-6 | 1e-3 | median |")
    compare(sample, MODELS[0], "none", options.extension)
    for arima in MODELS:
        compare(sample, arima, "log", options.extension)


if __name__ == "__main__":
    main()
