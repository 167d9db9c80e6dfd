"""How often X-11 equals the Census program on the M3 series, under each option.

python -m tests.benchmarks.x11_agreement [--sample N] [--jobs N] [CASE ...]
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sitegen.core.period import season_names
from sitegen.methods.x11 import X11Options, x11
from tests.support import census, m3

TOLERANCE = 1e-8
FINAL = ("d10", "d11", "d12", "d13")
MODES = {"auto": "mult", "multiplicative": "mult", "additive": "add", "log-additive": "logadd"}
SPEC_MODES = MODES | {"pseudo-additive": "pseudoadd"}
FILTERS = ("auto", "3x1", "3x3", "3x5", "3x9", "3x15", "stable")
# Fixed coefficients, since only the forecasts matter here and estimation can fail.
AIRLINE = "arima{model=(0 1 1)(0 1 1) ma=(0.4f 0.6f)}"


@dataclass(frozen=True)
class Trial:
    """One run. Backcasts and forecasts come from the Census program's own model."""

    series: object
    options: X11Options
    backcasts: int = 0
    forecasts: int = 0


def stated(**options):
    return lambda series, rng: Trial(series, X11Options(**options))


def cut(series, rng, fewest, most):
    """The start of the series, from `fewest` to `most` years long."""
    size = rng.integers(fewest * series.frequency, most * series.frequency + 1)
    return replace(series, values=series.values[:size])


def short(fewest, most):
    return lambda series, rng: Trial(cut(series, rng, fewest, most), X11Options())


def by_month(series, rng):
    filters = tuple(rng.choice(FILTERS, series.frequency).tolist())
    return Trial(series, X11Options(seasonal_filter=filters))


def any_trend(series, rng):
    length = int(rng.choice(range(3, min(len(series), 101) + 1, 2)))
    return Trial(series, X11Options(trend_filter=length))


def joined(series, rng):
    """The series forwards, backwards and forwards again to 18 to 30 years, for the 3x15."""
    there_and_back = np.r_[series.values, series.values[::-1]]
    longer = replace(series, values=np.resize(there_and_back, 30 * series.frequency))
    filters = by_month(series, rng).options.seasonal_filter if rng.random() < 0.5 else "3x15"
    return Trial(cut(longer, rng, 18, 30), X11Options(seasonal_filter=filters))


def extended(back, ahead):
    def trial(series, rng):
        return Trial(series, X11Options(), back * series.frequency, ahead * series.frequency)

    return trial


def mixed(series, rng):
    """Every option, the length and the extension drawn at once."""
    series, lower = cut(series, rng, 3, 12), round(rng.uniform(1, 2.5), 2)
    filters = by_month(series, rng).options.seasonal_filter
    options = X11Options(
        mode=str(rng.choice(list(MODES))),
        seasonal_filter=filters if rng.random() < 0.3 else filters[0],
        trend_filter=int(rng.choice([5, 7, 9, 11])) if rng.random() < 0.3 else "auto",
        sigma_limits=(lower, round(lower + rng.uniform(0.3, 1.5), 2)),
    )
    back, ahead = rng.integers(0, 2 * series.frequency, 2) * (rng.random() < 0.5)
    return Trial(series, options, int(back), int(ahead))


def with_zeros(series, rng):
    """Pseudo-additive, with one season near zero, and at zero in every third year."""
    values, year = series.values.copy(), series.frequency
    season = rng.integers(year)
    values[season::year] *= rng.uniform(0.01, 0.1, len(values[season::year]))
    values[season + year * rng.integers(3) :: 3 * year] = 0
    return Trial(replace(series, values=values), X11Options(mode="pseudo-additive"))


def pseudo_mixed(series, rng):
    trial = mixed(series, rng)
    return replace(trial, options=trial.options.model_copy(update={"mode": "pseudo-additive"}))


def own_sigmas(series, rng):
    trial, frequency = mixed(series, rng), series.frequency
    listed = tuple(sorted({int(season) for season in rng.integers(1, frequency + 1, 3)}))
    asked = ("all", "significant", listed)[rng.integers(3)]
    return replace(trial, options=trial.options.model_copy(update={"calendar_sigma": asked}))


def with_x11default(series, rng):
    names = by_month(series, rng).options.seasonal_filter
    filters = tuple("x11default" if rng.random() < 0.4 else name for name in names)
    return Trial(series, X11Options(seasonal_filter=filters))


CASES = {
    "default": stated(),
    **{mode: stated(mode=mode) for mode in ("additive", "log-additive")},
    **{name: stated(seasonal_filter=name) for name in FILTERS[1:]},
    "by-month": by_month,
    "18-to-30-years": joined,
    **{f"henderson-{length}": stated(trend_filter=length) for length in (5, 7, 9, 13, 23)},
    "henderson-any": any_trend,
    "sigma-1.2-2.0": stated(sigma_limits=(1.2, 2.0)),
    "sigma-2.0-3.5": stated(sigma_limits=(2.0, 3.5)),
    "3-years": short(3, 3),
    "3-to-7-years": short(3, 7),
    "forecasts": extended(0, 1),
    "backcasts": extended(1, 1),
    "mixed": mixed,
    "pseudo-additive": stated(mode="pseudo-additive"),
    "pseudo-zeros": with_zeros,
    "pseudo-mixed": pseudo_mixed,
    "x11default": stated(seasonal_filter="x11default"),
    "x11default-by-month": with_x11default,
    **{f"sigma-{name}": stated(calendar_sigma=name) for name in ("all", "significant")},
    "sigma-mixed": own_sigmas,
}


def trial_for(case, series):
    return CASES[case](series, np.random.default_rng(int(series.id[1:])))


def sigma_arguments(asked, frequency):
    if isinstance(asked, tuple):
        names = " ".join(season_names(frequency)[season - 1] for season in asked)
        return f"calendarsigma=select sigmavec=({names})"
    return f"calendarsigma={asked[:6] if asked else 'none'}"


def run_census(trial, tables=FINAL):
    options = trial.options
    names = options.seasonal_filters(trial.series.frequency)
    filters = " ".join(f"s{n}" if n[0] == "3" else n.replace("auto", "msr") for n in names)
    trend = "" if options.trend_filter == "auto" else f"trendma={options.trend_filter}"
    lower, upper = options.sigma_limits
    spec = (
        f"x11{{mode={SPEC_MODES[options.mode]} seasonalma=({filters}) {trend}"
        f" {sigma_arguments(options.calendar_sigma, trial.series.frequency)}"
        f" sigmalim=({lower} {upper}) appendfcst=yes appendbcst=yes save=({' '.join(tables)})}}"
    )
    if options.mode == "pseudo-additive" and trial.series.frequency == 12:
        # Too short a span for the spectrum, whose logs would stop the program at a zero.
        spec += f"\nspectrum{{start={(trial.series.end + -1).year}.1}}"
    if trial.backcasts or trial.forecasts:
        transform = "none" if options.mode == "additive" else "log"
        spec += (
            f"\ntransform{{function={transform}}} {AIRLINE}"
            f" forecast{{maxback={trial.backcasts} maxlead={trial.forecasts}}}"
        )
    return census.run(trial.series, spec, series_args="save=(b1)")


def run_ours(trial, reference):
    series, back, ahead = trial.series, trial.backcasts, trial.forecasts
    values = reference["b1"] if back or ahead else series.values
    assert len(values) == back + len(series) + ahead
    first = (series.start.season - 1 - back) % series.frequency
    return x11(values, series.frequency, first, trial.options, backcasts=back, forecasts=ahead)


def difference(trial, tables, reference):
    """The largest difference in D10 to D13 and next year's factors, relative to the level."""
    series, worst = trial.series, []
    level = np.abs(series.values).mean()
    for name in FINAL:
        ours = tables[name.upper()]
        theirs = reference[name][series.start - reference.starts[name] :]
        if name == "d10":
            # With under a year of forecasts, the program saves no factors beyond them.
            ahead = min(trial.forecasts or series.frequency, series.frequency)
            ours = np.r_[ours, tables.seasonal_ahead[:ahead]]
        is_factor = name in ("d10", "d13") and tables.mode != "additive"
        worst.append(np.abs(ours - theirs[: len(ours)]).max() / (1 if is_factor else level))
    return float(np.max(worst))


def measure(case, series):
    """The difference and both processor times, or None if the Census program gives no answer."""
    trial = trial_for(case, series)
    try:
        reference = run_census(trial)
    except (census.CensusError, census.CensusTimeout):
        return None
    began = time.process_time()
    tables = run_ours(trial, reference)
    seconds = time.process_time() - began
    return difference(trial, tables, reference), seconds, reference.seconds


def report(case, pool, results):
    answered = {s.id: result for s, result in zip(pool, results, strict=True) if result}
    gaps, ours, theirs = np.array(list(answered.values())).reshape(-1, 3).T
    apart = [name for name, gap in zip(answered, gaps, strict=True) if not gap <= TOLERANCE]
    print(
        f"{case:16}{len(gaps) - len(apart):5} of {len(gaps):4}  largest {gaps.max(initial=0):.0e}"
        f"  unanswered {len(pool) - len(gaps)}  time ratio {ours.sum() / theirs.sum():.2f}",
        *apart[:6],
        flush=True,
    )
    return len(apart) <= 0.01 * len(gaps)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--sample", type=int, help="series a case (default: all 2,184)")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"no case {min(unknown)}; choose from {', '.join(CASES)}")
    pool = m3.sample(arguments.sample)
    with ProcessPoolExecutor(arguments.jobs) as workers:
        passed = [
            report(case, pool, list(workers.map(partial(measure, case), pool, chunksize=20)))
            for case in arguments.cases or CASES
        ]
    raise SystemExit(not all(passed))


if __name__ == "__main__":
    main()
