"""One artist that holds all the small maps of a figure, placed in points from its lower left.

An Axes for each map and colour bar, with its ticks and layout, takes ten times as long to draw.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike, NDArray

from eeginfo.publishing.fonts import quick_families

POINTS_PER_INCH = 72
# As shares of the font's size.
DIGIT_HEIGHT, LINE_HEIGHT = 0.73, 1.2


@dataclass(frozen=True)
class Box:
    left: float
    bottom: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def top(self) -> float:
        return self.bottom + self.height

    @property
    def middle(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.bottom + self.height / 2

    @property
    def corners(self) -> list[tuple[float, float]]:
        """From the upper left, anticlockwise."""
        left, right = self.left, self.right
        return [(left, self.top), (left, self.bottom), (right, self.bottom), (right, self.top)]


@cache
def _font(size: float) -> FontProperties:
    """Spelt out, since text is measured before the figure's style replaces a user's own."""
    return FontProperties(
        family=quick_families(),
        style="normal",
        variant="normal",
        weight="normal",
        stretch="normal",
        size=size,
    )


@cache
def text_width(text: str, size: float) -> float:
    """Of the longest line."""
    measure = text_to_path.get_text_width_height_descent
    return max(measure(line, _font(size), False)[0] for line in text.split("\n"))


def text_height(text: str, size: float) -> float:
    return size * (DIGIT_HEIGHT + LINE_HEIGHT * text.count("\n"))


class Canvas(Artist):
    """Cells lie lowest, then lines, shapes and text."""

    def __init__(self) -> None:
        super().__init__()
        self.cells: list[tuple[Box, NDArray[np.uint8]]] = []
        self.texts: list[tuple[str, float, float, float, int]] = []
        self._lines: dict[float, list[Path]] = {}
        self._shapes: list[tuple[Path, Any, float]] = []

    def add_cells(self, box: Box, colours: NDArray[np.uint8]) -> None:
        """Rows from the top x columns x RGBA."""
        self.cells.append((box, colours))

    def add_line(self, points: ArrayLike, width: float) -> None:
        self._lines.setdefault(width, []).append(Path(points))

    def add_shape(self, outline: Path, colour: tuple[float, ...], width: float) -> None:
        self._shapes.append((outline, colour, width))

    def add_text(
        self,
        text: str,
        place: tuple[float, float],
        size: float,
        anchor: tuple[float, float],
        upright: bool = True,
    ) -> None:
        """`anchor` is the point of the text at `place`: the shares of its length and its height."""
        for index, line in enumerate(reversed(text.split("\n"))):
            along = -anchor[0] * text_width(line, size)
            across = index * LINE_HEIGHT * size - anchor[1] * text_height(text, size)
            x, y = (along, across) if upright else (-across, along)
            self.texts.append((line, place[0] + x, place[1] + y, size, 0 if upright else 90))

    def draw(self, renderer: RendererBase) -> None:
        scale = float(np.asarray(renderer.points_to_pixels(1.0)))
        to_device, pen = Affine2D().scale(scale), renderer.new_gc()
        pen.set_foreground("black")
        pen.set_capstyle("projecting")
        pen.set_joinstyle("miter")
        for box, colours in self.cells:
            _draw_cells(renderer, pen, box, colours, scale)
        pen.set_snap(True)
        for width, lines in self._lines.items():
            pen.set_linewidth(width)
            renderer.draw_path(pen, Path.make_compound_path(*lines), to_device)
        pen.set_snap(False)
        for outline, colour, width in self._shapes:
            pen.set_linewidth(width)
            renderer.draw_path(pen, outline, to_device, colour)
        height = renderer.get_canvas_width_height()[1]
        for line, x, y, size, angle in self.texts:
            level = height - y * scale if renderer.flipy() else y * scale
            renderer.draw_text(pen, x * scale, level, line, _font(size), angle)
        pen.restore()


def _draw_cells(
    renderer: RendererBase, pen: Any, box: Box, colours: NDArray[np.uint8], scale: float
) -> None:
    """At the figure's resolution in a PDF too, since some viewers blur an image that they scale."""
    zoom = renderer.get_image_magnification()
    edges = (box.left, box.right, box.bottom, box.top)
    left, right, bottom, top = (round(edge * scale * zoom) for edge in edges)
    pixels = colours[::-1]
    for axis, size in ((1, max(1, right - left)), (0, max(1, top - bottom))):
        nearest = (np.arange(size) + 0.5) * colours.shape[axis] / size
        pixels = pixels.take(nearest.astype(int), axis=axis)
    renderer.draw_image(pen, left / zoom, bottom / zoom, pixels)
