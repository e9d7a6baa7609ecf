"""What the checks find in a study."""

WARNINGS = {
    "implausible_nu": "Nu is implausible beside Fujii's law for a horizontal wire: {loads:some "
    "[1:.3g] times ([0:load])}. Check the channels and their units, shunt_ohm, the wire's size and "
    "the pressures.",
    "borrowed_emissivity": "At {load:g} MPa there is no usable vacuum run{which}, so the "
    "emissivity is {source}. Make a run in vacuum, or set radiation.emissivity.",
    "too_few_to_fit": "At {load:g} MPa there are too few points to fit: an angle needs 3 "
    "pressures, and more runs than constants. Measure at more pressures.",
    "undetermined": "At {load:g} MPa the data cannot separate A, C and n, so no constants are "
    "given. Widen the range of pressure.",
    "hardly_separable": "At {load:g} MPa the data can hardly separate A, C and n: quote the curve "
    "and its band, not single constants.",
    "fits_poorly": "At {load:g} MPa the power law fits poorly: the points lie {rms:.1f} % (rms) "
    "off it. {remedy}.",
    "leave_out_thin_air": "Rarefaction or conduction to a wall can do this. For a law in open air, "
    "set fit.leave_out to [jar, rarefaction]",
    "free_the_tie": "It is fitted with A = n, which may not hold: take this load out of "
    "fit.tie_a_to_n",
    "see_the_residuals": "Look at the residuals in the report, and give their size with the law",
    "angles_off": "At {load:g} MPa the polynomials in the angle miss some angles, whose points all "
    "lie to one side: {angles:some [0:g]° ([1:+.1%])}. For one of these angles, quote its own fit "
    "from the table.",
    "tie_rejected": "At {load:g} MPa the data reject A = n. Take this load out of fit.tie_a_to_n.",
    "lowered_degree": "At {load:g} MPa the polynomials are lowered to degree {degree}, and hold "
    "only at {angles:and [0:g]°}. For a law at every angle, measure at 3 or more.",
    "narrower_angles": "At {load:g} MPa some angles have fitted points over less of Ra, and the "
    "law holds only there: {spans:some [0:g]° (Ra [1:ra] to [2:ra])}. Quote these ranges, or "
    "measure at more pressures.",
    "unfitted_angles": "At {load:g} MPa some angles have no fit of their own: {angles:; [0:g]° "
    "([1])}. Add pressures at these angles, or quote the polynomials.",
    "waiting_for_a_fit": "Not in a fit until their angle has 3 pressures: {runs:some}. Measure at "
    "more pressures there.",
    "runs_left_out": "{runs:# run} left out: {runs:some [0] ([1])}. If that is not as you meant, "
    "look at each with `smawire read LOG --plot`.",
    "missing_conditions": "{conditions:# condition} missing: {conditions:some [0:g] MPa, [1:torr] "
    "torr, [2:g]°[3]}. Measure them to complete the grid; the fit does not need them all.",
    "unusable_rows": "{lines:# reading} cannot be used, as {why}: {file}, line {lines:, [0:.0f]}. "
    "Check them against your lab notes.",
    "notes": "{topic:capital} in {files:# file}: {notes:some [0.file]: [0.detail]}. {advice}",
    "offset_between_loads": "Before heating, the wire's reading less the ambient differs between "
    "loads: {offsets:some [1:+.1f] K ([0:load])}. If that is an offset of the thermocouple, it "
    "will pass for an effect of stress. Check it with the wire at rest.",
    "impossible_emissivity": "The emissivity is outside 0 to 1: {loads:some [1:.2f] ([0:load])}. "
    "Check the wire's size, the shunt, the vacuum and drift.",
    "emissivity_at_odds": "The emissivity is at odds between steps: {spans:some [1:.2f] to [2:.2f] "
    "([0:load])}. The hottest steps are used, and they give the low values, which are the safer. "
    "To settle it, wait longer at each step in vacuum.",
    "emissivity_jump": "The emissivity is at odds between steps: {spans:some [1:.2f] to [2:.2f] "
    "([0:load])}. The hottest step is used, but is probably too high, from latent heat or drift "
    "({runs:some}). Repeat the run with a longer wait, or set the emissivity.",
    "points": "{count:# point}",
    "vacuum_runs": "{count:# vacuum run}",
    "would_move": ", and moves the fitted Nu by up to {percent:+.1f} %",
    "would_hardly_move": ", but moves the fitted Nu by less than 0.1 %",
    "drift": "Drift: {count:and} passed the steady rule while still warming, which adds "
    "{errors:and up to [0:+.1f] % to [1]}{cancel}. corrections.drift removes it{moves}.",
    "drift_cancels": " (in Nu the two partly cancel)",
    "transformation": "Transformation: {count:and} may be stalled by latent heat, which no "
    "correction removes ({runs:some}). Check material.heating_c.",
    "outliers": "Far off the fit, but kept: {runs:# point}: {runs:some [0] ([1:+.1f] %)}. Check "
    "their names and traces.",
    "stopped_early": "Cooler than the other runs, as no hotter step was steady; kept: {runs:# "
    "point}: {runs:some [0] ([1:.0f] C)}. Repeat them, or add stopped_early to fit.leave_out.",
    "rarefaction": "Rarefaction: {count:# point} with Kn above {limit} (up to {kn:.2f}), where air "
    "is no continuum. {remedy}.",
    "correct_rarefaction": "corrections.rarefaction fits the continuum Nu{moves}",
    "rarefaction_first_order": "The correction applied is only first order in Kn; to be safe, add "
    "rarefaction to fit.leave_out",
    "nearly_vacuum": "Almost in vacuum, yet taken as convection: {runs:some}. A vacuum run must be "
    "under 1e-4 torr; exclude these in the run sheet if they were meant as such.",
    "jar": "Jar: {count:# point} near or below Nu = {floor:.2f}, which conduction to the wall "
    "alone would give. For a law in open air, add jar to fit.leave_out.",
    "clamps": "Clamps: in {count:and} up to {worst:.1f} % of the power is conducted past the taps. "
    "Set corrections.clamps, which allows for the part that the sensor sees{moves}.",
    "radiation": "Radiation: in {count:# point} it takes up to {worst:.0f} % of the power, so Nu "
    "leans on the emissivity. Repeat the vacuum run to be sure of that.",
    "absent_loads": "{setting} names {absent:and [0:g]} MPa, but the runs are at {found:and [0:g]} "
    "MPa, so that entry has no effect. Correct it in params.yaml.",
    "of_the_wire": " of the {diameter:g} mm wire",
    "one_pressure": "At {load:g} MPa there is only one pressure, and one pressure makes no law. "
    "The hottest reading gives Nu = {nu:.3f} ± {u:.3f} at Ra = {ra:ra}, and points.csv has the "
    "others. To fit A, C and n, measure at 3 or more pressures.",
    "left_out_by_flag": "fit.leave_out keeps {count:# point} out of the fit ({flags:,}). Quote the "
    "law with its narrower range of Ra.",
    "leads": "Leads: a thermocouple of {diameter:g} mm wire cools the spot that it reads, which "
    "makes Nu too high. Set corrections.leads, which removes this{moves}. For a sensor with no "
    "leads, set thermocouple.lead_diameter_mm to 0.",
    "leads_of_the_sample": "thermocouple.lead_diameter_mm is 0, as it is for the simulated sample. "
    "A real thermocouple's leads can make Nu over 10 % too high. Set their diameter (0.08 for 40 "
    "AWG); or, if your sensor has none, delete data/raw/simulated.",
    "pickup": "Pickup: the wire's reading moves with the current by {pickup.k_a:+.2f} ± "
    "{pickup.u_k_a:.2f} K/A, which is no change of temperature. Set corrections.pickup, which "
    "removes this{moves}.",
    "pickup_unknown": "corrections.pickup does nothing for {wires:some [1:g] mm at [0:g] MPa}, as "
    "{why}.",
    "meter_alone": "uncertainty.wire_temperature_k is {kelvin:g}, which covers the meter but not "
    "the thermocouple's own tolerance, so the intervals may be too narrow. Set it to 1.1, or to "
    "what your calibration gives.",
    "unmeasured_material": "The logs cannot tell the wire's {names:,} at {loads:and [0:g]} MPa, so "
    "`smawire transient --fits` will assume NiTi's. {why:distinct}.",
    "specific_heat_assumed": "The drift correction assumes a specific heat of {used:g} J/(kg K), "
    "and sources for NiTi give from 322 to 837. Log the cooling curves, or set "
    "material.specific_heat_j_kgk.",
    "specific_heat_at_odds": "The drift correction uses material.specific_heat_j_kgk, {used:g}, "
    "but the cooling curves give {measured:.0f}. Set it to null to use the measured value.",
    "leads_too_thick": "The correction for leads adds up to {share:.0%} to the rise, so Nu rests "
    "more on that model than on the reading. Check thermocouple.lead_diameter_mm, and use finer "
    "leads if you can.",
    "resistance_unused": "resistance.per_k is set, but the temperature is taken from channel "
    "{channel}. To take it from the resistance, set channels.wire_temperature to null.",
}
