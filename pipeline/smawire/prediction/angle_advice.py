"""Advice on the angles of a planned campaign, for the angle law that will be fitted to it."""

from collections.abc import Iterable, Iterator

from smawire.physics.correlation import COSINE
from smawire.physics.power_law import PowerLaw

_STEEP_DEG = 75.0  # beyond this angle, Nu falls more steeply than a parabola can follow
_VERTICAL_DEG = 89.0
_HORIZONTAL_DEG = 1.0
_NEEDS_CARE_DEG = 85.0  # from here on, an error of one degree moves Nu by a per cent or more


def advice_on_angles(angles_deg: Iterable[float], angle_law: str) -> list[str]:
    """Return advice, in whole sentences, on measuring at these angles from the horizontal.

    `angle_law` is the value of the setting fit.angle_law: "polynomial" or "cosine".
    """
    angles = sorted(set(angles_deg))
    advice = []
    if len(angles) == 1:
        advice.append(f"With one angle, the fitted law will hold only at {angles[0]:g} degrees.")
    elif angle_law == COSINE:
        advice += _advice_for_cosine_law(angles)
    else:
        advice += _advice_for_polynomials(angles)

    if angles[0] > _HORIZONTAL_DEG:
        advice.append(
            "Add runs at 0 degrees. Nu is best known for a horizontal wire, so those runs test the "
            "whole rig, and every other angle is compared with them."
        )
    if angles[-1] >= _NEEDS_CARE_DEG:
        advice.append(
            "Near the vertical, set the angle to within 1 degree, with a plumb line. By the flow "
            "equations, the paper's wire has 8 % more Nu when it is 3 degrees off the vertical."
        )
    return advice


def _advice_for_polynomials(angles: list[float]) -> Iterator[str]:
    """Yield advice for two or more angles, in rising order, and the polynomial angle law."""
    if len(angles) < PowerLaw.least_angles_to_interpolate:
        yield (
            "With two angles, the polynomial angle law will hold only at those two. For a law "
            "that holds between them, set fit.angle_law to cosine, or measure at four or more."
        )
        return
    if len(angles) < PowerLaw.least_angles_to_test:
        yield (
            "With three angles, the polynomial angle law will be untested between them, because a "
            "parabola passes through any three points. Add a fourth angle, or set fit.angle_law "
            "to cosine."
        )
    if angles[-1] > _STEEP_DEG:
        yield (
            f"Beyond {_STEEP_DEG:g} degrees, Nu falls more steeply than the polynomial angle law "
            "can follow. Even on a sound rig it may be 7 % off, however many angles you measure. "
            "Set fit.angle_law to cosine, unless you want to repeat the paper's method."
        )


def _advice_for_cosine_law(angles: list[float]) -> Iterator[str]:
    """Yield advice for two or more angles, in rising order, and the cosine angle law."""
    if angles[-1] < _VERTICAL_DEG:
        yield (
            f"The cosine angle law will hold only up to {angles[-1]:g} degrees, and its vertical "
            "part may have to be held at computed values. To measure that part, add runs at "
            "90 degrees, at high and at low pressures."
        )
    elif not any(_STEEP_DEG < angle < _VERTICAL_DEG for angle in angles):
        yield (
            f"These angles can fix the cosine angle law. Nu falls most steeply from {_STEEP_DEG:g} "
            "to 90 degrees, so a few runs at 85 degrees would also test it there."
        )
