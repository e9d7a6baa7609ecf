"""Tables 1–2 and the settings, whatever form they are written in.

Tables 1–2 hold our own words, never a user's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.phrases import load_name, ra_text
from smawire.physics.correlation import Correlation
from smawire.physics.power_law import CONSTANTS, PowerLaw

Row = dict[str, Any]  # by the column's name in the CSV; what is not known is absent
_FREE, _TIED = {name: name for name in CONSTANTS}, {"C": "C", "n": "A = n"}
_ANGLE_NOTE = "φ is the angle from horizontal; in the equation it is in radians."
_FIT_NOTE = (
    " The first constants come from the equation, those marked own fit from that angle alone. ± is"
    " one standard uncertainty, shared errors included. The constants are strongly correlated: use"
    " the covariance in fits.json."
)
_INSEPARABLE_NOTE = " The data can hardly separate A, C and n, so quote them only together."
_TIE_NOTE = " The uncertainties hold only if A = n is exact."


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    polynomials: PowerLaw | None = None
    rows: list[Row] = field(default_factory=list)
    header: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    note: str = ""
    constants: dict[str, str] = field(default_factory=lambda: _FREE)  # each with its heading


def tables_of(fits: Fits) -> list[Table]:
    stressed, free, further = text.slots(fits)
    return [
        _table("table1", "Table 1", stressed, fits, "No stressed load has been measured"),
        _table("table2", "Table 2", free, fits, "No stress-free run has been measured"),
        *(_table(text.further_name("table1", load), "Table 1", load, fits, "") for load in further),
    ]


def _table(name: str, number: str, load: LoadFit | None, fits: Fits, absent: str) -> Table:
    remarks = "; ".join(filter(None, [text.DATA_LABELS[fits.data], text.method_note(fits)]))
    remarks = f" ({remarks})" if remarks else ""
    if load is None:
        return Table(name, f"{number}. {absent}{remarks}.")
    caption = f"{number}. Constants for the wire, {load_name(load.load_mpa)}{remarks}"
    if not load.curve:
        return Table(name, f"{caption}: too few points to fit.")
    rows = [_row(angle, load, fits.data) for angle in load.curve.angles_deg]
    shown = _TIED if load.tied else _FREE
    own = {f"{key}_fit": f"{label}, own fit" for key, label in shown.items()}
    own |= {"points": "points", "rms_percent": "rms (%)"}
    columns = {"angle_deg": "φ (°)"} | shown | (own if load.angles else {})
    cells = [[_cell(row, key) for key in columns] for row in rows]
    note = _ANGLE_NOTE + (_about_the_fit(load) if load.angles else "")
    caption += _limits(load, load.curve)
    return Table(name, caption, load.polynomials, rows, list(columns.values()), cells, note, shown)


def _about_the_fit(load: LoadFit) -> str:
    scatter = (
        f" The points lie {load.rms_percent:.2f} % (rms) off the equation; the column rms is their"
        " scatter about each angle's own fit."
    )
    inseparable = _INSEPARABLE_NOTE if load.polynomials and not load.separable else ""
    return _FIT_NOTE + _TIE_NOTE * load.tied + scatter + inseparable


def _limits(load: LoadFit, curve: Correlation) -> str:
    words = ", for Ra from {} to {}.".format(*map(ra_text, curve.ra_range))
    if narrower := curve.narrower_angles():
        words += f" The range is narrower at {', '.join(f'{angle:g}°' for angle in narrower)}."
    if not load.polynomials:
        words += " The data do not determine A, C and n."
    return words + (" The power law fits these data poorly." if load.fits_poorly else "")


def _row(angle_deg: float, load: LoadFit, data: str) -> Row:
    numbers: dict[str, float | None] = {"angle_deg": angle_deg, "load_mpa": load.load_mpa}
    if load.polynomials and load.curve:
        phi = math.radians(angle_deg)
        values, errors = load.polynomials.constants(phi), load.curve.constant_errors(phi)
        for name, value, error in zip(CONSTANTS, values, errors, strict=True):
            numbers |= {name: float(value), f"u_{name}": error}
    for own in load.angles:
        if own.angle_deg == angle_deg:
            numbers |= {
                f"{key}_fit": getattr(own, key) for key in ("A", "C", "n", "u_A", "u_C", "u_n")
            }
            numbers |= {"points": own.points, "rms_percent": own.rms_percent}
    return {"data": data, **{k: v for k, v in numbers.items() if v is not None and v == v}}


def _cell(row: Row, key: str) -> str:
    if key not in row:
        return "–"
    if f"u_{key}" in row:
        return f"{row[key]:.4f} ± {row[f'u_{key}']:.4f}".replace("-", "−")
    return format(row[key], {"angle_deg": "g", "points": "d", "rms_percent": ".2f"}.get(key, ".3f"))


def flattened(settings: dict[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    """Each setting under its dotted name."""
    for name, value in settings.items():
        if isinstance(value, dict) and value:
            yield from flattened(value, f"{within}{name}.")
        elif " " not in name or within.count(".") != 1:  # else it is a checksum for DVC
            yield within + name, value
