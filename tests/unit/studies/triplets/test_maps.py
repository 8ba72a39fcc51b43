"""What the maps show, read back from the drawn pixels and text."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from eeginfo.studies.triplets.figures import scales
from eeginfo.studies.triplets.figures.canvas import Box, Canvas
from eeginfo.studies.triplets.figures.grids import GridMap


def pixels_of(canvas):
    figure = Figure(figsize=(2, 2), dpi=288)
    figure.add_artist(canvas)
    drawn = FigureCanvasAgg(figure)
    drawn.draw()
    return np.asarray(drawn.buffer_rgba())


def test_each_contact_has_its_colour_beside_its_row_and_above_its_column():
    electrodes = pd.DataFrame({"row": [2, 1, 1], "column": [7, 8, 7], "resected": False})
    canvas = Canvas()
    GridMap(electrodes).draw(canvas, Box(20, 20, 100, 100), [-2, 2, 1])
    labels = {text: (round(4 * x), round(4 * y)) for text, x, y, *_ in canvas.texts}
    pixels = pixels_of(canvas)
    for row, column, share in [(2, 7, 0.0), (1, 8, 1.0), (1, 7, 0.75), (2, 8, np.nan)]:
        shown = tuple(pixels[-labels[str(row)][1], labels[str(column)][0]])
        assert shown == scales.DIVERGING(share, bytes=True)


@pytest.mark.parametrize(
    ("limit", "unit", "label"),
    [
        (0.58, 1, "bits"),
        (340, 1, "bits"),
        (2.6e-5, 1e-5, "bits (×10⁻⁵)"),
        (4e3, 1e3, "bits (×10³)"),
    ],
)
def test_a_colour_bars_numbers_stand_at_their_values(limit, unit, label):
    canvas = Canvas()
    scales.bar_beside(canvas, Box(0, 20, 50, 100), limit, "bits")
    *ticks, last = canvas.texts
    assert last[0] == label
    assert len(ticks) >= 3
    for text, _, y, size, _ in ticks:
        height = (y + 0.365 * size - 70) / 50
        assert float(text.replace("−", "-")) * unit == pytest.approx(height * limit, abs=1e-12)
