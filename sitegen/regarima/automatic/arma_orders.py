"""Chooses the ARMA orders by BIC: seasonal, then regular, then seasonal again."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import AutomaticSettings
from sitegen.numerics.arima.shock_residuals import shock_slopes
from sitegen.regarima import polynomials
from sitegen.regarima.automatic.candidate import counts
from sitegen.regarima.automatic.doubts import stalls_in_x13
from sitegen.regarima.automatic.linearized import ROUGH, rough_fit
from sitegen.regarima.estimation import Fit
from sitegen.regarima.sample import Sample

_STAND_IN = 3  # The autoregression that serves as the regular part while it is unknown.
_SHORTLIST = 5
# In BIC per period: how much a simpler model may lose, and one with a shorter autoregression.
_SIMPLER, _SHORTER = 0.0025, 0.0075
_BALANCED = 0.01  # And one of the same size that is better balanced.
_STALLED = 11.0  # In BIC: the median of what X-13 loses where it stalls, on 84 fits to M3 series.

Scores = dict[Orders, float]


def identify_orders(
    sample: Sample, d: int, sd: int, settings: AutomaticSettings
) -> tuple[Orders, str, Orders] | None:
    """The orders, the reason for them, and the best fit's; None if no candidate can be fitted."""
    regular, seasonal = (_pairs(most, settings.mixed) for most in settings.max_orders)
    if not (first := _scores(sample, (Orders.of(_STAND_IN, d, 0, p, sd, q) for p, q in seasonal))):
        return None
    *_, sp, _, sq = counts(_ranked(first)[0])
    scores = dict(first) if settings.max_orders[0] >= _STAND_IN else {}
    scores |= _scores(sample, (Orders.of(p, d, q, sp, sd, sq) for p, q in regular))
    if not scores:
        return None
    p, _, q, *_ = counts(_first_with_coefficient(_ranked(scores)))
    if sd and settings.max_orders[1] < 2:
        seasonal = [(sp, sq) for sp, sq in seasonal if not sp]
    again = (Orders.of(p, d, q, sp, sd, sq) for sp, sq in seasonal)
    scores |= _scores(sample, (orders for orders in again if orders not in scores))
    best = _ranked(scores)[0]
    chosen = _prefer_simple(scores, settings)
    reason = f"Of {len(first | scores)} candidates, {best} had the lowest BIC."
    if chosen != best:
        why = "is nearly as good, and preferred" if best.size else "is the next with a coefficient"
        reason += f" {chosen} {why}."
    marked = sample.as_x13 * _STALLED / (len(sample) - best.lost(sample.frequency))
    return chosen, reason, min(scores, key=lambda o: scores[o] - marked * stalls_in_x13(o))


def _scores(sample: Sample, candidates: Iterable[Orders]) -> Scores:
    """Each candidate's BIC per period.

    A fit that did not converge counts too, since on a ridge rounding decides whether it does.
    """
    fits = filter(None, (rough_fit(sample, orders) for orders in candidates))
    if not sample.as_x13:
        return {fit.spec.orders: fit.bic / fit.count for fit in fits}
    return {
        fit.spec.orders: (fit.bic + _STALLED * stalls_in_x13(fit.spec.orders)) / fit.count
        for fit in filter(_has_covariance, fits)
    }


def _has_covariance(fit: Fit) -> bool:
    """X-13 passes over a fit whose slopes are of lower rank, to within its tolerance."""
    from scipy.linalg import qr

    orders, layout = fit.spec.orders, polynomials.layout_of(fit.spec.orders, fit.sample.frequency)
    if fit.exact or not orders.size or fit.count <= len(fit.arma[0]):
        return True
    slopes = shock_slopes(fit.coefficients, layout, fit.noise, np.arange(orders.size))
    sizes = np.abs(qr(slopes.T, mode="r", pivoting=True, check_finite=False)[0].diagonal())
    return bool(sizes[-1] > sizes[0] * 2 * ROUGH / fit.count)


def _ranked(scores: Scores) -> list[Orders]:
    return sorted(scores, key=scores.__getitem__)


def _pairs(most: int, mixed: bool) -> list[tuple[int, int]]:
    """The AR and MA orders of one part of the model."""
    return [(p, q) for p, q in product(range(most + 1), repeat=2) if mixed or not (p and q)]


def _first_with_coefficient(ranked: list[Orders]) -> Orders:
    return next((orders for orders in ranked if orders.size), ranked[0])


def _prefer_simple(scores: Scores, settings: AutomaticSettings) -> Orders:
    """Choose among the best few, favouring simpler models, or balanced ones.

    The margins shrink when their scores are all close together.
    """
    ranked = _ranked(scores)
    chosen, *rivals = shortlist = ranked[:_SHORTLIST]
    best, spread = scores[chosen], scores[shortlist[-1]] - scores[chosen]
    scale = 1 / 16 if spread < 0.003 else 1 / 4 if spread < 0.03 else 1
    if settings.as_x13 and len(shortlist) < _SHORTLIST:
        scale = 1
    for rival in rivals:
        margin = _margin(chosen, rival)
        if settings.as_x13 and rival != rivals[0] and not chosen.ar + chosen.ma:
            margin = 0.0  # Only the runner-up may add the first regular coefficient.
        if settings.balanced:
            margin = max(margin, _balance_margin(chosen, rival))
        if scores[rival] - best < scale * margin:
            chosen = rival
    later = ranked[ranked.index(chosen) :] if settings.as_x13 else [chosen]
    return _first_with_coefficient(later + ranked)


def _margin(chosen: Orders, rival: Orders) -> float:
    own, other = (len(orders.ar + orders.ma) for orders in (chosen, rival))
    if len(chosen.sar + chosen.sma) != len(rival.sar + rival.sma):
        return _SIMPLER * (own == other and other < rival.size < chosen.size)
    if other and len(rival.ar) < len(chosen.ar) and rival.ma == chosen.ma:
        return _SHORTER
    return _SIMPLER * (0 < other < own or (own, other) == (0, 1))


def _balance_margin(chosen: Orders, rival: Orders) -> float:
    """What a rival may lose for having AR and difference orders that add up to its MA order."""
    (sizes, gaps), (new_sizes, new_gaps) = _balance(chosen), _balance(rival)
    regular, seasonal = (new - old for new, old in zip(new_sizes, sizes, strict=True))
    if not regular and not seasonal and (new_gaps[0] < gaps[0] or new_gaps[1] < gaps[1]):
        return _BALANCED
    closer = new_gaps[0] < gaps[0] and regular < 0 and rival.ar and rival.ma
    in_regular = not seasonal and (closer or (regular > 0 and not new_gaps[0]))
    in_seasonal = not regular and seasonal and new_sizes[1] and not new_gaps[1]
    return _SIMPLER * bool(in_regular or in_seasonal or not any(new_gaps))


def _balance(orders: Orders) -> tuple[tuple[int, int], tuple[int, int]]:
    """The numbers of coefficients of the regular and seasonal parts, and their lack of balance."""
    p, d, q, sp, sd, sq = counts(orders)
    return (p + q, sp + sq), (abs(p + d - q), abs(sp + sd - sq))
