"""Chooses the ARMA orders by BIC: seasonal, then regular, then seasonal again."""

from collections.abc import Iterable
from itertools import product

from sitegen.core.arima_orders import Orders
from sitegen.regarima.automatic.candidate import counts
from sitegen.regarima.automatic.linearized import rough_fit
from sitegen.regarima.sample import Sample

_REGULAR, _SEASONAL = range(3), range(2)
_STAND_IN = 3  # The autoregression that serves as the regular part while it is unknown.
_SHORTLIST = 5
# In BIC per period: how much a simpler model may lose, and one with a shorter autoregression.
_SIMPLER, _SHORTER = 0.0025, 0.0075

Scores = dict[Orders, float]


def identify_orders(sample: Sample, d: int, sd: int) -> tuple[Orders, str] | None:
    """The orders and the reason for them; None if no candidate can be fitted."""
    seasonal = (Orders.of(_STAND_IN, d, 0, p, sd, q) for p, q in product(_SEASONAL, repeat=2))
    if not (first := _scores(sample, seasonal)):
        return None
    *_, sp, _, sq = counts(_ranked(first)[0])
    regular = (Orders.of(p, d, q, sp, sd, sq) for p, q in product(_REGULAR, repeat=2))
    scores = _scores(sample, regular)
    if (leader := next((orders for orders in _ranked(scores) if orders.size), None)) is None:
        return None
    p, _, q, *_ = counts(leader)
    again = (Orders.of(p, d, q, sp, sd, sq) for sp in _SEASONAL[: 2 - sd] for sq in _SEASONAL)
    scores |= _scores(sample, (orders for orders in again if orders not in scores))
    best = _ranked(scores)[0]
    chosen = _prefer_simple(scores)
    reason = f"Of {len(first) + len(scores)} candidates, {best} had the lowest BIC."
    if chosen != best:
        why = "is nearly as good, and preferred" if best.size else "is the next with a coefficient"
        reason += f" {chosen} {why}."
    return chosen, reason


def _scores(sample: Sample, candidates: Iterable[Orders]) -> Scores:
    """Each candidate's BIC per period.

    A fit that did not converge counts too, since on a ridge rounding decides whether it does.
    """
    fits = filter(None, (rough_fit(sample, orders) for orders in candidates))
    return {fit.spec.orders: fit.bic / fit.count for fit in fits}


def _ranked(scores: Scores) -> list[Orders]:
    return sorted(scores, key=scores.__getitem__)


def _prefer_simple(scores: Scores) -> Orders:
    """Choose among the best few, favouring simpler models.

    The margins shrink when their scores are all close together.
    """
    shortlist = _ranked(scores)[:_SHORTLIST]
    chosen, spread = shortlist[0], scores[shortlist[-1]] - scores[shortlist[0]]
    scale = 1 / 16 if spread < 0.003 else 1 / 4 if spread < 0.03 else 1
    for rival in shortlist[1:]:
        if scores[rival] - scores[shortlist[0]] < scale * _margin(chosen, rival):
            chosen = rival
    return chosen if chosen.size else next(orders for orders in _ranked(scores) if orders.size)


def _margin(chosen: Orders, rival: Orders) -> float:
    own, other = (len(orders.ar + orders.ma) for orders in (chosen, rival))
    if len(chosen.sar + chosen.sma) != len(rival.sar + rival.sma):
        return _SIMPLER * (own == other and other < rival.size < chosen.size)
    if other and len(rival.ar) < len(chosen.ar) and rival.ma == chosen.ma:
        return _SHORTER
    return _SIMPLER * (0 < other < own or (own, other) == (0, 1))
