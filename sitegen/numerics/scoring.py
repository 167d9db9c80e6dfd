"""Maximum likelihood for positive parameters within bounds, by the method of scoring.

The curvature is the outer product of the periods' scores (Berndt, Hall, Hall and Hausman 1974).
That is far off where a few periods carry the evidence, so the last steps correct it, as in BFGS.
Steps are taken in the parameters themselves, not their logs, so a variance can return from zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array

Terms = Callable[[Array], Array]

_STEPS = 60
_HALVINGS = 8
_DIFFERENCE = 1e-5
# A smaller change of a parameter would drown in the rounding of the terms.
_LEAST_DIFFERENCE = 1e-12
# In one step a parameter falls to no less than this share of itself.
_STEEPEST_FALL = 0.1
_RIDGE = 1e-6
_REMEMBERED = 8
# Over a step of more standard errors than this, the likelihood is no quadratic.
_LOCAL = 1.5


@dataclass(frozen=True, eq=False)
class ParameterLimits:
    """The bounds on the parameters, and the damping of their steps.

    `firmness` is added to the curvature in the log of a parameter that few periods bear on.
    """

    lower: Array
    upper: Array
    firmness: Array


@dataclass(frozen=True, eq=False)
class Maximum:
    """The result of a maximization: the best point, its log likelihood, and the gain in that."""

    point: Array
    height: float
    gain: float
    steps: int
    converged: bool


def maximize(terms: Terms, start: Array, limits: ParameterLimits, tolerance: float) -> Maximum:
    """Maximize the log likelihood, which is the sum of `terms`, within the limits.

    It has converged when a step would gain less than `tolerance`.
    """
    point = np.clip(start, limits.lower, limits.upper)
    current = terms(point)
    first, history = float(current.sum()), []
    for steps in range(_STEPS):
        scores = _scores(terms, point, current)
        gradient, curvature = scores.sum(axis=1), scores @ scores.T
        curvature += np.diag(limits.firmness / point**2)
        history.append((point, gradient))
        curvature = _corrected(curvature, history[-_REMEMBERED:])
        lowest = np.maximum(limits.lower, _STEEPEST_FALL * point)
        step = _bounded_step(gradient, curvature, lowest - point, limits.upper - point)
        slope = float(gradient @ step)
        found = _search(terms, point, step, slope, current.sum(), (lowest, limits.upper))
        if found is not None:
            point, current = found
        if found is None or slope < 2 * tolerance:
            height = float(current.sum())
            return Maximum(point, height, height - first, steps + 1, slope < 20 * tolerance)
    return Maximum(point, float(current.sum()), float(current.sum() - first), _STEPS, False)


def deviations(terms: Terms, point: Array) -> Array:
    """Rows of one standard error: their outer products add up to the estimates' covariance."""
    scores = _scores(terms, point, terms(point))
    scale = 1 / np.maximum(np.linalg.norm(scores, axis=1), 1e-15)
    values, vectors = np.linalg.eigh(scores @ scores.T * np.outer(scale, scale))
    return np.asarray(vectors / np.sqrt(np.maximum(values, _RIDGE)) @ vectors.T * scale)


def _scores(terms: Terms, point: Array, current: Array) -> Array:
    changes = np.maximum(_DIFFERENCE * point, _LEAST_DIFFERENCE)
    moved = np.array([terms(point + change) for change in np.diag(changes)])
    return np.asarray((moved - current) / changes[:, None])


def _corrected(curvature: Array, history: list[tuple[Array, Array]]) -> Array:
    """Make the curvature agree with how the gradient changed over the recent points."""
    result = curvature
    for (start, before), (end, after) in pairwise(history):
        step, fall = end - start, before - after
        expected = result @ step
        bend = step @ expected
        if not (bend > 0 and step @ curvature @ step < _LOCAL**2):
            continue
        if step @ fall < 0.2 * bend:  # Powell's damping keeps the matrix positive definite.
            fall = expected + (fall - expected) * 0.8 * bend / (bend - step @ fall)
        result = result + np.outer(fall, fall) / (step @ fall) - np.outer(expected, expected) / bend
    return result


def _bounded_step(gradient: Array, curvature: Array, low: Array, high: Array) -> Array:
    """The maximum of the quadratic within the box, by the active-set method."""
    scale = 1 / np.sqrt(np.maximum(np.diag(curvature), 1e-30))
    matrix = curvature * np.outer(scale, scale) + _RIDGE * np.eye(len(scale))
    gradient, low, high = gradient * scale, low / scale, high / scale
    step = np.zeros(len(scale))
    free = ~(((low >= 0) & (gradient < 0)) | ((high <= 0) & (gradient > 0)))
    for _ in range(4 * len(scale)):
        move = np.zeros(len(scale))
        move[free] = np.linalg.solve(matrix[free][:, free], (gradient - matrix @ step)[free])
        room = np.where(move > 0, high, low) - step
        reach = np.divide(room, move, out=np.ones(len(move)), where=np.abs(move) > np.abs(room))
        step += reach.min() * move
        if reach.min() < 1:
            free[reach.argmin()] = False
            continue
        inward = np.where(step - low < high - step, 1, -1) * (gradient - matrix @ step) * ~free
        if inward.max() < 1e-9:
            break
        free[inward.argmax()] = True
    return np.asarray(step * scale)


def _search(
    terms: Terms, point: Array, step: Array, slope: float, level: float, box: tuple[Array, Array]
) -> tuple[Array, Array] | None:
    """A better point along the step, and its terms. A parabola suggests the length."""
    length, best, best_rise = 1.0, None, 0.0
    for _ in range(_HALVINGS):
        trial = np.clip(point + length * step, *box)
        found = terms(trial)
        rise, had_best = float(found.sum()) - level, best is not None
        if rise > best_rise:
            best, best_rise = (trial, found), rise
        bend = slope * length - rise
        factor = min(slope * length / (2 * bend), 4.0) if bend > 0 else 4.0 if rise > 0 else 0.1
        if had_best or (best is not None and 0.8 < factor < 1.3):
            break
        length *= max(factor, 0.1)
    return best
