"""The names that settings give to what a refit holds."""

from typing import Literal

from sitegen.core.hold import Hold

Level = Literal["held", "re-estimated", "scratch"]
LEVELS: dict[str, Hold] = {
    "held": Hold.PARAMETERS,
    "re-estimated": Hold.STRUCTURE,
    "scratch": Hold.NOTHING,
}
LEVEL_HELP = '"held", "re-estimated" or "scratch"'
