"""Embed pictures in the report as data URLs, compressed to keep the page small enough to send."""

import base64
import io
from collections.abc import Sequence

from PIL import Image

from eeginfo.publishing.report_elements import Picture

# Total bytes allowed for the figures, and for the galleries. Base64 adds a third to each.
FIGURES_BUDGET = 2_500_000
GALLERY_BUDGET = 3_800_000
# Pairs of (width in pixels, WebP quality), tried in turn until a picture fits.
FIGURE_STEPS = [(1800, 85), (1200, 70), (900, 50)]
GALLERY_STEPS = [(900, 70), (800, 45), (640, 30), (480, 20)]
WEBP_LONGEST_SIDE = 16_000


def data_urls(figures: Sequence[Picture], gallery: Sequence[Picture]) -> dict[str, str]:
    """Return each picture's data URL, keyed by its source path."""
    figure_urls = _encode_within_budget(figures, FIGURES_BUDGET, FIGURE_STEPS)
    gallery_urls = _encode_within_budget(gallery, GALLERY_BUDGET, GALLERY_STEPS)
    return figure_urls | gallery_urls


def _encode_within_budget(
    pictures: Sequence[Picture], budget: int, steps: list[tuple[int, int]]
) -> dict[str, str]:
    """Encode the pictures, compressing each that exceeds an equal share of the remaining bytes.

    The smallest come first, so that the bytes they do not need go to the larger ones.
    """
    urls = {}
    for index, picture in enumerate(sorted(pictures, key=lambda picture: len(picture.content))):
        allowance = budget / (len(pictures) - index)
        content, image_type = picture.content, "png"
        for width, quality in steps:
            if len(content) > allowance:
                content, image_type = _as_webp(picture.content, width, quality), "webp"
        budget -= len(content)
        encoded = base64.b64encode(content).decode()
        urls[picture.source] = f"data:image/{image_type};base64,{encoded}"
    return urls


def _as_webp(png: bytes, width: int, quality: int) -> bytes:
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.thumbnail((width, WEBP_LONGEST_SIDE), Image.Resampling.BILINEAR)
    buffer = io.BytesIO()
    image.save(buffer, "webp", quality=quality, method=1)
    return buffer.getvalue()
