"""Outside answers for the structural models, from the paper's own form of their states."""

import itertools

import numpy as np
from scipy.linalg import block_diag
from scipy.special import logsumexp


def paper_matrices(form, frequency, variances):
    """Transition, observation vector and shock covariance of equations (2) to (4)."""
    _, level, slope, *seasonal = variances
    if form.startswith("bsm"):
        cycle = np.eye(frequency - 1, k=-1)
        cycle[0] = -1
        seen = np.eye(frequency - 1)[0]
        shocks = seen * seasonal[0]
    else:
        angles = 2 * np.pi * np.arange(1, frequency // 2) / frequency
        turns = [[[np.cos(a), np.sin(a)], [-np.sin(a), np.cos(a)]] for a in angles]
        cycle, seen = block_diag(*turns, -1.0), np.tile([1.0, 0.0], frequency // 2)[:-1]
        shocks = np.repeat(np.broadcast_to(seasonal, frequency // 2), 2)[:-1]
    transition = block_diag([[1.0, 1.0], [0.0, 1.0]], cycle)
    return transition, np.r_[1.0, 0.0, seen], np.diag(np.r_[level, slope, shocks])


def statsmodels_smoother(values, form, frequency, variances):
    """The exact diffuse log likelihood, and the means and variances of trend and seasonal."""
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    transition, seen, shocks = paper_matrices(form, frequency, variances)
    model = KalmanSmoother(1, len(seen), tolerance=0)
    model.bind(np.array(values))
    model["design"], model["obs_cov"] = seen[None], [[variances[0]]]
    model["transition"], model["state_cov"] = transition, shocks
    model["selection"] = np.eye(len(seen))
    model.initialize_diffuse()
    result = model.smooth()
    picks = np.array([np.eye(len(seen))[0], np.r_[0.0, seen[1:]]])
    spreads = np.einsum("pi,ijt,pj->pt", picks, result.smoothed_state_cov, picks)
    return result.llf_obs.sum(), picks @ result.smoothed_state, spreads


def every_path(count, free):
    """[path, period, outlier or shift] for all events in the periods `free`."""
    flags = np.array(list(itertools.product((0, 1), repeat=2 * len(free))))
    paths = np.zeros((len(flags), count, 2), int)
    paths[:, free] = flags.reshape(len(flags), -1, 2)
    return paths


def every_path_with_ramps(count, free):
    """[path, period, outlier or shift or ramp]. By equation (7), a shift is never also a ramp."""
    regimes = [(outlier, *trend) for outlier in (0, 1) for trend in ((0, 0), (1, 0), (0, 1))]
    flags = np.array(list(itertools.product(regimes, repeat=len(free))))
    paths = np.zeros((len(flags), count, 3), int)
    paths[:, free] = flags
    return paths


def rare_paths(count, most, kinds=2):
    """All paths with at most `most` events. A shift needs a value before it, and a ramp two."""
    places = [place for place in range(kinds * count) if place // kinds >= place % kinds]
    chosen = [c for events in range(most + 1) for c in itertools.combinations(places, events)]
    paths = np.zeros((len(chosen), kinds * count), int)
    for row, events in zip(paths, chosen, strict=True):
        row[list(events)] = 1
    paths = paths.reshape(len(chosen), count, kinds)
    return paths[paths[..., 1:].sum(axis=2).max(axis=1) < 2]


def log_priors(paths, parameters, after_outlier=None):
    chances = np.full(paths.shape[:2], parameters.outlier_prior)
    if after_outlier is not None:
        chances[:, 1:][paths[:, :-1, 0] == 1] = after_outlier
    priors = np.array([parameters.shift_prior, parameters.ramp_prior])[: paths.shape[2] - 1]
    trends = np.where(paths[..., 1:].any(axis=2), paths[..., 1:] @ priors, 1 - priors.sum())
    return np.log(np.where(paths[..., 0], chances, 1 - chances) * trends).sum(axis=1)


def enumerated(values, form, frequency, parameters, paths, priors, ramp=0.0):
    """Generalized least squares on each path, with a flat prior for the first state.

    Returns the log likelihood up to a constant, the paths' probabilities, and the trend's means
    and variances on each. `ramp` is the variance of a change of slope: at the ramps if the paths
    have a column for them, and else at the shifts.
    """
    transition, seen, shocks = paper_matrices(form, frequency, parameters.variances)
    count, large, there = len(values), parameters.event_variance, ~np.isnan(values)
    powers = np.array([np.linalg.matrix_power(transition, t) for t in range(count)])
    lags = np.subtract.outer(np.arange(count), np.arange(count))
    reach = powers[np.maximum(lags, 0)] * (lags >= 0)[..., None, None]
    on_value, on_trend = np.einsum("i,tsij->tsj", seen, reach), reach[:, :, 0]
    whole = np.einsum("tsi,ij,usj->tu", on_value, shocks, on_value)
    trend = np.einsum("tsi,ij,usj->tu", on_trend, shocks, on_trend)
    steps, bends = 1.0 * (lags >= 0), (lags + 0.5) * (lags >= 0)
    shifts = paths[:, None, :, 1]
    if paths.shape[2] == 3:  # A shock to the paper's slope, in the period before.
        bends = np.maximum(lags + 1.0, 0)
    shifted = large * (steps * shifts) @ steps.T + ramp * (bends * paths[:, None, :, -1]) @ bends.T
    noise = (parameters.variances[0] + large * paths[:, :, :1]) * np.eye(count)
    covariance, trend = (whole + shifted + noise)[:, there][:, :, there], trend + shifted
    design, y, inverse = (seen @ powers)[there], values[there], np.linalg.inv(covariance)
    information = design.T @ inverse @ design
    estimator = np.linalg.solve(information, design.T @ inverse)
    projection = inverse - inverse @ design @ estimator
    logs = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
    logs = priors - 0.5 * (logs + projection @ y @ y)
    cross = trend[:, :, there]
    filters = powers[:, 0] @ estimator + cross @ projection
    variances = np.einsum("ptt->pt", trend) + ((filters @ covariance - 2 * cross) * filters).sum(2)
    return logsumexp(logs), np.exp(logs - logsumexp(logs)), filters @ y, variances
