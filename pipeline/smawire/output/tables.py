"""Tables 1–2 and the table of settings, whatever form they are written in.

Tables 1–2 hold only our own words, and never a user's, so their text needs no escaping.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.output.numbering import further_name, numbered_loads
from smawire.output.rounding import rounded_to_uncertainty
from smawire.phrases import listed, load_name, power_of_ten
from smawire.physics.correlation import AngleLaw, Correlation
from smawire.physics.power_law import CONSTANTS

Row = dict[str, Any]  # one angle, by the columns' names in the CSV; what is not known is absent

# The constants that a table shows, each with its heading.
_FREE_CONSTANTS = {"A": "A", "C": "C", "n": "n"}
_TIED_CONSTANTS = {"C": "C", "n": "A = n"}
_FORMATS = {"angle_deg": "g", "points": "d", "rms_percent": ".2f"}
_PUBLISHED_FORMAT = ".3f"  # of a constant with no uncertainty, as the paper prints it
_NEAR_VERTICAL_DEG = 85.0  # from here on, the flow along the wire matters
_VISIBLE_MISFIT_PERCENT = 0.1


@dataclass(frozen=True)
class Table:
    """The constants of one load at each angle. A table with no rows says why in its caption."""

    name: str  # of its files, without the suffix
    caption: str
    law: AngleLaw | None = None
    rows: list[Row] = field(default_factory=list)  # the numbers, not rounded
    header: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)  # the rows as text, under `header`
    note: str = ""
    remarks: str = ""  # the part of the note that is about the law, and not about the columns
    constants: dict[str, str] = field(default_factory=_FREE_CONSTANTS.copy)


def tables_of(fits: Fits) -> list[Table]:
    """Return Table 1 (under stress), Table 2 (stress-free), and a Table 1 for each further load."""
    loads = numbered_loads(fits)
    tables = []
    if loads.stressed:
        tables.append(_table("table1", "Table 1", loads.stressed, fits))
    else:
        tables.append(
            Table("table1", f"Table 1. No stressed load has been measured{_marks(fits)}.")
        )
    if loads.stress_free:
        tables.append(_table("table2", "Table 2", loads.stress_free, fits))
    else:
        caption = f"Table 2. No stress-free run has been measured{_marks(fits)}."
        tables.append(Table("table2", caption))
    for load in loads.further:
        tables.append(_table(further_name("table1", load), "Table 1", load, fits))
    return tables


def _marks(fits: Fits) -> str:
    """Return the kind of data and the method in brackets for a caption, or "" if both are usual."""
    marks = [mark for mark in (text.DATA_LABELS[fits.data], text.method_note(fits)) if mark]
    return f" ({'; '.join(marks)})" if marks else ""


def _table(name: str, title: str, load: LoadFit, fits: Fits) -> Table:
    """Return the table of one load. `title` starts its caption."""
    caption = f"{title}. Constants for the wire, {load_name(load.load_mpa)}{_marks(fits)}"
    if not load.curve:
        return Table(name, f"{caption}: too few points to fit.")

    constants = _TIED_CONSTANTS if load.tied else _FREE_CONSTANTS
    headings = {"angle_deg": "φ (°)", **constants}
    if load.angles:  # the paper's own tables have no fits of single angles
        for constant, heading in constants.items():
            headings[f"{constant}_fit"] = f"{heading}, own fit"
        headings["points"] = "points"
        headings["rms_percent"] = "rms (%)"

    # Near the vertical the constants depend on D/L. The rows are those of the load's first wire.
    diameter_mm = load.wires[0].diameter_mm if load.wires else fits.wire.diameter_mm
    slenderness = diameter_mm / fits.wire.length_mm
    curve = (load.law or load.curve).for_wire(slenderness)
    rows = [_row(angle_deg, load, curve, fits.data) for angle_deg in curve.angles_deg]
    note = "φ is the angle from horizontal; in the equation it is in radians."
    remarks = ""
    if load.angles:
        remarks = _about_the_law(load, curve, slenderness)
        note = f"{note} {_about_the_columns(load)} {remarks}".rstrip()
    return Table(
        name=name,
        caption=caption + _about_the_range(load, curve),
        law=load.determined_law,
        rows=rows,
        header=list(headings.values()),
        cells=[[_cell(row, column) for column in headings] for row in rows],
        note=note,
        remarks=remarks,
        constants=constants,
    )


def _about_the_range(load: LoadFit, curve: Correlation) -> str:
    """Return the end of the caption: the range of Ra, and what limits the law."""
    lowest_ra, highest_ra = curve.ra_range
    words = f", for Ra from {power_of_ten(lowest_ra)} to {power_of_ten(highest_ra)}."
    narrower_angles = curve.narrower_angles()
    if narrower_angles:
        words += f" The range is narrower at {listed(f'{angle:g}°' for angle in narrower_angles)}."
    if not load.determined_law:
        words += " The data do not determine A, C and n."
    if load.fits_poorly:
        words += " The law fits these data poorly."
    return words


def _about_the_columns(load: LoadFit) -> str:
    """Return the sentences that explain the columns of a fitted load's table."""
    return (
        "The first constants are those of Nu = A + C·Ra^n that the equation gives at each angle. "
        "Those marked own fit come from that angle alone. ± is one standard uncertainty, shared "
        "errors included. The constants are strongly correlated, so calculate with the equation "
        f"and not with these rounded values. The points lie {load.rms_percent:.2f} % (rms) off the "
        "equation; the column rms is their scatter about each angle's own fit."
    )


def _about_the_law(load: LoadFit, curve: Correlation, slenderness: float) -> str:
    """Return the sentences on what the constants rest on, and on what they mean near 90°."""
    law = load.determined_law
    if law is None:
        return ""
    sentences = []
    if load.tied:
        sentences.append("The uncertainties hold only if A = n is exact.")
    if not load.separable:
        sentences.append("The data can hardly separate A, C and n, so quote them only together.")
    if curve.is_untested_between_angles:
        sentences.append("With so few angles, the equation is untested between them.")
    if law.depends_on_length:
        sentences.append("D is the wire's diameter, and L is its length between the clamps.")
    if law.held:
        sentences.append(text.held_coefficients(law))
    return " ".join([*sentences, *_about_the_steep_rows(load, curve, slenderness)])


def _about_the_steep_rows(load: LoadFit, curve: Correlation, slenderness: float) -> list[str]:
    """Return the sentences on what the constants mean near 90°, for a wire of this D/L."""
    sentences = []
    steepest_deg = curve.angles_deg[-1]
    if steepest_deg >= _NEAR_VERTICAL_DEG:
        sentences.append(
            f"At {steepest_deg:g}° the air rises along the wire, and Nu depends on the wire's "
            "length. The constants of that row hold only for a wire that is "
            f"{1 / slenderness:.0f} diameters long."
        )
        if curve.coefficients.depends_on_length:
            sentences.append("For another length, use the equation.")
        if len(load.wires) > 1:
            sentences.append("The own fit takes the points of all the wires together.")
    for angle_deg in curve.angles_deg:
        misfit_percent = curve.constants_misfit_percent(math.radians(angle_deg))
        if misfit_percent >= _VISIBLE_MISFIT_PERCENT:
            sentences.append(
                f"At {angle_deg:g}° the equation is not exactly of that form, and the row is "
                f"within {misfit_percent:.1f} % of it."
            )
    return sentences


def _row(angle_deg: float, load: LoadFit, curve: Correlation, data: str) -> Row:
    """Return the numbers of one angle: the constants of `curve` there, and the angle's own fit.

    `data` is the kind of data, such as "simulated", which the CSV repeats in every row.
    """
    numbers: dict[str, float | None] = {"angle_deg": angle_deg, "load_mpa": load.load_mpa}
    if load.determined_law:
        phi = math.radians(angle_deg)
        values = curve.constants(phi)
        uncertainties = curve.constant_errors(phi)
        for name, value, uncertainty in zip(CONSTANTS, values, uncertainties, strict=True):
            numbers[name] = value
            numbers[f"u_{name}"] = uncertainty

    for own_fit in load.angles:
        if own_fit.angle_deg == angle_deg:
            for name in CONSTANTS:
                numbers[f"{name}_fit"] = getattr(own_fit, name)
                numbers[f"u_{name}_fit"] = getattr(own_fit, f"u_{name}")
            numbers["points"] = own_fit.points
            numbers["rms_percent"] = own_fit.rms_percent

    row: Row = {"data": data}
    for column, number in numbers.items():
        if number is not None and not math.isnan(number):
            row[column] = number
    return row


def _cell(row: Row, column: str) -> str:
    """Return one number of a row as text, with its uncertainty if it has one; or a dash."""
    if column not in row:
        return "–"
    if f"u_{column}" in row:
        value, uncertainty = rounded_to_uncertainty(row[column], row[f"u_{column}"])
        return f"{value:f} ± {uncertainty:f}".replace("-", "−")
    return format(row[column], _FORMATS.get(column, _PUBLISHED_FORMAT))


def flattened(settings: dict[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each of the nested settings with its dotted name, such as ("wire.length_mm", 500).

    `within` is the start of the name, for the calls that this function makes of itself.
    """
    for name, value in settings.items():
        # The stored settings hold checksums for DVC, inside a section and with a space in the name.
        is_checksum = " " in name and within.count(".") == 1
        if isinstance(value, dict) and value:
            yield from flattened(value, f"{within}{name}.")
        elif not is_checksum:
            yield within + name, value
