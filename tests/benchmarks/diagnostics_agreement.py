"""The test statistics against the Census program's, to the digits that it prints."""

import argparse
from collections import defaultdict
from dataclasses import replace

import numpy as np

import sitegen
from sitegen.diagnostics.registry import statistics_of
from sitegen.diagnostics.statistics.spectral_peaks import spectrum_left
from sitegen.methods.registry import DEFAULT
from tests.support import census, m3
from tests.support.models import AIRLINE, adjust
from tests.support.projects import EXAMPLES, invented

MODEL = f"arima{{model={AIRLINE}}} outlier{{types=all}} estimate{{tol=1e-10}}"
# The method and settings of each case, and the Census program's spec for it.
CASES = {
    "x11": ("x11", {}, "x11{}"),
    "x11 additive": ("x11", {"transform": "none"}, "x11{mode=add}"),
    "x11 log-additive": ("x11", {"x11": {"mode": "log-additive"}}, "x11{mode=logadd}"),
    "x11 3x5": ("x11", {"x11": {"seasonal_filter": "3x5"}}, "x11{seasonalma=s3x5}"),
    "x11 stable": ("x11", {"x11": {"seasonal_filter": "stable"}}, "x11{seasonalma=stable}"),
    "x12": ("x12", {"outliers": "auto"}, f"transform{{function=log}} {MODEL} x11{{}}"),
    "x12 calendar": (
        "x12",
        {"outliers": "auto", "trading_day": True, "easter": 8},
        f"transform{{function=log}} regression{{variables=(td easter[8])}} {MODEL} x11{{}}",
    ),
}
PRINTED = {f"m{k}": f"f3.m{k:02}" for k in range(1, 12)} | {
    "q": "f3.q",
    "q2": "f3.qm2",
    "stable_f": "f2.fsd8",
    "kruskal_wallis": "f2.kw",
    "moving_f": "f2.msf",
    "qs_original": "qsori",
    "qs_adjusted": "qssadj",
    "qs_adjusted_recent": "qsssadj",
    "qs_irregular": "qsirr",
    "residual_f": "d11.f",
    "residual_f_recent": "d11.3y.f",
}
QS = [key for key in PRINTED if key.startswith("qs_")]
GROUPS = {
    "M, Q": [key for key, name in PRINTED.items() if name.startswith("f3")],
    "QS": QS,
    "QS without outliers": [f"{key} without outliers" for key in QS],
    "F tests": [key for key, name in PRINTED.items() if name.startswith(("f2", "d11"))]
    + ["identifiable"],
    "peaks": ["peaks.seas", "peaks.td"],
}


def differences(series, case, decimals=5):
    """What differs, as {key: (ours, theirs)}, in the first `decimals` of the printed decimals."""
    method, settings, spec = CASES[case]
    d, udg = adjust(series, method, **settings), census.run(series, spec).udg
    found = statistics_of(d)
    udg.setdefault("qsssadj", udg["qssadj"])
    udg.setdefault("qsssadjevadj", udg["qssadjevadj"])
    pairs = {key: (found[key], udg.get(name)) for key, name in PRINTED.items()}
    for key in QS:
        pairs[f"{key} without outliers"] = found[key].without_outliers, udg[f"{PRINTED[key]}evadj"]
    wrong = {k: (s.value, text) for k, (s, text) in pairs.items() if not _equal(s, text, decimals)}
    verdicts = {
        "identifiable": (found["identifiable"].value > 0, udg["f2.idseasonal"] == "yes"),
        "peaks.seas": (_peaks(d, "seasonal"), _named(udg.get("peaks.seas", ""))),
        "peaks.td": (_peaks(d, "trading day"), _named(udg.get("peaks.td", ""))),
    }
    return wrong | {key: pair for key, pair in verdicts.items() if pair[0] != pair[1]}


def _equal(statistic, text, decimals):
    if text is None or statistic.value is None:
        return text is None and statistic.value is None
    printed = text.split()[0]
    places = min(len(printed.partition(".")[2]), decimals)
    return abs(statistic.value - float(printed)) <= 0.5001 * 10.0**-places


def _peaks(d, kind):
    left, short = spectrum_left(d), {"adjusted series": "sa", "irregular": "irr"}
    spectra = left.spectra if left else ()
    return {short[s.name] for s in spectra if any(peak.kind == kind for peak in s.peaks)}


def _named(text):
    return set(text.split()) & {"sa", "irr"}


def compare(sample, case, verbose):
    agree = defaultdict(list)
    for series in sample:
        # Two optimisers stop at slightly different coefficients, which five decimals would show.
        try:
            wrong = differences(series, case, 5 if case.startswith("x11") else 2)
        except (census.CensusError, census.CensusTimeout):
            continue
        if verbose and wrong:
            print(series.id, len(series), wrong)
        for group, keys in GROUPS.items():
            if group != "peaks" or series.frequency == 12:
                agree[group].append(wrong.keys().isdisjoint(keys))
    shares = " | ".join(f"{np.mean(agree[group]):.1%}" for group in GROUPS)
    print(f"| {case} | {len(agree['QS'])} | {shares} |", flush=True)


def false_alarms(count, start):
    """How often the trading-day F rejects on twelve simulated years without such effects."""
    for method in DEFAULT:
        p_values = []
        for seed in range(count):
            series = invented(start=start, years=12, seed=seed)
            walk = np.random.default_rng([seed, 1]).normal(0, 0.007, len(series)).cumsum()
            d = adjust(replace(series, values=series.values * np.exp(walk)), method)
            p_values.append(statistics_of(d)["trading_day_f"].p_value)
        rates = " | ".join(f"{np.mean(np.array(p_values) < level):.1%}" for level in (0.05, 0.01))
        print(f"| {method} | {start} | {rates} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=200)
    parser.add_argument("--cases", nargs="+", default=list(CASES), choices=list(CASES))
    parser.add_argument("--verbose", action="store_true", help="list each difference")
    parser.add_argument("--false-alarms", action="store_true", help=false_alarms.__doc__)
    asked = parser.parse_args()
    if asked.false_alarms:
        for start in ("2000-01", "2000-Q1"):
            false_alarms(asked.sample, start)
        return
    sample = [*m3.sample(asked.sample, seed=1), *sitegen.read(EXAMPLES)]
    print(f"| case | series | {' | '.join(GROUPS)} |")
    for case in asked.cases:
        compare(sample, case, asked.verbose)


if __name__ == "__main__":
    main()
