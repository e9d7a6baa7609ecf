"""The paper's Eqs. 8–9 beside the reference for every angle, as `smawire paper` prints them."""

import numpy as np

from smawire.output.table_files import markdown_grid
from smawire.phrases import listed, ra_text, signed_percent
from smawire.physics import Array, air
from smawire.physics.literature import inclined_wire
from smawire.physics.paper_laws import (
    EQ_8,
    EQ_9,
    PAPER_AMBIENT_K,
    PAPER_ANGLES_DEG,
    PAPER_WIRE_K,
)
from smawire.physics.power_law import PowerLaw

_RA = np.array([1e-3, 0.03, 0.54])  # about 30 to 700 torr, where the paper's air is as open air
# The reference is good to about 3 %, and a rig to about 5 %. Together they make this.
_AGREES_PERCENT = 6.0
_STEEP_ANGLES_DEG = np.linspace(60, 90, 301)


def beside_the_reference(slenderness: float) -> str:
    """Return Markdown that sets Eqs. 8–9 beside the reference, for a wire of this D/L."""
    introduction = (
        "The table gives how far each equation lies above the reference for open air. The "
        "reference is the larger of Fujii 1982 at Ra·cos φ and Fujii 1986 at Ra·sin φ. It is "
        "within about 3 % of computed solutions of the flow, and is no measurement. A gap of "
        f"up to {_AGREES_PERCENT:g} % counts as agreement."
    )
    header = ["φ (°)"]
    cells = [[f"{angle_deg:g}"] for angle_deg in PAPER_ANGLES_DEG]
    verdicts = []
    for name, law in (("Eq. 9", EQ_9), ("Eq. 8", EQ_8)):
        gaps = _gaps_percent(law, np.array(PAPER_ANGLES_DEG), slenderness)
        header += [f"{name} at Ra {ra_text(ra)}" for ra in _RA]
        for row, gaps_at_angle in zip(cells, gaps, strict=True):
            row += [signed_percent(gap) for gap in gaps_at_angle]
        verdicts.append(_verdict(name, gaps))
    table = markdown_grid(header, cells, "---:")
    return "\n\n".join([introduction, table, *verdicts, _about_the_vertical(slenderness)]) + "\n"


def _reference_nu(angles_deg: Array, slenderness: float) -> Array:
    """Return the reference's Nu, with a row for each angle and a column for each tabled Ra."""
    # The paper's Ra has β at the ambient temperature, and the reference's has it at the film's.
    film_ra = _RA * PAPER_AMBIENT_K / air.film(PAPER_WIRE_K, PAPER_AMBIENT_K)
    return inclined_wire(film_ra, np.radians(angles_deg)[:, None], slenderness)


def _gaps_percent(law: PowerLaw, angles_deg: Array, slenderness: float) -> Array:
    """Return how far a law lies above the reference, for each angle (a row) and tabled Ra."""
    nu = law.nusselt(_RA, np.radians(angles_deg)[:, None])
    return 100 * (nu / _reference_nu(angles_deg, slenderness) - 1)


def _verdict(name: str, gaps_percent: Array) -> str:
    """Return sentences on where one equation agrees. The gaps have a row for each angle."""
    agreeing = []
    disagreeing = []
    for angle_deg, gaps in zip(PAPER_ANGLES_DEG, gaps_percent, strict=True):
        worst = np.abs(gaps).argmax()
        if abs(gaps[worst]) <= _AGREES_PERCENT:
            agreeing.append(f"{angle_deg:g}°")
        else:
            size = f"{signed_percent(gaps[worst])} at Ra {ra_text(_RA[worst])}"
            disagreeing.append(f"{angle_deg:g}° ({size})")

    sentences = []
    if agreeing:
        sentences.append(f"{name} agrees with the reference at {listed(agreeing)}.")
    if disagreeing:
        sentences.append(f"{name} does not agree with it at {listed(disagreeing)}.")
    return " ".join(sentences)


def _about_the_vertical(slenderness: float) -> str:
    """Return sentences on the tilt at which the reference has the Nu of Eq. 9 at 90°."""
    paper_nu = EQ_9.nusselt(_RA[-1], np.pi / 2)
    reference_nu = _reference_nu(_STEEP_ANGLES_DEG, slenderness)[:, -1]
    angle_deg = _STEEP_ANGLES_DEG[np.abs(reference_nu - paper_nu).argmin()]
    return (
        f"At 90° and Ra {ra_text(_RA[-1])}, Eq. 9 gives the Nu that the reference gives for a wire "
        f"about {90 - angle_deg:.0f}° off the vertical. A draught or the fixture could do the "
        "same, and the cause is not known. A truly vertical wire may run hotter than Eqs. 8–9 "
        "predict."
    )
