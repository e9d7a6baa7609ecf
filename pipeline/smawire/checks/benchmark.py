"""Checks against an answer that the study did not make: the known Nu of a wire in open air."""

from smawire.checks.benchmark_trends import drift_concern
from smawire.checks.evidence import Concern, Concerns, Evidence, by_load, check
from smawire.checks.variants import Variant
from smawire.model.diagnostics import CORRECTED, UNCORRECTED, Gap
from smawire.phrases import listed, signed_percent
from smawire.physics.gas_limits import KNUDSEN_LIMIT
from smawire.physics.literature import fujii_1982
from smawire.reduction.corrections import CORRECTIONS

_PLAUSIBLE = (0.35, 1.7)  # times the Nu of a horizontal wire, for a wire at any angle in any jar
_LEAST_CAUSE_PERCENT = 1.0  # a smaller bias is not named as a cause
_MAKE_NU_HIGH = (
    "wire.gauge_length_mm or shunt_ohm set too low",
    "a sensor that reads too cool",
    "an emissivity, a diameter or a pressure that is too low",
    "a draught",
)
_MAKE_NU_LOW = (
    "wire.gauge_length_mm or shunt_ohm set too high",
    "a sensor that reads too hot",
    "an emissivity, a diameter or a pressure that is too high",
    "a wire that is not horizontal",
)


def _horizontal_gaps(study: Evidence) -> list[Gap]:
    """Return the benchmark of the horizontal points, for each load that has one."""
    return [gap for gap in study.gaps if gap.angle_deg == 0]


@check
def implausible_nu(study: Evidence) -> Concerns:
    """Warn of a load whose Nu is far from that of any wire, if it has no benchmark to show that.

    A wrong unit or size still gives a tidy fit.
    """
    loads_with_benchmark = [gap.load_mpa for gap in _horizontal_gaps(study)]
    points = study.points[~study.points.load_mpa.isin(loads_with_benchmark)]
    dense = points[points.hottest & points.nu.notna() & (points.kn <= KNUDSEN_LIMIT)]
    ratios = dense.nu / fujii_1982(dense.ra.to_numpy(), 0.0)
    ratio_by_load = ratios.groupby(dense.load_mpa).median()
    implausible = ratio_by_load[~ratio_by_load.between(*_PLAUSIBLE)]
    if len(implausible):
        times = by_load({load: f"{implausible[load]:.3g} times" for load in implausible.index})
        yield Concern(
            f"Nu is implausible: it is {times} that of a horizontal wire in open air.",
            "Check the channels and their units, shunt_ohm, the wire's size and the pressures.",
        )


@check
def benchmark_missed(study: Evidence) -> Concerns:
    """Warn if the horizontal points miss the known Nu, or if their gap drifts with pressure.

    One fault, such as a wrong emissivity, may do both, so the two share a warning.
    """
    missed = [gap for gap in _horizontal_gaps(study) if not gap.own.is_met]
    too_high = [gap for gap in missed if gap.own.gap_percent > 0]
    too_low = [gap for gap in missed if gap.own.gap_percent < 0]
    concerns = [_miss_concern(study, gaps) for gaps in (too_high, too_low) if gaps]

    drift = drift_concern(study)
    if drift is not None and concerns:
        miss = concerns[0]
        concerns[0] = Concern(f"{miss.what} {drift.what}", miss.do, miss.do_first)
    elif drift is not None:
        concerns.append(drift)
    yield from concerns


def _miss_concern(study: Evidence, gaps: list[Gap]) -> Concern:
    """Return the warning for loads that all miss the benchmark on the same side."""
    is_too_high = gaps[0].own.gap_percent > 0
    side = "above" if is_too_high else "below"
    sizes = by_load({gap.load_mpa: str(gap.own) for gap in gaps})
    causes = "; ".join(_possible_causes(study, is_too_high))
    what = (
        f"The benchmark is missed: horizontal points in dense air lie {side} the known Nu, by "
        f"{sizes}, so every Nu may be that far off. The possible causes are: {causes}."
    )
    if all(gap.corrected and gap.corrected.is_met for gap in gaps):
        corrected_sizes = by_load({gap.load_mpa: str(gap.corrected) for gap in gaps})
        return Concern(
            f"{what} With the corrections the gap would be {corrected_sizes}.",
            "Turn on the corrections that are asked for, and look at the benchmark again.",
        )
    return Concern(what, "Find why the benchmark is missed before you quote any Nu.", do_first=True)


def _possible_causes(study: Evidence, is_too_high: bool) -> list[str]:
    """Return what could put Nu on that side: the study's own biases, then the usual faults."""
    sign = 1 if is_too_high else -1
    causes = []
    for bias in study.biases.values():
        push_percent = sign * bias.typical_percent  # towards the side that was found
        if bias.status == UNCORRECTED and push_percent > _LEAST_CAUSE_PERCENT:
            causes.append(f"no correction for {bias.cause}")
        if bias.status == CORRECTED and push_percent < -_LEAST_CAUSE_PERCENT:
            causes.append(f"too large a correction for {bias.cause}")
    return [*causes, *(_MAKE_NU_HIGH if is_too_high else _MAKE_NU_LOW)]


@check
def corrections_that_lead_away(study: Evidence) -> Concerns:
    """Warn of a correction that takes the study away from the benchmark.

    Each correction is tried alone. If none does that alone, they are tried together.
    """
    without_setting = {}
    for correction in CORRECTIONS:
        if correction.cause in study.fits.method.corrected_for:
            variant = study.variants.switched(correction.name)
            without_setting[f"corrections.{correction.name}"] = variant
    if len(without_setting) > 1:
        without_setting[listed(without_setting)] = study.variants.by_the_paper()

    for setting, uncorrected in without_setting.items():
        moves = _moves_away(study, uncorrected)
        if moves:
            yield Concern(
                f"With {setting} the study moves away from the benchmark, {by_load(moves)}. Either "
                "that correction is too large, or another error was hiding behind the bias.",
                f"Check the sizes in params.yaml that {setting} rests on.",
            )
            return


def _moves_away(study: Evidence, uncorrected: Variant) -> dict[float, str]:
    """Return "from ... to ..." for each load whose gap grew by more than its interval."""
    moves = {}
    for gap in _horizontal_gaps(study):
        before = uncorrected.benchmarks.get((gap.load_mpa, 0.0))
        if before is None:
            continue
        growth_percent = abs(gap.own.gap_percent) - abs(before.gap_percent)
        if growth_percent > gap.own.half_width_percent:
            moves[gap.load_mpa] = f"from {signed_percent(before.gap_percent)} to {gap.own}"
    return moves
