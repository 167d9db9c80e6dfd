"""Compute something of an immutable record once, and keep it only as long as the record."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

RecordT = TypeVar("RecordT")
ResultT = TypeVar("ResultT")


def once_each(function: Callable[[RecordT], ResultT]) -> Callable[[RecordT], ResultT]:
    """A result must not hold its record, which would then never be freed."""
    results: WeakKeyDictionary[RecordT, ResultT] = WeakKeyDictionary()

    @wraps(function)
    def remembered(record: RecordT) -> ResultT:
        if record not in results:
            results[record] = function(record)
        return results[record]

    return remembered
