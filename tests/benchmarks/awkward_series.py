"""Build a site for every awkward series with every method, and look for faults.

    python -m tests.benchmarks.awkward_series [--settings default,log] [--kinds gaps,step]

`--settings all` runs every set of stated settings. A line gives the methods that ran, and their
largest error in any period where the truth is known. The exit status is 1 if there is a fault.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.awkward import KINDS, STATED, build, largest_error

CLOSE = 0.05


def describe(kind, frequency, built):
    ran = [name for name, record in built.methods.items() if record["status"] == "ok"]
    errors = {name: largest_error(kind, frequency, built.column(name, "adjusted")) for name in ran}
    text = f"{len(ran):2} of {len(built.methods)} ran"
    if errors.get("x12") is not None:
        far = [f"{name} {error:.0%}" for name, error in errors.items() if error > CLOSE]
        text += f"; x12 is within {errors['x12']:.2%}"
        text += f"; beyond {CLOSE:.0%}: {', '.join(far)}" if far else ""
    return text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--settings", default="default", help=f"all, or of: {', '.join(STATED)}")
    parser.add_argument("--kinds", default=",".join(KINDS))
    parser.add_argument("--frequencies", default="12,4")
    given = parser.parse_args()
    cases = [
        (kind, int(frequency), stated)
        for stated in (STATED if given.settings == "all" else given.settings.split(","))
        for kind in given.kinds.split(",")
        for frequency in given.frequencies.split(",")
    ]
    faulty = 0
    for kind, frequency, stated in cases:
        with TemporaryDirectory() as folder:
            built = build(Path(folder), kind, frequency, stated)
        print(f"{kind:24}{frequency:3} {stated:10} {describe(kind, frequency, built)}", flush=True)
        for fault in built.faults[:5]:
            print(f"    FAULT {fault}")
        faulty += bool(built.faults)
    print(f"{len(cases)} sites, {faulty} with a fault")
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main())
