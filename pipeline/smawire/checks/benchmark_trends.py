"""Checks that the gap to the known Nu is the same at every pressure and at every angle."""

import numpy as np

from smawire.checks.evidence import Concern, Concerns, Evidence, by_load, check
from smawire.model.diagnostics import Gap
from smawire.phrases import listed, signed_percent, torr_text
from smawire.reduction.benchmark_trends import trends

_NEAR_VERTICAL_DEG = 80.0


def drift_concern(study: Evidence) -> Concern | None:
    """Return a warning if the gap to the known Nu drifts with pressure, and None if it does not.

    A drift that the corrections would remove is left to the warnings that ask for them.
    """
    drifts = {
        load_mpa: drift
        for load_mpa, drift in sorted(study.trends.drifts.items(), reverse=True)
        if drift.is_significant
    }
    if not drifts:
        return None
    corrected = study.corrected
    corrected_trends = trends(corrected.benchmark_points, corrected.budget, corrected.params)
    if not any(drift.is_significant for drift in corrected_trends.drifts.values()):
        return None

    sizes = {}
    for load_mpa, drift in drifts.items():
        highest = f"{signed_percent(drift.gap_at_highest_percent)} at {torr_text(drift.highest_pa)}"
        lowest = f"{signed_percent(drift.gap_at_lowest_percent)} at {torr_text(drift.lowest_pa)}"
        sizes[load_mpa] = f"from {highest} torr to {lowest} torr"
    offset_pa = float(np.mean([drift.gauge_offset_pa for drift in drifts.values()]))
    offset = f"{torr_text(abs(offset_pa), digits=2)} torr too {'high' if offset_pa > 0 else 'low'}"
    return Concern(
        f"The gap to the known Nu drifts with pressure, {by_load(sizes)}. This bends the law, so A "
        f"and n may be far off. A pressure gauge that reads about {offset} would explain it. So "
        "might a wrong emissivity, a draught, or a gas that is not air.",
        "Check the zero of the pressure gauge, and repeat the vacuum run.",
    )


@check
def angle_departs(study: Evidence) -> Concerns:
    """Warn of angles whose gap to the known Nu differs from that of the horizontal points.

    If one of them is near the vertical, the warning gives the tilt that would explain it.
    """
    departing = [gap for gap in study.gaps if gap.departure and gap.departure.is_significant]
    if not departing:
        return
    steepest_deg = max(gap.angle_deg for gap in departing)
    steepest = [gap for gap in departing if gap.angle_deg == steepest_deg]
    what = (
        "Some angles miss the benchmark. Their gap to the known Nu differs from that of the "
        f"{_baseline(departing[0])}: {_sizes(departing)}. The angle law may be that far off there."
    )
    if steepest_deg >= _NEAR_VERTICAL_DEG:
        yield Concern(
            f"{what} {_causes_near_vertical(steepest)}",
            "Check the vertical with a plumb line while the wire is hot, and give each run the "
            "angle that it really had.",
        )
    else:
        yield Concern(
            f"{what} {_causes_when_inclined(steepest)}",
            "Check the angles of those runs. They must be measured from the horizontal.",
        )


def _baseline(gap: Gap) -> str:
    """Return the name of the points that this angle was set against."""
    if gap.departure is None or gap.departure.from_angle_deg == 0:
        return "horizontal points"
    return f"points at {gap.departure.from_angle_deg:g}°"


def _sizes(gaps: list[Gap]) -> str:
    """Return each angle's departure in words, such as "+14.0 ± 3.5 % at 90°", by load."""
    sizes: dict[float, list[str]] = {}
    for gap in gaps:
        sizes.setdefault(gap.load_mpa, []).append(f"{gap.departure} at {gap.angle_deg:g}°")
    return by_load({load_mpa: listed(angles) for load_mpa, angles in sizes.items()})


def _true_angle_deg(gaps: list[Gap]) -> float | None:
    """Return the angle that would explain these departures, as a mean over the loads, or None."""
    angles = [gap.departure.true_angle_deg for gap in gaps if gap.departure]
    possible = [angle for angle in angles if angle is not None]
    return float(np.mean(possible)) if possible else None


def _causes_near_vertical(gaps: list[Gap]) -> str:
    """Return sentences on what would explain the departure of one angle near 90°."""
    angle_deg = gaps[0].angle_deg
    true_angle_deg = _true_angle_deg(gaps)
    if true_angle_deg is None:
        sentence = f"No tilt from the vertical would explain the points at {angle_deg:g}°."
    else:
        sentence = (
            f"A wire about {90 - true_angle_deg:.0f}° off the vertical would explain the points at "
            f"{angle_deg:g}°."
        )
    if gaps[0].departure and gaps[0].departure.percent > 0:
        return (
            f"{sentence} Other possible causes are a draught, a slack or bent wire, a sensor below "
            "the middle of the wire, and a wire.length_mm that is too long."
        )
    return (
        f"{sentence} Other possible causes are a sensor above the middle of the wire, warm air "
        "that gathers at the top of the jar, and a wire.length_mm that is too short."
    )


def _causes_when_inclined(gaps: list[Gap]) -> str:
    """Return sentences on what would explain the departure of one angle that is not near 90°."""
    true_angle_deg = _true_angle_deg(gaps)
    others = "a draught, or a sensor that moved when the wire was turned"
    if true_angle_deg is None:
        return f"No error of the angle alone would explain it. The cause may be {others}."
    return (
        f"A true angle of about {true_angle_deg:.0f}° would explain the points at "
        f"{gaps[0].angle_deg:g}°. The cause may also be {others}."
    )
