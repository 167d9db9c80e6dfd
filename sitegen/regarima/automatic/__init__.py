"""The choices that the settings leave open."""

from sitegen.regarima.automatic.choose import choose_model, choose_power

__all__ = ["choose_model", "choose_power"]
