"""The results of a structural fit beyond its components."""

from dataclasses import dataclass

from sitegen.core.decomposition import Interval
from sitegen.methods.structural.parameters import SHARED_VARIANCES, Parameters

BOOK_LEVEL = 0.99


@dataclass(frozen=True, eq=False)
class Structural:
    """The parameters, likelihood and intervals of a fitted structural model.

    The variances and the likelihood are those of the transformed series.

    The likelihood takes as given the values that determine the first state, so the four models'
    AICs can be compared. `intervals` are at `BOOK_LEVEL`; a refit has none.
    """

    parameters: Parameters
    log_likelihood: float
    parameter_count: int
    converged: bool
    intervals: tuple[Interval, ...]

    @property
    def named_variances(self) -> dict[str, float]:
        variances = self.parameters.variances.tolist()
        count = len(variances) - SHARED_VARIANCES
        seasonal = [f"harmonic {j + 1}" for j in range(count)] if count > 1 else ["seasonal"]
        return dict(zip(("irregular", "level", "slope", *seasonal), variances, strict=True))

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood
