"""Pictures inside the page, made smaller where the page would grow too large to send."""

import base64
import io
from collections.abc import Sequence

from PIL import Image

from eeginfo.publishing.report_elements import Picture

# Bytes for all figures, and for all galleries. In the page they take a third more.
FIGURES_BUDGET, GALLERY_BUDGET = 2_500_000, 3_800_000
# Each width in pixels and quality is tried in turn.
FIGURE_STEPS = [(1800, 85), (1200, 70), (900, 50)]
GALLERY_STEPS = [(900, 70), (800, 45), (640, 30), (480, 20)]
WEBP_LONGEST_SIDE = 16_000


def addresses(figures: Sequence[Picture], gallery: Sequence[Picture]) -> dict[str, str]:
    """Each picture's data URL, by its source."""
    return _within(figures, FIGURES_BUDGET, FIGURE_STEPS) | _within(
        gallery, GALLERY_BUDGET, GALLERY_STEPS
    )


def _within(
    pictures: Sequence[Picture], budget: int, steps: list[tuple[int, int]]
) -> dict[str, str]:
    """The smallest go first, and leave what they do not need to the larger ones."""
    found, waiting = {}, sorted(pictures, key=lambda picture: len(picture.content))
    for index, picture in enumerate(waiting):
        content, kind, share = picture.content, "png", budget / (len(waiting) - index)
        for width, quality in steps:
            if len(content) > share:
                content, kind = _as_webp(picture.content, width, quality), "webp"
        budget -= len(content)
        found[picture.source] = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    return found


def _as_webp(png: bytes, width: int, quality: int) -> bytes:
    image, written = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    image.thumbnail((width, WEBP_LONGEST_SIDE), Image.Resampling.BILINEAR)
    image.save(written, "webp", quality=quality, method=1)
    return written.getvalue()
