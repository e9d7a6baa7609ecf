"""Figs 2–7 and the comparison of loads: points with 95 % bars, over curves with 95 % bands."""

import textwrap
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from smawire.model.comparison import Comparison, Pair
from smawire.model.fits import Fits
from smawire.output import palette, style, text
from smawire.output.catalogue import Entry
from smawire.output.sentences import say
from smawire.phrases import load_name, torr_text
from smawire.physics import Array
from smawire.physics.literature import LITERATURE
from smawire.physics.power_law import NORMAL_95, Correlation
from smawire.settings.params import Figures

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_BAR = 0.25
_NUSSELT = "Nusselt number, Nu"


@dataclass(frozen=True)
class Points:
    """Columns of the points table. A point with no Nu only says where a curve belongs."""

    load_mpa: Array
    angle_deg: Array
    angle_level_deg: Array
    pressure_level_pa: Array
    ra: Array
    nu: Array
    u_nu: Array
    hottest: Array

    @classmethod
    def of(cls, points: "pd.DataFrame") -> "Points":
        shown = points[(points.used | points.hottest) & points.nu.notna()]
        return cls(*(shown[field.name].to_numpy() for field in fields(cls)))

    def where(self, mask: Array) -> "Points":
        return Points(*(values[mask] for values in vars(self).values()))


def draw(
    entry: Entry,
    fits: Fits,
    points: Points,
    comparison: Comparison | None,
    settings: Figures,
    folder: Path,
) -> None:
    points = points.where(points.load_mpa == (entry.load and entry.load.load_mpa))
    pairs = comparison.pairs if comparison and entry.kind == "comparison" else []
    with style.house_style():
        remark = _remark(entry, fits, points)
        figure, panels = style.new_figure(settings.width_mm, entry.title, remark, len(pairs) or 1)
        for axes, pair in zip(panels, pairs, strict=False):
            _difference(axes, pair)
        if entry.kind != "comparison":
            _one_load(panels[0], entry, fits, points)
        elif comparison and not pairs:
            _nothing_to_show(panels[0], say(comparison.verdict))
        for suffix in ("png", "pdf"):
            style.save(figure, folder / f"{entry.name}.{suffix}", settings.dpi)


def _one_load(axes: Axes, entry: Entry, fits: Fits, points: Points) -> None:
    if entry.load is None or not len(points.ra):
        _nothing_to_show(axes, "No such run has been measured.")
    elif entry.kind == "rayleigh":
        _against_rayleigh(axes, points, entry.load.curve)
    elif entry.kind == "angle":
        _against_angle(axes, points.where(points.hottest), entry.load.curve)  # one Ra a pressure
    else:
        ours = "Eq. 8" if fits.data == "published" else "This study"
        angle, slenderness = (
            90 * (entry.kind == "vertical"),
            fits.wire.diameter_mm / fits.wire.length_mm,
        )
        _with_literature(axes, points, entry.load.curve, angle, slenderness, ours)


def _remark(entry: Entry, fits: Fits, points: Points) -> str:
    """The line under the title: whose data these are, what is assumed, and what the bars mean."""
    load, has_errors = entry.load, fits.data != "published"
    bars = "fitted curves with 95 % bands" if entry.kind == "comparison" else "bars and bands: 95 %"
    remarks = {
        text.DATA_LABELS[fits.data]: True,
        text.method_note(fits): True,
        "A\u00a0=\u00a0n assumed": has_errors and load and load.tied,
        "the fit is poor": load and load.fits_poorly,
        bars: has_errors,
        f"× if over {100 * _LONGEST_BAR:g} % of Nu": _is_vague(points).any(),
    }
    remark = "; ".join(words for words, applies in remarks.items() if words and applies)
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
    return NORMAL_95 * points.u_nu > _LONGEST_BAR * points.nu


def _series(
    axes: Axes, x: Array, points: Points, index: int, colour: str, has_curve: bool
) -> Line2D:
    """Draw the points, and give the legend's sample of them with their curve."""
    nu, bar = points.nu, NORMAL_95 * points.u_nu
    look: style.Look = {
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
    angles, entries = np.unique(points.angle_level_deg), []
    for index, angle in enumerate(angles):
        own, colour = (
            points.where(points.angle_level_deg == angle),
            palette.ordered(index, len(angles)),
        )
        drawn = curve is not None and angle in curve.angles_deg
        entries.append((_series(axes, own.ra, own, index, colour, drawn), f"{angle:g}°"))
        if curve and drawn:
            ra, phi = np.geomspace(*curve.ra_range_at(angle), 61), np.radians(angle)
            _curve(axes, ra, curve.nusselt(ra, phi), curve.half_width(ra, phi), colour)
            if np.isnan(own.nu).all():
                _mark_curve(axes, ra, curve.nusselt(ra, phi), entries[-1][0], index)
    style.rayleigh_axis(axes, *_ra_span(points, curve))
    axes.set_ylabel(_NUSSELT)
    style.legend(axes, entries, "Angle from horizontal")


def _ra_span(points: Points, curve: Correlation | None) -> tuple[float, float]:
    ra = np.append(points.ra, curve.ra_range if curve else [])
    return ra.min(), ra.max()


def _against_angle(axes: Axes, points: Points, curve: Correlation | None) -> None:
    pressures, entries = np.unique(points.pressure_level_pa)[::-1], []
    for index, pressure in enumerate(pressures):
        own = points.where(points.pressure_level_pa == pressure)
        ra, colour = float(np.median(own.ra)), palette.ordered(index, len(pressures))
        drawn = curve is not None and len(curve.angles_deg) >= 3
        label = f"{style.power_of_ten(ra)} ({torr_text(pressure)})"
        entries.append((_series(axes, own.angle_deg, own, index, colour, drawn), label))
        if curve and drawn:
            angle = np.linspace(curve.angles_deg[0], curve.angles_deg[-1], 61)
            phi = np.radians(angle)
            # The paper's own pressures reach a little past its stated range of Ra.
            measured = np.isfinite(curve.supported_nusselt(np.clip(ra, *curve.ra_range), angle))
            nu = np.where(measured, curve.nusselt(ra, phi), np.nan)
            _curve(axes, angle, nu, curve.half_width(ra, phi), colour)
            if np.isnan(own.nu).all():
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
    own = points.where(np.abs(points.angle_level_deg - angle) <= 1)
    drawn = curve is not None and bool(curve.holds_at(angle))
    if not drawn and not len(own.ra):
        _nothing_to_show(axes, f"No run at {angle:g}° has been measured.")
        return
    sample = _series(axes, own.ra, own, 0, "black", drawn)
    entries = [(sample, ours)]
    if np.isnan(own.nu).all():
        sample.set_marker("")
    if curve and drawn:
        ra, phi = np.geomspace(*curve.ra_range_at(angle), 61), np.radians(angle)
        _curve(axes, ra, curve.nusselt(ra, phi), curve.half_width(ra, phi), "black", lw=1.5)
    span = _ra_span(points, curve)
    ra = np.geomspace(span[0] / 1.3, span[1] * 1.3, 121)
    references = [other for other in LITERATURE.values() if other.angle_deg == angle]
    for index, reference in enumerate(references):
        low, high = reference.ra_range(slenderness)
        nu, inside = np.asarray(reference.nusselt(ra, slenderness)), (ra >= low) & (ra <= high)
        look: style.Look = {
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


def _difference(axes: Axes, pair: Pair) -> None:
    grid, margin = pair.grid, pair.equivalence.margin_percent
    ra, angles = grid.ra, grid.angle_deg.tolist()
    shown = sorted({0, len(angles) // 2, len(angles) - 1, angles.index(pair.largest.angle_deg)})
    entries = []
    for index, row in enumerate(shown):
        percent, half = grid.difference_percent[row], grid.half_width_percent[row]
        known = np.flatnonzero(np.isfinite(percent)).tolist()
        look: style.Look = {"marker": style.MARKERS[index], "mfc": "white"}
        look["markevery"] = known[index::4] or known
        _curve(axes, ra, percent, half, palette.ordered(row, len(angles)), **look)
        entries.append((axes.lines[-1], f"{angles[row]:g}°"))
    axes.axhline(0, color="black", lw=0.6)
    limits = [axes.axhline(sign * margin, color="#666666", ls=":") for sign in (1, -1)]
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -1.3 * margin), max(high, 1.3 * margin))
    style.rayleigh_axis(axes, ra[0], ra[-1])
    axes.set_ylabel(f"{pair.load_mpa:g} MPa relative to {load_name(pair.against_mpa)} (%)")
    style.legend(axes, [*entries, (limits[0], f"±{margin:g} %")], "Angle from horizontal")
