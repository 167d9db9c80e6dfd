"""Compiled rows against numpy's arithmetic."""

import numba
import numpy as np
import pytest

from sitegen.numerics.jit import vector_rows
from sitegen.numerics.jit.vector_rows import (
    WIDTH,
    at_least,
    load,
    product,
    store,
    total,
    unit,
    zero_rows,
)


def test_rows_compute_what_numpy_does():
    @numba.njit
    def work(given, out, lane):
        a, b = load(given, (1, 0)), load(given, (0, 2))
        a += 2.0 * b
        store(out, (0,), a * b - a[lane] * unit(lane))
        store(out, (1,), at_least(b, 0.25))
        store(out, (2,), 7.0)
        return total(b), product(b)

    given, out = np.random.default_rng(0).normal(size=(2, 3, WIDTH)), zero_rows(4)
    b = given[0, 2]
    a = given[1, 0] + 2 * b
    assert work(given, out, 13) == pytest.approx((b.sum(), b.prod()))
    expected = [a * b - a[13] * np.eye(WIDTH)[13], np.maximum(b, 0.25), 7 + 0 * b, 0 * b]
    np.testing.assert_allclose(out, expected)


def test_an_array_whose_rows_are_not_contiguous_is_refused():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda array: total(load(array, (0,))))(zero_rows(WIDTH).T)


def test_a_step_compiles_where_numba_has_lost_its_private_option(monkeypatch):
    monkeypatch.setattr(vector_rows, "import_module", lambda name: object())
    assert vector_rows.uncounted() == {}
    summed = vector_rows.step(lambda rows: vector_rows.total(vector_rows.load(rows, (0,))))
    assert numba.njit(lambda rows: summed(rows))(np.ones((1, vector_rows.WIDTH))) == 16
