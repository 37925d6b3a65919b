"""Site photos: upright, small enough to mail, and without the camera's metadata."""

import base64
import io
import warnings
from pathlib import Path
from typing import BinaryIO

from PIL import Image, ImageOps

from anchorlog.job.model import Photo
from anchorlog.reports.blocks import Block, OnPaper, Section
from anchorlog.results import Notice

LONGEST_SIDE_PX = 1400
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF")


def photo_pages(photos: tuple[Photo, ...]) -> tuple[list[Block], list[Notice]]:
    """A photo that cannot be read prints as missing: it is no reason to withhold the report."""
    placed, notices = [], []
    for number, photo in enumerate(photos, 1):
        try:
            svg = as_svg(photo.file)
        except Exception as error:  # Pillow's decoders raise all sorts
            svg = None
            why = "there is no such file" if isinstance(error, FileNotFoundError) else "it cannot be read as a picture"
            message = f"Photo {number}, {photo.file.name}, is missing: {why}. Give a JPEG or PNG."
            notices.append(Notice("photo_missing", message))
        placed.append({"svg": svg, "caption": f"Photo {number}. {photo.caption or photo.file.name}"})
    return ([Section("Site photos"), OnPaper("photos", placed)] if placed else []), notices


def as_svg(path: Path | BinaryIO) -> bytes:
    """Wrapped in SVG, which is text, so that it reaches the template like all other data."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a large picture warns; an absurd one raises
        with Image.open(path, formats=_FORMATS) as original:
            original.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
            upright = ImageOps.exif_transpose(original).convert("RGBA")
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    jpeg = io.BytesIO()
    flat.save(jpeg, "JPEG", quality=85)
    size = f'width="{flat.width}" height="{flat.height}"'
    address = f"data:image/jpeg;base64,{base64.b64encode(jpeg.getvalue()).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{address}"/></svg>'.encode()
