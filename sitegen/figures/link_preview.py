"""The picture that a chat program shows for a link to a series."""

import io
from collections.abc import Iterator

from sitegen.figures.drawing.marks import Mark, Text, rectangles
from sitegen.figures.drawing.style import ACCENT, INK, SOFT, WHITE
from sitegen.figures.drawing.text import printable, shorten, wrapped

CARD_SIZE = 1200, 630
_MARGIN = 80
_ROOM = CARD_SIZE[0] - 2 * _MARGIN


def card(site: str, title: str, facts: str, headline: str, accent: str) -> bytes:
    """A PNG file that holds these words and nothing else."""
    from matplotlib.backends.backend_agg import RendererAgg
    from PIL import Image

    from sitegen.figures.drawing.painting import Painter

    width, height = CARD_SIZE
    marks: list[Mark] = [
        rectangles(0, 0, width, height, WHITE),
        rectangles(0, 0, width, 24, accent or ACCENT),
        *_lines(site, 115, 1, 32, SOFT),
        *_lines(title, 215, 3, 56, INK, bold=True),
        *_lines(headline, 420, 3, 32, INK),
        *_lines(facts, 565, 1, 30, SOFT),
    ]
    renderer = RendererAgg(width, height, 72)  # type: ignore[no-untyped-call]
    Painter(renderer, 0, height).paint(marks)
    pixels = bytes(renderer.buffer_rgba())  # type: ignore[no-untyped-call]
    out, image = io.BytesIO(), Image.frombytes("RGBA", CARD_SIZE, pixels).convert("RGB")
    image.quantize(32, Image.Quantize.MAXCOVERAGE).save(out, "PNG")
    return out.getvalue()


def _lines(
    text: str, y: float, most: int, size: float, colour: str, bold: bool = False
) -> Iterator[Text]:
    lines = wrapped(printable(text), _ROOM, size, bold)
    if len(lines) > most:
        lines[most - 1 :] = [shorten(" ".join(lines[most - 1 :]), _ROOM, size, bold)]
    for place, line in enumerate(lines):
        yield Text(_MARGIN, y + 1.25 * size * place, line, "left", size, colour, bold)
