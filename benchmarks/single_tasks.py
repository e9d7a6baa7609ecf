"""Benchmarks of single tasks: reading a log, starting, predicting and watching."""

import math
import re
from functools import partial

import numpy as np
import pandas as pd
import pyarrow.csv
from measuring import median_seconds, print_row, run_python
from scipy.optimize import brentq

import smawire
from smawire.bench.look import look
from smawire.settings.params import Params

LOG_HEADER = ["Time (s)", "101 (V)", "102 (V)", "103 (C)", "104 (C)"]
_MILLION = 1_000_000
_READING_STRING = re.compile(r"([+-][\d.]+E[+-]\d+)([A-Z]+),([+-][\d.]+)SECS,(\d+)INTCHAN")
_AMBIENT_K = 295.15
_MELTING_K = 1573.15


def read_table(folder):
    """Time `read_log` on a large table, against pandas when it is told the format."""
    path = folder / "table.csv"
    random = np.random.default_rng(0)
    columns = {"Time (s)": np.arange(_MILLION) / 2}
    for name in ("Chn 101 (V)", "Chn 102 (V)", "Chn 103 (C)", "Chn 104 (C)"):
        columns[name] = 20 + random.random(_MILLION)
    pd.DataFrame(columns).round(6).to_csv(path, index=False)

    def read_with_pandas():
        return pd.read_csv(path, sep=",", header=0, dtype="float64")

    assert np.allclose(smawire.read_log(path), read_with_pandas())
    smawire_s, pyarrow_s, pandas_s = median_seconds(
        lambda: smawire.read_log(path),
        lambda: pyarrow.csv.read_csv(path).to_pandas(),
        read_with_pandas,
        repeats=15,
    )
    print_row("a table of 1 million rows, against pandas", smawire_s, pandas_s)
    print_row("  pyarrow alone, which checks nothing", pyarrow_s, pandas_s)


def read_reading_strings(folder):
    """Time `read_log` on Keithley reading strings, against a loop over a regular expression."""
    path = folder / "strings.csv"
    values = np.random.default_rng(0).random(_MILLION)
    units = ("VDC", "VDC", "C", "C")
    with path.open("w") as log:
        for number, value in enumerate(values):
            position = number % len(units)
            log.write(f"{value:+.8E}{units[position]},{number / 20:+.3f}SECS,")
            log.write(f"{101 + position}INTCHAN")
            log.write("\n" if position == len(units) - 1 else ",")

    def read_in_a_loop():
        channels = {}
        for reading in _READING_STRING.finditer(path.read_text()):
            value, _unit, time_s, channel = reading.groups()
            channels.setdefault(int(channel), []).append((float(time_s), float(value)))
        return channels

    assert np.allclose(smawire.read_log(path).iloc[:, 1:].to_numpy().ravel(), values)
    smawire_s, loop_s = median_seconds(lambda: smawire.read_log(path), read_in_a_loop)
    print_row("1 million reading strings, against a loop", smawire_s, loop_s)


def start_up(folder):
    """Time two short commands, against the import of a solver that a script would need."""
    help_s, predict_s, import_s = median_seconds(
        lambda: run_python("-m", "smawire", "--help", cwd=folder),
        lambda: run_python("-m", "smawire", "predict", "--current-a", "1", cwd=folder),
        lambda: run_python("-c", "import scipy.optimize", cwd=folder),
        repeats=9,
    )
    print_row("smawire --help, against import scipy.optimize", help_s, import_s)
    print_row("smawire predict, against the same", predict_s, import_s)


def many_predictions(_folder):
    """Time `predict` on arrays, against a loop of `brentq` that is timed on a part of them."""
    random = np.random.default_rng(0)
    current_a = random.uniform(0.1, 1.5, _MILLION)
    angle_deg = random.uniform(0, 90, _MILLION)
    looped = 20_000
    phi = np.radians(angle_deg)
    cases = list(zip(current_a[:looped].tolist(), phi[:looped].tolist(), strict=True))

    def solve_in_a_loop():
        return [brentq(_net_heat_w_m, _AMBIENT_K, _MELTING_K, args=case) - 273.15 for case in cases]

    def solve_with_smawire():
        return smawire.predict(current_a, angle_deg=angle_deg).temperature_c

    assert np.allclose(solve_with_smawire()[:looped], solve_in_a_loop(), atol=0.2)
    smawire_s, loop_s = median_seconds(solve_with_smawire, solve_in_a_loop)
    print_row("1 million steady predictions, against a loop", smawire_s, loop_s * _MILLION / looped)


def _net_heat_w_m(wire_k, current_a, phi):
    """Return the heat that the paper's wire gains, by Eqs. 8 and 16. It is zero when steady.

    It uses plain floats, which is the fastest way to write it for `brentq`.
    """
    diameter_m = 0.5e-3
    rise_k = wire_k - _AMBIENT_K
    film_k = (wire_k + _AMBIENT_K) / 2
    viscosity = 1.854e-5 * (film_k / 300) ** 0.77
    conductivity = 0.02638 * (film_k / 300) ** 0.835
    density = 101325 / 287 / film_k
    ra = 9.8 * rise_k * diameter_m**3 * density**2 * 0.7 / _AMBIENT_K / viscosity**2
    n = 0.16 - 0.03 * phi
    nu = n + (0.81 + 0.03 * phi - 0.1 * phi**2) * ra**n
    convection_w_m = math.pi * nu * conductivity * rise_k
    radiation_w_m = math.pi * diameter_m * 0.63 * 5.67e-8 * (wire_k**4 - _AMBIENT_K**4)
    return current_a**2 * 4.3 - convection_w_m - radiation_w_m


def refresh_of_watch(folder):
    """Time one refresh of `watch` on a long log, against the end of the same log alone."""
    readings = _stepped_run(hours=8)
    refreshes = []
    for minutes in (480, 60, 10):
        path = folder / f"{minutes} minutes.csv"
        is_recent = readings["Time (s)"] >= (480 - minutes) * 60
        readings[is_recent].to_csv(path, index=False)
        refresh = partial(look, path, Params())
        assert refresh().settled
        refreshes.append(refresh)
    eight_hours_s, one_hour_s, ten_minutes_s = median_seconds(*refreshes, repeats=25)
    print_row("a refresh of watch, 8 hours against 1 hour", eight_hours_s, one_hour_s)
    print_row("  8 hours against 10 minutes", eight_hours_s, ten_minutes_s)


def _stepped_run(hours):
    """Return a made-up log with two scans a second, and a new current every ten minutes."""
    time_s = np.arange(0, hours * 3600, 0.5)
    step, since_step_s = np.divmod(time_s, 600)
    current_a = 0.5 + 0.1 * (step % 4)
    previous_current_a = 0.5 + 0.1 * ((step - 1) % 4)
    steady_c = 22 + 50 * current_a**2
    previous_steady_c = 22 + 50 * previous_current_a**2
    wire_c = steady_c + (previous_steady_c - steady_c) * np.exp(-since_step_s / 20)
    noise_k = np.random.default_rng(0).normal(0, 0.02, len(time_s))
    columns = [time_s, 2 * current_a, 0.05 * current_a, wire_c + noise_k, 22 + noise_k[::-1]]
    return pd.DataFrame(np.column_stack(columns), columns=LOG_HEADER).round(6)
