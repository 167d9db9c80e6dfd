"""The latest raw change and its parts, as a chart that is small enough for a phone."""

from collections.abc import Sequence
from dataclasses import dataclass

from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing import marks
from sitegen.figures.drawing.axes import Axis
from sitegen.figures.drawing.marks import Text
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.figures.drawing.style import ACCENT, INK, MUTED, RULE, SOFT, Pen
from sitegen.figures.drawing.text import text_width

_WIDTH, _NAMES, _ROW, _SIZE = 350, 118, 29, 13.0


@dataclass(frozen=True)
class Bar:
    """One bar of the chart: its name, its value, and that value as text."""

    name: str
    value: float
    label: str


def split_chart(bars: Sequence[Bar], caption: str) -> Figure:
    """A bar chart from the raw change, which is first, to the adjusted one, which is last."""
    sheet, values = Sheet(_WIDTH, _NAMES), [bar.value for bar in bars]
    low, high = min(0, *values), max(0, *values)
    low, high = (low, high) if high > low else (-1, 1)
    # The values stand in a column at the right, where no bar reaches.
    column = max(text_width(bar.label, _SIZE, bold=True) for bar in bars)
    x = Axis(low, low + (high - low) / max(1 - (column - 10) / (_WIDTH - _NAMES - 18), 0.1))
    rows = Axis(len(bars) - 0.5, -0.5)
    panel = sheet.panel(Plot(x, rows), _ROW * len(bars), x_labels=False)
    for row, bar in enumerate(bars):
        last = row == len(bars) - 1
        panel.cells(
            0, row - 0.28, bar.value, row + 0.28, ACCENT if last else MUTED if row else SOFT
        )
        baseline = float(panel.y_pixels(row)) + 4.5
        panel.texts += [
            Text(1, baseline, bar.name, "left", _SIZE, INK, last),
            Text(_WIDTH - 1, baseline, bar.label, "right", _SIZE, INK, last),
        ]
    rules = marks.crisp(panel.y_pixels([0.5, len(bars) - 0.5]))
    panel.marks.append(marks.segments(0, rules, _WIDTH, rules, RULE))
    panel.upright_rules(0, Pen(INK))
    alt = "Bars: " + ", ".join(f"{bar.name.lower()} {bar.label}" for bar in bars) + "."
    return Figure("latest-split", "Where the change came from", caption, alt, sheet)
