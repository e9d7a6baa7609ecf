"""Where a prediction leaves what its law supports."""

CAUTIONS = {
    "ra_outside": "Ra = {ra:ra} is outside the range of {law} ({low:ra} to {high:ra}); check the "
    "result against a law that covers it",
    "ra_below": "Ra = {ra:ra} is outside the range of {law} (from {low:ra} up); check the result "
    "against a law that covers it",
    "angle_outside": "the angle is outside the range of {law} ({angles:, [0:g]} degrees); check "
    "the result against a law that covers it",
    "other_load": "load {load:g} MPa is not one of the law's ({loads:, [0:g]} MPa); {used:g} MPa "
    "is used",
    "air_is_rarefied": "Kn is above 0.1: the air is rarefied, and Ra alone does not settle Nu; "
    "give an accommodation (--accommodation 0.9) to add the temperature jump",
    "law_from_thin_air": "below Ra = 1e-5 the law comes from rarefied air, and may not hold in "
    "dense air or with a jump added; compare it with the law fujii-1982",
    "far_hotter": "the wire is above {limit:g} C, far from the 100 C of the measurements; treat "
    "the result as a rough guide",
    "short_wire": "the wire is so short that its clamps, which are not modelled, take up to "
    "{share:.0%} off the rise at its middle; expect it to be that much cooler",
    "thick_wire": "Bi is above 0.1: one temperature does not describe this wire; "
    "smawire.conduction.cylinder gives the profile",
    "inside_hysteresis": "the wire starts inside its hysteresis, and is taken to have come from "
    "cold; set the initial austenite to 1 if it came from hot",
    "law_fits_poorly": "the law at {load:g} MPa fits its data poorly; see the residuals in its "
    "report",
    "law_in_doubt": "the law at {load:g} MPa comes from runs with {flags:doubts}; see its report",
    "law_is_simulated": "this law was fitted to simulated data, not to measurements; design "
    "nothing with it",
    "jump_is_rough": "Kn is above 0.1, and the temperature jump is only first order in Kn; allow "
    "about 10 % of the rise for that",
    "law_uncorrected": "the law at {load:g} MPa is not corrected for {flags:doubts}, so a bare "
    "wire may be several kelvin off; turn on those corrections in its study",
    "material_assumed": "the study could not measure {names:,}, so NiTi's are assumed; give your "
    "own if you know them",
}
