"""Sound, noisy runs must set off none of the inferences that mend or leave out readings.

To count the false alarms on more runs, run this file as a script with `tests` on PYTHONPATH, and
give the number of runs for each rig.
"""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest

from linear_wire import RUN, as_csv, examined, instrument, shuffled
from sound_rigs import PROGRAMMES, RIGS, sound_run

# These say what is true of the made-up runs: the noise or the knob moved during a step.
TRUE_OF_THE_RUN = {
    "joined",
    "not_steady",
    "too_few_readings",
    "no_usable_reading",
    "current_changing",
}


def one_file(rig, count, random):
    """Runs from one meter. Every second log states no units."""
    files = {}
    for number in range(count):
        scans = sound_run(rig, PROGRAMMES[number % len(PROGRAMMES)], random).logged(random)
        if number % 2:
            scans = scans.rename(columns=lambda header: header.partition(" ")[0])
        files[f"{RUN}_n{number}.csv"] = as_csv(scans.round(8))
    return files


def three_instruments(rig, count, random):
    """Runs from a meter, a supply and a camera, whose clocks agree and whose scans do not."""
    files = {}
    for number in range(count):
        run = sound_run(rig, PROGRAMMES[number % len(PROGRAMMES)], random)
        instruments = {"meter": ["U (V)", "room (C)"], "supply": ["I (A)"]}
        if not rig.per_k:
            instruments["camera"] = ["wire (C)"]
        for name, columns in instruments.items():
            scans = run.logged(random, rig.scan_s * random.choice([0.5, 1, 1.3]))
            files[f"{RUN}_n{number}/{name}.csv"] = instrument(scans.round(8), columns)
    return files


def alarms(study):
    """Count the runs in which each kind of inference was made."""
    fired = {(finding.kind, file) for file, finding in study.findings}
    fired |= {(run.left_out.kind, run.run) for run in study.runs if run.left_out}
    for trace in study.traces:
        findings = [trace.left_out, trace.spikes, trace.ambient_doubt]
        fired |= {(finding.kind, trace.run) for finding in findings if finding}
        if trace.remark:
            fired.add(("remark", trace.run))
    for step in study.steps:
        if step.reason:
            fired.add((step.reason.kind, step.run))
        elif step.polarity != 1:
            fired.add(("reversed", step.run))
        elif step.ambient_from != "channel":
            fired.add(("other_ambient", step.run))
    return Counter(kind for kind, _ in fired if kind not in TRUE_OF_THE_RUN)


def false_alarms(root, files_of, rig_name, count, seed=0):
    rig = RIGS[rig_name]
    study = examined(root, files_of(rig, count, np.random.default_rng(seed)), rig.settings())
    assert len(study.runs) == count
    return alarms(study)


def hand_typed_table(random, gauge_scatter):
    """Return a table with one sweep at each of ten pressures, and a gauge reading for each row."""
    sweeps = []
    for torr in (760, 500, 300, 100, 50, 30, 10, 5, 1, 0.3):
        amps = np.linspace(0.3, 1, random.integers(2, 7)) * (torr / 760) ** 0.1
        rise_k = 78 * (amps / amps[-1]) ** 2 + 0.1 * random.standard_normal(len(amps))
        rows = {
            "pressure (torr)": torr * (1 + gauge_scatter * random.standard_normal(len(amps))),
            "U (V)": 2 * amps,
            "I (A)": amps,
            "wire (C)": 20 + rise_k,
            "room (C)": 20,
        }
        sweeps.append(pd.DataFrame(rows).round(4))
    return shuffled(as_csv(pd.concat(sweeps)), random.integers(1000))


def wrongly_split_sweeps(root, gauge_scatter, tables, seed=0):
    random = np.random.default_rng(seed)
    files = {
        f"steady_{load}MPa_0deg.csv": hand_typed_table(random, gauge_scatter)
        for load in range(tables)
    }
    return len(examined(root, files).hottest) - 10 * tables


@pytest.mark.parametrize("rig_name", RIGS)
def test_sound_logs_of_one_meter_raise_no_alarm(tmp_path, rig_name):
    assert not false_alarms(tmp_path, one_file, rig_name, count=5)


@pytest.mark.slow
@pytest.mark.parametrize("rig_name", RIGS)
def test_sound_logs_of_three_instruments_raise_no_alarm(tmp_path, rig_name):
    assert not false_alarms(tmp_path, three_instruments, rig_name, count=10)


@pytest.mark.parametrize("gauge_scatter", [0.005, 0.02])
def test_the_scatter_of_a_gauge_does_not_split_the_sweeps_of_a_table(tmp_path, gauge_scatter):
    assert wrongly_split_sweeps(tmp_path, gauge_scatter, tables=3) == 0


if __name__ == "__main__":
    runs = int(sys.argv[1])
    for files_of in (one_file, three_instruments):
        for name in RIGS:
            with TemporaryDirectory() as folder:
                counts = false_alarms(Path(folder), files_of, name, runs, seed=1)
            print(f"{files_of.__name__}, {name} rig, {runs} runs: {dict(counts)}")
    for scatter in (0.005, 0.01, 0.02, 0.04):
        with TemporaryDirectory() as folder:
            split = wrongly_split_sweeps(Path(folder), scatter, runs // 2, seed=1)
        print(f"gauge scatter {scatter:.1%}: {split} runs too many in {runs // 2 * 10} sweeps")
