"""How far each choice of method would move the result, and what limits it as it stands."""

import numpy as np
import pandas as pd

from smawire.analysis.fit import fit_surfaces
from smawire.analysis.radiation import emissivities, vacuum_steps
from smawire.analysis.reduction import RESULTS, reduce
from smawire.params import Params
from smawire.physics.laws import correlations_of, emissivities_of
from smawire.store import Record


def _alternatives(params: Params) -> list[tuple[str, str, object]]:
    return [
        ("corrections", "drift", not params.corrections.drift),
        ("corrections", "rarefaction", not params.corrections.rarefaction),
        ("air", "expansion", "film" if params.air.expansion == "ambient" else "ambient"),
        ("fit", "steps", "all" if params.fit.steps == "hottest" else "hottest"),
    ]


def method_effects(steps: pd.DataFrame, fits: Record, params: Params) -> list[Record]:
    """The whole reduction again with one setting changed: the largest change of Nu at fixed Ra."""
    laws = correlations_of(fits)
    emissivity = emissivities_of(fits)
    effects = []
    for section, name, value in _alternatives(params) if laws else []:
        other = params.changed(section, **{name: value})
        table = emissivities(vacuum_steps(steps, other), list(emissivity), other)
        surfaces = fit_surfaces(*reduce(steps, table, other), other)[2]
        for load in sorted(laws.keys() & surfaces.keys(), reverse=True):
            law = laws[load]
            ra, angles = np.geomspace(*law.ra_range, 41), np.array(law.angles_deg)[:, None]
            moved = surfaces[load].correlation.law.nusselt(ra, np.radians(angles))
            percent = 100 * (moved / law.supported_nusselt(ra, angles) - 1)
            angle, at = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
            new_emissivity = table.emissivity[table.load_mpa == load].item()
            effects.append(
                {
                    "setting": f"{section}.{name}: {str(value).lower()}",
                    "load_mpa": load,
                    "nu_percent": percent[angle, at],
                    "ra": ra[at],
                    "angle_deg": law.angles_deg[angle],
                    "emissivity": new_emissivity,
                }
            )
    return effects


def budget_by_pressure(points: pd.DataFrame, budget: pd.DataFrame) -> list[Record]:
    """At each pressure, over the hottest steps: each source's rms share of Nu, and the totals."""
    chosen = points[points.hottest & points.nu.notna()]
    rows = budget[budget.point.isin(chosen.index)]
    names = {
        s: "emissivity" if "emissivity" in s else "reading noise" if "noise" in s else s
        for s in rows.source.unique()
    }
    level = chosen.pressure_level_pa.loc[rows.point].to_numpy()
    squares = (
        (rows[list(RESULTS)] ** 2).groupby([level, rows.source.astype("str").map(names)]).sum()
    )
    records = []
    for pressure, count in (
        chosen.pressure_level_pa.value_counts().sort_index(ascending=False).items()
    ):
        mean = squares.loc[pressure] / count
        records.append(
            {
                "pressure_pa": pressure,
                "total_percent": (100 * np.sqrt(mean.sum())).to_dict(),
                "nu_percent": (100 * np.sqrt(mean.nu)).to_dict(),
                "dominant": mean.idxmax().to_dict(),
            }
        )
    return records
