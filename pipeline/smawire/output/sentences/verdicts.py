"""Does stress matter, and do the paper's claims hold?"""

VERDICTS = {
    "sentences": "{each:sentences}",
    "stress_matters": "Stress matters: {gap}; over all points, scatter cannot explain it ({p:p}).",
    "no_stress_effect": "No effect of stress is detected: {gap}; over all points, scatter can "
    "explain it ({p:p}).",
    "load_gap": "Nu at {load:g} MPa lies up to {peak.difference_percent:size} ± "
    "{peak.half_width_percent:.1f} % {peak.difference_percent:side} {base:load} (at Ra = "
    "{peak.ra:ra}, {peak.angle_deg:g}°)",
    "verdict_in_doubt": "But the runs show {flags:doubts}, which can make or hide a difference.",
    "one_load": "It takes two loads to tell whether stress matters.",
    "too_few_to_compare": "{side} has too few points to compare.",
    "incomparable": "{side} and {base} cannot be compared: {why}.",
    "too_few_shared_conditions": "the power law does not follow the points, and they share too few "
    "conditions",
    "no_shared_range": "they share no angle or no range of Ra",
    "equivalence": "Agreement within {margin:g} % is {parts:;}.",
    "status_over_range": "{part.status} for Ra {part.ra_from:ra} to {part.ra_to:ra}",
    "status_at_ra": "{part.status} at Ra {part.ra_from:ra}",
    "claim_on_stress": "Stress changes Nu by under {limit} %",
    "claim_on_angle": "Nu falls by around {drop} % from horizontal to vertical at {end} Ra "
    "({load:load})",
    "claim_on_gap": "The {side} wire lies {lies}",
    "claim_computed": "{percent:to [0:+.1f] %}{of} at Ra {ra:to [0:ra]}",
    "relative_to": " ({load:load} relative to {base:load})",
    "not_covered": "not covered by these data",
    "wires_differ": "The wires differ: {gap}; over all points, scatter cannot explain it ({p:p}).",
    "wires_agree": "The wires agree, so a lower pressure stands in for a thinner wire: {gap}; over "
    "all points, scatter can explain it ({p:p}).",
    "wire_gap": "Nu of the {mm:g} mm wire lies up to {peak.difference_percent:size} ± "
    "{peak.half_width_percent:.1f} % {peak.difference_percent:side} that of the {base:g} mm wire "
    "({load:load}, at Ra = {peak.ra:ra}, {peak.angle_deg:g}°)",
    "wires_share_no_load": "No load has two wires, so the wires cannot be compared, and a "
    "difference between them would pass for an effect of stress.",
    "wires_may_differ": "Some points are flagged {flags:and}, which can make wires differ: correct "
    "these, or add them to fit.leave_out.",
}
