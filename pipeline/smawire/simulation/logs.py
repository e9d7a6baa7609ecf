"""A campaign on the fake rig, as the files that a lab would have."""

from itertools import product
from pathlib import Path

import numpy as np

from smawire.phrases import SIMULATED_LOG, torr_text
from smawire.physics import Array, air
from smawire.prediction.plan import design
from smawire.settings.params import Params
from smawire.simulation.operator import run_bench
from smawire.simulation.rig import Bench, Rig


def simulated_logs(rig: Rig) -> dict[str, bytes]:
    """Each log by its path. Stress-free runs are reading strings, and the others tables."""
    random, diameters = np.random.default_rng(rig.seed), rig.params.wire.diameters_mm
    conditions = np.array(design(rig.pressures_torr, rig.angles_deg))
    numbered = all(name.isdigit() for name in rig.params.channels.in_use().values())
    logs = {}
    for diameter, (load, law) in product(diameters, rig.laws.items()):
        bench = Bench(rig, law, load, diameter, conditions, random)
        scans, active = map(np.array, zip(*run_bench(bench), strict=True))
        folder = f"{diameter:g}mm/" * (len(diameters) > 1) + f"{load:g}MPa"
        write = _as_strings if numbered and not load else _as_table
        for run, (torr, angle) in enumerate(conditions):
            lines = write(channels_of(scans[active[:, run], run], rig.params), rig.scan_s)
            name = f"{folder}/{torr_text(torr * air.TORR)}torr_{angle:g}deg.csv"
            logs[name] = "\n".join([SIMULATED_LOG, *lines, ""]).encode()
    return logs


def channels_of(scans: Array, params: Params) -> list[tuple[str, str, Array]]:
    volts, amps, wire_c, ambient_c = scans.T
    by_role = {
        "wire_voltage": ("VDC", volts),
        "shunt_voltage": ("VDC", amps * params.shunt_ohm),
        "current": ("ADC", amps),
        "wire_temperature": ("C", wire_c),
        "ambient_temperature": ("C", ambient_c),
    }
    named = params.channels.in_use().items()
    return [(name, *by_role[role]) for role, name in named if role in by_role]


def _as_table(channels: list[tuple[str, str, Array]], scan_s: float) -> list[str]:
    names = [f"{'Chn ' * name.isdigit()}{name} ({unit})" for name, unit, _ in channels]
    columns = [[f"{v:.{3 if unit == 'C' else 7}f}" for v in values] for _, unit, values in channels]
    rows = (
        f"{scan * scan_s:.1f},{','.join(row)}"
        for scan, row in enumerate(zip(*columns, strict=True))
    )
    return [",".join(["Time (s)", *names]), *rows]


def _as_strings(channels: list[tuple[str, str, Array]], scan_s: float) -> list[str]:
    return [
        ",".join(
            f"{values[scan]:+.5E}{unit},{scan * scan_s + 0.02 * place:+.2f}SECS,{name}"
            for place, (name, unit, values) in enumerate(channels)
        )
        for scan in range(len(channels[0][2]))
    ]


def write_logs(folder: Path, logs: dict[str, bytes]) -> None:
    for name, data in logs.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
