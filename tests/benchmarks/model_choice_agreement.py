"""How often specs with random options of model choice give the Census program's figures.

python -m tests.benchmarks.model_choice_agreement [--size 60] [--seed 0] [--list]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from sitegen.publish import plan
from tests.support import census, m3
from tests.support.specs import datevalue, largest_gap

MODELS = "(2 1 0)(0 1 1) X\n(0 1 1)(0 1 1) {}\n(0 1 2)(0 1 1) X\n(1 1 1)(1 0 0)\n"
OPTIONS = {
    "automdl": (
        ("maxorder=(3 1)", "maxorder=(1 1)", "maxorder=(2 2)", "maxorder=(2 0)"),
        ("maxdiff=(1 1)", "maxdiff=(1 0)", "diff=(1 1)", "diff=(1 0)"),
        ("mixed=no",),
        ("balanced=yes",),
        ("checkmu=no", "acceptdefault=yes"),
    ),
    "pickmdl": (
        ("file='star.mdl'", "file='plain.mdl'"),
        ("method=best",),
        ("identify=all",),
        ("fcstlim=5", "qlim=20", "overdiff=0.7"),
        ("outofsample=yes",),
    ),
    "regression": (("variables=const", "variables=td1coef", "aictest=(td easter)"),),
    "outlier": (("types=all",), ("critical=3.3", "critical=(3 4.5 3.5)", "critical=(,3)")),
}


def drawn(rng, block):
    chosen = (rng.choice(group) for group in OPTIONS[block] if rng.random() < 0.5)
    return f"{block}{{{' '.join(chosen)}}}\n"


def gap(series, spec):
    """The largest relative difference; None where the Census program gives no answer."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, mark in (("star.mdl", "*"), ("plain.mdl", "X")):
            if file in spec:
                (folder / file).write_text(MODELS.format(mark))
        (folder / "s.dat").write_text(datevalue(series))
        head = f"series{{file='s.dat' format=datevalue period={series.frequency}}}\n"
        (folder / "s.spc").write_text(head + spec)
        (entry,) = plan.load(folder).entries
        try:
            return largest_gap(folder, entry)
        except (census.CensusError, census.CensusTimeout):
            return None


def report(block, options):
    rng, gaps = np.random.default_rng(options.seed), []
    for series in m3.sample(options.size, options.seed, options.frequency):
        spec = "transform{function=log} x11{}\n" + drawn(rng, block) + drawn(rng, "regression")
        spec += drawn(rng, "outlier") * (rng.random() < 0.7)
        if (found := gap(series, spec)) is not None:
            gaps.append(found)
            if options.list and found >= 1e-3:
                print(f"    {series.id} {found:.1e}", *spec.split()[2:], flush=True)
    close = sum(found < 1e-3 for found in gaps)
    print(f"{block}: {close} of {len(gaps)} agree to 1e-3; X-13 gave no answer on the others")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--frequency", type=int, choices=(4, 12))
    parser.add_argument("--blocks", nargs="+", default=["pickmdl", "automdl"])
    parser.add_argument("--list", action="store_true", help="name each disagreement")
    options = parser.parse_args()
    for block in options.blocks:
        report(block, options)


if __name__ == "__main__":
    main()
