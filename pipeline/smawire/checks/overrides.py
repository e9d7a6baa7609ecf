"""Checks on settings that are used in place of what the logs measure.

The setting always wins. A warning comes if the two differ by more than the measurement's
uncertainty explains, and by enough to matter.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from smawire.checks.evidence import Concern, Concerns, Evidence, by_load, check
from smawire.checks.trust import NEGLIGIBLE_PERCENT
from smawire.model.columns import counted_hottest, flags_of, has_flag
from smawire.phrases import counted, listed, some_of, wire_name
from smawire.physics import heat_balance
from smawire.physics.air import VACUUM_PA, ZERO_C
from smawire.physics.correlation import NORMAL_95
from smawire.physics.leads import conductivity_of_type
from smawire.reduction.corrections import CORRECTIONS
from smawire.reduction.emissivity import Emissivity, measured_emissivity, vacuum_steps
from smawire.reduction.inputs import calibrated, is_of_wire, wires_of

_FALSE_ALARM = 0.05  # the chance that the rig's errors alone make any emissivity differ
_OTHER_SPECIFIC_HEAT = 0.2  # a relative difference that the cooling curves cannot explain
_OTHER_LEAD_CONDUCTIVITY = 1.5  # a ratio that moves the correction by more than its uncertainty


@dataclass(frozen=True)
class _SetEmissivity:
    """The emissivity that is set for one wire at one load, beside that of its vacuum runs."""

    load_mpa: float
    diameter_mm: float
    value: float
    measured: Emissivity


@check
def emissivity_overridden(study: Evidence) -> Concerns:
    """Warn if an emissivity that is set differs from what the vacuum runs give."""
    sentences = []
    flags: set[str] = set()
    settings = _set_emissivities(study)
    for setting in settings:
        # The more loads are compared, the more likely it is that one differs by chance.
        limit = -ndtri(_FALSE_ALARM / 2 / len(settings)) * setting.measured.u
        if abs(setting.value - setting.measured.emissivity) <= limit:
            continue
        percent = _largest_change_of_nu(setting, study)
        if abs(percent) < NEGLIGIBLE_PERCENT:
            continue
        sentences.append(_emissivities_in_words(setting, percent, study))
        flags |= flags_of([setting.measured.flags])
    if not sentences:
        return
    if causes := [correction.cause for correction in CORRECTIONS if correction.name in flags]:
        sentences.append(f"The vacuum runs are not corrected for {listed(causes)}.")
    yield Concern(
        " ".join(["The emissivity that is set is used, but the logs give another.", *sentences]),
        "To use the measured emissivity, set radiation.emissivity to null and leave "
        "radiation.by_diameter_mm empty. If the vacuum run is wrong, exclude it in the run sheet.",
    )


def _set_emissivities(study: Evidence) -> list[_SetEmissivity]:
    """Return the emissivities that are set for a wire and load which also have a vacuum run."""
    params = study.params
    steps = study.steps[study.steps.steady & (study.steps.pressure_pa < VACUUM_PA)]
    settings = []
    for load_mpa, diameter_mm in wires_of(steps):
        value = params.radiation.given(load_mpa, diameter_mm)
        if value is None:
            continue
        of_wire = steps[is_of_wire(steps, load_mpa, diameter_mm)]
        vacuum = vacuum_steps(calibrated(of_wire, study.variants.calibration, params), params)
        measured = measured_emissivity(vacuum[vacuum.hottest], params)
        settings.append(_SetEmissivity(load_mpa, diameter_mm, value, measured))
    return settings


def _largest_change_of_nu(setting: _SetEmissivity, study: Evidence) -> float:
    """Return the per cent by which the measured emissivity would change Nu, where that is most."""
    points = study.points[counted_hottest(study.points)]
    points = points[is_of_wire(points, setting.load_mpa, setting.diameter_mm)]
    more_radiated_w_m = heat_balance.radiation_w_m(
        setting.measured.emissivity - setting.value,
        setting.diameter_mm / 1000,
        points.wire_k.to_numpy(),
        points.ambient_k.to_numpy(),
    )
    more_radiated_w = more_radiated_w_m * study.params.wire.gauges_m(points.load_mpa)
    change_percent = -100 * more_radiated_w / points.q_conv_w.to_numpy()  # Nu goes with Q_conv
    return max(change_percent, key=abs, default=0.0)


def _emissivities_in_words(setting: _SetEmissivity, percent: float, study: Evidence) -> str:
    """Return a sentence with both emissivities, and the `percent` by which Nu would change."""
    has_several_wires = len(study.params.wire.diameters_mm) > 1
    wire = wire_name(setting.load_mpa, setting.diameter_mm if has_several_wires else None)
    measured = setting.measured.emissivity
    both = (
        f"The setting is {setting.value:g} ({wire}), and the vacuum runs give "
        f"{measured:.2f} ± {NORMAL_95 * setting.measured.u:.2f}"
    )
    if not 0 <= measured <= 1:
        return f"{both}, which is impossible."
    direction = "raise" if percent > 0 else "lower"
    return f"{both}, which would {direction} Nu by up to {abs(percent):.1f} %."


@check
def specific_heat_overridden(study: Evidence) -> Concerns:
    """Warn if the drift correction uses a specific heat that the cooling curves contradict."""
    given = study.params.material.specific_heat_j_kgk
    if not (given and study.fits.method.drift):
        return
    differing = {}
    for load in study.fits.loads:
        measured = load.material.specific_heat_j_kgk
        if measured and abs(given / measured - 1) > _OTHER_SPECIFIC_HEAT:
            differing[load.load_mpa] = f"{measured:.0f}"
    if differing:
        yield Concern(
            f"The drift correction uses a specific heat of {given:g}, but the cooling curves "
            f"give {by_load(differing)} J/(kg K). The correction is in proportion to it.",
            "Set material.specific_heat_j_kgk to null, to use the measured value.",
        )


@check
def transformation_range_overridden(study: Evidence) -> Concerns:
    """Warn if fitted points lie in the measured transformation, but not in the one that is set."""
    runs: list[str] = []
    ranges = {}
    for load in study.fits.loads:
        if not (load.material.heating_c and load.material.u_heating_c):
            continue
        points = study.points[study.points.used & (study.points.load_mpa == load.load_mpa)]
        is_inside = _surely_inside(points, load.material.heating_c, load.material.u_heating_c)
        missed = points[is_inside & ~has_flag(points, "transformation")]
        if len(missed):
            runs += list(missed.run)
            ranges[load.load_mpa] = "{:.0f} to {:.0f} C".format(*load.material.heating_c)
    if runs:
        start_c, finish_c = study.params.material.heating_c
        yield Concern(
            f"material.heating_c is {start_c:g} to {finish_c:g} C, but the resistance shows the "
            f"transformation at {by_load(ranges)}. So the fit has {counted(len(runs), 'point')} "
            f"inside the transformation with no flag ({some_of(dict.fromkeys(runs))}). If the wire "
            "was still taking up latent heat there, Nu is too high.",
            "Set material.heating_c to the measured range.",
        )


def _surely_inside(
    points: pd.DataFrame, range_c: tuple[float, float], u_range_k: tuple[float, float]
) -> pd.Series:
    """Return a mask of the points that lie in the range, even at the ends of its 95 % intervals."""
    margins_k = NORMAL_95 * np.array(u_range_k)
    return (points.wire_k - ZERO_C).between(range_c[0] + margins_k[0], range_c[1] - margins_k[1])


@check
def lead_conductivity_overridden(study: Evidence) -> Concerns:
    """Warn if the leads' conductivity that is set does not suit the thermocouple's type."""
    thermocouple = study.params.thermocouple
    given = thermocouple.lead_conductivity_w_mk
    if given is None or not study.params.has_leads:
        return
    usual = conductivity_of_type(thermocouple.type)
    if max(given / usual, usual / given) > _OTHER_LEAD_CONDUCTIVITY:
        yield Concern(
            f"thermocouple.lead_conductivity_w_mk is {given:g}, but the leads of a type "
            f"{thermocouple.type.upper()} thermocouple have about {usual:g} W/(m K). So the error "
            f"from the leads is probably {'larger' if usual > given else 'smaller'} than this "
            "study takes it to be.",
            "Check thermocouple.type, and set thermocouple.lead_conductivity_w_mk to null to "
            "follow it.",
        )
