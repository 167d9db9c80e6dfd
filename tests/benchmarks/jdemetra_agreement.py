"""How closely the series of JDemetra+ workspaces are reproduced, and how fast they are read.

    python -m tests.benchmarks.jdemetra_agreement WORKSPACE... [--set KEY=VALUE]

Each workspace needs the cruncher's series_sa.csv and series_y.csv.
"""

import argparse
import time
from pathlib import Path

import numpy as np

from sitegen.core.overlap import cut
from sitegen.publish import plan
from sitegen.review.adjustment.outcomes import run_methods


def gaps(source, overrides):
    started = time.perf_counter()
    project = plan.load(source, overrides)
    print(f"{source.name}: {len(project.entries)} series in {time.perf_counter() - started:.2f} s")
    for entry in project.entries:
        if (theirs := entry.job_inputs.published) is not None:
            method = entry.settings.methods[0]
            settings = entry.settings.model_copy(update={"methods": (method,)})
            outcome = run_methods(entry.series, settings).primary
            gap, where = np.inf, outcome.reason
            if (d := outcome.decomposition) is not None:
                each = np.abs(d.adjusted / cut(theirs.values, theirs.start, d.start, d.end) - 1)
                gap, where = np.nanmax(each), d.start + int(np.nanargmax(each))
            print(f"  {entry.series.id:28} {method:10} {gap:8.1e}  {where}")
            yield method, gap


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspaces", nargs="+", type=Path)
    parser.add_argument("--set", action="append", default=[])
    options = parser.parse_args()
    found = [pair for source in options.workspaces for pair in gaps(source, options.set)]
    for method in dict(found):
        own = np.array([gap for name, gap in found if name == method])
        counts = ", ".join(
            f"{(own <= limit).sum()} within {limit:g}" for limit in (1e-5, 1e-3, 1e-2)
        )
        print(f"{method}: {len(own)} series, {counts}; median {np.median(own):.1e}")


if __name__ == "__main__":
    main()
