"""A quick PNG writer.

Pillow tries five filters on each row of pixels, which takes three times as long and gains nothing
on a plot.
"""

import io
import struct
import zlib

import numpy as np
from PIL.PngImagePlugin import putchunk

from smawire.physics import Array

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS_PER_CHANNEL = 8
_RGB_COLOUR_TYPE = 2
_UNIT_IS_METRE = 1
_FASTEST_COMPRESSION = 1
_METRES_PER_INCH = 0.0254


def png_bytes(rgba: Array, dpi: int) -> bytes:
    """Return a PNG file of the pixels `rgba`, which has the shape (height, width, 4).

    The transparency is dropped, because journals refuse it.
    """
    height, width, _ = rgba.shape
    # Each row begins with a byte that names its filter, and zero means none.
    rows = np.zeros((height, 1 + 3 * width), np.uint8)
    for channel in range(3):
        rows[:, 1 + channel :: 3] = rgba[..., channel]

    header = struct.pack(">IIB4B", width, height, _BITS_PER_CHANNEL, _RGB_COLOUR_TYPE, 0, 0, 0)
    pixels_per_metre = round(dpi / _METRES_PER_INCH)
    resolution = struct.pack(">IIB", pixels_per_metre, pixels_per_metre, _UNIT_IS_METRE)

    file = io.BytesIO()
    file.write(_SIGNATURE)
    putchunk(file, b"IHDR", header)
    putchunk(file, b"pHYs", resolution)
    putchunk(file, b"IDAT", zlib.compress(rows.data, _FASTEST_COMPRESSION))
    putchunk(file, b"IEND")
    return file.getvalue()
