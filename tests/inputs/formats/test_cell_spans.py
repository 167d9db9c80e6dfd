"""Cells that are found among bytes are those that the csv module gives."""

import csv
import random

import pytest

from sitegen.inputs.formats.cell_spans import find_cells

CELLS = (
    *("", "a", "12.5", "12345678", "123456789", "12345678a", "a" * 16, "a" * 17, "é" * 200, "東京"),
    *("two words", "5 ", '""', '"a"', '"a;b"', '"say ""so"""', '""""', '"1234567890;1"'),
)
ODD = ('5" disks', '"open', '"a"b', ' "a"', '="01"', '"two\nlines"')


@pytest.mark.parametrize("seed", range(60))
def test_cells_are_those_of_the_csv_module(seed):
    chance = random.Random(seed)
    pool = [*chance.sample(CELLS, chance.randint(1, 6)), *map(str, range(seed % 4 * 100))]
    lines = [";".join(chance.choices(pool, k=chance.randint(2, 5))) for _ in range(80)]
    rows = list(csv.reader(lines, delimiter=";"))
    expected = [cell for row in rows for cell in row]
    widths, cells = find_cells("\n".join(lines) + "\n" * (seed % 2), ";")
    texts, places = cells.without_repeats()
    assert widths.tolist() == [*map(len, rows)]
    assert cells.texts() == [texts[at] for at in places] == expected
    is_bare = all(x.isascii() and " " not in x and '"' not in x for x in expected)
    assert cells.bare_texts().tolist() == expected if is_bare else cells.bare_texts() is None


@pytest.mark.parametrize("odd", ODD)
def test_other_quotation_marks_are_left_to_the_csv_module(odd):
    assert find_cells(f'a;"b"\nc;{odd}\nd;e\n', ";") is None
