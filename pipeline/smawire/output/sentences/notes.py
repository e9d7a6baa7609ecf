"""What was skipped or mended in one file, under the topic by which files are counted together."""

NOTES = {
    "sample": {"sample": "ignored"},
    "content that is no log": {"not_a_log": "passed over"},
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
        "missing_readings": "{lines:#} missing or overflowed in {channel} ({lines:lines})",
    },
    "repeated scans": {"repeated_scans": "{lines:#} repeated scans were read once ({lines:lines})"},
    "a mended clock": {
        "clock_jumps_back": "{lines:#} jumps back in time taken as one usual interval "
        "({lines:lines})",
        "coarse_clock": "the clock is coarser than the scans, which were spread between its ticks",
    },
    "a doubtful clock": {
        "newest_first": "{clock} runs backwards, so the rows were read from the last to the first",
        "clock_saw_tooths": "{clock} goes back and forth, and is not used",
        "clocks_disagree": "{spans:and [0] spans [1:.4g] s}; {used} is used",
        "days_for_seconds": "{header} says seconds, but looks like a spreadsheet's dates, and is "
        "read as days; as seconds, the scans would be {step:.2g} s apart",
    },
    "instruments joined": {
        "joined": "{files:and}, at the scans and lines of {base}; {outside} of those lie outside "
        "the others' time, and {lacking} lack a reading, as in a gap or at a change of current",
    },
    "mended files of an instrument": {"of_a_part": "{file}: {note}"},
    "a clock that seems offset": {
        "clock_seems_offset": "the temperature follows the current only with logs.clock_offset_s: "
        "{{{file}: {offset:.0f}}}",
    },
    "another diameter": {"other_diameter": "it names {named:g} mm, but {used:g} mm is used"},
    "unknown units": {"unknown_units": "{names:,}; such values are not converted"},
    "a time column without a unit": {
        "unknown_time_unit": "the unit of {header} is unknown; write (s) or (ms) in the header",
        "scans_far_apart": "scans are {step:g} apart, taken as seconds; write (ms) in the header "
        "if need be",
    },
    "no clock": {
        "no_clock": "drift cannot be judged; set logs.scan_interval_s",
        "time_counts_scans": "no usable time, so time_s counts scans; set logs.scan_interval_s",
    },
    "no channel numbers": {
        "channels_by_position": "the readings were taken as channels {channels:,}, in order",
    },
    "assumed run numbers": {
        "assumed_run_number": "{run}{joint}{value} is read as run {run} at {value}; to settle it, "
        "write run{run}{joint}{value} or {run}.{value}",
    },
    "the same readings twice": {
        "same_readings": "as in {twin}; both count, unless you exclude one",
    },
    "a gauge at odds with the path": {
        "gauge_at_odds": "it reads {logged:.4g} Pa and the path says {named:.4g} Pa; {used} is "
        "used",
    },
    "run-sheet tabs without a header": {"tabs_without_header": "passed over: {names:,}"},
    "run-sheet rows without a log": {
        "row_without_log": "line {line} names {file}, which is not there",
    },
    "unknown run-sheet columns": {"unknown_sheet_column": "column {name!r} was passed over"},
    "unknown columns": {"unknown_columns": "passed over: {names:,}"},
    "incomplete rows": {
        "incomplete_rows": "{lines:#} rows that lack a number left out ({lines:lines})",
    },
    "a table at odds with its conditions": {
        "table_at_odds": "the table's own {condition} is used, not that of its path or the run "
        "sheet",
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


# What to do, for the topics whose sentences do not say.
ADVICE = {
    "content that is no log": "If one is a log, list it in the run sheet.",
    "assumed run numbers": "",
    "no clock": "",
    "instruments joined": "Check one with `smawire read FOLDER --plot`.",
    "a clock that seems offset": "A step may be given the temperature of another: set the offset.",
    "another diameter": "List every wire's diameter under wire.diameter_mm.",
    "a doubtful clock": "Drift and specific heat rest on the time: check it with `smawire read "
    "LOG`.",
    "unknown units": "If such a channel is used, give its unit under logs.units.",
    "a time column without a unit": "",
    "the same readings twice": "",
    "no channel numbers": "Check the order with `smawire read LOG`.",
    "a gauge at odds with the path": "Give the right pressure in the run sheet.",
    "run-sheet tabs without a header": "If one lists runs, give it a header.",
    "run-sheet rows without a log": "Correct the name, or add the log.",
    "unknown run-sheet columns": "If one gives a condition, rename it as in the manual.",
    "unknown columns": "If one is needed, name it under channels in params.yaml.",
    "incomplete rows": "Fill them in if you have the readings.",
    "a table at odds with its conditions": "Correct whichever is wrong.",
    "a doubtful ambient": "An error of 1 K moves Nu by over 1 %: check that sensor.",
}
USUAL_ADVICE = "A few do no harm. If there are many, check the log with `smawire read LOG --plot`."
