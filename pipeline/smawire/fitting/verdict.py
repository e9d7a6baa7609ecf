"""The answer on stress, or on two wires, in a few sentences that can be repeated."""

from smawire.fitting.equivalence import degrees, ra_spans
from smawire.model.comparison import REFUTED, SHOWN, UNDECIDED, Largest, Pair
from smawire.model.findings import Finding
from smawire.model.fits import WARNING_FLAGS
from smawire.phrases import listed, load_name, ra_text

# By whether a difference is detected, and by its equivalence: for loads, and for wires.
_HEADLINES = {
    (True, REFUTED): ("Stress matters", "The wires differ"),
    (True, UNDECIDED): ("Stress has an effect", "The wires differ"),
    (True, SHOWN): ("Stress has a real but small effect", "The wires differ, but only a little"),
    (False, SHOWN): (
        "No effect of stress is detected",
        "The wires agree, so a lower pressure stands in for a thinner wire",
    ),
    (False, UNDECIDED): (
        "No effect of stress is detected, but the data cannot rule one out",
        "No difference between the wires is detected, but the data cannot rule one out",
    ),
    (False, REFUTED): ("Stress may matter", "The wires may differ"),
}


def pair_verdict(pair: Pair, why_undecided: str) -> Finding:
    """Is there a difference, and how large? Is it within the margin? If unknown, what then?"""
    headline = _HEADLINES[pair.significant, pair.equivalence.status][bool(pair.diameter_mm)]
    sentences = [f"{headline}: {_size(pair)}.", f"{_margin(pair)}{_left_out(pair)}.", why_undecided]
    return Finding("verdict", " ".join(filter(None, sentences)))


def verdict(pairs: list[Pair], remarks: list[str]) -> Finding:
    """The pair that matters most in full, and the others in one sentence."""
    ranked = sorted(pairs, key=_weight, reverse=True)
    sentences = [pair.verdict.text for pair in ranked[:1]]
    if ranked[1:]:
        sentences.append(f"Besides, {'; '.join(map(_in_brief, ranked[1:]))}.")
    flags = {flag for pair in pairs for flag in pair.flags}
    if doubts := listed(words for flag, words in WARNING_FLAGS.items() if flag in flags):
        sentences.append(f"But the runs show {doubts}, which can make or hide a difference.")
    return Finding("verdict", " ".join([*sentences, *remarks]))


def _weight(pair: Pair) -> tuple[bool, bool, bool, float]:
    status = pair.equivalence.status
    return status == REFUTED, pair.significant, status == UNDECIDED, pair.max_difference_percent


def _names(pair: Pair) -> tuple[str, str]:
    if pair.diameter_mm:
        ours = f"Nu of the {pair.diameter_mm:g} mm wire ({load_name(pair.load_mpa)})"
        return ours, f"that of the {pair.against_mm:g} mm wire"
    return f"Nu at {pair.load_mpa:g} MPa", load_name(pair.against_mpa)


def _size(pair: Pair) -> str:
    ours, theirs = _names(pair)
    how, peak = "up to", pair.largest
    if pair.significant and abs(peak.difference_percent) < peak.half_width_percent:
        how, peak = "most clearly", pair.grid.clearest()
    where = f"at {place(peak)}; {p_text(pair.p_value)}"
    if pair.significant or pair.equivalence.status == REFUTED:
        return f"{ours} lies {how} {amount(peak)} {side(peak)} {theirs} ({where})"
    return f"the largest gap between {ours} and {theirs}, {amount(peak)}, may be chance ({where})"


def _margin(pair: Pair) -> str:
    found, both = pair.equivalence, "wires" if pair.diameter_mm else "loads"
    margin = f"the {found.margin_percent:g} % margin"
    spans = {part.status: ra_spans(found.ranges, part.status) for part in found.ranges}
    words = f"The {both} are equivalent within {margin} for {spans.get(SHOWN)}"
    if found.status == SHOWN:
        return f"{words}, at {degrees(pair.grid.angle_deg)}"
    if found.status == REFUTED:
        beyond = f"The {both} differ by more than {margin} for {spans[REFUTED]}"
        return beyond + f", and agree within it for {spans.get(SHOWN)}" * (SHOWN in spans)
    if SHOWN in spans:
        return f"{words}, but this is undecided for {spans[UNDECIDED]}"
    return f"Whether the {both} are equivalent within {margin} is undecided for {spans[UNDECIDED]}"


def _left_out(pair: Pair) -> str:
    angles = listed(f"{angle:g}°" for angle in pair.angles_left_out_deg)
    return angles and f"; this leaves out {angles}, where one side has too few runs"


def _in_brief(pair: Pair) -> str:
    (ours, theirs), peak = _names(pair), pair.largest
    found = "detected" if pair.significant else "not detected"
    return (
        f"{ours} lies up to {amount(peak)} {side(peak)} {theirs} (difference {found}, "
        f"equivalence {pair.equivalence.status}{_left_out(pair)})"
    )


def amount(peak: Largest) -> str:
    size, half = abs(peak.difference_percent), peak.half_width_percent
    form = ".1f" if round(size, 1) else ".2f"
    return f"{size:{form}} ± {half:{form}} %" if half >= 0 else f"{size:{form}} %"


def side(peak: Largest) -> str:
    return "above" if peak.difference_percent > 0 else "below"


def place(peak: Largest) -> str:
    return f"Ra = {ra_text(peak.ra)}, {peak.angle_deg:g}°"


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"
