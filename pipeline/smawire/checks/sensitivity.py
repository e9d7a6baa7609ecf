"""How far each choice of method would move the result, and what limits it as it stands."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from smawire.fitting.loads import fit_surfaces
from smawire.model.diagnostics import Budget, MethodEffect
from smawire.model.fits import Fits
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.points import RESULTS, reduce
from smawire.settings.params import Params


def _alternatives(params: Params) -> Iterator[tuple[str, str, object]]:
    for name, value in params.corrections:
        if isinstance(value, bool):
            yield "corrections", name, not value
    yield "air", "expansion", "film" if params.air.expansion == "ambient" else "ambient"
    yield "fit", "steps", "all" if params.fit.steps == "hottest" else "hottest"


def method_effects(steps: pd.DataFrame, fits: Fits, params: Params) -> list[MethodEffect]:
    """The whole reduction again with one setting changed: the largest change of Nu at fixed Ra."""
    laws, effects = fits.curves(), []
    for section, name, value in _alternatives(params) if laws else []:
        other = params.changed(section, **{name: value})
        table = emissivities(steps, vacuum_steps(steps, other), other)
        surfaces = fit_surfaces(*reduce(steps, table, other), other)[2]
        for load in sorted(laws.keys() & surfaces.keys(), reverse=True):
            law = laws[load]
            ra, angles = np.geomspace(*law.ra_range, 41), np.array(law.angles_deg)[:, None]
            moved = surfaces[load].law.nusselt(ra, np.radians(angles))
            percent = 100 * (moved / law.supported_nusselt(ra, angles) - 1)
            angle, at = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
            setting = f"{section}.{name}: {str(value).lower()}"
            emissivity = table.emissivity[table.load_mpa == load].item()
            where = ra[at], law.angles_deg[angle]
            effects.append(MethodEffect(setting, load, percent[angle, at], *where, emissivity))
    return effects


def budget_by_pressure(points: pd.DataFrame, budget: pd.DataFrame) -> list[Budget]:
    """At each pressure, over the hottest steps: each source's rms share of Nu, and the totals."""
    levels = points.pressure_level_pa[points.hottest & points.nu.notna()]
    rows = budget[budget.point.isin(levels.index)]
    sources = rows.source.astype("str").replace(r".*emissivity.*", "emissivity", regex=True)
    groups = [levels.loc[rows.point].to_numpy(), sources.where(rows.shared, "reading noise")]
    squares = (rows[list(RESULTS)] ** 2).groupby(groups).sum()
    means = {p: squares.loc[p] / (levels == p).sum() for p in sorted(set(levels), reverse=True)}
    return [
        Budget(
            pressure,
            dict(100 * mean.sum() ** 0.5),
            dict(100 * mean.nu**0.5),
            dict(mean.idxmax()),
        )
        for pressure, mean in means.items()
    ]
