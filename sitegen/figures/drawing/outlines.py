"""Shapes as SVG's path data, many at once."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from sitegen.figures.drawing.marks import CLOSE, MOVE, Shape, in_pixels

# Letters, eight to a number, among null bytes that are dropped in the end.
_Words = NDArray[np.uint64]
_Steps = NDArray[np.int32]

_LEVEL, _UPRIGHT, _LINE, _FURTHER, _MOVE, _FIRST, _CLOSE = range(7)
# What each of those commands writes for x and for y. # is the number.
_WRITTEN = (
    *(("h#", ""), ("", "v#"), ("l#", " #"), (" #", " #")),
    *(("m#", " #"), ("|#", " #"), ("z", "")),
)
# Steps within most figures have no more bits than this.
_USUAL_BITS = 13


def path_data(shapes: Sequence[Shape]) -> list[str]:
    """The path data of each shape, after its first letter. Every shape must have a vertex."""
    if not shapes:
        return []
    vertices, codes = in_pixels(shapes), [shape.codes for shape in shapes]
    points, every = np.rint(np.concatenate(vertices) * 10).astype(np.int32), np.concatenate(codes)
    firsts = np.array([0, *accumulate(map(len, codes[:-1]))])
    moves, closes = (every == MOVE).nonzero()[0], (every == CLOSE).nonzero()[0]
    # Closing an outline takes the pen back to where it began.
    points[closes] = points[moves[moves.searchsorted(closes) - 1]]
    steps = points.copy()
    steps[1:] -= points[:-1]
    steps[firsts] = points[firsts]
    return _written(_commands(steps, firsts, moves, closes), steps).split("|")[1:]


def _commands(
    steps: _Steps, firsts: NDArray[np.intp], moves: NDArray[np.intp], closes: NDArray[np.intp]
) -> NDArray[np.uint8]:
    across, down = (steps != 0).view(np.uint8).T
    commands: NDArray[np.uint8] = down << across  # _LEVEL, _UPRIGHT or _LINE
    commands[moves] = _MOVE
    commands[closes] = _CLOSE
    slanted = commands == _LINE
    # A line after a line or a move needs no letter, which turns _LINE into _FURTHER.
    commands[1:] += slanted[1:] & (slanted[:-1] | (commands[:-1] == _MOVE))
    commands[firsts] = _FIRST
    return commands


def _written(commands: NDArray[np.uint8], steps: _Steps) -> str:
    """Each command with its numbers. Looking these up is many times as fast as formatting them."""
    numerals, kept, leads = _spelling(max(int(np.abs(steps).max()).bit_length(), _USUAL_BITS))
    words = numerals.take(steps, axis=0)
    words &= kept.take(commands, axis=0)
    words |= leads.take(commands, axis=0)
    return words.tobytes().translate(None, b"\0").decode()


@cache
def _spelling(bits: int) -> tuple[_Words, _Words, _Words]:
    """Each number of so many bits; and for each command, the bytes that it keeps and its letters.

    A number starts with a space, but for a negative one, whose sign parts it from the last as well.
    """
    reach = 2**bits
    numerals = [b" %d" % k for k in range(reach)] + [b"\0%d" % k for k in range(-reach, 0)]
    size = 8 * ((len(numerals[reach]) + 7) // 8)

    def words(texts: Sequence[bytes] | Sequence[Sequence[bytes]]) -> _Words:
        return np.array(texts, f"S{size}")[..., None].view(np.uint64)

    def kept(part: str) -> bytes:
        return (b"\xff" if part == " #" else b"\0") + b"\xff" * (size - 1) * ("#" in part)

    masks = [[kept(part) for part in pair] for pair in _WRITTEN]
    letters = [[part.strip(" #").encode() for part in pair] for pair in _WRITTEN]
    return words(numerals), words(masks), words(letters)
