"""Colours that stay apart for colour-blind readers, and in grey."""

import numpy as np

# Okabe and Ito's set, for series with no order.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
DISTINCT = (BLUE, VERMILION, GREEN, "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#666666"

# Red, green and blue along viridis, short of its palest end. The lightness rises steadily, so
# the order of the series survives in grey.
_RAMP = ((68, 1, 84), (62, 74, 137), (38, 130, 142), (53, 183, 121), (168, 200, 40))


def ordered(index: int, count: int) -> str:
    """Return the colour "#rrggbb" of series `index` among `count`, from dark (0) to light."""
    place_on_ramp = (len(_RAMP) - 1) * index / max(count - 1, 1)
    colour = "#"
    for channel in np.transpose(_RAMP):
        level = np.interp(place_on_ramp, range(len(_RAMP)), channel)
        colour += f"{round(level):02x}"
    return colour
