"""The result of a diagnostic that could not be computed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from sitegen.core.errors import CannotRefit, explain

T = TypeVar("T")


@dataclass(frozen=True)
class NotComputed:
    """A diagnostic that could not be computed. `reason` is written to follow a colon.

    It does not `apply` where no data or setting could make it possible.
    """

    reason: str
    applies: bool = True


def tried(compute: Callable[[], T]) -> T | NotComputed:
    """A refit that cannot be made costs its diagnostic alone, and the page says why."""
    try:
        return compute()
    except Exception as error:
        return NotComputed(explain(error), applies=not isinstance(error, CannotRefit))
