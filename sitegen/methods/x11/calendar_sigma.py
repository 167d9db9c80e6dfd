"""Which months have a sigma of their own when X-11 looks for extreme values."""

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import MONTHLY, QUARTERLY
from sitegen.methods.x11.context import X11Context
from sitegen.methods.x11.options import X11Options

# Cochran's 5% points, by degrees of freedom from 1 to 40. They are the Census program's, which
# fills the gaps of the published table roughly: exact points would decide otherwise near the limit.
_CRITICAL = {
    MONTHLY: (
        *(0.541, 0.3934, 0.3264, 0.288, 0.2624, 0.2439, 0.2299, 0.2187, 0.2098, 0.202, 0.198),
        *(0.194, 0.186, 0.182, 0.178, 0.174, 0.17, 0.166, 0.162, 0.158, *[0.15] * 15, 0.1403),
        *[0.14] * 4,
    ),
    QUARTERLY: (
        *(0.9065, 0.7679, 0.6841, 0.6287, 0.5895, 0.5598, 0.5365, 0.5175, 0.5017, 0.4884, 0.48),
        *(0.471, 0.463, 0.454, 0.445, 0.4366, 0.433, 0.43, 0.427, 0.424, 0.421, 0.417, 0.414),
        *(0.411, 0.408, 0.404, 0.401, 0.398, 0.395, 0.391, 0.388, 0.385, 0.382, 0.379, 0.375),
        *(0.372, 0.369, 0.366, 0.362, 0.359),
    ),
}


def sigma_groups(
    irregular: Array, first: int, context: X11Context, options: X11Options
) -> Ints | None:
    """A group's number for each month from January, or None for a moving sigma of all months."""
    asked, months = options.calendar_sigma, np.arange(context.frequency)
    if isinstance(asked, tuple):
        return np.isin(months + 1, asked).astype(np.int64)
    if asked == "all" or (asked == "significant" and variances_differ(irregular, first, context)):
        return months
    return None


def variances_differ(irregular: Array, first: int, context: X11Context) -> bool:
    """Cochran's test: whether one month has too large a share of the months' variances."""
    months = (np.arange(len(irregular)) + first) % context.frequency
    counts = np.bincount(months)
    variances = np.bincount(months, ((irregular - context.neutral) / context.noise) ** 2) / counts
    points = _CRITICAL[context.frequency]
    critical = points[int(np.clip(counts.min() - 1, 1, len(points))) - 1]
    return bool(variances.max() > 1 and variances.max() >= critical * variances.sum())
