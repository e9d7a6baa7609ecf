"""Where a step's ambient temperature comes from, and whether it can be believed."""

import math

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Step
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.noise import quick_median

_AGREE_K = 2.0  # two readings of the ambient agree if they differ by less than this
# A value in the run sheet may be from another hour, and each kelvin is about 1.3 % of Nu.
_SHEET_AGREES_K = 1.0
_LARGEST_DRIFT_K = 4.0  # over a whole run
_STILL_COOLING_K = 0.5
_COLDEST_ROOM_C = 5.0
_HOTTEST_ROOM_C = 45.0


def ambient_spikes(channel_c: Array) -> Array:
    """Return a mask of the ambient readings of one window, in °C, that are far from the rest."""
    is_read = ~np.isnan(channel_c)
    if not is_read.any():
        return is_read
    return np.abs(channel_c - quick_median(channel_c[is_read])) >= _AGREE_K


def set_ambient(step: Step, channel_c: Array, sheet_c: float, before_heating_c: Array) -> None:
    """Store in the step its ambient temperature, with the standard error and the source of it.

    The source is the first of these that has a value, all in °C: the ambient channel during the
    step's window, the run sheet (NaN if it has none), and the wire's own readings before heating.
    If none has a value, the step is left as it is.
    """
    usable_c = channel_c[~np.isnan(channel_c) & ~ambient_spikes(channel_c)]
    if len(usable_c) > len(channel_c) / 2:
        step.ambient_from = "channel"
        values_c = usable_c
    elif not math.isnan(sheet_c):
        step.ambient_from = "run sheet"
        values_c = np.array([sheet_c])
    elif len(before_heating_c):
        step.ambient_from = "wire"
        values_c = before_heating_c
    else:
        return

    count = len(values_c)
    mean_c = values_c.sum() / count
    deviations_k = values_c - mean_c
    variance = deviations_k @ deviations_k / max(count - 1, 1)
    step.ambient_k = mean_c + ZERO_C
    step.se_ambient_k = (variance / count) ** 0.5


def ambient_warning(
    steps: list[Step], sheet_c: float, before_heating_c: Array, params: Params
) -> Finding | None:
    """Return the first reason not to trust a run's ambient temperature, or None if there is none.

    Each of the steps must have an ambient. `sheet_c` is the run sheet's ambient, or NaN, and
    `before_heating_c` holds the wire's readings before the current started.
    """
    text = _fault_of_source(steps, params) or _conflict(steps[0], sheet_c, before_heating_c)
    return Finding("ambient_doubt", text) if text else None


def _fault_of_source(steps: list[Step], params: Params) -> str | None:
    """Return words for an ambient channel that failed, drifted or read no room's temperature."""
    if params.channels.ambient_temperature and steps[-1].ambient_from == "wire":
        return "its channel is unusable, so the wire before heating is used"
    ambients_c = [step.ambient_k - ZERO_C for step in steps]
    if max(ambients_c) - min(ambients_c) > _LARGEST_DRIFT_K:
        return f"it moves between {min(ambients_c):.1f} and {max(ambients_c):.1f} C during the run"
    if not _COLDEST_ROOM_C <= ambients_c[0] <= _HOTTEST_ROOM_C:
        return f"{ambients_c[0]:.1f} C is used, but that is no room temperature; check logs.units"
    return None


def _conflict(first_step: Step, sheet_c: float, before_heating_c: Array) -> str | None:
    """Return words for another reading that contradicts the ambient of the run's first step."""
    used_c = first_step.ambient_k - ZERO_C
    if first_step.ambient_from == "wire":
        cooled_k = before_heating_c[0] - before_heating_c[-1]
        if cooled_k > _STILL_COOLING_K:
            return f"the wire cooled by {cooled_k:.1f} K just before heating"
    if abs(sheet_c - used_c) > _AGREE_K:
        return f"{used_c:.1f} C is used, but the run sheet gives {sheet_c:.1f} C"
    if len(before_heating_c):
        wire_c = quick_median(before_heating_c)
        limit_k = _SHEET_AGREES_K if first_step.ambient_from == "run sheet" else _AGREE_K
        if abs(wire_c - used_c) > limit_k:
            return f"{used_c:.1f} C is used, but the wire before heating gives {wire_c:.1f} C"
    return None
