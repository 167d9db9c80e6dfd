"""Automatic model choice, after Gómez and Maravall (2001) and X-13's automdl."""

from sitegen.regarima.automatic.procedure import choose_model
from sitegen.regarima.automatic.transform import choose_power

__all__ = ["choose_model", "choose_power"]
