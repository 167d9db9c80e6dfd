"""How often x12 agrees with the Census program: with a stated model, outliers, and no settings.

python -m tests.benchmarks.x12_agreement [--size 200] [--seed 0] [--keep FOLDER] [--list]
"""

import argparse
import hashlib
import pickle
import re
from pathlib import Path

import numpy as np

import sitegen
from sitegen.core.scale import LOG
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.regarima.regressors.terms import Constant
from tests.support import census, m3
from tests.support.models import AIRLINE
from tests.support.projects import EXAMPLES

TIME_LIMIT = 5.0
AUTOMATIC = "transform{function=auto} regression{aictest=(td easter)} automdl{} outlier{types=all}"
_STATED = (
    f"transform{{function=log}} regression{{variables=(td easter[8])}} arima{{model={AIRLINE}}}"
)
_SETTINGS = {"transform": "log", "arima": AIRLINE, "trading_day": True, "easter": 8}
CASES = {
    "stated": (_STATED, _SETTINGS | {"outliers": False}),
    "outliers": (_STATED + " outlier{types=all}", _SETTINGS),
    "automatic": (AUTOMATIC, {"transform_test": "x13"}),
    "x13-rules": (AUTOMATIC, {"transform_test": "x13", "automatic": {"rules": "x13"}}),
}
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_OUTLIER = re.compile(r"AutoOutlier\$(\w\w)(\d+)\.(\w+)")


def reference(series, spec, keep=None):
    """The program's result, or "timed out" or "refused". `keep` is a folder for later runs."""
    spec += " estimate{tol=1e-9} x11{save=(d11 d13)}"
    key = hashlib.sha256(f"{spec}{series.start}".encode() + series.values.tobytes()).hexdigest()
    if keep and (keep / key).exists():
        return pickle.loads((keep / key).read_bytes())
    try:
        result = census.run(series, spec, timeout=TIME_LIMIT)
    except census.CensusTimeout:
        result = "timed out"
    except census.CensusError:
        result = "refused"
    if keep:
        keep.mkdir(exist_ok=True)
        (keep / key).write_bytes(pickle.dumps(result))
    return result


def their_choices(result):
    udg = result.udg
    names = [key.partition("$") for key in udg if "$" in key]
    windows = [int(found[1]) for key in udg if (found := re.match(r"Easter\[(\d+)\]\$", key))]
    outliers = [found.groups() for key in udg if (found := _OUTLIER.fullmatch(key))]
    return {
        "transform": "Log" in udg.get("aictrans", udg["transform"]),
        "orders": udg["arimamdl"],
        "constant": any(group == "Constant" for group, *_ in names),
        "calendar": (
            6 if "Trading Day$Mon" in udg else int(any("Trading Day" in n[0] for n in names)),
            windows,
        ),
        "outliers": {
            (kind, int(year), _MONTHS.index(season) + 1 if season in _MONTHS else int(season))
            for kind, year, season in outliers
        },
    }


def our_choices(model):
    spec = model.fit.spec
    return {
        "transform": spec.power == LOG,
        "orders": str(spec.orders),
        "constant": Constant() in spec.terms,
        "calendar": (
            sum(len(term.names) for term in spec.terms if isinstance(term, TradingDay)),
            [term.days for term in spec.terms if isinstance(term, Easter)],
        ),
        "outliers": {(o.kind, o.period.year, o.period.season) for o in model.outliers},
    }


def compare(ours, theirs):
    """Each measure of agreement, as true or false."""
    own, other = our_choices(ours.extra(Model)), their_choices(theirs)
    gap, irregular = ours.adjusted - theirs["d11"], theirs["d13"]
    equal = np.abs(gap).max() < 1e-4 * np.abs(theirs["d11"]).mean()
    if other["transform"]:
        gap, irregular = gap / theirs["d11"], irregular - 1
    return {
        "equal to 1e-4": bool(equal),
        "within a quarter": bool(np.linalg.norm(gap) < np.linalg.norm(irregular) / 4),
        **{name: own[name] == other[name] for name in own},
        "every choice": own == other,
    }


def report(title, collection, case, options):
    spec, settings = CASES[case]
    rows, missing = [], []
    for series in collection:
        ours = sitegen.adjust(series, "x12", **settings)
        theirs = reference(series, spec, options.keep)
        if isinstance(theirs, str) or "d11" not in theirs.tables:
            missing.append(theirs if isinstance(theirs, str) else "refused")
            continue
        rows.append(compare(ours, theirs))
        if options.list and (unlike := [name for name, same in rows[-1].items() if not same]):
            lead = ours.extra(Model).fit.aicc - theirs.number("aicc")
            print(f"    {series.id}: not {', '.join(unlike)}; our AICC less theirs {lead:+.3f}")
    print(
        f"{title}, {case}: {len(rows)} compared; X-13 timed out on {missing.count('timed out')} "
        f"and refused {missing.count('refused')}"
    )
    for name in rows[0] if rows else ():
        print(f"  {name:18}{np.mean([row[name] for row in rows]):7.1%}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--keep", type=Path, help="a folder that keeps X-13's results")
    parser.add_argument("--list", action="store_true", help="name each disagreement")
    options = parser.parse_args()
    for case in options.cases:
        report("M3", m3.sample(options.size, options.seed), case, options)
        report("Examples", sitegen.read(EXAMPLES), case, options)


if __name__ == "__main__":
    main()
