"""Colours, pens and type sizes."""

from functools import lru_cache
from typing import NamedTuple

INK = "#1d2430"
ACCENT = "#1f4e79"
SOFT = "#5b6675"
MUTED = "#a3acb9"
GRID = "#e6e9ee"
SHADE = "#f3f5f8"
WHITE = "#ffffff"
WARM = "#d55e00"

FONT = "Helvetica,Arial,sans-serif"
TITLE_SIZE = 12.0
SIZE = 11.0
SMALL = 9.0

# The accent, five of Okabe and Ito's colours, and Tol's wine.
_COLOURS = (ACCENT, WARM, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255")
_DASHES: tuple[tuple[float, ...], ...] = (
    *((), (6.0, 2.0), (1.5, 1.5), (7.0, 1.5, 1.5, 1.5), (12.0, 2.5), (3.5, 2.0)),
    (6.0, 1.5, 1.5, 1.5, 1.5, 1.5),
)
_DARK = {ACCENT: WARM, "#882255": "#e69f00"}


class Pen(NamedTuple):
    """The colour, width and dash pattern of a line.

    `width`, and the lengths on and off in `dash`, are in pixels.
    """

    colour: str = INK
    width: float = 1.0
    dash: tuple[float, ...] = ()

    def solid(self, width: float | None = None) -> "Pen":
        return Pen(self.colour, width or self.width)

    def thick(self, width: float) -> "Pen":
        return Pen(self.colour, width, self.dash)

    def dashed(self, *dash: float) -> "Pen":
        return Pen(self.colour, self.width, dash)

    def dotted(self) -> "Pen":
        """A dotted copy, for a curve that would otherwise differ from another only in colour."""
        return self.dashed(2.0, 1.5)


RULE = Pen(MUTED)
GRID_LINE = Pen(GRID)
DOTTED = Pen(SOFT, 1.0, (2.0, 2.0))


@lru_cache(maxsize=64)
def pen(slot: int) -> Pen:
    """The pen of a method's slot.

    Slots 0 to 6 differ in both colour and dash; later slots combine them in new pairs.
    """
    lap, place = divmod(slot, len(_COLOURS))
    return Pen(_COLOURS[place], 1.4, _DASHES[(place + 3 * lap) % len(_DASHES)])


def contrast(beside: Pen, width: float = 1.6) -> Pen:
    """A pen for a second curve that must stand out from a method's own."""
    return Pen(_DARK.get(beside.colour, INK), width)


@lru_cache(maxsize=256)
def tint(colour: str, strength: float) -> str:
    """The colour thinned with white: 0 is white and 1 the colour itself."""
    channels = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return "#" + "".join(f"{round(255 - (255 - c) * strength):02x}" for c in channels)
