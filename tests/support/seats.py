"""The canonical method beside the Census program's SEATS, at the same fixed coefficients."""

import numpy as np

from sitegen.core.arima_orders import FACTORS
from sitegen.methods.canonical import Canonical
from tests.support import census
from tests.support.models import adjust, model_of

# SEATS moves a coefficient above 0.975 to 0.99, and so decomposes another model.
LIMIT = 0.97


def fixed_at_estimates(series, arima, transform):
    fit = model_of(series, arima=arima, transform=transform).fit
    coefficients, orders = fit.coefficients.copy(), fit.spec.orders
    first_ma = len(orders.ar + orders.sar)
    coefficients[first_ma:] = coefficients[first_ma:].clip(-LIMIT, LIMIT)
    values = iter(coefficients.round(8).tolist())
    return {
        name: [next(values) for _ in lags]
        for name, lags in zip(FACTORS, orders.factors, strict=True)
    }


def gaps(series, arima, transform, fixed, **settings):
    """The largest gaps in the adjusted series and the trend, as shares of the level.

    None where the model has no admissible decomposition, so that each program takes its own way.
    """
    ours = adjust(series, "canonical", arima=arima, transform=transform, fixed=fixed, **settings)
    if ours.extra(Canonical).substituted:
        return None
    listed = {
        kind: " ".join(f"{v:.8f}f" for v in fixed.get(kind, []) + fixed.get(f"s{kind}", []))
        for kind in ("ar", "ma")
    }
    stated = " ".join(f"{kind}=({values})" for kind, values in listed.items() if values)
    variables = "td " * ("trading_day" in settings) + "const" * ("constant" in settings)
    theirs = census.run(
        series,
        f"transform{{function={transform}}} arima{{model={arima} {stated}}} "
        f"regression{{variables=({variables})}} seats{{qmax=99999 save=(s11 s12)}}",
        timeout=5,
    )
    level, count = np.abs(series.values).mean(), len(series)
    return tuple(
        np.abs(values - theirs.tables.get(name, np.full(count, np.inf))[:count]).max() / level
        for values, name in ((ours.adjusted, "s11"), (ours.trend, "s12"))
    )
