"""A set of laws beside the paper: against Eqs. 8–9, and each numerical claim computed again."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from smawire.model.comparison import REFUTED, SHOWN, Pair
from smawire.model.diagnostics import Claim, PublishedGap
from smawire.model.findings import Finding
from smawire.phrases import load_name, ra_text, span
from smawire.physics import Array
from smawire.physics.correlation import Correlation
from smawire.physics.literature import LITERATURE
from smawire.physics.paper_laws import PAPER_LOAD_MPA, PAPER_RA_RANGE, PUBLISHED, leading_load
from smawire.physics.power_law import RaRange

_AT_LOW_RA = (PAPER_RA_RANGE[0], PAPER_RA_RANGE[0])
_AT_HIGH_RA = (PAPER_RA_RANGE[1], PAPER_RA_RANGE[1])
_NEAR_RA = 3.0  # a claim about a single Ra may be tested at one that is off by this factor
_RA_POINTS = 41

_STRESS_PERCENT = 4  # the paper finds that stress changes Nu by less than this
_AROUND = 3.0  # "around 25 %" is taken to hold from 22 to 28 %
_NOT_COVERED = Finding("not_covered", "not covered by these data")
_UNCHECKED = Finding("unchecked", "not computed, as the formula is unchecked against its source")


class _LiteratureClaim(NamedTuple):
    """What the paper says of its law beside another correlation."""

    reference: str  # a key of LITERATURE
    ra_range: RaRange
    words: str  # they complete "The horizontal wire lies ..."
    allowed_percent: tuple[float, float]  # the gap to the reference with which the claim holds


_LITERATURE_CLAIMS = (
    _LiteratureClaim("churchill-chu", PAPER_RA_RANGE, "above Churchill–Chu", (0, np.inf)),
    _LiteratureClaim("morgan", _AT_HIGH_RA, "under 5 % below Morgan at high Ra", (-5, 0)),
    _LiteratureClaim("fujii-1982", _AT_HIGH_RA, "under 5 % below Fujii 1982 at high Ra", (-5, 0)),
    _LiteratureClaim("morgan", _AT_LOW_RA, "within 17 % of Morgan at low Ra", (-17, 17)),
    _LiteratureClaim("fujii-1982", _AT_LOW_RA, "within 17 % of Fujii 1982 at low Ra", (-17, 17)),
    _LiteratureClaim("mueller", PAPER_RA_RANGE, "under 20 % below Mueller", (-20, 0)),
    _LiteratureClaim("fujii-1986", PAPER_RA_RANGE, "above Fujii 1986", (0, np.inf)),
    _LiteratureClaim("nagendra", PAPER_RA_RANGE, "under 15 % above Nagendra", (0, 15)),
)


def claims(
    laws: dict[float, Correlation], slenderness: float, pairs: list[Pair] | None = None
) -> list[Claim]:
    """Return each numerical claim of the paper, computed again from these laws.

    `laws` is keyed by load in MPa, and `slenderness` is the wire's D/L. With a study's comparison
    of loads in `pairs`, the claim on stress takes its numbers and its verdict from there.
    """
    stressed_mpa = leading_load(list(laws))
    checked = []
    if stressed_mpa is not None and 0 in laws:
        checked.append(_stress_claim(laws, stressed_mpa, pairs))
    for load_mpa, law in sorted(laws.items(), reverse=True):
        checked.append(_angle_claim(law, load_mpa, _AT_HIGH_RA, "high", fall_percent=25))
        checked.append(_angle_claim(law, load_mpa, _AT_LOW_RA, "low", fall_percent=5))
    if laws:
        law = laws[stressed_mpa or 0]
        checked += [_literature_claim(law, claim, slenderness) for claim in _LITERATURE_CLAIMS]
    return checked


def against_published(laws: dict[float, Correlation]) -> list[PublishedGap]:
    """Return how far each load's law lies above Eq. 8, or Eq. 9 if it is stress-free, in per cent.

    A law that has no Ra in common with the paper is passed over.
    """
    gaps = []
    for load_mpa, law in laws.items():
        ra = _covered_ra(PAPER_RA_RANGE, law)
        if len(ra) == 0:
            continue
        equation = 8 if load_mpa else 9
        published = PUBLISHED[PAPER_LOAD_MPA if load_mpa else 0]
        angles_deg, percent = _percent_above(law, published, ra)
        gaps.append(PublishedGap(load_mpa, equation, ra, angles_deg, percent))
    return gaps


def _stress_claim(
    laws: dict[float, Correlation], load_mpa: float, pairs: list[Pair] | None
) -> Claim:
    """Return the claim that stress hardly changes Nu, tested for this load against no stress."""
    words = f"Stress changes Nu by under {_STRESS_PERCENT} %"
    allowed_percent = (-_STRESS_PERCENT, _STRESS_PERCENT)
    if pairs is None:
        ra = _covered_ra(PAPER_RA_RANGE, laws[0])
        _, percent = _percent_above(laws[0], laws[load_mpa], ra)
        remark = f" (stress-free relative to {load_mpa:g} MPa)"
        return _tested(words, ra, percent, allowed_percent, remark)

    matching = [pair for pair in pairs if (pair.load_mpa, pair.against_mpa) == (load_mpa, 0)]
    if not matching:
        return Claim(claim=Finding("claim", words), computed=_NOT_COVERED)
    grid = matching[0].grid
    remark = f" ({load_mpa:g} MPa relative to stress-free)"
    claim = _tested(words, grid.ra, grid.difference_percent, allowed_percent, remark)

    # Only the test of equivalence can decide, as it allows for the uncertainty.
    equivalence = matching[0].equivalence
    if equivalence.status == SHOWN and equivalence.margin_percent <= _STRESS_PERCENT:
        return replace(claim, holds=True)
    if equivalence.status == REFUTED and equivalence.margin_percent >= _STRESS_PERCENT:
        return replace(claim, holds=False)
    return replace(claim, holds=None)


def _angle_claim(
    law: Correlation, load_mpa: float, ra_range: RaRange, end: str, fall_percent: float
) -> Claim:
    """Return the claim on how far Nu falls from 0° to 90°, at the "high" or "low" `end` of Ra."""
    words = (
        f"Nu falls by around {fall_percent} % from horizontal to vertical at {end} Ra "
        f"({load_name(load_mpa)})"
    )
    ra = _covered_ra(ra_range, law, angles_deg=(0, 90))
    change_percent = 100 * (np.asarray(law.nusselt(ra, np.pi / 2)) / law.nusselt(ra, 0.0) - 1)
    return _tested(words, ra, change_percent, (-fall_percent - _AROUND, -fall_percent + _AROUND))


def _literature_claim(law: Correlation, claim: _LiteratureClaim, slenderness: float) -> Claim:
    """Return a claim on the gap to another correlation, tested where both of them hold."""
    reference = LITERATURE[claim.reference]
    orientation = "vertical" if reference.angle_deg else "horizontal"
    words = f"The {orientation} wire lies {claim.words}"
    if reference.caveat:
        return Claim(claim=Finding("claim", words), computed=_UNCHECKED)

    ra = _covered_ra(claim.ra_range, law, angles_deg=(reference.angle_deg,))
    low, high = reference.ra_range(slenderness)
    if not np.any((ra >= low) & (ra <= high)):
        return Claim(claim=Finding("claim", words), computed=_NOT_COVERED)
    ra = np.unique(np.clip(ra, low, high))
    nu = np.asarray(law.for_wire(slenderness).nusselt(ra, np.radians(reference.angle_deg)))
    gap_percent = 100 * (nu / reference.nusselt(ra, slenderness) - 1)
    return _tested(words, ra, gap_percent, claim.allowed_percent)


def _covered_ra(wanted: RaRange, law: Correlation, angles_deg: tuple[float, ...] = ()) -> Array:
    """Return values of Ra over as much of the wanted range as the law covers at all these angles.

    The array is empty if the law covers none of it. If a single Ra is wanted, and it lies within a
    factor of _NEAR_RA of the law's range, the nearest end of that range stands in for it.
    """
    if not all(law.holds_at(angle) for angle in angles_deg):
        return np.array([])
    ranges = np.array([law.ra_range, *(law.ra_range_at(angle) for angle in angles_deg)])
    low = ranges[:, 0].max()
    high = ranges[:, 1].min()

    wanted_low, wanted_high = wanted
    slack = _NEAR_RA if wanted_low == wanted_high else 1
    if low > high or wanted_low > high * slack or wanted_high < low / slack:
        return np.array([])
    first, last = np.clip(wanted, low, high)
    return np.geomspace(first, last, _RA_POINTS if first < last else 1)


def _percent_above(law: Correlation, other: Correlation, ra: Array) -> tuple[Array, Array]:
    """Return the angles at which both laws hold, and how far the first lies above the other.

    The second array is in per cent, with a row for each angle and a column for each Ra. It is NaN
    where either law was not measured.
    """
    angles_deg = np.array([angle for angle in law.angles_deg if other.holds_at(angle)])
    nu = law.supported_nusselt(ra, angles_deg[:, None])
    other_nu = other.supported_nusselt(ra, angles_deg[:, None])
    return angles_deg, 100 * (nu / other_nu - 1)


def _tested(
    words: str, ra: Array, percent: Array, allowed_percent: tuple[float, float], remark: str = ""
) -> Claim:
    """Return a claim with its verdict: it holds if every known `percent` is in the allowed range.

    The last axis of `percent` goes with `ra`. `remark` follows the numbers in the text.
    """
    claim = Finding("claim", words)
    is_known = np.isfinite(np.atleast_2d(percent))
    if not is_known.any():
        return Claim(claim=claim, computed=_NOT_COVERED)

    lowest = np.nanmin(percent)
    highest = np.nanmax(percent)
    known_ra = ra[is_known.any(axis=0)]
    sizes = span([f"{lowest:+.1f} %", f"{highest:+.1f} %"])
    where = span([ra_text(known_ra[0]), ra_text(known_ra[-1])])
    return Claim(
        claim=claim,
        computed=Finding("computed", f"{sizes}{remark} at Ra {where}"),
        lowest_percent=lowest,
        highest_percent=highest,
        holds=bool(allowed_percent[0] <= lowest and highest <= allowed_percent[1]),
    )
