"""The table "How far can I trust this?": each bias, and what removes it at the bench."""

BIASES = {
    "leads_bias": "Thermocouple leads",
    "leads_remedy": "The leads cool the spot that they read. Use finer leads, or a sensor that "
    "does not touch the wire.",
    "leads_set_to_none": "The settings describe a sensor with no leads. If a thermocouple is fixed "
    "to the wire, set thermocouple.lead_diameter_mm.",
    "pickup_bias": "Voltage pickup",
    "pickup_remedy": "The junction reads some of the drive voltage. Weld both leads at one point, "
    "and check by reversing the supply.",
    "clamps_bias": "Clamps",
    "clamps_remedy": "The clamps cool the ends of the wire. Use a longer wire, with the taps "
    "further from the clamps.",
    "drift_bias": "Drift",
    "drift_remedy": "The steady rule passes while the wire still warms. Wait until `smawire watch` "
    "says that the step has settled.",
    "rarefaction_bias": "Rarefied air",
    "rarefaction_remedy": "Thin air carries less heat than open air at the same Ra. Reach a low Ra "
    "with a thinner wire, or add rarefaction to fit.leave_out.",
    "jar_bias": "Wall of the jar",
    "jar_remedy": "At low Ra the wall takes more heat than open air would; the size is an estimate "
    "from Fujii's law. Use a wider jar.",
}
