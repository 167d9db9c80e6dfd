"""What the translations of X-13 specs and of JDemetra+ specifications have in common."""

from dataclasses import dataclass

from sitegen.core.arima_orders import Orders
from sitegen.inputs.config.layers import Layers, merge
from sitegen.inputs.config.settings import Catalogue, check_settings
from sitegen.inputs.validation import Table

LEFT_OUT = "it is left out"

SEASONAL_FILTERS = {
    **{f"s{name}": name for name in ("3x1", "3x3", "3x5", "3x9", "3x15")},
    **{"stable": "stable", "msr": "auto", "x11default": "x11default"},
}


@dataclass(kw_only=True)
class TranslatedSettings:
    """The settings that a translation has made so far."""

    values: Table

    def set(self, key: str, value: object) -> None:
        """Set a setting, whose `key` is written as in sitegen.toml, such as "x11.mode"."""
        section, _, inner = key.partition(".")
        self.values = merge([self.values, {section: {inner: value} if inner else value}])

    def append(self, key: str, item: object) -> None:
        """Add an item to a setting that is a list."""
        section, _, inner = key.partition(".")
        listed = self.values[section][inner] if inner else self.values[key]
        self.set(key, (*(listed or ()), item))

    def set_orders(self, orders: Orders) -> None:
        self.set("arima", str(orders) + "(0 0 0)" * (str(orders).count("(") == 1))


def usual_methods(layers: Layers, catalogue: Catalogue) -> tuple[str, ...]:
    """The methods of [defaults]. A fault in them is reported there, not against a translation."""
    stated = merge(layer.values for layer in layers["defaults"]).get("methods", catalogue.default)
    settings, _ = check_settings({"methods": stated}, catalogue)
    return settings.methods if settings else catalogue.default
