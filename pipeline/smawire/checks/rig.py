"""Checks on the rig and the material: what the settings say, beside what the logs show."""

import numpy as np

from smawire.checks.evidence import Concern, Concerns, Evidence, at, check
from smawire.checks.trust import OF_THE_CHAMBER
from smawire.model.diagnostics import CORRECTED
from smawire.phrases import counted, listed, some_of
from smawire.reduction.corrections import switched_on
from smawire.settings.params import METER_ALONE_K

_OTHER_SPECIFIC_HEAT = 0.2
_LARGE_CORRECTION = 0.4


@check
def biases_left_in(study: Evidence) -> Concerns:
    for flag, bias in study.biases.items():
        if bias.setting and flag not in OF_THE_CHAMBER:
            yield Concern(f"{bias.name}: this changes Nu by {bias.size}.", bias.setting)


@check
def corrections_not_made(study: Evidence) -> Concerns:
    for correction in switched_on(study.params):
        if (bias := study.biases.get(correction.name)) and bias.status != CORRECTED:
            yield Concern(f"corrections.{correction.name} does nothing, as {bias.size}.")
    measured = {(one.load_mpa, one.diameter_mm) for one in study.fits.rig.pickups}
    wires = set(zip(study.points.load_mpa, study.points.diameter_mm, strict=True))
    if study.fits.method.pickup and (lacking := sorted(wires - measured)):
        yield Concern(
            f"corrections.pickup does nothing for "
            f"{listed(f'{mm:g} mm at {load:g} MPa' for load, mm in lacking)}, as no log of that "
            "shows two changes of current while the wire is cool.",
            "To measure the pickup, climb in several steps from a small current.",
        )


@check
def pickup_disagrees(study: Evidence) -> Concerns:
    """Name the runs whose own pickup is far from that of the other runs at their load."""
    runs = [run for pickup in study.fits.rig.pickups for run in pickup.disagreeing_runs]
    if runs:
        yield Concern(
            f"The voltage pickup of {counted(len(runs), 'run')} is far from that of the others: "
            f"{some_of(runs)}. The current may have run the other way from what the log shows, or "
            "the thermocouple may have moved. No run was changed for this. Each kelvin of pickup "
            "that is left in, or wrongly corrected, moves that run's Nu by over 1 %.",
            "Check the direction of the current in the runs whose pickup differs, and repeat or "
            "exclude them.",
        )


@check
def leads(study: Evidence) -> Concerns:
    params, top = study.params, study.points[study.points.hottest]
    hidden = ((top.wire_k - top.wire_read_k) / (top.wire_read_k - top.ambient_k)).max()
    if study.fits.method.leads and hidden > _LARGE_CORRECTION:
        yield Concern(
            f"The correction for leads adds up to {100 * hidden:.0f} % to the rise, so Nu rests "
            "more on that model than on the reading.",
            "Check thermocouple.lead_diameter_mm, and use finer leads if you can.",
        )
    # The `init` of earlier releases wrote 0, for the sample.
    is_bare = not (params.has_leads or params.by_resistance)
    if is_bare and study.sample_ignored and study.fits.data == "measured":
        yield Concern(
            "thermocouple.lead_diameter_mm is 0, which may be left over from the sample. The leads "
            "of the paper's thermocouple make Nu about 5 % too high.",
            "Set thermocouple.lead_diameter_mm (0.08 for 40 AWG); or, if your sensor has no "
            "leads, delete data/raw/simulated.",
        )


@check
def thermocouple_tolerance(study: Evidence) -> Concerns:
    if study.params.uncertainty.wire_temperature_k == METER_ALONE_K and study.params.has_leads:
        yield Concern(
            f"uncertainty.wire_temperature_k is {METER_ALONE_K:g}, which covers the meter but not "
            "the thermocouple's own tolerance, so the intervals may be too narrow.",
            "Set uncertainty.wire_temperature_k to 1.1, or to what your calibration gives.",
        )


@check
def unused_resistance(study: Evidence) -> Concerns:
    if study.params.resistance.per_k and not study.params.by_resistance:
        yield Concern(
            "resistance.per_k is set, but the temperature is taken from channel "
            f"{study.params.channels.wire_temperature}.",
            "To take the temperature from the resistance, set channels.wire_temperature to null.",
        )


@check
def unmeasured_material(study: Evidence) -> Concerns:
    """Of a wire that is set not to transform, no transformation is missed."""
    transforms = study.params.material.latent_heat_j_kg
    loads = study.loads(
        lambda load: load.material.reasons and (transforms or not load.material.specific_heat_j_kgk)
    )
    if loads and not study.params.by_resistance:  # which has no reading while it cools
        yield Concern(
            f"The logs cannot tell all of the wire's material {at(loads)}; the report says why. "
            "That matters only to `smawire transient --fits`."
        )


@check
def specific_heat_for_drift(study: Evidence) -> Concerns:
    material, given = study.params.material, study.params.material.specific_heat_j_kgk
    heats = [own for load in study.fits.loads if (own := load.material.specific_heat_j_kgk)]
    if study.fits.method.drift and not given and not heats:
        yield Concern(
            f"The drift correction assumes a specific heat of "
            f"{material.alloy().specific_heat_j_kgk:g} J/(kg K), and sources for NiTi give from "
            "322 to 837.",
            "Log the cooling curves, or set material.specific_heat_j_kgk.",
        )
    is_at_odds = given and heats and abs(given / np.mean(heats) - 1) > _OTHER_SPECIFIC_HEAT
    if study.fits.method.drift and is_at_odds:
        yield Concern(
            f"The drift correction uses a specific heat of {given:g}, but the cooling curves "
            f"give {np.mean(heats):.0f}.",
            "Set material.specific_heat_j_kgk to null, to use the measured value.",
        )
