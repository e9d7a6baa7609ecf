"""How far each choice of method would move the result, and what limits it as it stands."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from smawire.checks.variants import Variants
from smawire.model.diagnostics import Budget, MethodEffect
from smawire.model.fits import Fits
from smawire.reduction.points import RESULTS
from smawire.settings.params import Params


def _alternatives(params: Params) -> Iterator[tuple[str, str, object]]:
    for name, value in params.corrections:
        if isinstance(value, bool) and (name != "leads" or params.has_leads):
            yield "corrections", name, not value
    yield "air", "expansion", "film" if params.air.expansion == "ambient" else "ambient"
    yield "fit", "steps", "all" if params.fit.steps == "hottest" else "hottest"


def method_effects(variants: Variants, fits: Fits) -> list[MethodEffect]:
    """The whole reduction again with one setting changed: the largest change of Nu at fixed Ra."""
    laws, params, effects = fits.curves(), variants.params, []
    for section, name, value in _alternatives(params) if laws else []:
        other = variants(params.changed(section, **{name: value}))
        surfaces = other.surfaces
        for load in sorted(laws.keys() & surfaces.keys(), reverse=True):
            law = laws[load]
            ra, angles = np.geomspace(*law.ra_range, 41), np.array(law.angles_deg)[:, None]
            moved = surfaces[load].law.nusselt(ra, np.radians(angles))
            percent = 100 * (moved / law.supported_nusselt(ra, angles) - 1)
            angle, at = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
            setting = f"{section}.{name}: {str(value).lower()}"
            emissivity = other.emissivity(load, params)
            where = ra[at], law.angles_deg[angle]
            effects.append(MethodEffect(setting, load, percent[angle, at], *where, emissivity))
    return effects


def budget_by_pressure(points: pd.DataFrame, budget: pd.DataFrame) -> list[Budget]:
    """At each pressure, over the hottest steps: each source's rms share of Nu, and the totals."""
    levels = points.pressure_level_pa[points.hottest & points.nu.notna()]
    rows = budget[budget.point.isin(levels.index)]
    sources = rows.source.astype("str").replace(r".*(emissivity|diameter).*", r"\1", regex=True)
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
