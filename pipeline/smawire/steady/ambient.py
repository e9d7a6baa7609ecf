"""Where a step's ambient temperature comes from, and whether it can be believed."""

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Step
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.noise import quick_median

_DOUBT_K = 2.0
_STILL_COOLING_K = 0.5
_ROOM_C = (5.0, 45.0)


def set_ambient(step: Step, channel_c: Array, sheet_c: float, before_heating_c: Array) -> None:
    """From the channel, else the run sheet, else the wire before the current starts."""
    values = channel_c[channel_c == channel_c]
    values = values[np.abs(values - quick_median(values)) < _DOUBT_K] if len(values) else values
    if 2 * len(values) > len(channel_c):
        step.ambient_from = "channel"
    elif sheet_c == sheet_c:
        step.ambient_from, values = "run sheet", np.array([sheet_c])
    elif len(before_heating_c):
        step.ambient_from, values = "wire", before_heating_c
    else:
        return
    deviations = values - (mean := values.sum() / len(values))
    step.ambient_k = mean + ZERO_C
    step.se_ambient_k = (deviations @ deviations / max(len(values) - 1, 1) / len(values)) ** 0.5


def ambient_doubt(
    steps: list[Step], sheet_c: float, before_c: Array, params: Params
) -> Finding | None:
    """A second opinion on the ambient that differs from the one in use."""
    every_c = [step.ambient_k - ZERO_C for step in steps]
    used_c, wire_c = every_c[0], quick_median(before_c) if len(before_c) else np.nan
    cooled_k = before_c[0] - before_c[-1] if steps[0].ambient_from == "wire" else 0.0
    but = f"{used_c:.1f} C is used, but"
    doubts = {
        "its channel is unusable, so the wire before heating is used": (
            params.channels.ambient_temperature and steps[-1].ambient_from == "wire"
        ),
        f"it moves between {min(every_c):.1f} and {max(every_c):.1f} C during the run": (
            max(every_c) - min(every_c) > 2 * _DOUBT_K
        ),
        f"{but} that is no room; check logs.units": not _ROOM_C[0] <= used_c <= _ROOM_C[1],
        f"the wire cooled by {cooled_k:.1f} K just before heating": cooled_k > _STILL_COOLING_K,
        f"{but} the run sheet gives {sheet_c:.1f} C": abs(sheet_c - used_c) > _DOUBT_K,
        f"{but} the wire before heating gives {wire_c:.1f} C": abs(wire_c - used_c) > _DOUBT_K,
    }
    return next((Finding("ambient_doubt", text) for text, holds in doubts.items() if holds), None)
