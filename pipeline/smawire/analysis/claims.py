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


def _covered(wanted: tuple[float, float], law: Correlation, *angles_deg: float) -> Array:
    """The wanted Ra as far as the law reaches, at all these angles if any are given.

    A single Ra may move by a factor of three.
    """
    if not all(map(law.holds_at, angles_deg)):
        return np.array([])
    lows, highs = np.transpose([law.ra_range, *map(law.ra_range_at, angles_deg)])
    low, high = lows.max(), highs.min()
    slack = 3 if wanted[0] == wanted[1] else 1
    if low > high or wanted[0] > high * slack or wanted[1] < low / slack:
        return np.array([])
    first, last = np.clip(wanted, low, high)
    return np.geomspace(first, last, 41 if first < last else 1)


def _claim(
    claim: str, ra: Array, percent: Array, allowed: tuple[float, float], where: str = ""
) -> Record:
    known = np.isfinite(np.atleast_2d(percent))
    if not known.any():
        return {"claim": claim, "computed": "not covered by these data", "holds": None}
    low, high, ra = np.nanmin(percent), np.nanmax(percent), ra[known.any(axis=0)]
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
    ours, theirs = (one.supported_nusselt(ra, angles[:, None]) for one in (law, other))
    return angles, 100 * (ours / theirs - 1)


def paper_claims(
    laws: dict[float, Correlation], slenderness: float, pairs: list[Record] | None = None
) -> list[Record]:
    """With a study's `pairs`, the claim on stress has their numbers and their verdict."""
    claims = []
    lead = leading_load(list(laws))
    if lead and 0 in laws:
        claims.append(_stress_claim(laws, lead, pairs))
    for load, law in sorted(laws.items(), reverse=True):
        for end, name, drop in ((_HIGH, "high", 25), (_LOW, "low", 5)):
            ra = _covered((end, end), law, 0, 90)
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
        ra = _covered(wanted, law, reference.angle_deg)
        low, high = reference.ra_range(slenderness)
        ra = np.unique(np.clip(ra, low, high)) if np.any((ra >= low) & (ra <= high)) else ra[:0]
        ours = np.asarray(law.law.nusselt(ra, np.radians(reference.angle_deg)))
        gap = 100 * (ours / reference.nusselt(ra, slenderness) - 1)
        side = "vertical" if reference.angle_deg else "horizontal"
        claims.append(_claim(f"The {side} wire lies {text}", ra, gap, allowed))
    return claims


def _stress_claim(
    laws: dict[float, Correlation], load: float, pairs: list[Record] | None
) -> Record:
    claim, allowed = "Stress changes Nu by under 4 %", (-4, 4)
    if pairs is None:
        ra = _covered(PAPER_RA_RANGE, laws[0])
        where = f" (stress-free relative to {load:g} MPa)"
        return _claim(claim, ra, _gap(laws[0], laws[load], ra)[1], allowed, where)
    pair = next((p for p in pairs if (p["load_mpa"], p["against_mpa"]) == (load, 0)), None)
    if pair is None:
        return _claim(claim, np.array([]), np.array([]), allowed)
    ra, gap = (np.array(pair["grid"][key], dtype=float) for key in ("ra", "difference_percent"))
    status, margin = pair["equivalence"]["status"], pair["equivalence"]["margin_percent"]
    decided = (status == "shown" and margin <= 4) or (status == "refuted" and margin >= 4)
    found = _claim(claim, ra, gap, allowed, f" ({load:g} MPa relative to stress-free)")
    return found | {"holds": status == "shown" if decided else None}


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
