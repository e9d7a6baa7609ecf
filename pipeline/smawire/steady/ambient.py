"""Where a step's ambient temperature comes from, and whether it can be believed."""

from dataclasses import replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Step
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.steady.noise import middle

_DOUBT_K = 2.0
_STILL_COOLING_K = 0.5
_ROOM_C = (5.0, 45.0)


def with_ambient(step: Step, channel_c: Array, sheet_c: float, before_heating_c: Array) -> Step:
    """From the channel, else the run sheet, else the wire before the current starts."""
    logged = channel_c[channel_c == channel_c]
    if len(logged):
        logged = logged[np.abs(logged - middle(logged)) < _DOUBT_K]
    if 2 * len(logged) > len(channel_c):
        source, values = "channel", logged
    elif sheet_c == sheet_c:
        source, values = "run sheet", np.array([sheet_c])
    elif len(before_heating_c):
        source, values = "wire", before_heating_c
    else:
        return step
    mean = values.sum() / len(values)
    deviations = values - mean
    error = (deviations @ deviations / max(len(values) - 1, 1) / len(values)) ** 0.5
    return replace(step, ambient_k=mean + ZERO_C, se_ambient_k=error, ambient_from=source)


def ambient_doubt(steps: list[Step], sheet_c: float, before_heating_c: Array) -> Finding | None:
    """A second opinion on the ambient that differs from the one in use."""
    every_c = [step.ambient_k - ZERO_C for step in steps]
    used_c = every_c[0]
    if max(every_c) - min(every_c) > 2 * _DOUBT_K:
        return Finding("ambient_moves", low=min(every_c), high=max(every_c))
    if not _ROOM_C[0] <= used_c <= _ROOM_C[1]:
        return Finding("ambient_is_no_room", used=used_c)
    if steps[0].ambient_from == "wire":
        moved = before_heating_c[0] - before_heating_c[-1]
        return Finding("wire_still_cooling", kelvin=moved) if moved > _STILL_COOLING_K else None
    if abs(sheet_c - used_c) > _DOUBT_K:
        return Finding("ambient_unlike_sheet", used=used_c, other=sheet_c)
    if len(before_heating_c) and abs(middle(before_heating_c) - used_c) > _DOUBT_K:
        return Finding("ambient_unlike_wire", used=used_c, other=middle(before_heating_c))
    return None
