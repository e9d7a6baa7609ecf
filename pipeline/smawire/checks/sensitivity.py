"""How far each choice of method would move the result, and what limits it as it stands."""

import numpy as np
import pandas as pd

from smawire.checks.variants import Variant, Variants
from smawire.model.columns import counted_hottest
from smawire.model.diagnostics import Budget, MethodEffect
from smawire.model.fits import Fits
from smawire.physics.correlation import Correlation
from smawire.reduction.points import RESULTS, kinds_of_source

_RA_POINTS = 41


def method_effects(variants: Variants, fits: Fits) -> list[MethodEffect]:
    """Return how far each load's law would move with the other air.expansion or fit.steps."""
    laws = fits.curves()
    if not laws:
        return []
    params = variants.params
    expansion = "film" if params.air.expansion == "ambient" else "ambient"
    steps = "all" if params.fit.steps == "hottest" else "hottest"
    variant_by_setting = {
        f"air.expansion: {expansion}": variants.changed("air", expansion=expansion),
        f"fit.steps: {steps}": variants.changed("fit", steps=steps),
    }

    effects = []
    for setting, variant in variant_by_setting.items():
        for load_mpa in sorted(laws, reverse=True):
            if load_mpa in variant.surfaces:
                effects.append(_largest_change(setting, load_mpa, laws[load_mpa], variant))
    return effects


def _largest_change(
    setting: str, load_mpa: float, law: Correlation, variant: Variant
) -> MethodEffect:
    """Return the largest change of Nu, at a fixed Ra, from a load's law to that of the variant."""
    ra = np.geomspace(*law.ra_range, _RA_POINTS)
    angles_deg = np.array(law.angles_deg)[:, None]
    changed_nu = variant.surfaces[load_mpa].law.nusselt(ra, np.radians(angles_deg))
    percent = 100 * (changed_nu / law.supported_nusselt(ra, angles_deg) - 1)
    row, column = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
    return MethodEffect(
        setting=setting,
        load_mpa=load_mpa,
        nu_percent=percent[row, column],
        ra=ra[column],
        angle_deg=law.angles_deg[row],
        emissivity=variant.emissivity[load_mpa],
    )


def budget_by_pressure(points: pd.DataFrame, budget: pd.DataFrame) -> list[Budget]:
    """Return the standard uncertainties at each pressure, from the highest to the lowest.

    Each is the rms over the hottest steps that count. `points` needs the columns hottest, nu, flags
    and pressure_level_pa, and `budget` is the stored table of that name.
    """
    pressures_pa = points.pressure_level_pa[counted_hottest(points)]
    rows = budget[budget.point.isin(pressures_pa.index)]
    pressure_of_row = pressures_pa.loc[rows.point].to_numpy()
    variances = rows[list(RESULTS)] ** 2
    summed_variances = variances.groupby([pressure_of_row, kinds_of_source(rows)]).sum()

    budgets = []
    for pressure_pa in sorted(set(pressures_pa), reverse=True):
        # A row for each source, and a column for each result.
        mean_variances = summed_variances.loc[pressure_pa] / (pressures_pa == pressure_pa).sum()
        at_pressure = Budget(
            pressure_pa=pressure_pa,
            total_percent=dict(100 * mean_variances.sum() ** 0.5),
            nu_percent=dict(100 * mean_variances.nu**0.5),
            dominant=dict(mean_variances.idxmax()),
        )
        budgets.append(at_pressure)
    return budgets
