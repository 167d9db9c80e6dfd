"""regARIMA models with nothing automatic, unless a test asks for it."""

import sitegen
from sitegen.regarima.model import Model

AIRLINE = "(0 1 1)(0 1 1)"
STATED = {
    "transform": "log",
    "arima": AIRLINE,
    "trading_day": False,
    "easter": False,
    "outliers": False,
}


def adjust(series, method="x12", **settings):
    return sitegen.adjust(series, method, **STATED | settings)


def model_of(series, **settings):
    return adjust(series, **settings).extra(Model)


def found(model):
    return [f"{outlier.kind} {outlier.period}" for outlier in model.outliers]
