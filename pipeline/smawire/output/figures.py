"""Figs 2–7 and the comparison of loads: points with 95 % bars, over curves with 95 % bands."""

import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from smawire.output import palette, style, text
from smawire.output.catalogue import Entry
from smawire.params import Figures
from smawire.phrases import load_name, torr_text
from smawire.physics import Array
from smawire.physics.laws import NORMAL_95, Correlation
from smawire.physics.literature import LITERATURE
from smawire.store import Record

Points = dict[str, Array]
POINT_COLUMNS = (
    "load_mpa",
    "angle_deg",
    "angle_level_deg",
    "pressure_level_pa",
    "ra",
    "nu",
    "u_nu",
    "hottest",
)
_LONGEST_BAR = 0.25
_NUSSELT = "Nusselt number, Nu"


@dataclass(frozen=True)
class Material:
    """What the figures are drawn from. A point with no Nu only says where a curve belongs."""

    fits: Record
    points: Points
    comparison: Record


def draw(entry: Entry, material: Material, settings: Figures, folder: Path) -> None:
    fits, pairs = material.fits, material.comparison.get("pairs", [])
    panels = max(len(pairs), 1) if entry.kind == "comparison" else 1
    with style.house_style():
        figure, all_axes = style.new_figure(
            settings.width_mm, entry.title, _remark(entry, material), panels
        )
        axes = all_axes[0]
        if entry.kind == "comparison":
            for axes, pair in zip(all_axes, pairs, strict=False):
                _difference(axes, pair)
            if not pairs:
                _nothing_to_show(axes, material.comparison["verdict"])
        elif entry.load is None or entry.load["load_mpa"] not in material.points["load_mpa"]:
            _nothing_to_show(axes, "No such run has been measured.")
        else:
            points = _where(material.points, material.points["load_mpa"] == entry.load["load_mpa"])
            curve = Correlation.from_json(entry.load["curve"]) if entry.load["curve"] else None
            if entry.kind == "rayleigh":
                _against_rayleigh(axes, points, curve)
            elif entry.kind == "angle":
                _against_angle(axes, _where(points, points["hottest"]), curve)  # one Ra a pressure
            else:
                slenderness = fits["wire"]["diameter_mm"] / fits["wire"]["length_mm"]
                ours = "Eq. 8" if fits["data"] == "published" else "This study"
                _with_literature(
                    axes, points, curve, 90 * (entry.kind == "vertical"), slenderness, ours
                )
        for suffix in ("png", "pdf"):
            style.save(figure, folder / f"{entry.name}.{suffix}", settings.dpi)


def _where(points: Points, mask: Array) -> Points:
    return {name: values[mask] for name, values in points.items()}


def _remark(entry: Entry, material: Material) -> str:
    """The line under the title: whose data these are, what is assumed, and what the bars mean."""
    fits, load = material.fits, entry.load or {}
    has_errors = fits["data"] != "published"
    remarks = [text.DATA_LABELS[fits["data"]], text.method_note(fits)]
    if has_errors and load.get("tied"):
        remarks.append("A\u00a0=\u00a0n assumed")
    if load.get("fits_poorly"):
        remarks.append("the fit is poor")
    if has_errors:
        is_comparison = entry.kind == "comparison"
        remarks.append("fitted curves with 95 % bands" if is_comparison else "bars and bands: 95 %")
    if _is_vague(material.points)[material.points["load_mpa"] == load.get("load_mpa")].any():
        remarks.append(f"× if over {100 * _LONGEST_BAR:g} % of Nu")
    remark = "; ".join(filter(None, remarks))
    return remark[0].upper() + remark[1:]


def _nothing_to_show(axes: Axes, why: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, textwrap.fill(why, 60), ha="center", va="center", transform=axes.transAxes)


def _curve(axes: Axes, x: Array, y: Any, half: Array, colour: str, **line: Any) -> None:
    if np.any(half > 0):
        axes.fill_between(x, y - half, y + half, color=colour, alpha=0.13, linewidth=0)
    axes.plot(x, y, color=colour, **line)


def _is_vague(points: Points) -> Array:
    """The bars of barely warm steps would hide everything else."""
    return NORMAL_95 * points["u_nu"] > _LONGEST_BAR * points["nu"]


def _series(
    axes: Axes, x: Array, points: Points, index: int, colour: str, has_curve: bool
) -> Line2D:
    """Draw the points, and give the legend's sample of them with their curve."""
    nu, bar = points["nu"], NORMAL_95 * points["u_nu"]
    look: Record = {
        "color": colour,
        "marker": style.MARKERS[index % len(style.MARKERS)],
        "mec": "black",
    }
    if (vague := _is_vague(points)).any():
        axes.plot(x[vague], nu[vague], "x", color=colour, ms=3)
        x, nu, bar = x[~vague], nu[~vague], bar[~vague]
    gap = np.full(len(x), np.nan)
    # One broken line for all the bars draws far faster than errorbar's separate artists.
    axes.plot(
        np.ravel([x, x, gap], "F"), np.ravel([nu - bar, nu + bar, gap], "F"), color=colour, lw=0.6
    )
    axes.plot(x, nu, linestyle="", zorder=3, **look)
    return Line2D([], [], linestyle="-" if has_curve else "", **look)


def _mark_curve(axes: Axes, x: Array, y: Any, sample: Line2D, shift: int) -> None:
    """With no points to tell the curves apart in grey, they carry open markers of their own."""
    sample.set(mfc="white", mec=sample.get_color())
    axes.plot(
        x,
        y,
        ls="",
        marker=sample.get_marker(),
        mfc="white",
        mec=sample.get_color(),
        markevery=(shift % 10, 10),
    )


def _against_rayleigh(axes: Axes, points: Points, curve: Correlation | None) -> None:
    angles, entries = np.unique(points["angle_level_deg"]), []
    for index, angle in enumerate(angles):
        own, colour = (
            _where(points, points["angle_level_deg"] == angle),
            palette.ordered(index, len(angles)),
        )
        drawn = curve is not None and angle in curve.angles_deg
        entries.append((_series(axes, own["ra"], own, index, colour, drawn), f"{angle:g}°"))
        if curve and drawn:
            ra, phi = np.geomspace(*curve.ra_range_at(angle), 61), np.radians(angle)
            _curve(axes, ra, curve.law.nusselt(ra, phi), curve.half_width(ra, phi), colour)
            if np.isnan(own["nu"]).all():
                _mark_curve(axes, ra, curve.law.nusselt(ra, phi), entries[-1][0], index)
    style.rayleigh_axis(axes, *_ra_span(points, curve))
    axes.set_ylabel(_NUSSELT)
    style.legend(axes, entries, "Angle from horizontal")


def _ra_span(points: Points, curve: Correlation | None) -> tuple[float, float]:
    ra = np.append(points["ra"], curve.ra_range if curve else [])
    return ra.min(), ra.max()


def _against_angle(axes: Axes, points: Points, curve: Correlation | None) -> None:
    pressures, entries = np.unique(points["pressure_level_pa"])[::-1], []
    for index, pressure in enumerate(pressures):
        own = _where(points, points["pressure_level_pa"] == pressure)
        ra, colour = float(np.median(own["ra"])), palette.ordered(index, len(pressures))
        drawn = curve is not None and len(curve.angles_deg) >= 3
        label = f"{style.power_of_ten(ra)} ({torr_text(pressure)})"
        entries.append((_series(axes, own["angle_deg"], own, index, colour, drawn), label))
        if curve and drawn:
            angle = np.linspace(curve.angles_deg[0], curve.angles_deg[-1], 61)
            phi = np.radians(angle)
            # The paper's own pressures reach a little past its stated range of Ra.
            measured = np.isfinite(curve.supported_nusselt(np.clip(ra, *curve.ra_range), angle))
            nu = np.where(measured, curve.law.nusselt(ra, phi), np.nan)
            _curve(axes, angle, nu, curve.half_width(ra, phi), colour)
            if np.isnan(own["nu"]).all():
                _mark_curve(axes, angle, nu, entries[-1][0], 0)
    axes.set(
        xlim=(-4, 94),
        xticks=range(0, 91, 15),
        xlabel="Angle from horizontal, φ (°)",
        ylabel=_NUSSELT,
    )
    style.legend(axes, entries, "Ra (pressure, torr)")


def _with_literature(
    axes: Axes,
    points: Points,
    curve: Correlation | None,
    angle: float,
    slenderness: float,
    ours: str,
) -> None:
    own = _where(points, np.abs(points["angle_level_deg"] - angle) <= 1)
    drawn = curve is not None and bool(curve.holds_at(angle))
    if not drawn and not len(own["ra"]):
        _nothing_to_show(axes, f"No run at {angle:g}° has been measured.")
        return
    sample = _series(axes, own["ra"], own, 0, "black", drawn)
    entries = [(sample, ours)]
    if np.isnan(own["nu"]).all():
        sample.set_marker("")
    if curve and drawn:
        ra, phi = np.geomspace(*curve.ra_range_at(angle), 61), np.radians(angle)
        _curve(axes, ra, curve.law.nusselt(ra, phi), curve.half_width(ra, phi), "black", lw=1.5)
    span = _ra_span(points, curve)
    ra = np.geomspace(span[0] / 1.3, span[1] * 1.3, 121)
    references = [other for other in LITERATURE.values() if other.angle_deg == angle]
    for index, reference in enumerate(references):
        low, high = reference.ra_range(slenderness)
        nu, inside = np.asarray(reference.nusselt(ra, slenderness)), (ra >= low) & (ra <= high)
        look: Record = {
            "color": palette.DISTINCT[index],
            "marker": "s^D"[index],
            "mfc": "white",
            "ms": 3.2,
        }
        outside = np.convolve(~inside, [1, 1, 1], "same") > 0  # overlapping, so the two parts meet
        axes.plot(ra, np.where(inside, nu, np.nan), color=look["color"])
        axes.plot(ra, np.where(outside, nu, np.nan), color=look["color"], ls="--")
        axes.plot(ra, nu, ls="", markevery=(4 + 5 * index, 15), **look)
        entries.append((Line2D([], [], **look), textwrap.fill(reference.label, 18)))
    entries.append((Line2D([], [], color="#666666", ls="--"), "outside its\nstated range"))
    style.rayleigh_axis(axes, *span)
    axes.set_ylabel(_NUSSELT)
    style.legend(axes, entries)


def _difference(axes: Axes, pair: Record) -> None:
    grid, margin = pair["grid"], pair["equivalence"]["margin_percent"]
    ra, angles = np.array(grid["ra"]), grid["angle_deg"]
    shown = sorted(
        {0, len(angles) // 2, len(angles) - 1, angles.index(pair["largest"]["angle_deg"])}
    )
    entries = []
    for index, row in enumerate(shown):
        percent, half = (
            np.array(grid[key][row], dtype=float)
            for key in ("difference_percent", "half_width_percent")
        )
        known = np.flatnonzero(np.isfinite(percent)).tolist()
        look: Record = {"marker": style.MARKERS[index], "mfc": "white"}
        look["markevery"] = known[index::4] or known
        _curve(axes, ra, percent, half, palette.ordered(row, len(angles)), **look)
        entries.append((axes.lines[-1], f"{angles[row]:g}°"))
    axes.axhline(0, color="black", lw=0.6)
    limits = [axes.axhline(sign * margin, color="#666666", ls=":") for sign in (1, -1)]
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -1.3 * margin), max(high, 1.3 * margin))
    style.rayleigh_axis(axes, ra[0], ra[-1])
    axes.set_ylabel(f"{pair['load_mpa']:g} MPa relative to {load_name(pair['against_mpa'])} (%)")
    style.legend(axes, [*entries, (limits[0], f"±{margin:g} %")], "Angle from horizontal")
