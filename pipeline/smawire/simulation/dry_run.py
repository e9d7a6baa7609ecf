"""One simulated run, scan by scan, for `smawire record --dry-run`."""

from dataclasses import replace
from datetime import datetime, timedelta
from zlib import crc32

import numpy as np

from smawire.campaign.conditions import Conditions, which_wire
from smawire.campaign.path_conditions import conditions_of, named_diameters
from smawire.physics.air import TORR
from smawire.settings.params import Params
from smawire.simulation.logs import channels_of
from smawire.simulation.meter import CHANNEL_S
from smawire.simulation.operator import operate
from smawire.simulation.rig import Rig
from smawire.simulation.wires import SimulatedWires

_DEFAULT_CONDITIONS = Conditions(load_mpa=100.0, angle_deg=0.0, pressure_pa=700 * TORR)


class DryRun:
    """A simulated run at the load, pressure, angle and diameter that the log's name gives.

    It has a clock of its own, which moves on by one interval at each scan. So it can run faster
    than life, and its log still has the times of a real run.
    """

    def __init__(self, log_name: str, params: Params, scan_s: float) -> None:
        shortest_scan_s = CHANNEL_S * len(params.channels.in_use())
        self._rig = Rig(params, scan_s=max(scan_s, shortest_scan_s))
        self._start = datetime.now()
        self._elapsed_s = 0.0
        self._scans = (scan for scan, _ in operate(_wire_named_by(log_name, self._rig)))
        self._next_scan = next(self._scans, None)

    @property
    def finished(self) -> bool:
        """Whether the wire has reached 100 °C and has cooled again."""
        return self._next_scan is None

    def now(self) -> datetime:
        """Return the time on the run's own clock."""
        return self._start + timedelta(seconds=self._elapsed_s)

    def measure(self) -> dict[int, float]:
        """Return the next scan, in V, A or °C by channel number. After the run, it is empty."""
        scan = self._next_scan
        self._elapsed_s += self._rig.scan_s
        self._next_scan = next(self._scans, None)
        if scan is None:
            return {}
        channels = channels_of(scan, self._rig.params)
        return {int(channel.name): channel.values[0] for channel in channels}


def _wire_named_by(log_name: str, rig: Rig) -> SimulatedWires:
    """Return one wire in the conditions that the name gives, with defaults for the others."""
    named = conditions_of(log_name, Conditions())
    conditions = replace(_DEFAULT_CONDITIONS, **named.stated())
    load_mpa = conditions.load_mpa or 0
    diameter_mm = which_wire(named_diameters(log_name), rig.params.wire.diameters_mm)
    pressure_torr = (conditions.pressure_pa or 0) / TORR
    angle_deg = conditions.angle_deg or 0
    # The same name gives the same noise, and another name gives other noise.
    random = np.random.default_rng(crc32(ascii(log_name).encode()))
    return SimulatedWires(rig, load_mpa, diameter_mm, [(pressure_torr, angle_deg)], random)
