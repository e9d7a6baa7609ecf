"""A simulated campaign, as the log files that a lab would have."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from smawire.phrases import SIMULATED_LOG, torr_text
from smawire.physics import Array, air
from smawire.prediction.plan import campaign_runs
from smawire.settings.params import Params
from smawire.simulation.operator import operate
from smawire.simulation.rig import Rig
from smawire.simulation.wires import SimulatedWires

_BETWEEN_CHANNELS_S = 0.02


@dataclass(frozen=True)
class Channel:
    """The readings of one channel of the meter."""

    name: str
    unit: str  # as a Keithley writes it: VDC, ADC or C
    values: Array


def simulated_logs(rig: Rig) -> dict[str, bytes]:
    """Return the bytes of each log of the rig's campaign, by a path like 0MPa/5torr_15deg.csv.

    If the study has several diameters, each has a folder of its own.
    """
    random = np.random.default_rng(rig.seed)
    diameters_mm = rig.params.wire.diameters_mm
    runs = campaign_runs(rig.pressures_torr, rig.angles_deg)
    logs = {}
    for diameter_mm in diameters_mm:
        for load_mpa in rig.laws:
            folder = f"{load_mpa:g}MPa"
            if len(diameters_mm) > 1:
                folder = f"{diameter_mm:g}mm/{folder}"
            wires = SimulatedWires(rig, load_mpa, diameter_mm, runs, random)
            for (torr, angle_deg), scans in zip(runs, _scans_of_each_run(wires), strict=True):
                path = f"{folder}/{torr_text(torr * air.TORR)}torr_{angle_deg:g}deg.csv"
                logs[path] = _log_bytes(scans, rig, load_mpa)
    return logs


def write_logs(folder: Path, logs: dict[str, bytes]) -> None:
    """Write each log to its path below the folder, and make the subfolders that it needs."""
    for name, data in logs.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


def channels_of(scans: Array, params: Params) -> list[Channel]:
    """Return the channels that the settings name, with what each of them reads.

    `scans` has a row for each scan, and columns of volts, amperes, wire °C and ambient °C.
    """
    voltage_v, current_a, wire_c, ambient_c = scans.T
    unit_and_values = {
        "wire_voltage": ("VDC", voltage_v),
        "shunt_voltage": ("VDC", current_a * params.shunt_ohm),
        "current": ("ADC", current_a),
        "wire_temperature": ("C", wire_c),
        "ambient_temperature": ("C", ambient_c),
    }
    channels = []
    for role, name in params.channels.in_use().items():
        if role in unit_and_values:
            unit, values = unit_and_values[role]
            channels.append(Channel(name, unit, values))
    return channels


def _scans_of_each_run(wires: SimulatedWires) -> list[Array]:
    """Run every wire to its end, and return the scans that were logged for each."""
    history = list(operate(wires))
    scans = np.array([scan for scan, _ in history])  # indexed by scan, run and column
    was_running = np.array([is_running for _, is_running in history])  # by scan and run
    return [scans[was_running[:, run], run] for run in range(wires.count)]


def _log_bytes(scans: Array, rig: Rig, load_mpa: float) -> bytes:
    """Return one run's log, with a first line that says that it is simulated.

    So that the sample shows both formats, a stress-free run is written as reading strings, and a
    loaded run as a table. Reading strings need channels that are named by their numbers.
    """
    channels = channels_of(scans, rig.params)
    are_numbered = all(name.isdigit() for name in rig.params.channels.in_use().values())
    if load_mpa == 0 and are_numbered:
        lines = _reading_strings(channels, rig.scan_s)
    else:
        lines = _table(channels, rig.scan_s)
    return "\n".join([SIMULATED_LOG, *lines, ""]).encode()


def _table(channels: list[Channel], scan_s: float) -> list[str]:
    """Return the lines of a CSV table: a header, and then a row for each scan."""
    header = ["Time (s)"]
    columns = [[f"{scan * scan_s:.1f}" for scan in range(len(channels[0].values))]]
    for channel in channels:
        name = f"Chn {channel.name}" if channel.name.isdigit() else channel.name
        decimals = 3 if channel.unit == "C" else 7
        header.append(f"{name} ({channel.unit})")
        columns.append([f"{value:.{decimals}f}" for value in channel.values])
    rows = zip(*columns, strict=True)
    return [",".join(cells) for cells in [header, *rows]]


def _reading_strings(channels: list[Channel], scan_s: float) -> list[str]:
    """Return a line for each scan, with readings like +2.20000E+01C,+5.04SECS,103."""
    lines = []
    for scan in range(len(channels[0].values)):
        readings = []
        for position, channel in enumerate(channels):
            time_s = scan * scan_s + _BETWEEN_CHANNELS_S * position
            value = channel.values[scan]
            readings.append(f"{value:+.5E}{channel.unit},{time_s:+.2f}SECS,{channel.name}")
        lines.append(",".join(readings))
    return lines
