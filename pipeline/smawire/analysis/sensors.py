"""Whether the thermocouples can be believed, and where the ambient comes from."""

import numpy as np

from smawire.analysis.steps import middle
from smawire.analysis.window import Readings
from smawire.params import Params
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.store import Record

_DETACHED = "an open or detached thermocouple"
_IGNORING_K = 8.0  # a channel that moves more than this is attached to something
_AMBIENT_DOUBT_K = 2.0
_ROOM_C = (5.0, 45.0)


def thermocouple_fault(
    readings: Readings, sound: Array, steady: list[Record], params: Params
) -> str:
    if not np.isfinite(readings["wire_c"]).any():
        return f"{_DETACHED}: the wire channel has no reading"
    wire_c, time_s = readings["wire_c"][sound], readings["time_s"][sound]
    power = (readings["voltage_v"] * readings["current_a"])[sound]
    if len(wire_c) < params.steady.readings:
        return ""
    ordered = np.sort(wire_c)
    extent = ordered[-1 - len(ordered) // 100] - ordered[len(ordered) // 100]
    if extent > 100:
        travelled = np.abs(np.diff(wire_c[:: max(len(wire_c) // 300, 1)])).sum()
        follows = np.ptp(power) > 0.1 * power.max() and np.corrcoef(wire_c, power)[0, 1] > 0.6
        if travelled > 8 * extent or not (follows or steady):
            return f"{_DETACHED}: the wire channel wanders over {extent:.0f} K"
    # Even in a draught (Nu = 3, say) and before it settles, this power must warm the wire so much.
    wire = params.wire
    conductance = wire.gauge_m * np.pi * (3 * 0.03 + 10 * wire.diameter_m)
    capacity = wire.gauge_m * params.material.alloy().heat_capacity_j_mk(wire.diameter_m)
    least = min(np.ptp(power) / conductance, np.trapezoid(power, time_s) / capacity / 10)
    if least > 1.5 and extent < min(least / 2, _IGNORING_K):
        return f"{_DETACHED}: the wire channel ignores the current"
    for index, step in enumerate(steady):
        for earlier in steady[:index]:
            more_power = step["current_a"] > 1.2 * earlier["current_a"]
            if more_power and step["wire_k"] < earlier["wire_k"] - 2:
                return f"{_DETACHED}, or its leads are reversed: more current reads cooler"
    return ""


def ambient_of(
    readings: Readings, window: Array, before_heating_c: Array, sheet_c: float
) -> Record:
    """From the channel, else the run sheet, else the wire before the current starts."""
    logged = readings["ambient_c"][window]
    logged = logged[logged == logged]
    if len(logged):
        logged = logged[np.abs(logged - middle(logged)) < _AMBIENT_DOUBT_K]
    if 2 * len(logged) > len(window):
        source, values = "channel", logged
    elif sheet_c == sheet_c:
        source, values = "run sheet", np.array([sheet_c])
    elif len(before_heating_c):
        source, values = "wire", before_heating_c
    else:
        return {"ambient_from": ""}
    mean = values.sum() / len(values)
    deviations = values - mean
    return {
        "ambient_k": mean + ZERO_C,
        "se_ambient_k": (deviations @ deviations / max(len(values) - 1, 1) / len(values)) ** 0.5,
        "ambient_from": source,
    }


def ambient_doubt(steps: list[Record], before_heating_c: Array, sheet_c: float) -> str:
    """A second opinion on the ambient that differs from the one in use."""
    first_step, every_c = steps[0], [step["ambient_k"] - ZERO_C for step in steps]
    used_c = every_c[0]
    if max(every_c) - min(every_c) > 2 * _AMBIENT_DOUBT_K:
        return f"it moves between {min(every_c):.1f} and {max(every_c):.1f} C during the run"
    if not _ROOM_C[0] <= used_c <= _ROOM_C[1]:
        return f"{used_c:.1f} C is used, which is no room; check logs.units"
    if len(before_heating_c) and first_step["ambient_from"] == "wire":
        moved = before_heating_c[0] - before_heating_c[-1]
        return f"the wire cooled by {moved:.1f} K just before heating" if moved > 0.5 else ""
    opinions = {"the run sheet": sheet_c}
    if len(before_heating_c):
        opinions["the wire before heating"] = middle(before_heating_c)
    for who, celsius in opinions.items():
        if abs(celsius - used_c) > _AMBIENT_DOUBT_K:
            return f"{used_c:.1f} C is used, but {who} gives {celsius:.1f} C"
    return ""
