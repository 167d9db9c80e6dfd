"""Robust STL against statsmodels, on the logs of every monthly and quarterly M3 series.

Run as `python -m tests.benchmarks.stl_agreement`.
"""

import numpy as np
from statsmodels.tsa.seasonal import STL

from sitegen.methods.stl import StlOptions, decompose
from tests.support import m3


def difference(series):
    values = np.log(series.values)
    ours, _ = decompose(values, series.frequency, StlOptions())
    theirs = STL(values, series.frequency, robust=True).fit()
    return np.abs([ours.seasonal - theirs.seasonal, ours.trend - theirs.trend]).max()


if __name__ == "__main__":
    found = [difference(series) for series in m3.everything()]
    print(f"{len(found)} series; largest difference in seasonal or trend {max(found):.1e}")
