"""A figure of rows of maps, whose height follows from what each row needs."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from eeginfo.publishing import style
from eeginfo.studies.triplets.figures.canvas import (
    POINTS_PER_INCH,
    Box,
    Canvas,
    text_height,
    text_width,
)

# In points.
WIDTH, MARGIN, GAP = style.PAGE * POINTS_PER_INCH, 4, 9
TITLE_SIZE, TITLE_PAD, FOOTER_SIZE = 8, 5, 7


@dataclass(frozen=True)
class Row:
    """A row of panels: their height, their titles, and the room needed below them, in points."""

    height: float
    titles: Sequence[str]
    below: float

    @property
    def above(self) -> float:
        return TITLE_PAD + max(text_height(title, TITLE_SIZE) for title in self.titles)


class Page:
    """A figure with a heading, a footer, and a canvas for the rows between them."""

    def __init__(self, rows: Sequence[Row], heading: str, footer: str, simulated: bool) -> None:
        footer = textwrap.fill(footer, 125)
        self._rows = rows
        self._bottoms: list[float] = []
        top = 2 * MARGIN + text_height(footer, FOOTER_SIZE)
        for row in reversed(rows):
            self._bottoms.insert(0, top + GAP + row.below)
            top += GAP + row.below + row.height + row.above

        self.figure = style.new_figure(style.PAGE, 1, simulated, heading)
        self.figure.set_layout_engine("none")
        self._height = top + GAP + text_height(self.figure.get_suptitle(), TITLE_SIZE) + 8
        self.figure.set_figheight(self._height / POINTS_PER_INCH)
        for title in self.figure.texts:
            title.set(y=1 - MARGIN / self._height)
        self.canvas = Canvas()
        self.figure.add_artist(self.canvas)
        self.canvas.add_text(footer, (WIDTH / 2, 1.5 * MARGIN), FOOTER_SIZE, (0.5, 0))

    def room(self, row: int, left: float, width: float) -> Box:
        """Return a box of the full height of a row."""
        return Box(left, self._bottoms[row], width, self._rows[row].height)

    def axes_rect(self, box: Box) -> tuple[float, float, float, float]:
        """Return a box in fractions of the figure, as `Figure.add_axes` takes it."""
        height = self._height
        return box.left / WIDTH, box.bottom / height, box.width / WIDTH, box.height / height

    def title(self, box: Box, text: str, size: float = TITLE_SIZE) -> None:
        """Centre a title above a box, as far as the margins allow."""
        half = text_width(text, size) / 2
        x = min(max(box.middle[0], MARGIN + half), WIDTH - MARGIN - half)
        self.canvas.add_text(text, (x, box.top + TITLE_PAD), size, (0.5, 0))
