"""Checks on the fitted laws."""

import numpy as np
import pandas as pd

from smawire.checks.evidence import Evidence, Findings, check
from smawire.fitting.misfit import levels_missed
from smawire.model.columns import has_flag
from smawire.model.findings import Finding
from smawire.model.fits import FITTED, FROM_SETTING, FROM_VACUUM, LoadFit
from smawire.physics.gas_limits import KNUDSEN_LIMIT
from smawire.physics.literature import fujii_1982
from smawire.settings.params import Fit

_PLAUSIBLE = (0.35, 1.7)  # times Fujii's Nu


@check
def implausible_nu(study: Evidence) -> Findings:
    """A wrong unit or size gives a tidy fit; only a published law shows that it is absurd."""
    points = study.points
    dense = points[points.hottest & points.nu.notna() & (points.kn <= KNUDSEN_LIMIT)]
    ratio = (dense.nu / fujii_1982(dense.ra.to_numpy(), 0.0)).groupby(dense.load_mpa).median()
    if len(odd := ratio[~ratio.between(*_PLAUSIBLE)]):
        yield Finding("implausible_nu", loads=list(odd.items()))


@check
def borrowed_emissivity(study: Evidence) -> Findings:
    several = len(study.params.wire.diameters_mm) > 1
    for load in study.fits.loads:
        for wire in load.wires:
            if wire.source not in (FROM_VACUUM, FROM_SETTING):
                which = Finding("of_the_wire", diameter=wire.diameter_mm) if several else None
                yield Finding(
                    "borrowed_emissivity", load=load.load_mpa, which=which, source=wire.source
                )


@check
def undetermined_constants(study: Evidence) -> Findings:
    for load in study.fits.loads:
        pressures = set(study.points.pressure_level_pa[study.points.load_mpa == load.load_mpa])
        if not load.curve and len(pressures) == 1:
            own = study.points[study.points.load_mpa == load.load_mpa]
            top = own.iloc[int((own.wire_k - own.ambient_k).argmax())]
            yield Finding("one_pressure", load=load.load_mpa, nu=top.nu, u=top.u_nu, ra=top.ra)
        elif not load.curve:
            yield Finding("too_few_to_fit", load=load.load_mpa)
        elif not load.polynomials:
            yield Finding("undetermined", load=load.load_mpa)
        elif not load.separable:
            yield Finding("hardly_separable", load=load.load_mpa)


@check
def poor_fit(study: Evidence) -> Findings:
    for load in study.fits.loads:
        if load.fits_poorly:
            remedy = _remedy_for_misfit(load, study.points)
            yield Finding("fits_poorly", load=load.load_mpa, rms=load.rms_percent, remedy=remedy)
        if load.tie_rejected:
            yield Finding("tie_rejected", load=load.load_mpa)


def _remedy_for_misfit(load: LoadFit, points: pd.DataFrame) -> Finding:
    """The likeliest one that has not been tried."""
    fitted = points[points.used & (points.load_mpa == load.load_mpa)]
    if has_flag(fitted, "jar", "rarefaction").any():
        return Finding("leave_out_thin_air")
    return Finding("free_the_tie") if load.tied else Finding("see_the_residuals")


@check
def angles_off_the_law(study: Evidence) -> Findings:
    """The points follow a power law at each angle, but the polynomials do not follow those."""
    for load in study.fits.loads:
        own = study.points[study.points.used & (study.points.load_mpa == load.load_mpa)]
        off = levels_missed(
            own.residual_percent.to_numpy() / 100,
            own.angle_level_deg.to_numpy(),
            own.run.to_numpy(),
        )
        if off and not load.fits_poorly:
            yield Finding("angles_off", load=load.load_mpa, angles=list(off.items()))


@check
def few_angles(study: Evidence) -> Findings:
    for load in study.fits.loads:
        if load.curve and load.polynomials and (degree := len(load.polynomials.C) - 1) < 2:
            angles = load.curve.angles_deg
            yield Finding("lowered_degree", load=load.load_mpa, degree=degree, angles=angles)


@check
def narrow_range_at_an_angle(study: Evidence) -> Findings:
    for load, curve in study.fits.curves().items():
        if angles := curve.narrower_angles():
            spans = np.column_stack([angles, *curve.ra_range_at(np.array(angles))])
            yield Finding("narrower_angles", load=load, spans=list(map(tuple, spans)))


@check
def angles_without_a_fit(study: Evidence) -> Findings:
    for load in study.fits.loads:
        angles = [(own.angle_deg, own.status) for own in load.angles if own.status != FITTED]
        if angles and load.polynomials:
            yield Finding("unfitted_angles", load=load.load_mpa, angles=angles)


@check
def runs_waiting_for_a_fit(study: Evidence) -> Findings:
    points = study.points
    waiting = points[has_flag(points, "too_few_points") & points.hottest]
    waiting = waiting[waiting.load_mpa.isin(points.load_mpa[points.used])]
    if len(waiting):
        yield Finding("waiting_for_a_fit", runs=list(waiting.run))


@check
def settings_for_absent_loads(study: Evidence) -> Findings:
    params, found = study.params, sorted(set(study.runs.load_mpa.dropna()))
    by_load, tied = params.radiation.emissivity, params.fit.tie_a_to_n
    named = {
        "radiation.emissivity": by_load if isinstance(by_load, dict) else (),
        "fit.tie_a_to_n": tied if tied != Fit().tie_a_to_n else (),
    }
    for setting, loads in named.items():
        if absent := sorted(set(loads) - set(found)):
            yield Finding("absent_loads", setting=setting, absent=absent, found=found)
