"""The columns of the tables that the stages hand each other. Each class is one row of a table.

A name ends in its unit. `se_` marks the standard error of a mean, and `u_` a standard uncertainty.
The text in a `Column` is its meaning, which the manual must list too.
"""

from dataclasses import dataclass, field
from math import nan
from typing import Annotated as Column

import numpy as np

from smawire.model.findings import Finding
from smawire.physics import Array

SAME_CURRENT = 0.03  # currents that differ by less than this share are one setting of the supply


def _empty() -> Array:
    """Return the default of a field that holds an array: a new, empty one for each row."""
    return field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class Readings:
    """One run's scans. NaN is a missing reading, and a current below zero is a reversed one."""

    time_s: Array
    line: Array
    voltage_v: Array
    current_a: Array
    wire_c: Array
    ambient_c: Array
    pressure_pa: Array


@dataclass(frozen=True, kw_only=True)
class Run:
    """One log, or the rows of a steady table that share their conditions."""

    run: str = ""  # the file's name; for a steady table, followed by # and the conditions
    file: str = ""  # its path under data/raw
    sha256: str = ""
    simulated: bool = False
    timed: bool = False  # the log has a clock; without one, its time_s only counts the scans
    already_steady: bool = False  # it comes from a steady table
    left_out: Finding | None = None  # why it does not count
    load_mpa: float = nan
    angle_deg: float = nan
    pressure_pa: float = nan
    diameter_mm: float = nan
    ambient_c: float = nan  # from the run sheet
    # The sign of most of its current as logged. The current in its Readings is multiplied by this.
    polarity: int = 1


@dataclass(frozen=True)
class Note:
    """Something that was skipped or mended in a file."""

    file: str
    kind: str  # the topic, under which the notes of many files are counted together
    detail: Finding
    advice: str = ""  # what the user should do; with advice it is a warning, and without, a note


@dataclass(kw_only=True)
class Averages:
    """The averages of the last readings of one step of current."""

    run: Column[str, "The log's path under data/raw."] = ""
    step: Column[int, "The step's number in its run, from 1."] = 0
    load_mpa: Column[float, "The stress on the wire."] = nan
    angle_deg: Column[float, "The angle from horizontal."] = nan
    pressure_pa: Column[float, "The pressure of the air."] = nan
    diameter_mm: Column[float, "The wire's diameter."] = nan
    current_a: Column[float, "The mean current."] = nan
    voltage_v: Column[float, "The mean voltage between the taps."] = nan
    wire_k: Column[float, "The wire's temperature, with the corrections that are on."] = nan
    ambient_k: Column[float, "The temperature of the air and the walls."] = nan
    first_line: Column[float, "The first line of the log that was averaged."] = nan
    last_line: Column[float, "The last line of the log that was averaged."] = nan
    hottest: Column[bool, "This is the hottest steady step of its run."] = False
    simulated: Column[bool, "The log is simulated."] = False
    warming_k_s: Column[float, "How fast the wire was still warming."] = nan
    se_warming_k_s: Column[float, "The standard error of that rate."] = nan
    resistance_change: Column[float, "The relative change of V/I over the readings."] = nan


@dataclass(kw_only=True)
class Step(Averages):
    """One step of current, steady or not. Its "window" is the readings that are averaged."""

    start_s: float = nan
    end_s: float = nan
    readings: int = 0  # in the whole step; only the last ones are averaged
    window_start_s: float = nan
    window_end_s: float = nan
    averaged_rows: str = ""  # their places among the run's Readings, from 0, such as "7 8 10"
    averaged_lines: str = ""  # their lines in the log, such as "12-13, 15"
    span_percent: float = nan  # the window's highest less lowest °C, over its mean
    se_power_w: float = nan
    se_wire_k: float = nan
    se_ambient_k: float = nan
    ambient_from: str = ""  # channel, run sheet, wire or table
    reason: Finding | None = None  # why it is not used
    steady: bool = False
    # The changes from the last scan before the step to its first scan. They show the pickup.
    jump_from_k: float = nan  # the temperature before
    jump_k: float = nan
    se_jump_k: float = nan
    jump_a: float = nan
    jump_w: float = nan
    jump_s: float = nan
    # −1: the current was the other way round from that of most steps. 0: it went both ways, and
    # this is the mean of two steps, with the lines and the times of both.
    polarity: int = 1
    pair_pickup_k_a: float = nan  # the pickup that the difference of those two steps shows
    cold_ohm: float = nan  # R at resistance.at_c, of a wire that is its own thermometer
    sha256: str = ""  # of the log, so that DVC carries any change of it to the next stage


@dataclass(kw_only=True)
class Trace:
    """What was learnt about a run as a whole, and its readings thinned for the report."""

    run: str = ""
    left_out: Finding | None = None
    spikes: Finding | None = None  # which readings were left out as spikes
    ambient_doubt: Finding | None = None  # a warning about the ambient temperature
    remark: str = ""  # on anything unusual that was done with its readings
    offset_k: float = nan  # the wire before heating, less the ambient channel
    cooling_tau_s: float = nan  # the time constant after the current is switched off
    cooling_wire_k: float = nan  # the temperature at which that time constant applies
    cooling_ambient_k: float = nan
    time_s: Array = _empty()
    wire_c: Array = _empty()
    current_a: Array = _empty()
    # Thinned more finely, to measure the material: the way up, and the curve after switch-off.
    heating_c: Array = _empty()
    heating_a: Array = _empty()
    heating_ohm: Array = _empty()
    cooling_s: Array = _empty()
    cooling_c: Array = _empty()

    def add_remark(self, text: str) -> None:
        """Add words to the remark, after any that it has."""
        self.remark = f"{self.remark}; {text}" if self.remark else text


@dataclass(kw_only=True)
class VacuumStep(Step):
    """A steady step in vacuum, with the emissivity that it gives."""

    wire_read_k: float = nan  # before any correction
    emissivity: float = nan
    drift_percent: float = nan
    clamp_percent: float = nan
    excess_percent: float = nan  # over the lowest emissivity of its load
    flags: str = ""


@dataclass(kw_only=True)
class Reduced(Averages):
    """A steady step in air, with its Nu and Ra."""

    wire_read_k: Column[float, "The temperature that the sensor read."] = nan
    q_rad_w: Column[float, "The heat radiated between the taps."] = nan
    q_conv_w: Column[float, "The heat convected between the taps (Eq. 6)."] = nan
    h_w_m2k: Column[float, "The convection coefficient h."] = nan
    ra: Column[float, "The Rayleigh number."] = nan
    nu: Column[float, "The Nusselt number that is fitted."] = nan
    nu_measured: Column[float, "hD/k, before any correction for rarefaction."] = nan
    kn: Column[float, "The Knudsen number."] = nan
    drift_percent: Column[float, "The error of Nu if drift is not corrected."] = nan
    u_q_conv_w: Column[float, "The standard uncertainty of the convected heat."] = nan
    u_h_w_m2k: Column[float, "The standard uncertainty of h."] = nan
    u_nu: Column[float, "The standard uncertainty of Nu."] = nan
    u_ra: Column[float, "The standard uncertainty of Ra."] = nan
    clamp_percent: Column[float, "The share of the power conducted past the taps."] = nan
    radiation_percent: Column[float, "The share of the power that is radiated."] = nan
    flags: Column[str, "The flags raised, separated by commas."] = ""


@dataclass(kw_only=True)
class Point(Reduced):
    """A reduced step, beside the law that was fitted."""

    pressure_level_pa: Column[float, "One value for all pressures within about 6 %."] = nan
    angle_level_deg: Column[float, "One value for all angles within 2°."] = nan
    used: Column[bool, "The point is in the fit."] = False
    nu_fit: Column[float, "The fitted law's Nu at this Ra and angle."] = nan
    residual_percent: Column[float, "Nu minus the fitted Nu, in per cent of Nu."] = nan


@dataclass(frozen=True, kw_only=True)
class BudgetEntry:
    """The relative, signed change of a point's results for one standard uncertainty of a source."""

    point: int  # the point's row number
    source: str  # of the uncertainty
    shared: bool  # by all the points, so that it does not average out
    q_conv_w: float
    h_w_m2k: float
    nu: float
    ra: float


@dataclass(frozen=True, kw_only=True)
class PredictedStep:
    """A steady step's temperature, beside the one that the fitted law predicts for it."""

    run: str
    step: int
    load_mpa: float
    hottest: bool
    wire_k: float
    predicted_k: float  # by the fitted law, from the step's power


@dataclass(frozen=True, kw_only=True)
class CoolingEstimate:
    """h from a run's cooling curve, beside the steady h and the law at the cooling temperature."""

    run: str
    load_mpa: float
    angle_deg: float
    pressure_pa: float
    pressure_level_pa: float
    h_steady: float
    cooling_tau_s: float
    cooling_wire_k: float
    ambient_k: float
    h_cooling: float
    h_law: float
