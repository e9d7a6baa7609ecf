"""The answer on stress, or on two wires, in a few sentences that can be repeated.

A verdict leads with the range of Ra in which the points are as in open air, because that is the
result that others can use. The range that describes only the chamber comes second.
"""

from dataclasses import dataclass
from math import log

from smawire.fitting.comparison_phrases import (
    FACT,
    advice,
    angles_text,
    direction_text,
    fact,
    p_text,
    place_text,
    ra_ranges_text,
    ra_span_text,
    size_text,
)
from smawire.model.comparison import REFUTED, SHOWN, UNDECIDED, GaugeMismatch, Pair, RangeResult
from smawire.model.findings import Finding
from smawire.model.fits import WARNING_FLAGS
from smawire.phrases import listed, load_name, ra_text

# The headlines, by whether a difference is detected and by the status of the equivalence.
_LOAD_HEADLINES = {
    (True, REFUTED): "Stress matters{where}",
    (True, UNDECIDED): "Stress has an effect{where}",
    (True, SHOWN): "Stress has a real but small effect{where}",
    (False, SHOWN): "No effect of stress is detected{where}",
    (False, UNDECIDED): "No effect of stress is detected{where}",
    (False, REFUTED): "Stress may matter{where}",
}
_WIRE_HEADLINES = {
    (True, REFUTED): "The wires differ{where}",
    (True, UNDECIDED): "The wires differ{where}",
    (True, SHOWN): "The wires differ{where}, but only a little",
    (False, SHOWN): "The wires agree{where}, so a lower pressure stands in for a thinner wire",
    (False, UNDECIDED): "No difference between the wires is detected{where}",
    (False, REFUTED): "The wires may differ{where}",
}


@dataclass(frozen=True)
class WordedPair:
    """A pair, and the sentences of its verdict. Each sentence is a fact or a piece of advice."""

    pair: Pair
    sentences: list[Finding]


def pair_sentences(
    pair: Pair,
    about_the_margin: list[Finding],
    chamber_exceptions: list[Finding],
    mismatches: list[GaugeMismatch],
) -> list[Finding]:
    """Return the sentences of one pair's verdict, in their order.

    `about_the_margin` says why the equivalence is undecided in the leading range, and where it has
    exceptions. `chamber_exceptions` are the exceptions in the second range.
    `mismatches` are those of the gauge lengths that affect this pair.
    """
    leading = _leading(pair)
    explanation = "what a new mounting explains"
    if mismatches:
        explanation = "what an error of the gauge length explains"

    sentences = [fact(f"{_headline(pair, explanation)}: {_size(pair, leading)}.")]
    for mismatch in mismatches:
        sentences.append(fact(gauge_mismatch_sentence(mismatch, name_the_wire=False)))
    sentences.append(fact(f"{_equivalence(pair, leading)}{_angles_left_out(pair)}."))
    sentences += about_the_margin
    if mismatches:
        sentences.append(
            advice("To settle it, measure each load's gauge length with the wire hot.")
        )
    elif _is_within_mounting(leading):
        sentences.append(advice(mounting_advice(pair)))
    if pair.open_air and pair.chamber:
        sentences += _about_the_chamber(pair, pair.open_air, pair.chamber, explanation)
        sentences += chamber_exceptions
    return list(dict.fromkeys(sentences))


def mounting_advice(pair: Pair) -> str:
    """Return what would tell a difference between the pair from an error of their mountings."""
    if pair.diameter_mm:
        return (
            "To settle it, use finer leads or a sensor that does not touch the wire, and measure "
            "the gauge length more closely."
        )
    return (
        "To settle it, change the load without touching the wire, its taps or its thermocouple, "
        "and set compare.same_mounting to true."
    )


def gauge_mismatch_sentence(mismatch: GaugeMismatch, name_the_wire: bool) -> str:
    """Return a sentence on a load's hot resistance, and on the gauge length that it suggests."""
    percent = mismatch.resistance_difference_percent
    direction = "higher" if percent > 0 else "lower"
    wire = f" of the {mismatch.diameter_mm:g} mm wire" if name_the_wire else ""
    return (
        f"The hot resistance for each stated metre{wire} is {abs(percent):.1f} % {direction} at "
        f"{mismatch.load_mpa:g} MPa than at {mismatch.against_mpa:g} MPa, so the gauge length at "
        f"{mismatch.load_mpa:g} MPa is probably {mismatch.probable_gauge_length_mm:.0f} mm, and "
        f"not {mismatch.stated_gauge_length_mm:g} mm."
    )


def study_sentences(worded_pairs: list[WordedPair]) -> list[Finding]:
    """Return the verdict of the pair that matters most in full, and the others in one sentence."""
    if not worded_pairs:
        return []
    first, *others = sorted(worded_pairs, key=lambda worded: _importance(worded.pair), reverse=True)
    sentences = list(first.sentences)
    if others:
        briefs = "; ".join(_in_brief(worded.pair) for worded in others)
        sentences.append(fact(f"Besides, {briefs}."))
    flags = {flag for worded in worded_pairs for flag in worded.pair.flags}
    faults = listed(words for flag, words in WARNING_FLAGS.items() if flag in flags)
    if faults:
        sentences.append(fact(f"But the runs show {faults}, which can make or hide a difference."))
    return sentences


def as_verdict(sentences: list[Finding]) -> Finding:
    """Return all the sentences as one text."""
    return Finding("verdict", " ".join(sentence.text for sentence in sentences))


def as_statement(sentences: list[Finding]) -> str:
    """Return the facts among the sentences as one text, without the advice."""
    return " ".join(sentence.text for sentence in sentences if sentence.kind == FACT)


def _leading(pair: Pair) -> RangeResult:
    """Return the result in open air, or that in the chamber if no point is as in open air."""
    assert pair.leading, "a pair that has just been compared has at least one range"
    return pair.leading


def _is_within_mounting(result: RangeResult) -> bool:
    """Return whether there is a gap that scatter cannot explain, but errors of mounting can."""
    return result.beyond_scatter and not result.significant and result.equivalence.status != REFUTED


def _importance(pair: Pair) -> tuple[bool, bool, bool, float]:
    """Return a key that sorts pairs from the least to the most worrying, by their leading range."""
    leading = _leading(pair)
    status = leading.equivalence.status
    size_percent = abs(leading.largest.difference_percent)
    return status == REFUTED, leading.significant, status == UNDECIDED, size_percent


def _headline(pair: Pair, explanation: str) -> str:
    """Return the opening words. They name the range if some points describe only the chamber.

    `explanation` completes "is beyond the scatter, but within ...".
    """
    leading = _leading(pair)
    where = ""
    if pair.chamber:
        air = "in open air" if pair.open_air else "in this chamber, which is not as open air"
        where = f" {air} (Ra {ra_span_text(leading.ra_from, leading.ra_to)})"
    if _is_within_mounting(leading):
        return (
            f"The gap between the {_groups(pair)}{where} is beyond the scatter, but within "
            f"{explanation}"
        )
    headlines = _WIRE_HEADLINES if pair.diameter_mm else _LOAD_HEADLINES
    status = leading.equivalence.status
    headline = headlines[leading.significant, status].format(where=where)
    # Where most of the range is shown to agree, that comes first, and the exception after it.
    if not leading.significant and status == UNDECIDED and not _is_mostly_shown(leading):
        headline += ", but the data cannot rule one out"
    return headline


def _is_mostly_shown(result: RangeResult) -> bool:
    """Return whether equivalence is shown over more than half of this range of ln Ra."""
    shown = [part for part in result.equivalence.ranges if part.status == SHOWN]
    shown_width = sum(log(part.ra_to / part.ra_from) for part in shown)
    return shown_width > log(result.ra_to / result.ra_from) / 2


def _groups(pair: Pair) -> str:
    return "wires" if pair.diameter_mm else "loads"


def _names(pair: Pair) -> tuple[str, str]:
    """Return how a sentence names the Nu of the tested group, and that of its baseline."""
    if pair.diameter_mm:
        tested = f"Nu of the {pair.diameter_mm:g} mm wire ({load_name(pair.load_mpa)})"
        return tested, f"that of the {pair.against_mm:g} mm wire"
    return f"Nu at {pair.load_mpa:g} MPa", load_name(pair.against_mpa)


def _size(pair: Pair, result: RangeResult) -> str:
    """Return a clause with the size of the difference in this range, its place and its p-value."""
    tested, baseline = _names(pair)
    gap = result.largest
    extent = "up to"
    if result.significant and abs(gap.difference_percent) < gap.half_width_percent:
        # A real difference is not quoted at a place where its own interval hides it.
        gap = result.clearest
        extent = "most clearly"
    p_value = p_text(result.p_value)
    if _is_within_mounting(result):
        p_value += " when the mounting is allowed for"
    details = f"(at {place_text(gap)}; {p_value})"
    if result.significant or result.beyond_scatter or result.equivalence.status == REFUTED:
        return f"{tested} lies {extent} {size_text(gap)} {direction_text(gap)} {baseline} {details}"
    between = f"between {tested} and {baseline}"
    return f"the largest gap {between}, {size_text(gap)}, may be chance {details}"


def _equivalence(pair: Pair, result: RangeResult) -> str:
    """Return a sentence, without its full stop, on where the groups are equivalent."""
    ranges = result.equivalence.ranges
    groups = _groups(pair)
    margin = f"the {result.equivalence.margin_percent:g} % margin"
    equivalent = f"The {groups} are equivalent within {margin} for"
    if result.equivalence.status == SHOWN:
        whole_range = ra_span_text(result.ra_from, result.ra_to)
        return f"{equivalent} Ra {whole_range}, at {angles_text(pair.grid.angle_deg)}"

    is_partly_shown = any(part.status == SHOWN for part in ranges)
    if result.equivalence.status == REFUTED:
        words = f"The {groups} differ by more than {margin} for {ra_ranges_text(ranges, REFUTED)}"
        if is_partly_shown:
            words += f", and agree within it for {ra_ranges_text(ranges, SHOWN)}"
        return words
    undecided = f"is undecided for {ra_ranges_text(ranges, UNDECIDED)}"
    if is_partly_shown:
        return f"{equivalent} {ra_ranges_text(ranges, SHOWN)}, but this {undecided}"
    return f"Whether the {groups} are equivalent within {margin} {undecided}"


def _angles_left_out(pair: Pair) -> str:
    """Return a clause on the angles that could not be compared, or "" if there are none."""
    if not pair.angles_left_out_deg:
        return ""
    angles = listed(f"{angle:g}°" for angle in pair.angles_left_out_deg)
    return f"; this leaves out {angles}, where one of the {_groups(pair)} has too few runs"


def _about_the_chamber(
    pair: Pair, open_air: RangeResult, chamber: RangeResult, explanation: str
) -> list[Finding]:
    """Return the sentences on the range below that of open air."""
    size = _size(pair, chamber)
    if _is_within_mounting(chamber):
        size += f", which is within {explanation}"
    sentences = [
        fact(f"Below Ra {ra_text(open_air.ra_from)}, the points describe only this chamber."),
        fact(f"There, {size}."),
    ]
    if pair.significant and not open_air.significant and not chamber.significant:
        p_value = p_text(pair.p_value)
        sentences.append(
            fact(f"A difference is detected only in both ranges together ({p_value}).")
        )
    return [*sentences, fact(f"{_equivalence(pair, chamber)}.")]


def _in_brief(pair: Pair) -> str:
    """Return one clause with the size of the difference and both answers, for each range."""
    tested, baseline = _names(pair)
    clauses = []
    for where, result in (("in open air", pair.open_air), ("in this chamber", pair.chamber)):
        if result is None:
            continue
        detected = "detected" if result.significant else "not detected"
        size = f"up to {size_text(result.largest)} {direction_text(result.largest)} {baseline}"
        if pair.chamber:
            size += f" {where}"
        clauses.append(f"{size} (difference {detected}, equivalence {result.equivalence.status})")
    return f"{tested} lies {', and '.join(clauses)}{_angles_left_out(pair)}"
