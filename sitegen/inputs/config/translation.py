"""What the translations of X-13 specs and of JDemetra+ specifications have in common."""

from dataclasses import dataclass, field

from sitegen.core.arima_orders import FACTORS
from sitegen.core.config.model_settings import (
    FIXED_EFFECTS,
    USUAL_MODELS,
    AutomaticSettings,
    PickSettings,
)
from sitegen.core.config.settings import ForcingMethod
from sitegen.core.config.x11_regression import X11RegressionSettings
from sitegen.inputs.config.layers import Layers, merge
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.validation import Table

LEFT_OUT = "it is left out"

SEASONAL_FILTERS = {
    **{f"s{name}": name for name in ("3x1", "3x3", "3x5", "3x9", "3x15")},
    **{"stable": "stable", "msr": "auto", "x11default": "x11default"},
}


# X-13's defaults. They are set explicitly, so that [defaults] changes no translation.
_X13_DEFAULTS: Table = {
    "span": ("", ""),
    "model_span": ("", ""),
    "transform": "none",
    "transform_test": "x13",
    "power_effects": "removed",
    "zeros": "values",
    "trading_day": False,
    "stock_day": 31,
    "month_length": "auto",
    "easter": False,
    "easter_stock": False,
    "holidays": (),
    "regressors": (),
    "prior_factors": (),
    "seasonal_regressors": False,
    "regimes": (),
    "aicc_tests": (),
    "aicc_margin": 0.0,
    "events": (),
    "arima": "auto",  # Without a model the primary uses none; this serves the other methods.
    "automatic": dict(AutomaticSettings()),
    "pick": dict(PickSettings()) | {"models": tuple(map(str, USUAL_MODELS))},
    "fixed": dict.fromkeys((*FACTORS, *FIXED_EFFECTS, "events"), ()),
    "initial": (),
    "optimizer": "sitegen",
    "constant": False,
    "outliers": False,
    "critical_value": "auto",
    "outlier_span": ("", ""),
    "outlier_patches": False,
    "forecasts": "auto",
    "forecast_from": "model_span",
    "backcasts": 0,
    "missing_ends": (0, 0),
    "final": (),
    "x11_regression": X11RegressionSettings().model_dump(),
    "force_totals": False,
    "force": ForcingMethod().model_dump(),
    "x11": {
        "mode": "auto",
        "seasonal_filter": "auto",
        "trend_filter": "auto",
        "sigma_limits": (1.5, 2.5),
        "calendar_sigma": False,
    },
}


@dataclass(kw_only=True)
class TranslatedSettings:
    """The settings that a translation has made so far."""

    values: Table = field(default_factory=lambda: dict(_X13_DEFAULTS))

    def set(self, key: str, value: object) -> None:
        """Set a setting, whose `key` is written as in sitegen.toml, such as "x11.mode"."""
        section, _, inner = key.partition(".")
        self.values = merge([self.values, {section: {inner: value} if inner else value}])

    def append(self, key: str, item: object) -> None:
        """Add an item to a setting that is a list."""
        section, _, inner = key.partition(".")
        listed = self.values[section][inner] if inner else self.values[key]
        self.set(key, (*(listed or ()), item))


def usual_methods(layers: Layers, catalogue: Catalogue) -> tuple[str, ...]:
    """The methods of [defaults]. A fault in them is reported there, not against a translation."""
    stated = merge(layer.values for layer in layers["defaults"]).get("methods", catalogue.default)
    settings, _ = check_settings({"methods": stated}, catalogue)
    return settings.methods if settings else catalogue.default
