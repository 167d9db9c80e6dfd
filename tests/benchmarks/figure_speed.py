"""The time and size of finished figures, against matplotlib's Axes.

Run as `python -m tests.benchmarks.figure_speed`. Each time is the least of several runs.
"""

import io
import time

import matplotlib
from matplotlib.figure import Figure

from sitegen.figures.book.components import components
from sitegen.figures.common.book_context import BookContext
from tests.figures.made_up import SUBJECT, drawn, every_figure, made_up


def with_axes(d):
    """The components plot, with text as text and a fixed layout, which is the quick way."""
    figure = Figure(figsize=(7.6, 6))
    names = ("original", "trend", "seasonal", "irregular")
    for axes, name in zip(figure.subplots(4, sharex=True), names, strict=True):
        if name in names[:2]:
            axes.plot(d.times, getattr(d, name))
        else:
            axes.vlines(d.times, 1, getattr(d, name))
        axes.set_title(name)
    out = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(out, format="svg")
    return [out.getvalue()]


def measure(name, draw, runs=7):
    seconds = []
    for seed in range(runs):
        # New data each run, so that no ticks are remembered.
        pair = [drawn(made_up(level=500.0 + seed, seed=2 * seed + k), k) for k in (0, 1)]
        began = time.process_time()
        files = draw(pair)
        seconds.append((time.process_time() - began) / len(files))
    size = sum(map(len, files)) / len(files) / 1000
    print(f"{name:42} {1000 * min(seconds):6.1f} ms {size:6.1f} kB")
    return min(seconds)


def main():
    print("25 years of months; a figure's statistics, drawing and SVG")
    measure(
        "mean of all figures", lambda pair: [f.sheet.svg() for f in every_figure(pair).values()]
    )
    ours = measure(
        "components plot", lambda pair: [components(BookContext(pair[0], SUBJECT)).sheet.svg()]
    )
    peer = measure("components plot with subplots", lambda pair: with_axes(pair[0].decomposition))
    print(f"subplots take {peer / ours:.0f} times as long")


if __name__ == "__main__":
    main()
