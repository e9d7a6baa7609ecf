"""The baseline: what a student would write. It only reduces, fits and saves six figures.

    python benchmarks/plain_script.py STUDY

It knows only the paper's rig, and logs with names like 100MPa/700torr_0deg.csv.
"""

import re
import sys
from pathlib import Path

import lmfit
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

DIAMETER_M = 0.5e-3
AREA_M2 = np.pi * DIAMETER_M * 0.45
SHUNT_OHM = 0.05
NEW_STEP_V = 5e-4  # a larger jump of the shunt's voltage starts a new step
VACUUM_TORR = 1e-4


def read_log(path):
    """Return the four channels of a log, which is a table or is made of reading strings."""
    with path.open() as file:
        start = file.read(200)
    if "SECS" in start:
        has_title = "imulated" in start
        log = pd.read_csv(path, skiprows=int(has_title), header=None).iloc[:, ::3]
        log = log.apply(lambda column: column.str.rstrip("VDC").astype(float))
    else:
        log = pd.read_csv(path, skiprows=1).iloc[:, 1:]
    log.columns = ["wire_v", "shunt_v", "wire_c", "ambient_c"]
    return log


def by_step(log):
    """Return the log's rows, grouped by step of current."""
    return log.groupby((log.shunt_v.diff().abs() > NEW_STEP_V).cumsum())


def hottest_steady_step(log):
    """Return the means of the last ten readings of the hottest step that is steady within 1 %."""
    steps = by_step(by_step(log).tail(10))
    is_steady = steps.wire_c.max() - steps.wire_c.min() < 0.01 * steps.wire_c.mean()
    steady = steps.mean()[is_steady]
    return steady.loc[steady.wire_c.idxmax()]


def read_runs(study):
    """Return a row for each log, with its conditions and its hottest steady step."""
    rows = []
    for path in sorted(study.glob("data/raw/**/*deg.csv")):
        conditions = re.search(r"(\d+)MPa/(.*)torr_(\d+)", path.as_posix()).groups()
        load, torr, angle = map(float, conditions)
        step = hottest_steady_step(read_log(path))
        rows.append({"load": load, "torr": torr, "angle": angle, **step})
    return pd.DataFrame(rows)


def reduce(runs):
    """Return the runs in air, with their Nu and Ra. The vacuum runs give the emissivity."""
    wire_k = runs.wire_c + 273.15
    ambient_k = runs.ambient_c + 273.15
    rise_k = wire_k - ambient_k
    film_k = (wire_k + ambient_k) / 2
    power_w = runs.wire_v * runs.shunt_v / SHUNT_OHM
    black_body_w = 5.67e-8 * AREA_M2 * (wire_k**4 - ambient_k**4)
    in_vacuum = runs.torr < VACUUM_TORR
    emissivity = (power_w / black_body_w)[in_vacuum].groupby(runs.load).mean()
    h = (power_w - runs.load.map(emissivity) * black_body_w) / AREA_M2 / rise_k

    conductivity = 0.02638 * (film_k / 300) ** 0.835
    viscosity = 1.854e-5 * (film_k / 300) ** 0.77
    density = runs.torr * 133.322 / 287 / film_k
    nu = h * DIAMETER_M / conductivity
    ra = 9.8 * rise_k * DIAMETER_M**3 * density**2 * 0.7 / ambient_k / viscosity**2
    return runs.assign(nu=nu, ra=ra)[~in_vacuum]


def fit(points):
    """Return the fit of Nu = A + C·Ra^n for each load and angle."""
    model = lmfit.Model(lambda ra, a=0.2, c=0.8, n=0.15: a + c * ra**n)
    return {
        load_and_angle: model.fit(group.nu, ra=group.ra, weights=1 / group.nu)
        for load_and_angle, group in points.groupby(["load", "angle"])
    }


def plot_against_ra(points, fits, path):
    figure, axes = plt.subplots(figsize=(6.7, 4))
    ra = np.geomspace(1e-8, 0.6, 60)
    for (load, angle), group in points.groupby(["load", "angle"]):
        axes.semilogx(group.ra, group.nu, "o", label=f"{angle:g}°")
        axes.semilogx(ra, fits[load, angle].eval(ra=ra))
    axes.set(xlabel="Ra", ylabel="Nu")
    axes.legend()
    save(figure, path)


def plot_against_angle(points, path):
    figure, axes = plt.subplots(figsize=(6.7, 4))
    for _, group in points.groupby("torr"):
        axes.plot(group.angle, group.nu, "o", label=f"Ra = {group.ra.mean():.2g}")
    axes.set(xlabel="angle", ylabel="Nu")
    axes.legend()
    save(figure, path)


def save(figure, path):
    for suffix in (".png", ".pdf"):
        figure.savefig(path.with_suffix(suffix), dpi=300)
    plt.close(figure)


def main(study):
    points = reduce(read_runs(study))
    fits = fit(points)
    stressed = points[points.load == 100]
    stress_free = points[points.load == 0]

    plt.switch_backend("agg")
    folder = study / "plain"
    folder.mkdir(exist_ok=True)
    plot_against_ra(stressed, fits, folder / "fig2")
    plot_against_ra(stress_free, fits, folder / "fig3")
    plot_against_angle(stressed, folder / "fig4")
    plot_against_angle(stress_free, folder / "fig5")
    plot_against_ra(stressed[stressed.angle == 0], fits, folder / "fig6")
    plot_against_ra(stressed[stressed.angle == 90], fits, folder / "fig7")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
