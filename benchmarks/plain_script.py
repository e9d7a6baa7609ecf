"""The baseline: what a student would write. It only reduces, fits and saves six figures."""

import re
import sys
from pathlib import Path

import lmfit
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

plt.switch_backend("agg")
study, rows = Path(sys.argv[1]), []
for path in sorted(study.glob("data/raw/**/*deg.csv")):
    load, torr, angle = map(float, re.search(r"(\d+)MPa/(.*)torr_(\d+)", path.as_posix()).groups())
    with path.open() as file:
        top = file.read(200)
    if "SECS" not in top:
        log = pd.read_csv(path, skiprows=1).iloc[:, 1:]
    else:
        log = pd.read_csv(path, skiprows=int("imulated" in top), header=None).iloc[:, ::3]
        log = log.apply(lambda column: column.str.rstrip("VDC").astype(float))
    log.columns = ["volts", "shunt", "wire", "air"]
    last = log.groupby((log.shunt.diff().abs() > 5e-4).cumsum()).tail(10)
    steps = last.groupby((last.shunt.diff().abs() > 5e-4).cumsum())
    steady = steps.mean()[(steps.wire.max() - steps.wire.min()) < 0.01 * steps.wire.mean()]
    rows.append({"load": load, "torr": torr, "angle": angle, **steady.loc[steady.wire.idxmax()]})

d = pd.DataFrame(rows).eval(
    "wire = wire + 273.15\nair = air + 273.15\npower = volts * shunt / 0.05"
)
area, film = np.pi * 0.5e-3 * 0.45, (d.wire + d.air) / 2
black = 5.67e-8 * area * (d.wire**4 - d.air**4)
emissivity = (d.power / black)[d.torr < 1e-4].groupby(d.load).mean()
h = (d.power - d.load.map(emissivity) * black) / area / (d.wire - d.air)
d["nu"] = h * 0.5e-3 / (0.02638 * (film / 300) ** 0.835)
density, viscosity = d.torr * 133.322 / 287 / film, 1.854e-5 * (film / 300) ** 0.77
d["ra"] = 9.8 * (d.wire - d.air) * 0.5e-3**3 * density**2 * 0.7 / d.air / viscosity**2
d = d[d.torr > 1e-4]

model, fits = lmfit.Model(lambda ra, a=0.2, c=0.8, n=0.15: a + c * ra**n), {}
for key, points in d.groupby(["load", "angle"]):
    fits[key] = model.fit(points.nu, ra=points.ra, weights=1 / points.nu)

grid = np.geomspace(1e-8, 0.6, 60)
(study / "plain").mkdir(exist_ok=True)
for number, load in zip(range(2, 8), (100, 0, 100, 0, 100, 100), strict=True):
    figure, axes = plt.subplots(figsize=(6.7, 4))
    chosen = d[(d.load == load) & ((number < 6) | (d.angle == 90 * (number - 6)))]
    for key, points in chosen.groupby("torr" if number in (4, 5) else "angle"):
        if number in (4, 5):
            axes.plot(points.angle, points.nu, "o", label=f"Ra = {points.ra.mean():.2g}")
        else:
            axes.semilogx(points.ra, points.nu, "o", label=f"{key:g}°")
            axes.semilogx(grid, fits[load, key].eval(ra=grid))
    axes.set(xlabel="angle" if number in (4, 5) else "Ra", ylabel="Nu")
    axes.legend()
    for suffix in ("png", "pdf"):
        figure.savefig(study / "plain" / f"fig{number}.{suffix}", dpi=300)
    plt.close(figure)
