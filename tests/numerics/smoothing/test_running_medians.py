from fractions import Fraction
from statistics import median

import numpy as np
import pytest

from sitegen.numerics.smoothing.running_medians import (
    even_medians,
    recentre,
    repeat_medians_of_three,
    smooth_4_3rsr_2,
    split_flats,
)


def floats(*values):
    return np.array(values, dtype=float)


def test_medians_shrink_at_the_ends():
    np.testing.assert_array_equal(even_medians(floats(1, 9, 2, 8, 3, 4), 4), [5, 5, 5.5, 3.5, 3.5])


def test_medians_of_three_are_repeated_until_nothing_changes():
    values = floats(0, 9, 1, 8, 2, 7, 3)
    repeat_medians_of_three(values)
    # The rounds give 0 1 8 2 7 3 3, then 0 1 2 7 3 3 3, then this.
    np.testing.assert_array_equal(values, [0, 1, 2, 3, 3, 3, 3])


def test_splitting_the_papers_example():
    values = floats(1, 2, 2, 3, 4, 4, 3, 2, 1)
    assert not split_flats(values, 0.0)  # Both lines reach 5, so the medians are 4.
    values = floats(1, 2, 2, 9, 9, 3, 2.5, 1)
    assert split_flats(values, 0.0)
    np.testing.assert_array_equal(values, [1, 2, 2, 2, 4, 3, 2.5, 1])


def test_rule_g2():
    np.testing.assert_allclose(recentre(floats(1, 3, 7, 9)), [-0.75, 2, 5, 8, 10.75])


def exact_smooth(c):
    """The paper's text in rational arithmetic, where a tie is exact."""

    def both_ends(rule, *sequences):
        return rule(*sequences), rule(*(s[::-1] for s in sequences))

    def t1(u):
        return median([3 * u[1] - 2 * u[2], u[0], u[1]])

    def until_stable(step, u):
        while (new := step(u)) != u:
            u = new
        return u

    def threes(u):
        return [u[0], *(median(u[i : i + 3]) for i in range(len(u) - 2)), u[-1]]

    def split(u):
        v = list(u)
        for i in range(1, len(u) - 2):
            if u[i] == u[i + 1] and (u[i] - u[i - 1]) * (u[i] - u[i + 2]) > 0:
                v[i] = t1(u[i::-1]) if i > 1 else v[i]
                v[i + 1] = t1(u[i + 1 :]) if i + 3 < len(u) else v[i + 1]
        return until_stable(threes, v) if v != u else u

    e = [median(c[i : i + 4]) for i in range(len(c) - 3)]
    first, last = both_ends(lambda c, e: median([3 * e[0] - 2 * e[1], *c[:2], e[0]]), c, e)
    f = until_stable(threes, [first, *e, last])
    f[0], f[-1] = both_ends(t1, f)
    f = until_stable(split, f)
    g = [(f[i] + f[i + 1]) / 2 for i in range(len(f) - 1)]
    first, last = both_ends(lambda f, g: ((5 * g[0] - 3 * g[1]) / 2 + f[0]) / 2, f, g)
    return [first, *g, last]


@pytest.mark.parametrize("length", [5, 6, 7, 10, 25])
def test_twice_equals_exact_arithmetic(length):
    rng = np.random.default_rng(length)
    for _ in range(40):
        values = [Fraction(int(v), 10) for v in rng.integers(-30, 30, length)]
        once = exact_smooth(values)
        again = exact_smooth([v - s for v, s in zip(values, once, strict=True)])
        expected = floats(*once) + floats(*again)
        np.testing.assert_allclose(smooth_4_3rsr_2(floats(*values)), expected, atol=1e-9)


def test_a_line_passes_and_a_spike_does_not():
    line = np.arange(12.0)
    np.testing.assert_allclose(smooth_4_3rsr_2(line), line, atol=1e-12)
    np.testing.assert_array_equal(smooth_4_3rsr_2(np.eye(12)[5]), np.zeros(12))
