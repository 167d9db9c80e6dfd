"""Find the cells of delimited text as spans of its bytes, with no string made for each.

A long table has millions of cells and few different keys and dates. Only those become strings.
"""

import csv
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sitegen.core.arrays import Ints, Mask
from sitegen.inputs.parsing.cells import Codes, Texts

Bytes = NDArray[np.uint8]

_QUOTE, _LINE_END = b'"\n'
# Bytes are compared eight at a time, as one number. `_MASKS[n]` keeps the first n of them.
_WORD = 8
_MASKS = np.array([256**n - 1 for n in range(_WORD + 1)], np.uint64)
_LONGEST_BARE, _LONGEST_COMPARED = 24, 256
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class CellSpans:
    """The cells `data[start : start + length]`. The data is UTF-8, and ends with a spare word."""

    data: Bytes
    starts: Ints
    lengths: Ints

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, at: slice | Ints) -> "CellSpans":
        return CellSpans(self.data, self.starts[at], self.lengths[at])

    def texts(self) -> list[str]:
        sizes = self.lengths + 1
        ends = np.cumsum(sizes)
        own = self.data.take(np.repeat(self.starts - ends + sizes, sizes) + np.arange(ends[-1]))
        own[ends - 1] = _LINE_END
        return bytes(own[:-1]).decode().replace('""', '"').split("\n")

    def bare_texts(self) -> Texts | None:
        """The cells as NumPy's strings, if all are short and hold nothing that is trimmed."""
        steps = np.arange(0, max(self.lengths.max(), 1), _WORD)
        if len(steps) * _WORD > _LONGEST_BARE:
            return None
        words = self._words[np.minimum(self.starts[:, None] + steps, len(self._words) - 1)]
        words &= _MASKS.take(self.lengths[:, None] - steps, mode="clip")
        letters = words.view(np.uint8)
        if np.count_nonzero((letters > _QUOTE) & (letters < 127)) != self.lengths.sum():
            return None
        return words.view(f"S{letters.shape[1]}")[:, 0].astype(np.dtypes.StringDType())

    @property
    def _words(self) -> NDArray[np.uint64]:
        """The word that begins at each byte."""
        return np.ndarray(len(self.data) - _WORD + 1, "<u8", self.data, strides=1)

    def without_repeats(self) -> tuple[list[str], Ints]:
        """The texts, of which few are listed twice, and each cell's place among them."""
        twins = self._twins()
        kept = np.flatnonzero(twins == np.arange(len(self)))
        places = np.empty(len(self), np.int64)
        places[kept] = np.arange(len(kept))
        return self[kept].texts(), places[twins]

    def _twins(self) -> Ints:
        """For each cell, an equal one that stands for it. That may be itself."""
        twins, at = np.arange(len(self)), np.flatnonzero(self.lengths <= _LONGEST_COMPARED)
        # Cells of one group have one length, and agree in the words that were compared.
        starts, left = self.starts[at], self.lengths[at]
        groups = left
        while len(at):
            own = self._words[starts] & _MASKS.take(left, mode="clip")
            groups = twins[at] = at[_equal_pairs(groups, own)]
            more = np.flatnonzero(left > _WORD)
            at, groups, starts, left = at[more], groups[more], starts[more], left[more]
            starts, left = starts + _WORD, left - _WORD
        return twins


def _equal_pairs(groups: Ints, words: NDArray[np.uint64]) -> Ints:
    """For each pair, the place of an equal one: the last with its hash, or else its own."""
    own, bits = np.arange(len(words)), len(words).bit_length() + 1
    hashes = (groups.view(np.uint64) * _SCATTER + words) * _SCATTER
    slots = (hashes >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(2**bits, np.int64)
    table[slots] = own
    found = table[slots]
    return np.where((words[found] == words) & (groups[found] == groups), found, own)


def find_cells(lines: str, separator: str) -> tuple[Codes, CellSpans] | None:
    """The number of cells on each line, and the cells. None if it takes the csv module."""
    if not separator.isascii() or separator in '"\r\n':
        return None
    end = b"\n" * (not lines.endswith("\n")) + bytes(_WORD)
    data = np.frombuffer(lines.encode() + end, np.uint8)
    is_end = (data == ord(separator)) | (data == _LINE_END)
    if has_quotes := '"' in lines:
        is_inside = np.logical_xor.accumulate(data == _QUOTE)
        if not _are_whole_cells_quoted(data, is_end, is_inside):
            return None
        is_end &= ~is_inside
    ends = np.flatnonzero(is_end[:-_WORD])
    widths = np.diff(np.flatnonzero(data[ends] == _LINE_END), prepend=-1).astype(np.int32)
    starts = np.concatenate(([0], ends[:-1] + 1))
    if has_quotes:
        is_quoted = data[starts] == _QUOTE
        starts, ends = starts + is_quoted, ends - is_quoted
    cells = CellSpans(data, starts, ends - starts)
    return (widths, cells) if cells.lengths.max() <= csv.field_size_limit() else None


def _are_whole_cells_quoted(data: Bytes, is_end: Mask, is_inside: Mask) -> bool:
    """Whether each quotation mark is doubled or at an end of its cell, and closed on its line."""
    is_quote = data == _QUOTE
    is_text = ~(is_end | is_quote)
    opens_late = is_text[:-1] & (is_quote & is_inside)[1:]
    closes_early = is_text[1:] & (is_quote & ~is_inside)[:-1]
    return not (opens_late.any() or closes_early.any() or (is_inside & (data == _LINE_END)).any())
