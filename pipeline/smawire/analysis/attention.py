"""What needs attention: one line for each kind of trouble, however many runs have it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from smawire.analysis import flags
from smawire.analysis.coverage import MISSING
from smawire.params import Params
from smawire.phrases import counted, load_name, ra_text, some_of, torr_text
from smawire.physics.air import KNUDSEN_LIMIT, ZERO_C
from smawire.physics.laws import Correlation
from smawire.physics.literature import fujii_1982
from smawire.store import Record

_NEARLY_VACUUM_KN = 50.0
_PLAUSIBLE = (0.35, 1.7)
_OFFSET_K = 0.3  # 0.4 % of Nu, which a full campaign can detect


def about_fits(fits: Record, points: pd.DataFrame) -> Iterator[str]:
    for load in fits["loads"]:
        name = f"At {load['load_mpa']:g} MPa"
        if load["emissivity_source"].startswith("borrowed"):
            yield (
                f"{name} there is no usable vacuum run, so the emissivity is "
                f"{load['emissivity_source']}."
            )
        if not load["curve"]:
            yield (
                f"{name} there are too few points to fit: an angle needs 3 pressures, and more "
                "runs than constants."
            )
            continue
        if load["fits_poorly"]:
            yield (
                f"{name} the power law fits poorly: the points lie {load['rms_percent']:.1f} % "
                "(rms) off it. See the residuals: rarefaction or conduction to a wall can do this."
            )
        if not load["polynomials"]:
            yield (
                f"{name} the data cannot separate A, C and n, so no constants are given. Widen the "
                "range of pressure."
            )
        elif not load["separable"]:
            yield (
                f"{name} the data can hardly separate A, C and n: quote the curve and its band, "
                "not single constants."
            )
        if load.get("tie_rejected"):
            yield f"{name} the data reject A = n. Take this load out of fit.tie_a_to_n."
        terms = len(load["curve"]["coefficients"]["C"])
        if terms < 3 and load["polynomials"]:
            angles = " and ".join(f"{angle:g}°" for angle in load["curve"]["angles_deg"])
            yield (
                f"{name} the polynomials are lowered to degree {terms - 1}, and hold only at "
                f"{angles}."
            )
        curve = Correlation.from_json(load["curve"])
        if narrower := curve.narrower_angles():
            spans = np.column_stack(curve.ra_range_at(np.array(narrower)))
            listed = some_of(
                f"{angle:g}° (Ra {ra_text(low)} to {ra_text(high)})"
                for angle, (low, high) in zip(narrower, spans, strict=True)
            )
            yield (
                f"{name} some angles were measured over less of Ra, and the law holds only "
                f"there: {listed}."
            )
        unfitted = [
            f"{a['angle_deg']:g}° ({a['status']})"
            for a in load["angles"]
            if a["status"] != "fitted"
        ]
        if unfitted and load["polynomials"]:
            yield f"{name} some angles have no fit of their own: {some_of(unfitted, 7)}."
    stranded = points[flags.has_flag(points, "too_few_points") & points.hottest]
    stranded = stranded[stranded.load_mpa.isin(points.load_mpa[points.used])]
    if len(stranded):
        yield f"Not in a fit until their angle has 3 pressures: {some_of(stranded.run)}."


def about_runs(
    runs: pd.DataFrame, steps: pd.DataFrame, notes: pd.DataFrame, grid: Record
) -> Iterator[str]:
    left_out = runs[runs.left_out != ""]
    kinds = left_out.left_out.str.extract(r"^(a byte-identical copy|[^:]*)", expand=False)
    for _, group in left_out.groupby(kinds):
        listed = some_of(f"{run.run} ({run.left_out})" for run in group.itertuples())
        yield f"{counted(len(group), 'run')} left out: {listed}."
    missing = [
        f"{load['load_mpa']:g} MPa, {torr_text(pressure)} torr, {angle:g}°"
        for load in grid["loads"]
        for pressure, row in zip(grid["pressures_pa"], load["cells"], strict=True)
        for angle, status in zip(grid["angles_deg"], row, strict=True)
        if status == MISSING
    ]
    if missing:
        yield f"{counted(len(missing), 'condition')} missing: {some_of(missing)}."
    unused = steps[(steps.reason != "") & (steps.ambient_from == "table")]
    unused = unused.merge(runs[["run", "file", "left_out"]], on="run")
    unused = unused[unused.reason != unused.left_out]  # else it is said above, of the whole run
    for (file, reason), rows in unused.groupby(["file", "reason"]):
        lines = some_of((f"{line:.0f}" for line in sorted(rows.first_line)), 40).replace(";", ",")
        yield f"{counted(len(rows), 'reading')} cannot be used, as {reason}: {file}, line {lines}."
    for kind, group in notes[notes.kind != "sample"].groupby("kind", sort=False):
        examples = some_of((f"{note.file}: {note.detail}" for note in group.itertuples()), 2)
        yield f"{kind[0].upper()}{kind[1:]} in {counted(group.file.nunique(), 'file')}: {examples}."


def about_scale(points: pd.DataFrame) -> Iterator[str]:
    """A wrong unit or size gives a tidy fit; only a published law shows that it is absurd."""
    dense = points[points.hottest & points.nu.notna() & (points.kn <= KNUDSEN_LIMIT)]
    ratio = (dense.nu / fujii_1982(dense.ra.to_numpy(), 0.0)).groupby(dense.load_mpa).median()
    if len(odd := ratio[~ratio.between(*_PLAUSIBLE)]):
        listed = some_of(f"{times:.3g} times ({load_name(load)})" for load, times in odd.items())
        yield (
            f"Nu is implausible beside Fujii's law for a horizontal wire: {listed}. Check the "
            "channels and their units, shunt_ohm, the wire's size and the pressures."
        )


def about_offsets(runs: pd.DataFrame, traces: pd.DataFrame) -> Iterator[str]:
    """A thermocouple that was remounted between loads would pass for an effect of stress."""
    offsets = runs.run.map(traces.set_index("run").offset_k)[runs.left_out == ""]
    by_load = offsets.groupby(runs.load_mpa).median().dropna()
    if len(by_load) and by_load.max() - by_load.min() > _OFFSET_K:
        listed = some_of(f"{k:+.1f} K ({load_name(load)})" for load, k in by_load.items())
        yield (
            f"Before heating, the wire's reading less the ambient differs between loads: {listed}. "
            "If that is an offset of the thermocouple, it will pass for an effect of stress."
        )


def about_radiation(vacuum: pd.DataFrame, fits: Record) -> Iterator[str]:
    impossible = [load for load in fits["loads"] if not 0 <= load["emissivity"] <= 1]
    if impossible:
        listed = some_of(
            f"{load['emissivity']:.2f} ({load_name(load['load_mpa'])})" for load in impossible
        )
        yield (
            f"The emissivity is outside 0 to 1: {listed}. Check the wire's size, the shunt, the "
            "vacuum and drift."
        )
    at_odds = vacuum[flags.has_flag(vacuum, "emissivity_at_odds")].groupby("load_mpa").emissivity
    if len(at_odds):
        listed = some_of(
            f"{e.min():.2f} to {e.max():.2f} ({load_name(load)})" for load, e in at_odds
        )
        outcome = "The hottest steps are used, and they give the low values, which are the safer."
        if jumps := vacuum.run[flags.has_flag(vacuum, "emissivity_jump")].tolist():
            outcome = (
                f"The hottest step is used, but is probably too high, from latent heat or drift "
                f"({some_of(jumps)}). Repeat the run with a longer wait, or set the emissivity."
            )
        yield f"The emissivity is at odds between steps: {listed}. {outcome}"


def about_points(
    points: pd.DataFrame, vacuum: pd.DataFrame, effects: list[Record], params: Params
) -> Iterator[str]:
    points = points[points.used | points.hottest]
    vacuum = vacuum[vacuum.hottest]

    def flagged(name: str) -> tuple[pd.DataFrame, pd.DataFrame, str]:
        air, void = (frame[flags.has_flag(frame, name)] for frame in (points, vacuum))
        counts = [
            counted(len(f), noun) for f, noun in ((air, "point"), (void, "vacuum run")) if len(f)
        ]
        return air, void, " and ".join(counts)

    def would_move(setting: str) -> str:
        moves = [
            effect["nu_percent"] for effect in effects if effect["setting"] == f"{setting}: true"
        ]
        return f", and moves the fitted Nu by up to {max(moves, key=abs):+.1f} %" if moves else ""

    air, void, count = flagged("drift")
    if count:
        errors = [
            f"up to {max(frame.drift_percent, key=abs):+.1f} % to {what}"
            for frame, what in ((air, "Nu"), (void, "the emissivity"))
            if len(frame)
        ]
        yield (
            f"Drift: {count} passed the steady rule while still warming, which adds "
            f"{' and '.join(errors)}{' (in Nu the two partly cancel)' * (len(errors) > 1)}. "
            f"corrections.drift removes it{would_move('corrections.drift')}."
        )
    air, void, count = flagged("transformation")
    if count:
        yield (
            f"Transformation: {count} may be stalled by latent heat, which no correction removes "
            f"({some_of([*void.run, *air.run])}). Check material.heating_c."
        )
    air, _, count = flagged("outlier")
    if count:
        air = air.sort_values("residual_percent", key=abs, ascending=False)
        listed = some_of(f"{p.run} ({p.residual_percent:+.1f} %)" for p in air.itertuples())
        yield (f"Far off the fit, but kept: {count}: {listed}. Check their names and traces.")
    air, _, count = flagged("stopped_early")
    if count:
        listed = some_of(f"{p.run} ({p.wire_k - ZERO_C:.0f} C)" for p in air.itertuples())
        yield f"Cooler than the other runs, as no hotter step was steady; kept: {count}: {listed}."
    air, _, count = flagged("rarefaction")
    if count:
        remedy = (
            f"corrections.rarefaction fits the continuum Nu{would_move('corrections.rarefaction')}"
        )
        if params.corrections.rarefaction:
            remedy = "The correction applied is only first order in Kn"
        yield (
            f"Rarefaction: {count} with Kn above {KNUDSEN_LIMIT} (up to {air.kn.max():.2f}), where "
            f"air is no continuum. {remedy}."
        )
    if len(nearly := air.run[air.kn > _NEARLY_VACUUM_KN].unique()):
        yield (
            f"Almost in vacuum, yet taken as convection: {some_of(nearly)}. A vacuum run must be "
            "under 1e-4 torr; exclude these in the run sheet if they were meant as such."
        )
    air, _, count = flagged("jar")
    if count:
        yield (
            f"Jar: {count} near or below Nu = {flags.jar_floor(params):.2f}, which conduction to "
            "the wall alone would give."
        )
    air, void, count = flagged("clamps")
    if count:
        worst = max([*air.clamp_percent, *void.clamp_percent])
        yield (
            f"Clamps: in {count} up to {worst:.1f} % of the power is conducted past the taps; this "
            "is not corrected."
        )
    air, _, count = flagged("radiation")
    if count:
        yield (
            f"Radiation: in {count} it takes up to {air.radiation_percent.max():.0f} % of the "
            "power, so Nu leans on the emissivity."
        )
