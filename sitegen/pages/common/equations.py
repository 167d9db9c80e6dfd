"""Formulas as records, which the templates set in type."""

from collections.abc import Iterable
from dataclasses import dataclass

from sitegen.pages.common.wording import number


@dataclass(frozen=True)
class Symbol:
    """A piece of a formula. A `variable` is set in italics."""

    text: str
    sub: str = ""
    sup: str = ""
    variable: bool = False


Formula = tuple[Symbol, ...]


@dataclass(frozen=True)
class Equation:
    """A displayed formula of one or more lines, which break only at plain spaces.

    `note` says what the symbols mean.
    """

    lines: tuple[Formula, ...]
    note: str = ""

    kind = "equation"


def variable(letter: str, sub: str = "t") -> Symbol:
    return Symbol(letter, sub, variable=True)


def lag_polynomial(terms: Iterable[tuple[int, float]], power: int = 1) -> Formula:
    """(1 + c₁Bˡ¹ + …) to a power, from pairs of lag and coefficient; nothing if it is 1."""
    symbols: list[Symbol] = []
    for lag, value in terms:
        size = "" if abs(value) == 1 else number(abs(value), 3)
        symbols.append(Symbol(f"\xa0{'−' if value < 0 else '+'} {size}"))
        symbols.append(Symbol("B", sup=_exponent(lag), variable=True))
    if not (symbols and power):
        return ()
    return Symbol("(1"), *symbols, Symbol(")", sup=_exponent(power))


def _exponent(power: int) -> str:
    return "" if power == 1 else str(power)
