"""The SVG file, read back by fontTools' parser of paths."""

from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path
from matplotlib.path import Path

from sitegen.figures.drawing import marks
from sitegen.figures.drawing.marks import Text
from sitegen.figures.drawing.style import Pen
from sitegen.figures.drawing.svg import Drawing, to_svgs


def leaves(element, inherited=None):
    """The attributes of each path and text, with those of its groups."""
    own = (inherited or {}) | element.attrib
    if element.tag.endswith(("path", "text")):
        yield own | {"text": element.text}
    for child in element:
        yield from leaves(child, own)


def drawn(every):
    return list(leaves(ElementTree.fromstring(to_svgs([Drawing(every, 100, 100)])[0])))


def random_shape(random):
    # Few distinct values, so that level, upright and empty steps all occur.
    x, y, u, v = random.choice([0, 0.04, 1.26, 37.5, 99.9, np.nan], (4, random.integers(1, 12)))
    colour = random.choice(["#000000", "#ff0000"])
    pen = Pen(colour, random.choice([1, 1.4]), [(), (6.0, 1.5)][random.integers(2)])
    return [
        marks.polyline(x, y, pen),
        marks.segments(x, y, u, v, pen),
        marks.dots(x, y, colour, 3.5),
        marks.rectangles(x, y, u + 1, v + 1, colour, [None, pen][random.integers(2)]),
        marks.ribbon(x, y, v, colour, 0.2),
    ][random.integers(5)]


@pytest.mark.parametrize("seed", range(5))
def test_every_shape_keeps_its_vertices_its_style_and_its_turn(seed):
    random = np.random.default_rng(seed)
    shapes = [random_shape(random) for _ in range(60)]
    for shape, path in zip((s for s in shapes if len(s.codes)), drawn(shapes), strict=True):
        parse_path(path["d"], record := RecordingPen())
        found = [points[0] for _, points in record.value if points]
        assert found == list(map(tuple, np.rint(shape.vertices * 10)))
        assert path["d"].count("z") == np.sum(shape.codes == Path.CLOSEPOLY)
        assert path["d"].count("m") == np.sum(shape.codes == Path.MOVETO)
        assert path["fill"] == (shape.fill or "none")
        assert float(path.get("fill-opacity", 1)) == shape.opacity
        assert ("stroke-linecap" in path) == shape.round_ends
        assert path.get("stroke") == (shape.pen and shape.pen.colour)
        if shape.pen:
            assert float(path["stroke-width"]) == pytest.approx(10 * shape.pen.width)
            assert path.get("stroke-dasharray") == ("60 15" if shape.pen.dash else None)


def test_drawings_are_the_same_together_as_alone():
    random = np.random.default_rng(0)
    drawings = [Drawing([random_shape(random) for _ in range(n)], 9, 9) for n in (5, 0, 30, 1)]
    assert to_svgs(drawings) == [to_svgs([drawing])[0] for drawing in drawings]


@pytest.mark.parametrize("tenths", [8191, 8192, 16384, 131_073, 1_000_001])
def test_the_longest_steps_are_written_whole(tenths):
    line = marks.polyline(np.array([0, 1, 2]), np.array([0, tenths / 10, 0]), Pen())
    assert drawn([line])[0]["d"] == f"m0 0 10 {tenths} 10-{tenths}"


def test_texts_keep_their_place_and_style():
    texts = [Text(10, 20.04, "a"), Text(1.25, 3, "<b>", "right", 9, "#000000", True)]
    plain, styled = drawn(texts)
    assert (plain["x"], plain["y"], plain["font-size"]) == ("10", "20", "11")
    keys = ("text", "x", "text-anchor", "font-size", "fill", "font-weight")
    assert [styled[key] for key in keys] == ["<b>", "1.2", "end", "9", "#000000", "bold"]


def test_labels_along_an_axis_share_a_coordinate():
    row = [Text(k, 7.5, "a", "center") for k in range(5)]
    column = [Text(50, k, "b", "right") for k in range(5)]
    found = [(t["transform"], t.get("x"), t.get("y")) for t in drawn(row + column)]
    assert found[:5] == [("translate(0 7.5)", str(k), None) for k in range(5)]
    assert found[5:] == [("translate(50)", None, str(k)) for k in range(5)]
