"""Checks on the rig and the material: its biases, and the settings that describe it."""

from smawire.checks.evidence import Concern, Concerns, Evidence, at_loads, check
from smawire.model.diagnostics import CORRECTED
from smawire.model.fits import LoadFit
from smawire.model.open_air import CHAMBER_FLAGS
from smawire.phrases import counted, listed, some_of
from smawire.reduction.corrections import switched_on
from smawire.settings.params import METER_ALONE_K

_LARGE_LEAD_CORRECTION = 0.4  # as a share of the rise that was read


@check
def biases_left_in(study: Evidence) -> Concerns:
    """Warn of each error of measurement that matters and is not corrected."""
    for flag, bias in study.biases.items():
        remedy = bias.setting  # empty unless the bias matters and is not corrected
        if remedy and flag not in CHAMBER_FLAGS:
            yield Concern(f"{bias.name}: this changes Nu by {bias.size}.", remedy)


@check
def corrections_not_made(study: Evidence) -> Concerns:
    """Note each correction that is on but has nothing to work on."""
    for correction in switched_on(study.params):
        bias = study.biases.get(correction.name)
        if bias and bias.status != CORRECTED:  # its `size` then says why it has none
            yield Concern(f"corrections.{correction.name} does nothing, as {bias.size}.")


@check
def pickup_unmeasured(study: Evidence) -> Concerns:
    """Warn if the pickup is corrected for some wires and loads, but unknown for others."""
    if not study.fits.method.pickup:
        return
    measured = {(pickup.load_mpa, pickup.diameter_mm) for pickup in study.fits.rig.pickups}
    wires = set(zip(study.points.load_mpa, study.points.diameter_mm, strict=True))
    unmeasured = [f"{mm:g} mm at {load_mpa:g} MPa" for load_mpa, mm in sorted(wires - measured)]
    if unmeasured:
        yield Concern(
            f"corrections.pickup does nothing for {listed(unmeasured)}, because none of those logs "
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
def large_lead_correction(study: Evidence) -> Concerns:
    """Warn if the correction for leads is too large for its model to be trusted."""
    hottest = study.points[study.points.hottest]
    added_k = hottest.wire_k - hottest.wire_read_k
    added_share = (added_k / (hottest.wire_read_k - hottest.ambient_k)).max()
    if study.fits.method.leads and added_share > _LARGE_LEAD_CORRECTION:
        together = ", with that for pickup," if study.fits.method.pickup else ""
        yield Concern(
            f"The correction for leads{together} adds up to {100 * added_share:.0f} % to the "
            "wire's rise in temperature, so Nu depends heavily on the model of the leads.",
            "Check thermocouple.lead_diameter_mm, and use finer leads if you can.",
        )


@check
def leads_set_to_none(study: Evidence) -> Concerns:
    """Warn if lead_diameter_mm is 0 only because the `init` of an earlier release wrote that."""
    has_no_leads = not (study.params.has_leads or study.params.by_resistance)
    if has_no_leads and study.sample_ignored and study.fits.data == "measured":
        yield Concern(
            "thermocouple.lead_diameter_mm is 0, which an earlier `smawire init` may have written. "
            "If your thermocouple has leads like the paper's, they make Nu about 5 % too high.",
            "Set thermocouple.lead_diameter_mm (0.08 for 40 AWG). If your sensor has no leads, "
            "delete data/raw/simulated to end this warning.",
        )


@check
def thermocouple_tolerance(study: Evidence) -> Concerns:
    """Warn if the uncertainty of the wire's temperature is that of the meter alone."""
    if study.params.uncertainty.wire_temperature_k == METER_ALONE_K and study.params.has_leads:
        yield Concern(
            f"uncertainty.wire_temperature_k is {METER_ALONE_K:g}, which covers the meter but not "
            "the thermocouple's own tolerance, so the intervals may be too narrow.",
            "Set uncertainty.wire_temperature_k to 1.1, or to what your calibration gives.",
        )


@check
def unused_resistance(study: Evidence) -> Concerns:
    """Warn if resistance.per_k is set, but a channel gives the temperature."""
    if study.params.resistance.per_k and not study.params.by_resistance:
        yield Concern(
            "resistance.per_k is set, but the temperature is taken from channel "
            f"{study.params.channels.wire_temperature}.",
            "To take the temperature from the resistance, set channels.wire_temperature to null.",
        )


@check
def unmeasured_material(study: Evidence) -> Concerns:
    """Note the loads at which the logs do not give every property of the wire's material."""
    if study.params.by_resistance:
        return  # such a wire has no reading while it cools, so this is expected
    transforms = study.params.material.latent_heat_j_kg > 0

    def lacks_a_property(load: LoadFit) -> bool:
        if not load.material.reasons:
            return False
        # A wire that does not transform has no range and no latent heat to lack.
        return transforms or not load.material.specific_heat_j_kgk

    loads = [load for load in study.loads_from_highest() if lacks_a_property(load)]
    if loads:
        yield Concern(
            f"The logs cannot tell all of the wire's material properties {at_loads(loads)}. The "
            "report says why. This matters only to `smawire transient --fits`."
        )


@check
def specific_heat_assumed(study: Evidence) -> Concerns:
    """Warn if the drift correction has neither a measured specific heat nor one that is set."""
    material = study.params.material
    is_measured = any(load.material.specific_heat_j_kgk for load in study.fits.loads)
    if study.fits.method.drift and not material.specific_heat_j_kgk and not is_measured:
        yield Concern(
            "The drift correction assumes a specific heat of "
            f"{material.alloy().specific_heat_j_kgk:g} J/(kg K), but sources for NiTi give "
            "anything from 322 to 837. The correction is in proportion to it.",
            "Log the cooling curves, or set material.specific_heat_j_kgk.",
        )
