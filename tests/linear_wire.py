"""Logs and tables of a made-up wire that warms in proportion to its power, in a room at 20 C."""

from datetime import datetime, timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd

from smawire.campaign.ingest import ingest
from smawire.settings.params import Params
from smawire.simulation.logs import write_logs
from smawire.steady.hottest import steady_states

RUN = "0MPa_700torr_0deg"
CHANNELS = {"wire_voltage": "U", "current": "I", "ambient_temperature": "room"}
THERMOCOUPLE = {"channels": CHANNELS | {"wire_temperature": "wire"}}
PLATINUM = {
    "channels": CHANNELS,
    "resistance": {"per_k": 0.004},
    "material": {"latent_heat_j_kg": 0},
}
K_PER_W = 25.0
OHM = 2.0  # at 20 C
STAIRS = [(15, 0), (40, 0.2), (45, 0.5), (40, 0.8), (50, 1.0), (20, 0)]  # seconds, amperes


def examined(root, files, settings=THERMOCOUPLE):
    """Write these texts under `root`, and return what the stages ingest and steady make of them."""
    write_logs(root, {name: text.encode() for name, text in files.items()})
    params = Params(**settings | {"radiation": {"emissivity": 0.5}})
    readings = {}
    intake = ingest(root, params, lambda run, scans: readings.update({run.run: scans}))
    steps, traces = steady_states(intake.runs, readings.items(), params)
    findings = [finding for _, finding in intake.notes]
    remarks = [trace.remark for trace in traces if trace.remark]
    return SimpleNamespace(
        params=params,
        runs=intake.runs,
        readings=readings,
        steps=steps,
        traces=traces,
        hottest=[step for step in steps if step.hottest],
        left_out=[str(run.left_out) for run in (*intake.runs, *traces) if run.left_out],
        findings=intake.notes,
        kinds={finding.kind for finding in findings},
        notes="\n".join(map(str, findings + remarks)),
    )


def log(programme, scan_s=1.0, tau_s=3.0, per_k=0.0, pickup_k_a=0.0, k_per_w=K_PER_W, first_s=0.3):
    """Return a log as a frame. `programme` lists (seconds, amperes). The wire is of first order."""
    time = np.arange(first_s, sum(seconds for seconds, _ in programme), scan_s)
    amps = np.zeros(len(time))
    rise = np.zeros(len(time))
    start_s = 0.0
    start_k = 0.0
    for seconds, current in programme:
        final_k = settled_k(current, per_k, k_per_w)
        later = time >= start_s
        amps[later] = current
        rise[later] = final_k + (start_k - final_k) * np.exp((start_s - time[later]) / tau_s)
        start_s += seconds
        start_k = final_k + (start_k - final_k) * np.exp(-seconds / tau_s)
    noise = np.random.default_rng(len(time)).standard_normal((3, len(time)))
    columns = {
        "U (V)": amps * OHM * (1 + per_k * rise) + 2e-6 * noise[0],
        "I (A)": amps + 1e-6 * noise[1],
        "wire (C)": 20 + rise + pickup_k_a * amps + 0.01 * noise[2],
    }
    return pd.DataFrame({"time": time, **columns, "room (C)": 20.0})


def settled_k(amps, per_k=0.0, k_per_w=K_PER_W):
    """Return the steady rise of a wire whose resistance grows by `per_k` for each kelvin."""
    cold_k = k_per_w * OHM * amps**2
    return cold_k / (1 - per_k * cold_k)


def as_csv(frame):
    return frame.to_csv(index=False, lineterminator="\n")


def instrument(frame, columns, ahead_s=0.0):
    """Return the file of an instrument that logs these columns, and whose clock may be ahead."""
    noon = datetime(2026, 3, 17, 12)
    stamps = [f"{noon + timedelta(seconds=s + ahead_s):%Y-%m-%d %H:%M:%S.%f}" for s in frame.time]
    return as_csv(frame.assign(time=stamps)[["time", *columns]])


def table(rows, per_k=0.0, pickup_k_a=0.0, **more_columns):
    """Return the text of a steady table. `rows` lists (torr, amperes)."""
    torr, amps = np.transpose(rows)
    rise = settled_k(amps, per_k)
    columns = {
        "load (MPa)": 0,
        "angle (deg)": 0,
        "pressure (torr)": torr,
        "U (V)": amps * OHM * (1 + per_k * rise),
        "I (A)": amps,
        "wire (C)": 20 + rise + pickup_k_a * amps,
        "room (C)": 20,
    }
    return as_csv(pd.DataFrame(columns | more_columns))


def shuffled(text, seed):
    """Return a table's text with its rows in a random order."""
    header, *rows = text.splitlines()
    return "\n".join([header, *np.random.default_rng(seed).permutation(rows), ""])


def rises(steps):
    return [step.wire_k - step.ambient_k for step in steps]
