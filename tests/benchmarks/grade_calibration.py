"""How often sound adjustments are graded poor, and how often planted faults are caught."""

import argparse
from collections import Counter

import numpy as np

from sitegen.methods.registry import DEFAULT
from tests.support.faults import FAULTS, grades_of, is_caught, simulated


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--frequency", type=int, default=12)
    parser.add_argument("--methods", default=",".join(DEFAULT))
    parser.add_argument("--reasons", action="store_true")
    asked = parser.parse_args()
    methods, rng = tuple(asked.methods.split(",")), np.random.default_rng(asked.seed)
    found = {
        kind: [
            grades_of(simulated(kind, rng, asked.frequency), kind, methods)
            for _ in range(asked.series)
        ]
        for kind in ("sound", *FAULTS)
    }
    print(f"| method | sound: good | sound: poor | {' | '.join(FAULTS)} |")
    for method in methods:
        sound = [grades[method] for grades in found["sound"]]
        shares = [np.mean([grade.name == name for grade in sound]) for name in ("good", "poor")]
        shares += [np.mean([is_caught(g[method], kind) for g in found[kind]]) for kind in FAULTS]
        print(f"| `{method}` | {' | '.join(f'{share:.0%}' for share in shares)} |")
        if asked.reasons:
            print(Counter((f.result, f.test) for grade in sound for f in grade.reasons))


if __name__ == "__main__":
    main()
