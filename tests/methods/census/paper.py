"""The worked example of Shiskin and Eisenpress (1958), Table 1: series 4406, 1940 to 1957.

unemployment.csv holds the parts of that table that the scanned paper shows: ratios to the
neighbouring months before (2) and after (14) adjustment, and 12-month averages (3 and 15).
"""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from sitegen.core.period import Period
from sitegen.core.series import Series


def table(number):
    with Path(__file__).with_name("unemployment.csv").open() as file:
        return np.array([float(row[f"table_{number}"] or "nan") for row in csv.DictReader(file)])


@cache
def original():
    """The series itself is not shown, but tables 2 and 3 give two equations for each value.

    Each is weighted by the inverse of its rounding error.
    """
    ratios, averages = table(2), table(3)
    unit, known = np.eye(len(ratios)), np.flatnonzero(~np.isnan(averages))
    level = np.interp(np.arange(len(ratios)), known, averages[known])
    rows = [unit[t - 5 : t + 7].mean(axis=0) for t in known]
    for t in np.flatnonzero(~np.isnan(ratios)):
        rows.append((unit[t] - ratios[t] / 200 * (unit[t - 1] + unit[t + 1])) * 1000 / level[t])
    targets = np.r_[averages[known], np.zeros(len(rows) - len(known))]
    values = np.linalg.lstsq(np.array(rows), targets, rcond=None)[0]
    return Series("4406", "4406", Period(1940, 3, 12), values)
