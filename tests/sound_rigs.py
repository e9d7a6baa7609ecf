"""Sound runs of several made-up rigs, with noise. Nothing in them needs to be mended or left out.

The wire's heat balance is written out here, and shares no code with smawire.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

CHANNELS = {"wire_voltage": "U", "current": "I", "ambient_temperature": "room"}


@dataclass(frozen=True)
class SoundRig:
    diameter_mm: float = 0.5
    ohms: float = 2.0
    k_per_w: float = 25.0  # in open air; thin air gives up to three times as much
    tau_s: float = 10.0  # likewise
    scan_s: float = 2.0
    noise_k: float = 0.03
    noise_share: float = 5e-5  # of the highest voltage and current
    digit_k: float = 0.001  # the last digit that the logger shows
    digit_share: float = 1e-6  # of the highest voltage and current
    ripple: float = 0.0  # of the supply's current
    draught: float = 0.0  # the slow scatter of the heat loss
    pickup_k_a: float = 0.0
    knob_s: float = 0.0  # how long a change of current takes
    per_k: float = 0.0  # a wire with this coefficient is its own thermometer; the others are NiTi

    def settings(self):
        common = {"wire": {"diameter_mm": self.diameter_mm}, "radiation": {"emissivity": 0.5}}
        if not self.per_k:
            return common | {"channels": CHANNELS | {"wire_temperature": "wire"}}
        platinum = {"resistance": {"per_k": self.per_k}, "material": {"latent_heat_j_kg": 0}}
        return common | platinum | {"channels": CHANNELS}


RIGS = {
    "the paper's": SoundRig(scan_s=4.0),
    "thin and fast": SoundRig(
        diameter_mm=0.1, ohms=50, k_per_w=45, tau_s=1.0, scan_s=0.2, noise_k=0.05, ripple=0.002
    ),
    "cheap logger": SoundRig(
        scan_s=1.0, noise_k=0.06, digit_k=0.25, noise_share=5e-4, digit_share=2e-3
    ),
    "draught and knob": SoundRig(draught=0.003, pickup_k_a=-3.0, knob_s=6.0, noise_k=0.05),
    "platinum": SoundRig(diameter_mm=0.2, k_per_w=40, tau_s=3.0, scan_s=0.5, per_k=0.0039),
}
PROGRAMMES = ("stairs", "one step", "up and down", "pauses", "three sweeps")


def programme_of(kind, random):
    """The currents that an operator sets in turn, as shares of the highest."""
    stairs = list(np.linspace(random.uniform(0.2, 0.4), 1, random.integers(3, 6)))
    shares = {
        "stairs": stairs,
        "one step": [0.2, 1],
        "up and down": [*stairs, *stairs[-2::-1]],
        "pauses": [share for step in stairs for share in (step, 0)][:-1],
        "three sweeps": [0.4, 0.7, 1, 0] * 2 + [0.4, 0.7, 1],
    }[kind]
    return [0, *shares, 0]


@dataclass(frozen=True)
class SoundRun:
    """The true history of one run, on a fine grid of time."""

    rig: SoundRig
    history: pd.DataFrame
    top_a: float
    steps: int

    def logged(self, random, scan_s=None):
        """What an instrument reads. It starts at any moment, and takes the channels in turn."""
        rig, history = self.rig, self.history
        scan_s = scan_s or rig.scan_s
        time = np.arange(random.uniform(0, scan_s), history.time.iloc[-1] - scan_s, scan_s)
        top_v = self.top_a * rig.ohms
        meter = {
            "U (V)": (rig.noise_share * top_v, rig.digit_share * top_v),
            "I (A)": (rig.noise_share * self.top_a, rig.digit_share * self.top_a),
            "wire (C)": (rig.noise_k, rig.digit_k),
            "room (C)": (rig.noise_k, rig.digit_k),
        }
        log = {"time": time.round(3)}
        for place, (name, (noise, digit)) in enumerate(meter.items()):
            rows = np.searchsorted(history.time, time + 0.05 * place * scan_s)
            read = history[name].to_numpy()[rows] + noise * random.standard_normal(len(time))
            log[name] = (read / digit).round() * digit
        return pd.DataFrame(log)


def sound_run(rig, kind, random):
    """A run at a random pressure, up to about 100 C, with each step timed by hand."""
    thin_air = random.uniform(1, 3)
    k_per_w, tau_s = rig.k_per_w * thin_air, rig.tau_s * thin_air
    top_a = np.sqrt(random.uniform(65, 90) / k_per_w / rig.ohms / (1 + 80 * rig.per_k))
    shares = programme_of(kind, random)
    hold_s = (6 * tau_s + 12 * rig.scan_s) * random.uniform(1, 2, len(shares))
    tick_s = rig.scan_s / 5
    time = np.arange(0, hold_s.sum(), tick_s)
    amps = top_a * np.array(shares)[np.searchsorted(hold_s.cumsum(), time)]
    knob_ticks = max(int(rig.knob_s / tick_s), 1)
    amps = np.convolve(amps, np.ones(knob_ticks) / knob_ticks)[: len(time)]
    amps *= 1 + rig.ripple * random.standard_normal(len(time))
    gusts = np.interp(time, time[::50], random.standard_normal(len(time[::50])))
    rise_k, rises, ohms = 0.0, [], []
    for current, gust in zip(amps.tolist(), gusts.tolist(), strict=True):
        austenite = 0 if rig.per_k else min(max((rise_k - 45) / 12, 0), 1)
        ohms.append(rig.ohms * (1 + rig.per_k * rise_k - 0.1 * austenite))
        rises.append(rise_k)
        loss_k = rise_k * (1 + rig.draught * gust)
        rise_k += (k_per_w * ohms[-1] * current**2 - loss_k) * tick_s / tau_s
    room_c = random.uniform(18, 26) + random.uniform(-0.3, 0.3) * time / time[-1]
    history = {
        "time": time,
        "U (V)": amps * np.array(ohms),
        "I (A)": amps,
        "wire (C)": room_c + np.array(rises) + rig.pickup_k_a * amps,
        "room (C)": room_c,
    }
    return SoundRun(rig, pd.DataFrame(history), top_a, np.count_nonzero(shares))
