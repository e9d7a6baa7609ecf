"""The paragraphs of methods.txt on how the points compare with the known Nu of a wire."""

from smawire.model.diagnostics import Diagnostics, Gap
from smawire.model.fits import Fits
from smawire.output.answers import departing_gaps
from smawire.output.methods import references
from smawire.phrases import counted, listed, load_name, signed_percent, torr_text


def horizontal(diagnostics: Diagnostics, fits: Fits) -> str:
    """Return the paragraph on how far the horizontal points lie from their known Nu."""
    gaps = [gap for gap in diagnostics.gaps if gap.angle_deg == 0]
    if not gaps:
        return "No horizontal run was in dense, open air, where its Nu would be known."

    differences = listed(
        f"{gap.own} ({load_name(gap.load_mpa)}, {counted(gap.own.points, 'point')})" for gap in gaps
    )
    paragraph = (
        "As a benchmark, the horizontal points in dense, open air were compared with the law of "
        f"{references.HORIZONTAL_WIRE.citation}. Their Nu differs from it by {differences}, where "
        "the interval includes the uncertainty of that law."
    )
    uncorrected = [gap for gap in gaps if gap.as_read]
    if fits.method.corrected_for and uncorrected:
        before = listed(f"{gap.as_read} ({load_name(gap.load_mpa)})" for gap in uncorrected)
        paragraph += f" Before the corrections, it differed by {before}."
    return paragraph


def trends(diagnostics: Diagnostics) -> str:
    """Return the paragraph on whether the gap to the known Nu changes with angle or pressure."""
    sentences = []
    if any(gap.departure for gap in diagnostics.gaps):
        sentences.append(
            "An inclined wire was compared with the larger of two laws: that of "
            f"{references.HORIZONTAL_WIRE.citation} at Ra·cos φ, and that of "
            f"{references.VERTICAL_WIRE.citation} for a vertical wire at Ra·sin φ."
        )
        sentences.append(_departures(departing_gaps(diagnostics)))

    drifts = []
    for load_mpa, drift in sorted(diagnostics.drifts.items(), reverse=True):
        if drift.is_significant:
            start = _gap_at(drift.gap_at_highest_percent, drift.highest_pa)
            end = _gap_at(drift.gap_at_lowest_percent, drift.lowest_pa)
            drifts.append(f"from {start} to {end} ({load_name(load_mpa)})")
    if drifts:
        sentences.append(f"The gap to the known Nu drifts with pressure, {listed(drifts)}.")
    return " ".join(sentences)


def _gap_at(percent: float, pressure_pa: float) -> str:
    """Return words such as "-3.1 % at 700 torr"."""
    return f"{signed_percent(percent)} at {torr_text(pressure_pa)} torr"


def _departures(departing: list[Gap]) -> str:
    """Return a sentence on the angles whose gap differs from that of the flattest angle."""
    if not departing:
        return "No angle's gap differs from that of the flattest angle by more than its interval."
    sizes = listed(
        f"{gap.departure} at {gap.angle_deg:g}° ({load_name(gap.load_mpa)})" for gap in departing
    )
    return f"The gap differs from that of the flattest angle by {sizes}."
