"""A way of adjusting one series, which can be asked again on another span."""

from collections.abc import Sequence

from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period


class Adjuster:
    """One way of adjusting one series: a method, a sum of parts, or published figures."""

    settings: Settings

    @property
    def result(self) -> Decomposition:
        """The adjustment. Raises NotApplicable where the method is to be skipped."""
        raise NotImplementedError

    @property
    def sources(self) -> tuple["Adjuster", ...]:
        """The adjusters from whose results this one is made."""
        return ()

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> "Adjuster":
        """The refit on these periods of the whole series. `as_span` marks a sliding span.

        A refit may lack its choices and intervals, and any but a span its list of outliers.
        """
        raise NotImplementedError

    def vintages(self, steps: Sequence[tuple[Period, Hold]]) -> list[Decomposition]:
        """The refit to each of these ends, with what it holds from the one before."""
        start, vintage, results = self.result.start, self, []
        for end, hold in steps:
            vintage = (self if hold is Hold.NOTHING else vintage).on(start, end, hold)
            results.append(vintage.result)
        return results
