"""Make Ctrl-C and SIGTERM stop the work in good order, even when a library catches them."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def interruptible() -> Iterator[None]:
    """Ends in KeyboardInterrupt if one was raised inside, even if it was caught there.

    Compiled libraries can turn it into another error, which would be kept as a series' failure.
    """
    with _watched(signal.SIGINT), _watched(signal.SIGTERM):
        yield


@contextmanager
def terminable() -> Iterator[None]:
    """SIGTERM unwinds the work as Ctrl-C does, and then ends the process as it would have."""
    if signal.getsignal(signal.SIGTERM) != signal.SIG_DFL or not _is_main_thread():
        yield
        return
    received = False

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal received
        received = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if received:
            signal.raise_signal(signal.SIGTERM)


@contextmanager
def _watched(watched: signal.Signals) -> Iterator[None]:
    outer = signal.getsignal(watched)
    if not callable(outer) or not _is_main_thread():
        yield
        return
    raised = False

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal raised
        try:
            outer(number, frame)
        except KeyboardInterrupt:
            raised = True
            raise

    signal.signal(watched, handle)
    try:
        yield
    finally:
        signal.signal(watched, outer)
        if raised:
            raise KeyboardInterrupt from None


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
