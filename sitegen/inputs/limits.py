"""Limits on the size of inputs, each checked before the memory is allocated."""

from sitegen.core.errors import InputError

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 512 * 2**20
MEMBERS = 2000
LINES = 5_000_000
CELLS = 50_000_000
SHEET_CELLS = 20_000_000
PERIODS = 4800
DEPTH = 64
XML_ELEMENTS = 20_000_000
XML_HELD = 1_000_000
CUBE_CELLS = 20_000_000
CUBE_SERIES = 100_000


def check_bytes(size: int, limit: int, verb: str = "has") -> None:
    if size > limit:
        raise InputError(
            f"it {verb} {size / 2**20:,.1f} MiB, and the limit is {limit / 2**20:g} MiB; "
            "split it, or download fewer series"
        )


def check_count(count: int, limit: int, things: str, remedy: str = "split it") -> None:
    if count > limit:
        raise InputError(f"it has {count:,} {things}, and the limit is {limit:,}; {remedy}")
