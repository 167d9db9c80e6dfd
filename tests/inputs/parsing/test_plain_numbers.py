"""Numbers that are parsed many at once are those of float(), to the last bit."""

import random
import re

import numpy as np
import pytest

from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.parsing.cells import CodedCells
from sitegen.inputs.parsing.numbers import CellColumn, read_numbers
from sitegen.inputs.parsing.plain_numbers import COMMA, OTHER, POINT, plain_numbers

CELLS = (
    *("", "950", "987", "-0", "1.5", "2,5", "1.020", "1,020", "1,234.5", "1.234,5", "-999", "-3"),
    *(
        "NA",
        "-",
        "5.1 p",
        "7%",
        "1e3",
        "1e999",
        "x1",
        "(52)",
        ".5",
        "5.",
        "１２",
        "0.1234567890123456",
    ),
)


def as_texts(cells):
    return np.array(cells, np.dtypes.StringDType())


def test_values_are_those_of_float():
    chance = random.Random(0)
    letters = "0123456789" * 4 + ".,-" * 2 + "e İ"
    cells = ["".join(chance.choices(letters, k=chance.randrange(27))) for _ in range(20_000)]
    for cell, value, form in zip(cells, *plain_numbers(as_texts(cells)), strict=True):
        if len(cell) > 24 or not re.fullmatch(r"(-?[0-9]+([.,][0-9]+)?)?", cell):
            assert form == OTHER, cell
        else:
            assert form == POINT * ("." in cell) + COMMA * ("," in cell)
            assert value.hex() == float(cell.replace(",", ".") or "nan").hex()


def outcome(cells, stated):
    (values,), guesses = read_numbers([CellColumn("a", cells, range(len(cells)))], ";", stated)
    return str(values.tolist() if isinstance(values, np.ndarray) else values), guesses


@pytest.mark.parametrize("stated", [{}, {"decimal": ","}, {"dash": "zero"}, {"missing": "x1"}])
def test_a_long_files_column_is_read_as_a_list_is(stated):
    chance, settings = random.Random(0), FileSettings(**stated)
    for _ in range(400):
        cells = chance.choices(chance.sample(CELLS, chance.randint(1, 4)), k=12)
        codes = np.array([*map(CELLS.index, cells)], np.int32)
        assert outcome(CodedCells(as_texts(CELLS), codes), settings) == outcome(cells, settings)
