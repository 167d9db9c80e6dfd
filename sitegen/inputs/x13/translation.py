"""Collect the settings translated from a spec, and notices of what is not supported."""

from dataclasses import dataclass, field

from sitegen.core.arima_orders import FACTORS
from sitegen.core.config.model_settings import (
    FIXED_EFFECTS,
    USUAL_MODELS,
    AutomaticSettings,
    PickSettings,
)
from sitegen.core.config.x11_regression import X11RegressionSettings
from sitegen.core.errors import InputError
from sitegen.core.series import Series
from sitegen.inputs.config.layers import merge
from sitegen.inputs.validation import Fault, Table
from sitegen.inputs.x13.arguments import Argument, SpecBlock

LEFT_OUT = "it is left out"

# X-13's defaults. They are set explicitly, so that [defaults] does not apply to a spec's series.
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
    "constant": False,
    "outliers": False,
    "critical_value": "auto",
    "outlier_span": ("", ""),
    "outlier_patches": False,
    "forecasts": "auto",
    "backcasts": 0,
    "final": (),
    "x11_regression": X11RegressionSettings().model_dump(),
    "force_totals": False,
    "force": {"rho": 1.0, "power": "auto", "window": "all", "start": 1, "forecasts": False},
    "x11": {
        "mode": "auto",
        "seasonal_filter": "auto",
        "trend_filter": "auto",
        "sigma_limits": (1.5, 2.5),
        "calendar_sigma": False,
    },
}


@dataclass
class Translation:
    """A spec's translation in progress: its blocks, its series, and the settings so far.

    `columns` are the values of the spec's own regressors, and `user_types` their types.
    """

    blocks: dict[str, SpecBlock]
    series: Series
    values: Table = field(default_factory=lambda: dict(_X13_DEFAULTS))
    columns: list[Series] = field(default_factory=list)
    user_types: list[str] = field(default_factory=list)
    _origins: dict[str, Argument] = field(default_factory=dict)
    _notices: list[tuple[int, str]] = field(default_factory=list)

    def take(self, block: str, name: str) -> Argument | None:
        return self.blocks[block].take(name)

    def set(self, key: str, value: object, origin: Argument | None = None) -> None:
        """Set a setting, whose `key` is written as in sitegen.toml, such as "x11.mode"."""
        section, _, inner = key.partition(".")
        self.values = merge([self.values, {section: {inner: value} if inner else value}])
        if origin is not None:
            self._origins[key] = origin

    def append(self, key: str, item: object, origin: Argument | None = None) -> None:
        """Add an item to a setting that is a list."""
        section, _, inner = key.partition(".")
        listed = self.values[section][inner] if inner else self.values[key]
        self.set(key, (*(listed or ()), item), origin)

    def unsupported(
        self, what: Argument | SpecBlock, instead: str = LEFT_OUT, part: str = ""
    ) -> None:
        """Note that something is not supported. `part` names one item of a list."""
        if isinstance(what, SpecBlock):
            named = f"{what.name}{{}}"
        else:
            named = f"{part} in {what.block}{{{what.name}}}" if part else str(what)
        self.note(what.line, f"{named} is not supported; {instead}")

    def note(self, line: int, text: str) -> None:
        self._notices.append((line, text))

    @property
    def notices(self) -> tuple[str, ...]:
        ordered = sorted(dict.fromkeys(self._notices), key=lambda notice: notice[0])
        return tuple(f"line {line}: {text}" for line, text in ordered)

    def error(self, fault: Fault) -> InputError:
        """A setting's fault as an error, attributed to the argument that it came from."""
        keys = (".".join(map(str, fault.key[:length])) for length in (2, 1))
        origin = next((self._origins[key] for key in keys if key in self._origins), None)
        if origin is None:
            return InputError(str(fault))
        return origin.error(f"as sitegen's setting {fault}")
