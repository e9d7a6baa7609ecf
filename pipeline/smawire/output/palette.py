"""Colours that stay apart for colour-blind readers, and in grey."""

import numpy as np

# Okabe and Ito's set, for series with no order.
DISTINCT = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
# From viridis, short of its palest end. Lightness rises steadily, so order survives in grey.
_RAMP = ((68, 1, 84), (62, 74, 137), (38, 130, 142), (53, 183, 121), (168, 200, 40))


def ordered(index: int, count: int) -> str:
    place = (len(_RAMP) - 1) * index / max(count - 1, 1)
    mixed = (np.interp(place, range(len(_RAMP)), channel) for channel in np.transpose(_RAMP))
    return "#" + "".join(f"{round(part):02x}" for part in mixed)
