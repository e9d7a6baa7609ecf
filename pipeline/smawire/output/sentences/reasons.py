"""Why a step or a run is not used."""

_DETACHED = "an open or detached thermocouple"

REASONS = {
    "no_usable_reading": "no usable reading",
    "current_changing": "the current was changing",
    "too_few_readings": "only {count} usable readings, and the rule needs {needed}",
    "window_mostly_missing": "most of its last readings are missing",
    "not_steady": "the temperature spans {span:.1%} over its last {readings} readings",
    "voltage_comes_and_goes": "the voltage does not keep pace with the current",
    "no_ambient": "no ambient: no channel, no ambient_c in the run sheet, no reading before "
    "heating",
    "impossible_temperature": "the ambient is outside {low} to {high} C, or the wire above {most} "
    "C (check logs.units)",
    "not_warmer": "the wire is no warmer than the ambient",
    "thermocouple_silent": _DETACHED + ": the wire channel has no reading",
    "thermocouple_wanders": _DETACHED + ": the wire channel wanders over {kelvin:.0f} K",
    "thermocouple_ignores_current": _DETACHED + ": the wire channel ignores the current",
    "thermocouple_reversed": _DETACHED + ", or its leads are reversed: more current reads cooler",
    "current_unread": "the current has no reading",
    "current_never_held": "the current was never held on",
    "no_row": "no usable step: {why}",
    "no_usable_step": "no usable step: at its highest current, {why}",
    "small_rise": "its hottest steady step is {rise:.1f} K above ambient, where other runs reach "
    "{usual:.0f} K",
    "aborted": "aborted: {short}",
    "aborted_or_unsteady": "aborted or unsteady: {short}; at {celsius:.0f} C, {why}",
    "no_nu": "no positive Nu is left after radiation and corrections",
    "excluded": "excluded in the run sheet",
    "no_readings": "a header but no readings",
    "identical_copy": "a byte-identical copy of {original}, counted once{doubt}",
    "conditions_differ": ", though its conditions differ: check which is right",
    "saved_twice": "saved twice: it has the readings of {twin}, counted once",
    "no_resistance": "no run has a reading at a held current",
    "too_few_resistances": "there are too few readings of resistance on the way up. Log the runs "
    "in time",
    "resistance_has_no_step": "the resistance shows no step on heating. If the wire does not "
    "transform, set material.latent_heat_j_kg to 0",
    "transformation_unfinished": "the runs do not cross the whole transformation. Heat the wire "
    "further, and log until it has cooled",
    "set_not_to_transform": "material.latent_heat_j_kg is 0, so the wire does not transform",
    "no_cooling_curve": "no run has a cooling curve of 8 readings. Go on logging after the current "
    "is off, with scans faster than the wire cools",
    "cooling_has_no_plateau": "the cooling curves show no latent heat. If the wire does not "
    "transform, set material.latent_heat_j_kg to 0",
    "too_few_jumps": "no log shows two changes of current while the wire is cool. Log the runs in "
    "time, and climb in several steps from a small current",
    "resistance_needs_two_currents": "its resistance cannot be taken to zero power, which needs at "
    "least two different currents",
    "resistance_needs_ambient": "a temperature from resistance needs an ambient: a channel, or "
    "ambient_c in the run sheet",
    "resistance_does_not_rise": "its resistance does not rise with power, so it is no thermometer; "
    "that of NiTi falls as it transforms",
    "no_reading_while_cooling": "a resistance gives no temperature once the current is off",
}
