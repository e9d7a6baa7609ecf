"""A set of laws beside the paper: against Eqs. 8–9, and each numerical claim computed again."""

import numpy as np

from smawire.phrases import load_name, ra_text
from smawire.physics import Array
from smawire.physics.laws import (
    PAPER_LOAD_MPA,
    PAPER_RA_RANGE,
    PUBLISHED,
    Correlation,
    leading_load,
)
from smawire.physics.literature import LITERATURE
from smawire.store import Record

_LOW, _HIGH = PAPER_RA_RANGE
_AROUND = 3.0  # "around 25 %" is taken to hold within this many points

# The reference, the Ra it is about, the claim, and the gap in percent that the claim allows.
_GAPS = (
    ("churchill-chu", (_LOW, _HIGH), "above Churchill–Chu", (0, np.inf)),
    ("morgan", (_HIGH, _HIGH), "under 5 % below Morgan at high Ra", (-5, 0)),
    ("fujii-1982", (_HIGH, _HIGH), "under 5 % below Fujii 1982 at high Ra", (-5, 0)),
    ("morgan", (_LOW, _LOW), "within 17 % of Morgan at low Ra", (-17, 17)),
    ("fujii-1982", (_LOW, _LOW), "within 17 % of Fujii 1982 at low Ra", (-17, 17)),
    ("mueller", (_LOW, _HIGH), "under 20 % below Mueller (recalled form, unchecked)", (-20, 0)),
    ("fujii-1986", (_LOW, _HIGH), "above Fujii 1986", (0, np.inf)),
    ("nagendra", (_LOW, _HIGH), "under 15 % above Nagendra", (0, 15)),
)


def _covered(wanted: tuple[float, float], *laws: Correlation) -> Array:
    """The wanted Ra as far as the laws reach; a single Ra may move by a factor of three."""
    low, high = max(law.ra_range[0] for law in laws), min(law.ra_range[1] for law in laws)
    slack = 3 if wanted[0] == wanted[1] else 1
    if low > high or wanted[0] > high * slack or wanted[1] < low / slack:
        return np.array([])
    first, last = np.clip(wanted, low, high)
    return np.geomspace(first, last, 41 if first < last else 1)


def _claim(
    claim: str, ra: Array, percent: Array, allowed: tuple[float, float], where: str = ""
) -> Record:
    if not percent.size:
        return {"claim": claim, "computed": "not covered by these data", "holds": None}
    low, high = percent.min(), percent.max()
    computed = f"{low:+.1f} % to {high:+.1f} %" if high - low > 0.05 else f"{low:+.1f} %"
    span = " to ".join(dict.fromkeys(ra_text(value) for value in (ra[0], ra[-1])))
    return {
        "claim": claim,
        "computed": f"{computed}{where} at Ra {span}",
        "lowest_percent": low,
        "highest_percent": high,
        "holds": bool(allowed[0] <= low and high <= allowed[1]),
    }


def _gap(law: Correlation, other: Correlation, ra: Array) -> tuple[Array, Array]:
    angles = np.array([angle for angle in law.angles_deg if other.holds_at(angle)])
    phi = np.radians(angles)[:, None]
    return angles, 100 * (np.asarray(law.law.nusselt(ra, phi)) / other.law.nusselt(ra, phi) - 1)


def paper_claims(
    laws: dict[float, Correlation], slenderness: float, pairs: list[Record] | None = None
) -> list[Record]:
    """With a study's `pairs`, its test of equivalence decides the claim on stress."""
    claims = []
    lead = leading_load(list(laws))
    if lead and 0 in laws:
        ra = _covered(PAPER_RA_RANGE, laws[0], laws[lead])
        where = f" (stress-free relative to {lead:g} MPa)"
        gap = _gap(laws[0], laws[lead], ra)[1]
        stress = _claim("Stress changes Nu by under 4 %", ra, gap, (-4, 4), where)
        if pairs is not None:
            stress["holds"] = _shown_equivalent(pairs, lead)
        claims.append(stress)
    for load, law in sorted(laws.items(), reverse=True):
        for end, name, drop in ((_HIGH, "high", 25), (_LOW, "low", 5)):
            ra = (
                _covered((end, end), law) if law.holds_at(np.array([0, 90])).all() else np.array([])
            )
            change = 100 * (
                np.asarray(law.law.nusselt(ra, np.pi / 2)) / law.law.nusselt(ra, 0.0) - 1
            )
            text = (
                f"Nu falls by around {drop} % from horizontal to vertical at {name} Ra "
                f"({load_name(load)})"
            )
            claims.append(_claim(text, ra, change, (-drop - _AROUND, -drop + _AROUND)))
    for key, wanted, text, allowed in _GAPS if laws else ():
        law, reference = laws[lead or 0], LITERATURE[key]
        ra = _covered(wanted, law) if law.holds_at(reference.angle_deg) else np.array([])
        low, high = reference.ra_range(slenderness)
        ra = np.unique(np.clip(ra, low, high)) if np.any((ra >= low) & (ra <= high)) else ra[:0]
        ours = np.asarray(law.law.nusselt(ra, np.radians(reference.angle_deg)))
        gap = 100 * (ours / reference.nusselt(ra, slenderness) - 1)
        side = "vertical" if reference.angle_deg else "horizontal"
        claims.append(_claim(f"The {side} wire lies {text}", ra, gap, allowed))
    return claims


def _shown_equivalent(pairs: list[Record], load: float) -> bool | None:
    """Whether this load and the stress-free one agree within 4 %; None if that is undecided."""
    for pair in pairs:
        if (pair["load_mpa"], pair["against_mpa"]) == (load, 0):
            status, margin = pair["equivalence"]["status"], pair["equivalence"]["margin_percent"]
            if (status == "shown" and margin <= 4) or (status == "refuted" and margin >= 4):
                return bool(status == "shown")
    return None


def against_published(laws: dict[float, Correlation]) -> list[Record]:
    """Each load's surface over Eq. 8 (stressed) or Eq. 9 (stress-free), in percent."""
    records = []
    for load, law in laws.items():
        ra = _covered(PAPER_RA_RANGE, law)
        if len(ra):
            angles, percent = _gap(law, PUBLISHED[PAPER_LOAD_MPA if load else 0.0], ra)
            records.append(
                {
                    "load_mpa": load,
                    "equation": 8 if load else 9,
                    "ra": ra,
                    "angle_deg": angles,
                    "percent": percent,
                }
            )
    return records
