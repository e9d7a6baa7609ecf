"""Checks on the rig and the material: what the settings say, beside what the logs show."""

import numpy as np

from smawire.checks.evidence import Evidence, Findings, check
from smawire.model.calibration import MEASURED
from smawire.model.findings import Finding
from smawire.settings.params import METER_ALONE_K

_OTHER_SPECIFIC_HEAT = 0.2
_LARGE_CORRECTION = 0.4


@check
def leads(study: Evidence) -> Findings:
    diameter = study.params.thermocouple.lead_diameter_mm
    if len(study.in_air("leads")):
        yield Finding("leads", diameter=diameter, moves=study.would_move("leads"))
    top = study.points[study.points.hottest]
    hidden = ((top.wire_k - top.wire_read_k) / (top.wire_read_k - top.ambient_k)).max()
    if study.params.corrections.leads and hidden > _LARGE_CORRECTION:
        yield Finding("leads_too_thick", share=hidden)
    if (
        study.sample_ignored
        and not (diameter or study.params.by_resistance)
        and study.fits.data == "measured"
    ):
        yield Finding("leads_of_the_sample")


@check
def pickup(study: Evidence) -> Findings:
    rig, is_on = study.fits.rig, study.params.corrections.pickup
    if not is_on and (shown := [one for one in rig.pickups if one.shown]):
        most = max(shown, key=lambda one: abs(one.k_a))
        yield Finding("pickup", pickup=most, moves=study.would_move("pickup"))
    measured = {(one.load_mpa, one.diameter_mm) for one in rig.pickups}
    wires = set(zip(study.points.load_mpa, study.points.diameter_mm, strict=True))
    if is_on and (lacking := sorted(wires - measured)):
        yield Finding("pickup_unknown", wires=lacking, why=Finding("too_few_jumps"))


@check
def thermocouple_tolerance(study: Evidence) -> Findings:
    if study.params.uncertainty.wire_temperature_k == METER_ALONE_K and study.params.has_leads:
        yield Finding("meter_alone", kelvin=METER_ALONE_K)


@check
def unused_resistance(study: Evidence) -> Findings:
    if study.params.resistance.per_k and not study.params.by_resistance:
        yield Finding("resistance_unused", channel=study.params.channels.wire_temperature)


@check
def unmeasured_material(study: Evidence) -> Findings:
    """Of a wire that is set not to transform, no transformation is missed."""
    expected = MEASURED if study.params.material.latent_heat_j_kg else ("specific_heat_j_kgk",)
    if study.params.by_resistance:  # it has no reading while it cools
        return
    lacking = {
        load.load_mpa: {
            name: load.material.reasons[name] for name in expected if name in load.material.reasons
        }
        for load in study.fits.loads
    }
    reasons = {name: why for own in lacking.values() for name, why in own.items()}
    if reasons:
        loads = [load for load, own in lacking.items() if own]
        yield Finding(
            "unmeasured_material", names=list(reasons), loads=loads, why=list(reasons.values())
        )


@check
def specific_heat_for_drift(study: Evidence) -> Findings:
    params, given = study.params, study.params.material.specific_heat_j_kgk
    heats = [own for load in study.fits.loads if (own := load.material.specific_heat_j_kgk)]
    if not params.corrections.drift:
        return
    if not given and not heats:
        yield Finding("specific_heat_assumed", used=params.material.alloy().specific_heat_j_kgk)
    elif given and heats and abs(given / np.mean(heats) - 1) > _OTHER_SPECIFIC_HEAT:
        yield Finding("specific_heat_at_odds", used=given, measured=np.mean(heats))
