"""One run of the fake rig, scan by scan, behind the simulated meter."""

from dataclasses import replace
from datetime import datetime, timedelta
from zlib import crc32

import numpy as np

from smawire.campaign.conditions import Conditions, conditions_of, named_diameters, which_wire
from smawire.physics.air import TORR
from smawire.physics.paper_laws import nearest_load
from smawire.settings.params import Params
from smawire.simulation.logs import channels_of
from smawire.simulation.meter import CHANNEL_S
from smawire.simulation.operator import run_bench
from smawire.simulation.rig import Bench, Rig

_USUAL = Conditions(load_mpa=100.0, angle_deg=0.0, pressure_pa=700 * TORR)


class DryRun:
    """Under the conditions that the log's name gives. The rig has a clock of its own."""

    def __init__(self, name: str, params: Params, scan_s: float) -> None:
        given = replace(_USUAL, **conditions_of(name, Conditions()).stated())
        rig = Rig(params, scan_s=max(scan_s, CHANNEL_S * len(params.channels.in_use())))
        law = rig.laws[nearest_load(list(rig.laws), given.load_mpa or 0)]
        conditions = np.array([[(given.pressure_pa or 0) / TORR, given.angle_deg]])
        diameter = which_wire(named_diameters(name), params.wire.diameters_mm)
        random = np.random.default_rng(crc32(ascii(name).encode()))
        bench = Bench(rig, law, given.load_mpa or 0, diameter, conditions, random)
        self.rig, self.start, self.elapsed_s = rig, datetime.now(), 0.0
        self.scans = (scan for scan, _ in run_bench(bench))
        self.next = next(self.scans, None)

    @property
    def finished(self) -> bool:
        """The operator has reached 100 °C, and let the wire cool."""
        return self.next is None

    def now(self) -> datetime:
        return self.start + timedelta(seconds=self.elapsed_s)

    def measure(self) -> dict[int, float]:
        channels = [] if self.next is None else channels_of(self.next, self.rig.params)
        self.elapsed_s += self.rig.scan_s
        self.next = next(self.scans, None)
        return {int(name): values[0] for name, _, values in channels}
