import numpy as np
import pytest

from sitegen.numerics.smoothing import moving_averages

SEASONAL = ("3x1", "3x3", "3x5", "3x9", "3x15", "stable")


@pytest.mark.parametrize(
    ("half", "divisor"),
    [
        ((-21, 84, 160), 286),
        ((-99, -24, 288, 648, 805), 2431),
        ((-325, -468, 0, 1100, 2475, 3600, 4032), 16796),
    ],
)
def test_henderson_weights_are_the_published_fractions(half, divisor):
    expected = np.r_[half, half[-2::-1]] / divisor
    np.testing.assert_allclose(
        moving_averages.henderson_weights(len(expected)), expected, atol=1e-15
    )


@pytest.mark.parametrize("length", [5, 13, 23, 101])
def test_henderson_keeps_a_cubic_inside_and_a_constant_everywhere(length):
    cubic, inside = np.linspace(-1, 2, 150) ** 3, slice(length // 2, -(length // 2))
    np.testing.assert_allclose(moving_averages.henderson(cubic, length, 3.5)[inside], cubic[inside])
    np.testing.assert_allclose(moving_averages.henderson(np.full(length, 7.0), length, 3.5), 7)


@pytest.mark.parametrize(("length", "ratio"), [(9, 1.0), (13, 3.5), (23, 4.5)])
def test_musgrave_weights_minimise_the_expected_revision(length, ratio):
    line = np.arange(length)
    moments = np.eye(length) + 4 / (np.pi * ratio**2) * np.outer(line, line)
    for future in range(length // 2):
        size = length // 2 + 1 + future
        ones = np.ones((size, 1))
        system = np.block([[moments[:size, :size], ones], [ones.T, 0]])
        target = np.r_[moments[:size] @ moving_averages.henderson_weights(length), 1]
        best = np.linalg.solve(system, target)[:size]
        np.testing.assert_allclose(
            moving_averages.musgrave_weights(length, future, ratio), best, atol=1e-12
        )


@pytest.mark.parametrize("period", [4, 12])
def test_centred_average_removes_a_stable_seasonal_from_a_line(period):
    pattern, line = np.random.default_rng(0).normal(size=period), np.arange(5.0 * period)
    smooth = moving_averages.centred_average(line + np.tile(pattern - pattern.mean(), 5), period)
    np.testing.assert_allclose(smooth, line[period // 2 : -period // 2])


@pytest.mark.parametrize("name", SEASONAL)
def test_seasonal_weights_sum_to_one_and_are_the_same_backwards(name):
    for years in range(2, 25):
        matrix = moving_averages.seasonal_matrix(name, years)
        np.testing.assert_allclose(matrix.sum(axis=1), 1)
        np.testing.assert_allclose(matrix, matrix[::-1, ::-1])


def test_3x5_has_its_published_weights():
    matrix = moving_averages.seasonal_matrix("3x5", 7)
    np.testing.assert_allclose(matrix[3] * 15, [1, 2, 3, 3, 3, 2, 1])
    np.testing.assert_allclose(matrix[-1] * 60, [0, 0, 0, 9, 17, 17, 17])


@pytest.mark.parametrize("names", [("3x3",) * 4, ("3x3", "stable", "3x9", "3x1")])
@pytest.mark.parametrize("size", [40, 41, 43])
def test_each_month_is_smoothed_on_its_own(names, size):
    values = np.random.default_rng(size).normal(size=size)
    smooth = moving_averages.seasonal_average(values, names)
    for month, name in enumerate(names):
        column = values[month::4]
        expected = moving_averages.seasonal_matrix(name, len(column)) @ column
        np.testing.assert_allclose(smooth[month::4], expected)


@pytest.mark.parametrize("name", SEASONAL)
def test_seasonal_averages_equal_their_matrices_at_every_length(name):
    for size in range(8, 76):
        values = np.random.default_rng(size).normal(size=size)
        smooth = moving_averages.seasonal_average(values, (name,) * 4)
        for month in range(4):
            matrix = moving_averages.seasonal_matrix(name, len(values[month::4]))
            np.testing.assert_allclose(smooth[month::4], matrix @ values[month::4], atol=1e-14)


def test_impossible_lengths_are_refused():
    with pytest.raises(ValueError, match="odd"):
        moving_averages.henderson_weights(12)
    with pytest.raises(ValueError, match="too few"):
        moving_averages.henderson(np.ones(12), 13, 3.5)
