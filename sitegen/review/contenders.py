"""A way of adjusting one series, which can be asked again on another span."""

from dataclasses import dataclass
from functools import cached_property

from sitegen.core.decomposition import Decomposition
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.settings import Settings
from sitegen.diagnostics.spans import as_census_holds
from sitegen.review.fitting import fit
from sitegen.review.preparing import Prepared


class Contender:
    settings: Settings

    @property
    def result(self) -> Decomposition:
        """Raises NotApplicable where the method is to be skipped."""
        raise NotImplementedError

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> "Contender":
        """The refit, anywhere within the whole series. `as_span` marks a sliding span."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Direct(Contender):
    """A registered method. `settings` may differ from the prepared ones in methods' options."""

    prepared: Prepared
    method: str
    settings: Settings
    previous: Decomposition | None = None

    @cached_property
    def result(self) -> Decomposition:
        return fit(self.prepared, self.method, self.previous, self.settings)

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> "Direct":
        previous = as_census_holds(self.result, hold) if as_span else self.result
        return Direct(
            self.prepared.between(first, last, hold), self.method, self.settings, previous
        )
