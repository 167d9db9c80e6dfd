"""Parse many texts at once where they are plain numbers: a sign, digits and one decimal mark."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sitegen.core.arrays import Array, Mask
from sitegen.inputs.parsing.cells import Texts

# The forms of a text, as bits. An empty text and a whole number have none.
POINT, COMMA, OTHER = 1, 2, 4
# Up to 15 digits and their power of ten are exact, so that their quotient is rounded as by float().
_EXACT = 15
_LONGEST = 24
_POWERS = np.array([float(10**n) for n in range(_LONGEST + 1)])
_AT_ONCE = 2**14


class PlainNumbers(NamedTuple):
    """Each text's value and form. The value means nothing where the form is `OTHER`."""

    values: Array
    forms: NDArray[np.uint8]


def plain_numbers(texts: Texts) -> PlainNumbers:
    parts = [_parsed(texts[at : at + _AT_ONCE]) for at in range(0, len(texts), _AT_ONCE)]
    return PlainNumbers(*map(np.concatenate, zip(*parts, strict=True)))


def _parsed(texts: Texts) -> PlainNumbers:
    letters = _letters(texts)
    digits = letters - np.uint8(ord("0"))
    is_digit, is_negative = digits < 10, letters[0] == ord("-")
    is_mark = (letters == ord(".")) | (letters == ord(","))
    is_fit = is_digit | (letters == 0)
    is_fit[0] |= is_negative & is_digit[1]
    is_fit[1:-1] |= is_mark[1:-1] & is_digit[:-2] & is_digit[2:]
    marks = is_mark.sum(axis=0, dtype=np.uint8)
    forms = np.where((letters == ord(",")).any(axis=0), COMMA, POINT * marks).astype(np.uint8)
    forms[~is_fit.all(axis=0) | (marks > 1) | (letters[-1] != 0)] = OTHER
    values = _magnitudes(digits, is_mark) * np.where(is_negative, -1, 1)
    values[letters[0] == 0] = np.nan
    if (is_long := (is_digit.sum(axis=0, dtype=np.uint8) > _EXACT) & (forms != OTHER)).any():
        pointed = np.where(is_mark, np.uint8(ord(".")), letters).T[is_long]
        values[is_long] = np.ascontiguousarray(pointed).view(f"S{len(letters)}")[:, 0].astype(float)
    return PlainNumbers(values, forms)


def _magnitudes(digits: NDArray[np.uint8], is_mark: Mask) -> Array:
    whole = np.zeros(digits.shape[1])
    decimals, is_past = np.zeros(len(whole), np.uint8), np.zeros(len(whole), bool)
    for digit, parts in zip(digits, is_mark, strict=True):
        counts = digit < 10
        whole *= counts * np.uint8(9) + np.uint8(1)
        whole += counts * digit
        is_past |= parts
        decimals += counts & is_past
    whole /= _POWERS.take(decimals)
    return whole


def _letters(texts: Texts) -> NDArray[np.uint8]:
    """A column of bytes for each text, which ends in a zero unless the text is too long."""
    width = int(np.clip(np.strings.str_len(texts).max(), 1, _LONGEST)) + 1
    points = texts.astype(f"U{width}").view(np.uint32).reshape(-1, width)
    return np.ascontiguousarray(np.minimum(points, 255).astype(np.uint8).T)
