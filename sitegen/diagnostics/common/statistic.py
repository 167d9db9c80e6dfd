"""The result of one test or measure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Statistic:
    """The result of one test or measure.

    A finite `value`, or else None and a phrase in `absent` that says why there is none.

    The tests that the Census program runs on a series with its outliers in it (QS and the
    residual F) carry the same test `without_outliers`. One large outlier can hide seasonality
    from the first, and replacing extreme values can hide a seasonal break from the second.
    """

    value: float | None
    p_value: float | None = None
    absent: str = ""
    detail: str = ""
    without_outliers: "Statistic | None" = None


def absent(reason: str) -> Statistic:
    return Statistic(None, absent=reason)
