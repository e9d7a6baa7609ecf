"""A seeded fake rig: the transient model of `smawire transient`, an operator, and a noisy meter."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from smawire.phrases import torr_text
from smawire.physics import Array, air, transformation
from smawire.physics.alloy import usual_ohm_per_m
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.paper_laws import (
    EQ_8,
    EQ_9,
    PAPER_ANGLES_DEG,
    PAPER_EMISSIVITY,
    PAPER_PRESSURES_TORR,
)
from smawire.physics.power_law import PowerLaw
from smawire.prediction.plan import design, ladder_a
from smawire.settings.params import Params

MARK = "Simulated log: not a measurement"
_IDLE_SCANS = 6
_MOST_SCANS = 50_000
_TARGET_C = 100.0
_NOISE = np.array([2e-5, 2e-5, 0.03, 0.02])  # volts, amperes, wire and ambient kelvin


@dataclass(frozen=True)
class Rig:
    """The truth behind a simulated campaign."""

    params: Params = field(default_factory=Params)
    laws: dict[float, PowerLaw] = field(default_factory=lambda: {100.0: EQ_8, 0.0: EQ_9})
    emissivity: float = PAPER_EMISSIVITY
    pressures_torr: tuple[float, ...] = PAPER_PRESSURES_TORR
    angles_deg: tuple[float, ...] = PAPER_ANGLES_DEG
    scan_s: float = 5.0
    scatter: float = 0.004  # of h, from run to run
    hurried: bool = False  # the operator moves on as soon as the steady rule passes
    rarefied: bool = False  # the laws are continuum laws, and the gas has a temperature jump
    seed: int = 2011


def simulated_logs(rig: Rig) -> dict[str, bytes]:
    """Each log by its path. Stress-free runs are reading strings, and the others tables."""
    random = np.random.default_rng(rig.seed)
    conditions = design(rig.pressures_torr, rig.angles_deg)
    numbered = all(name.isdigit() for name in rig.params.channels.in_use().values())
    logs = {}
    for load, law in rig.laws.items():
        for (torr, angle), scans in zip(
            conditions, _record(rig, law, conditions, random), strict=True
        ):
            write = _as_strings if numbered and not load else _as_table
            lines = [MARK, *write(_channels(scans, rig.params), rig.scan_s), ""]
            name = f"{load:g}MPa/{torr_text(torr * air.TORR)}torr_{angle:g}deg.csv"
            logs[name] = "\n".join(lines).encode()
    return logs


def write_logs(folder: Path, logs: dict[str, bytes]) -> None:
    for name, data in logs.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _record(
    rig: Rig, law: PowerLaw, conditions: list[tuple[float, float]], random: np.random.Generator
) -> list[Array]:
    """All the runs of one load side by side: scans of volts, amperes, wire and ambient °C."""
    params, count = rig.params, len(conditions)
    torr, angle = np.array(conditions).T
    alloy = replace(params.material.alloy(), resistance_ratio=0.9)
    ambient_c = random.uniform(21, 23, count)
    wire = HeatBalance(
        law.nusselt,
        params.wire.diameter_m,
        rig.emissivity,
        np.radians(angle),
        torr * air.TORR,
        ambient_c + air.ZERO_C,
        accommodation=params.corrections.accommodation if rig.rarefied else None,
        h_factor=1 + rig.scatter * random.standard_normal(count),
    )
    ohm_per_m = usual_ohm_per_m(params.wire.diameter_mm)
    target_k = _TARGET_C + air.ZERO_C + random.uniform(-1, 1, count)
    hot_ohm = ohm_per_m * transformation.resistance_factor(
        alloy, transformation.at_rest(alloy, target_k)
    )
    operator = _Operator(rig, wire, np.sqrt(wire.loss_w_m(target_k) / hot_ohm), target_k)
    wire_k, austenite = ambient_c + air.ZERO_C, np.zeros(count)
    scans: list[Array] = []
    lengths = np.zeros(count, dtype=int)
    while not lengths.all() and len(scans) < _MOST_SCANS:
        active = np.flatnonzero(lengths == 0)
        current = operator.current()
        before = transformation.State(wire_k[active], austenite[active])
        power = current[active] ** 2 * ohm_per_m
        *_, (_, after) = transformation.advance(
            wire.part(active), alloy, before, power, rig.scan_s, 2.0
        )
        wire_k[active], austenite[active] = after.wire_k, after.austenite
        ohms = ohm_per_m * transformation.resistance_factor(
            alloy, transformation.State(wire_k, austenite)
        )
        true = [current * ohms * params.wire.gauge_m, current, wire_k - air.ZERO_C, ambient_c]
        scans.append(np.transpose(true) + _NOISE * random.standard_normal((count, 4)))
        operator.watch(np.array(scans[-params.steady.readings :])[..., 2], wire_k)
        lengths[(lengths == 0) & operator.finished & (wire_k - wire.ambient_k < 2)] = len(scans)
    everything = np.array(scans)
    return [everything[: length or len(scans), run] for run, length in enumerate(lengths)]


class _Operator:
    """Climbs the paper's ladder of currents, a step each time the steady rule passes."""

    def __init__(self, rig: Rig, wire: HeatBalance, final_a: Array, target_k: Array) -> None:
        self.rig, self.target_k = rig, target_k
        self.in_vacuum = np.asarray(wire.pressure_pa < air.VACUUM_PA)
        self.final_a = np.full(len(final_a), np.inf) if rig.hurried else final_a
        self.rung = np.full(len(final_a), -1)
        self.held = np.zeros(len(final_a), dtype=int)
        self.finished = np.zeros(len(final_a), dtype=bool)

    def current(self) -> Array:
        ladder = ladder_a(self.rung, self.in_vacuum, self.rig.params.wire.diameter_m)
        # A rung just short of the final current would be a trim, not a step.
        ladder = np.where(ladder > 0.95 * self.final_a, self.final_a, ladder)
        return np.where((self.rung < 0) | self.finished, 0.0, ladder)

    def watch(self, recent_c: Array, true_k: Array) -> None:
        rule = self.rig.params.steady
        self.held += 1
        passes = np.ptp(recent_c, axis=0) < rule.tolerance * recent_c.mean(axis=0)
        passes &= self.held >= rule.readings
        if self.rig.hurried:
            last = recent_c.min(axis=0) > _TARGET_C - 3
        else:
            last = self.current() == self.final_a
            self.held[last & (np.abs(true_k - self.target_k) > 0.03)] = 0
            passes &= self.held >= rule.readings
        self.finished |= passes & last
        climbs = (passes & ~last) | ((self.rung < 0) & (self.held >= _IDLE_SCANS))
        self.rung += climbs
        self.held[climbs] = 0


def _channels(scans: Array, params: Params) -> list[tuple[str, str, Array]]:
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
