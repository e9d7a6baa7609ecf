"""How far each choice of method would move the result, and what limits it as it stands."""

import numpy as np
import pandas as pd

from smawire.checks.variants import Variants
from smawire.model.diagnostics import Budget, MethodEffect
from smawire.model.fits import Fits
from smawire.reduction.points import RESULTS, kinds_of_source


def method_effects(variants: Variants, fits: Fits) -> list[MethodEffect]:
    """The whole reduction again with one choice changed: the largest change of Nu at fixed Ra."""
    laws, params, effects = fits.curves(), variants.params, []
    alternatives = (
        ("air", "expansion", "film" if params.air.expansion == "ambient" else "ambient"),
        ("fit", "steps", "all" if params.fit.steps == "hottest" else "hottest"),
    )
    for section, name, value in alternatives if laws else ():
        other = variants.changed(section, **{name: value})
        surfaces = other.surfaces
        for load in sorted(laws.keys() & surfaces.keys(), reverse=True):
            law = laws[load]
            ra, angles = np.geomspace(*law.ra_range, 41), np.array(law.angles_deg)[:, None]
            moved = surfaces[load].law.nusselt(ra, np.radians(angles))
            percent = 100 * (moved / law.supported_nusselt(ra, angles) - 1)
            angle, at = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
            setting = f"{section}.{name}: {value}"
            emissivity = other.emissivity[load]
            where = ra[at], law.angles_deg[angle]
            effects.append(MethodEffect(setting, load, percent[angle, at], *where, emissivity))
    return effects


def budget_by_pressure(points: pd.DataFrame, budget: pd.DataFrame) -> list[Budget]:
    """At each pressure, over the hottest steps: each source's rms share of Nu, and the totals."""
    levels = points.pressure_level_pa[points.hottest & points.nu.notna()]
    rows = budget[budget.point.isin(levels.index)]
    groups = [levels.loc[rows.point].to_numpy(), kinds_of_source(rows)]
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
