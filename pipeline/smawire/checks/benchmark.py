"""Checks against an answer that the study did not make: the known Nu of a wire in open air."""

from smawire.checks.evidence import Concern, Concerns, Evidence, by_load, check
from smawire.model.diagnostics import CORRECTED, UNCORRECTED, Gap
from smawire.phrases import listed, signed_percent
from smawire.physics.gas_limits import KNUDSEN_LIMIT
from smawire.physics.literature import fujii_1982
from smawire.reduction.corrections import CORRECTIONS

_PLAUSIBLE = (0.35, 1.7)  # times Fujii's Nu, for a wire at any angle and in any jar
_A_CAUSE = 1.0  # per cent of Nu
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


def _horizontal(study: Evidence) -> list[Gap]:
    return [gap for gap in study.gaps if gap.angle_deg == 0]


@check
def implausible_nu(study: Evidence) -> Concerns:
    """A wrong unit or size gives a tidy fit. This catches it where there is no benchmark."""
    points = study.points[~study.points.load_mpa.isin([g.load_mpa for g in _horizontal(study)])]
    dense = points[points.hottest & points.nu.notna() & (points.kn <= KNUDSEN_LIMIT)]
    ratio = (dense.nu / fujii_1982(dense.ra.to_numpy(), 0.0)).groupby(dense.load_mpa).median()
    if len(odd := ratio[~ratio.between(*_PLAUSIBLE)]):
        times = by_load({load: f"{odd[load]:.3g} times" for load in odd.index})
        yield Concern(
            f"Nu is implausible: it is {times} that of a horizontal wire in open air.",
            "Check the channels and their units, shunt_ohm, the wire's size and the pressures.",
        )


@check
def benchmark_missed(study: Evidence) -> Concerns:
    for sign, side, usual in ((1, "above", _MAKE_NU_HIGH), (-1, "below", _MAKE_NU_LOW)):
        missed = [
            g for g in _horizontal(study) if not g.own.is_met and sign * g.own.gap_percent > 0
        ]
        if not missed:
            continue
        # A bias that is left in has its own sign; one that is corrected too much has the other.
        signs = {
            UNCORRECTED: (sign, "no correction for"),
            CORRECTED: (-sign, "too large a correction for"),
        }
        own = [
            f"{signs[bias.status][1]} {bias.cause}"
            for bias in study.biases.values()
            if bias.status in signs and signs[bias.status][0] * bias.typical_percent > _A_CAUSE
        ]
        what = (
            f"The benchmark is missed: horizontal points in dense air lie {side} the known Nu, by "
            f"{by_load({g.load_mpa: str(g.own) for g in missed})}, so every Nu may be that far "
            f"off. Causes of that sign are {'; '.join([*own, *usual])}."
        )
        if all(g.corrected and g.corrected.is_met for g in missed):
            mended = by_load({g.load_mpa: str(g.corrected) for g in missed})
            yield Concern(
                f"{what} With the corrections the gap would be {mended}.",
                "Turn on the corrections that are asked for, and look at the benchmark again.",
            )
        else:
            yield Concern(
                what, "Find why the benchmark is missed before you quote any Nu.", do_first=True
            )


@check
def corrections_that_lead_away(study: Evidence) -> Concerns:
    """Each one alone; and, if none does that alone, all of them together."""
    made = [one for one in CORRECTIONS if one.cause in study.fits.method.corrected_for]
    without = {f"corrections.{one.name}": study.variants.switched(one.name) for one in made}
    together = {listed(without): study.variants.by_the_paper()} if len(made) > 1 else {}
    for setting, variant in (without | together).items():
        moves = {
            gap.load_mpa: f"from {signed_percent(before.gap_percent)} to {gap.own}"
            for gap in _horizontal(study)
            if (before := variant.benchmarks.get((gap.load_mpa, 0.0)))
            if abs(gap.own.gap_percent) - abs(before.gap_percent) > gap.own.half_width_percent
        }
        if moves:
            yield Concern(
                f"With {setting} the study moves away from the benchmark, {by_load(moves)}. Either "
                "that correction is too large, or another error was hiding behind the bias.",
                f"Check the sizes in params.yaml that {setting} rests on.",
            )
            return
