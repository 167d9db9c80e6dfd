"""Compiled rows against numpy's arithmetic."""

import numba
import numpy as np
import pytest

from sitegen.numerics.jit import kernels, linking
from sitegen.numerics.jit.kernels import kernel, step
from sitegen.numerics.jit.vector_rows import (
    WIDTH,
    at_least,
    load,
    product,
    shifted,
    store,
    total,
    unit,
    zero_rows,
)


def compiled(function):
    """As a kernel, but not kept on disk."""
    part = kernel(function)
    kernels._numba()
    return linking.entry(part._part, cached=False)


def test_rows_compute_what_numpy_does():
    @compiled
    def work(given, out, lane):
        a, b = load(given, (1, 0)), load(given, (0, 2))
        a += 2.0 * b
        store(out, (0,), a * b - a[lane] * unit(lane))
        store(out, (1,), at_least(b, 0.25))
        store(out, (2,), 7.0)
        store(out, (3, 0), shifted(load(given.reshape(2, -1), (0, 5)), 9.0))
        return total(b), product(b)

    given, out = np.random.default_rng(0).normal(size=(2, 3, WIDTH)), zero_rows(5)
    b = given[0, 2]
    a = given[1, 0] + 2 * b
    assert work(given, out, 13) == pytest.approx((b.sum(), b.prod()))
    expected = [a * b - a[13] * np.eye(WIDTH)[13], np.maximum(b, 0.25), 7 + 0 * b]
    expected += [np.append(given.ravel()[6:21], 9), 0 * b]
    np.testing.assert_allclose(out, expected)


def first_sum(rows):
    return total(load(rows, (0,)))


def test_an_array_whose_rows_are_not_contiguous_is_refused():
    with pytest.raises(numba.TypingError):
        compiled(first_sum)(zero_rows(WIDTH).T)


def test_a_step_compiles_where_numba_has_lost_its_private_option(monkeypatch):
    monkeypatch.setattr(linking, "import_module", lambda name: object())
    assert linking.uncounted() == {}
    summed = step(first_sum)

    def caller(rows):
        return summed(rows)

    assert compiled(caller)(np.ones((1, WIDTH))) == 16
