"""Darkens an office's accent colour enough for text."""

from functools import cache

# WCAG 2 asks for 4.5, and tinted backgrounds such as a notice's are a little darker than white.
_CONTRAST_ON_WHITE = 5.2


@cache
def readable(colour: str) -> str:
    """The colour itself, or its lightest shade that is legible on the site's backgrounds."""
    channels = [int(colour[at : at + 2], 16) for at in (1, 3, 5)]
    shades = ([c * share // 100 for c in channels] for share in range(100, -1, -1))
    shade = next(each for each in shades if 1.05 / (_luminance(each) + 0.05) >= _CONTRAST_ON_WHITE)
    return "#" + "".join(f"{channel:02x}" for channel in shade)


def _luminance(channels: list[int]) -> float:
    shares = (channel / 255 for channel in channels)
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
