"""The words for each kind of Finding. sentence_fields.py explains the `{fact:format}` fields."""

from smawire.model.findings import Finding
from smawire.model.tables import Note
from smawire.output.sentence_fields import Phrasing

_DETACHED = "an open or detached thermocouple"
_AT_LOAD = "At {load:g} MPa "

# What was skipped or mended in one file, under the topic by which files are counted together.
NOTES = {
    "sample": {"sample": "ignored"},
    "files that are not logs": {"not_a_log": "passed over"},
    "a last line cut short": {
        "cut_line": "line {line} is cut short and was dropped",
        "cut_reading": "line {line} is cut short: {text!r} was dropped",
    },
    "lines that are not whole scans": {
        "repeated_header": "{lines:#} skipped as a repeated header ({lines:lines})",
        "text_rows": "{lines:#} skipped as text ({lines:lines})",
        "ragged_rows": "{lines:#} skipped as a row with too few or too many cells ({lines:lines})",
        "unreadable_times": "{lines:#} skipped for want of a readable time ({lines:lines})",
    },
    "incomplete scans": {
        "readings_without_channel": "{lines:# reading} without a channel skipped ({lines:lines})",
        "scans_lack_a_channel": "{lines:#} scans lack a channel ({lines:lines})",
        "short_scans": "{lines:#} readings of short scans were skipped ({lines:lines})",
    },
    "unreadable readings": {
        "unreadable_cells": "{lines:#} unreadable in {channel}, such as {example!r} "
        "({lines:lines})",
        "unreadable_elements": "{lines:#} unreadable elements ({lines:lines})",
        "foreign_unit": "{lines:#} in channel {channel} without its usual unit, taken as missing "
        "({lines:lines})",
    },
    "missing readings": {
        "missing_readings": "{lines:#} missing or overflowed in {channel} ({lines:lines})"
    },
    "repeated scans": {"repeated_scans": "{lines:#} repeated scans were read once ({lines:lines})"},
    "a mended clock": {
        "clock_jumps_back": "{lines:#} jumps back in time taken as one usual interval "
        "({lines:lines})",
        "coarse_clock": "the clock is coarser than the scans, which were spread between its ticks",
    },
    "a time column without a unit": {
        "unknown_time_unit": "the unit of {header} is unknown; write (s) or (ms) in the header",
        "scans_far_apart": "scans are {step:g} apart, taken as seconds; write (ms) in the header "
        "if need be",
    },
    "no clock": {
        "no_clock": "drift cannot be judged; set logs.scan_interval_s",
        "time_counts_scans": "no usable time, so time_s counts scans",
    },
    "no channel numbers": {
        "channels_by_position": "the readings were taken as channels {channels:,}, in order"
    },
    "assumed run numbers": {
        "assumed_run_number": "{run}{joint}{value} is read as run {run} at {value}; to settle it, "
        "write run{run}{joint}{value} or {run}.{value}"
    },
    "the same readings twice": {
        "same_readings": "as in {twin}; both count, unless you exclude one"
    },
    "a gauge at odds with the path": {
        "gauge_at_odds": "it reads {logged:.4g} Pa and the path says {named:.4g} Pa; {used} is used"
    },
    "run-sheet tabs without a header": {"tabs_without_header": "passed over: {names:,}"},
    "run-sheet rows without a log": {
        "row_without_log": "line {line} names {file}, which is not there"
    },
    "unknown run-sheet columns": {"unknown_sheet_column": "column {name!r} was passed over"},
    "unknown columns": {"unknown_columns": "passed over: {names:,}"},
    "incomplete rows": {
        "incomplete_rows": "{lines:#} rows that lack a number left out ({lines:lines})"
    },
    "a table at odds with its conditions": {
        "table_at_odds": "the table's own {condition} is used, not that of its path or the "
        "run sheet"
    },
    "spikes": {"spikes": "{lines:#} spike(s) left out of the averages ({lines:lines})"},
    "a doubtful ambient": {
        "ambient_moves": "it moves between {low:.1f} and {high:.1f} C during the run",
        "ambient_is_no_room": "{used:.1f} C is used, which is no room; check logs.units",
        "wire_still_cooling": "the wire cooled by {kelvin:.1f} K just before heating",
        "ambient_unlike_sheet": "{used:.1f} C is used, but the run sheet gives {other:.1f} C",
        "ambient_unlike_wire": "{used:.1f} C is used, but the wire before heating gives "
        "{other:.1f} C",
        "ambient_channel_unusable": "its channel is unusable, so the wire before heating is used",
    },
}

# Why a step or a run is not used.
REASONS = {
    "no_usable_reading": "no usable reading",
    "current_changing": "the current was changing",
    "too_few_readings": "only {count} usable readings, and the rule needs {needed}",
    "window_mostly_missing": "most of its last readings are missing",
    "not_steady": "the temperature spans {span:.1%} over its last {readings} readings",
    "voltage_comes_and_goes": "the voltage does not keep pace with the current",
    "no_ambient": "no ambient: no channel, no ambient_c in the run sheet, no reading before "
    "heating",
    "impossible_temperature": "the ambient is outside {low} to {high} C, or the wire above "
    "{most} C (check logs.units)",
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
}

# What the checks find in a study.
WARNINGS = {
    "implausible_nu": "Nu is implausible beside Fujii's law for a horizontal wire: "
    "{loads:some [1:.3g] times ([0:load])}. Check the channels and their units, shunt_ohm, the "
    "wire's size and the pressures.",
    "borrowed_emissivity": _AT_LOAD
    + "there is no usable vacuum run, so the emissivity is {source}.",
    "too_few_to_fit": _AT_LOAD + "there are too few points to fit: an angle needs 3 pressures, "
    "and more runs than constants.",
    "undetermined": _AT_LOAD + "the data cannot separate A, C and n, so no constants are given. "
    "Widen the range of pressure.",
    "hardly_separable": _AT_LOAD + "the data can hardly separate A, C and n: quote the curve and "
    "its band, not single constants.",
    "fits_poorly": _AT_LOAD + "the power law fits poorly: the points lie {rms:.1f} % (rms) off "
    "it. See the residuals: rarefaction or conduction to a wall can do this.",
    "tie_rejected": _AT_LOAD + "the data reject A = n. Take this load out of fit.tie_a_to_n.",
    "lowered_degree": _AT_LOAD + "the polynomials are lowered to degree {degree}, and hold only "
    "at {angles:and [0:g]°}.",
    "narrower_angles": _AT_LOAD + "some angles were measured over less of Ra, and the law holds "
    "only there: {spans:some [0:g]° (Ra [1:ra] to [2:ra])}.",
    "unfitted_angles": _AT_LOAD + "some angles have no fit of their own: {angles:; [0:g]° ([1])}.",
    "waiting_for_a_fit": "Not in a fit until their angle has 3 pressures: {runs:some}.",
    "runs_left_out": "{runs:# run} left out: {runs:some [0] ([1])}.",
    "missing_conditions": "{conditions:# condition} missing: "
    "{conditions:some [0:g] MPa, [1:torr] torr, [2:g]°}.",
    "unusable_rows": "{lines:# reading} cannot be used, as {why}: {file}, line {lines:, [0:.0f]}.",
    "notes": "{topic:capital} in {files:# file}: {notes:some [0.file]: [0.detail]}.",
    "offset_between_loads": "Before heating, the wire's reading less the ambient differs between "
    "loads: {offsets:some [1:+.1f] K ([0:load])}. If that is an offset of the thermocouple, it "
    "will pass for an effect of stress.",
    "impossible_emissivity": "The emissivity is outside 0 to 1: {loads:some [1:.2f] ([0:load])}. "
    "Check the wire's size, the shunt, the vacuum and drift.",
    "emissivity_at_odds": "The emissivity is at odds between steps: "
    "{spans:some [1:.2f] to [2:.2f] ([0:load])}. The hottest steps are used, and they give the "
    "low values, which are the safer.",
    "emissivity_jump": "The emissivity is at odds between steps: "
    "{spans:some [1:.2f] to [2:.2f] ([0:load])}. The hottest step is used, but is probably too "
    "high, from latent heat or drift ({runs:some}). Repeat the run with a longer wait, or set the "
    "emissivity.",
    "points": "{count:# point}",
    "vacuum_runs": "{count:# vacuum run}",
    "would_move": ", and moves the fitted Nu by up to {percent:+.1f} %",
    "drift": "Drift: {count:and} passed the steady rule while still warming, which adds "
    "{errors:and up to [0:+.1f] % to [1]}{cancel}. corrections.drift removes it{moves}.",
    "drift_cancels": " (in Nu the two partly cancel)",
    "transformation": "Transformation: {count:and} may be stalled by latent heat, which no "
    "correction removes ({runs:some}). Check material.heating_c.",
    "outliers": "Far off the fit, but kept: {runs:# point}: {runs:some [0] ([1:+.1f] %)}. Check "
    "their names and traces.",
    "stopped_early": "Cooler than the other runs, as no hotter step was steady; kept: "
    "{runs:# point}: {runs:some [0] ([1:.0f] C)}.",
    "rarefaction": "Rarefaction: {count:# point} with Kn above {limit} (up to {kn:.2f}), where "
    "air is no continuum. {remedy}.",
    "correct_rarefaction": "corrections.rarefaction fits the continuum Nu{moves}",
    "rarefaction_first_order": "The correction applied is only first order in Kn",
    "nearly_vacuum": "Almost in vacuum, yet taken as convection: {runs:some}. A vacuum run must "
    "be under 1e-4 torr; exclude these in the run sheet if they were meant as such.",
    "jar": "Jar: {count:# point} near or below Nu = {floor:.2f}, which conduction to the wall "
    "alone would give.",
    "clamps": "Clamps: in {count:and} up to {worst:.1f} % of the power is conducted past the "
    "taps; this is not corrected.",
    "radiation": "Radiation: in {count:# point} it takes up to {worst:.0f} % of the power, so Nu "
    "leans on the emissivity.",
    "absent_loads": "{setting} names {absent:and [0:g]} MPa, but the runs are at "
    "{found:and [0:g]} MPa, so that entry has no effect. Correct it in "
    "params.yaml.",
}

# Does stress matter, and do the paper's claims hold?
VERDICTS = {
    "sentences": "{each:sentences}",
    "stress_matters": "Stress matters: {gap}; over all points, scatter cannot explain it ({p:p}).",
    "no_stress_effect": "No effect of stress is detected: {gap}; over all points, scatter can "
    "explain it ({p:p}).",
    "load_gap": "Nu at {load:g} MPa lies up to {peak.difference_percent:size} ± "
    "{peak.half_width_percent:.1f} % {peak.difference_percent:side} {base:load} "
    "(at Ra = {peak.ra:ra}, {peak.angle_deg:g}°)",
    "verdict_in_doubt": "But the runs show {flags:doubts}, which can make or hide a difference.",
    "one_load": "It takes two loads to tell whether stress matters.",
    "too_few_to_compare": "{load:load} has too few points to compare.",
    "incomparable": "{load:load} and {base:load} cannot be compared: {why}.",
    "too_few_shared_conditions": "the power law does not follow the points, and they share too "
    "few conditions",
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
}

# Where a prediction leaves what its law supports.
CAUTIONS = {
    "ra_outside": "Ra = {ra:ra} is outside the range of {law} ({low:ra} to {high:ra})",
    "ra_below": "Ra = {ra:ra} is outside the range of {law} (from {low:ra} up)",
    "angle_outside": "the angle is outside the range of {law} ({angles:, [0:g]} degrees)",
    "other_load": "load {load:g} MPa is not one of the law's ({loads:, [0:g]} MPa); {used:g} MPa "
    "is used",
    "air_is_rarefied": "Kn is above 0.1: the air is rarefied, and Ra alone does not settle Nu",
    "law_from_thin_air": "below Ra = 1e-5 the law comes from rarefied air, and may not hold in "
    "dense air",
    "far_hotter": "the wire is above {limit:g} C, far from the 100 C of the measurements",
    "short_wire": "the wire is so short that its clamps, which are not modelled, take up to "
    "{share:.0%} off the rise at its middle",
    "thick_wire": "Bi is above 0.1: one temperature does not describe this wire",
    "inside_hysteresis": "the wire starts inside its hysteresis, and is taken to have come from "
    "cold; set the initial austenite to 1 if it came from hot",
    "law_fits_poorly": "the law at {load:g} MPa fits its data poorly",
    "law_in_doubt": "the law at {load:g} MPa comes from runs with {flags:doubts}",
    "law_is_simulated": "this law was fitted to simulated data, not to measurements",
}

TOPICS = {kind: topic for topic, notes in NOTES.items() for kind in notes}
SENTENCES = {kind: NOTES[topic][kind] for kind, topic in TOPICS.items()}
SENTENCES |= REASONS | WARNINGS | VERDICTS | CAUTIONS
_PHRASING = Phrasing(SENTENCES)


def say(finding: Finding | None) -> str:
    return _PHRASING.format_field(finding, "")


def notes_of(found: list[tuple[str, Finding]]) -> list[Note]:
    """The findings about files, each once and under its topic."""
    notes = {(file, TOPICS[f.kind], say(f)): f for file, f in found}
    return [Note(file, topic, notes[file, topic, words]) for file, topic, words in sorted(notes)]
