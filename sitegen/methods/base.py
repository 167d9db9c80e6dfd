"""The interface of a method: the Task that it is given, and the Estimate that it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from sitegen.core.arrays import Array
from sitegen.core.config.frozen import FROZEN_FILE, FrozenMethod
from sitegen.core.config.settings import Options, Settings
from sitegen.core.decomposition import Choice, Decomposition, Interval, Outlier
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.scale import Mode
from sitegen.core.series import Series
from sitegen.regarima.model import Model

ExtraT = TypeVar("ExtraT")

IS_FROZEN = f"Kept in {FROZEN_FILE}."


def _no_model() -> Model:
    raise NotApplicable("it needs the series' regARIMA model")


@dataclass(frozen=True, eq=False)
class Task:
    """A series that is ready for a method: its gaps are filled, its calendar effects removed.

    The transform and the regARIMA `model` are worked out once, when a method first asks for
    them. In a refit, `previous` is the method's earlier result, on another span. `gaps` are
    the places of the values that were filled, and `original` is the series as the user gave it.
    `frozen` has the choices that a build must follow; with `frozen_estimates` its parameters
    stand too. `calendar_passes` are the effects that `x11_regression` found in X-11's passes "B"
    and "C", on the irregular's scale, so that plain X-11 can go on from those passes. Unless it
    `wants_outliers`, a method need not list them.
    """

    series: Series
    settings: Settings
    transform: Callable[[], float] | float
    previous: Decomposition | None = None
    hold: Hold = Hold.NOTHING
    model: Callable[[], Model] = _no_model
    gaps: tuple[int, ...] = ()
    frozen: FrozenMethod | None = None
    frozen_estimates: bool = False
    original: Series | None = None
    calendar_passes: dict[str, Array] | None = None
    wants_outliers: bool = True

    @property
    def power(self) -> float:
        """The series' transform, as stated or as chosen."""
        return self.transform() if callable(self.transform) else self.transform

    @property
    def is_refit(self) -> bool:
        """Nothing shows a refit's choices or intervals, so a method need not give them."""
        return self.previous is not None

    def require_positive(self, what: str, remedy: str) -> None:
        """Raise unless all values are positive, quoting the user's own value if at fault."""
        (self.original or self.series).require_positive(what, remedy)
        self.series.require_positive(
            f"with gaps filled and regression effects removed, {what}", remedy
        )

    def held(self, kind: type[ExtraT]) -> ExtraT | None:
        """The earlier fit's extra of this type, unless this fit is from scratch."""
        if self.previous is None or self.hold is Hold.NOTHING:
            return None
        return self.previous.extra(kind)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A method's answer to a Task. The caller adds the calendar effects and the gaps.

    `adjusted` and `trend` are in the data's units. `seasonal_ahead` covers the year after the
    end, or more if the method can: factors around 1 in multiplicative `mode`, else amounts. The
    other fields are those of the Decomposition.
    """

    mode: Mode
    power: float
    adjusted: Array
    trend: Array
    seasonal_ahead: Array
    outliers: tuple[Outlier, ...] = ()
    intervals: tuple[Interval, ...] = ()
    choices: tuple[Choice, ...] = ()
    extras: tuple[object, ...] = ()


@dataclass(frozen=True)
class Method:
    """A seasonal adjustment method, as the registry lists it.

    `fit` is a pure function. It raises NotApplicable for a series that it cannot serve.
    """

    name: str
    title: str
    summary: str
    fit: Callable[[Task], Estimate]
    options: tuple[type[Options], ...] = ()
