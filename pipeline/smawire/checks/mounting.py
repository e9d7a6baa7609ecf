"""The check that the stated gauge lengths fit the wire's hot resistance."""

from smawire.checks.evidence import Concern, Concerns, Evidence, check
from smawire.fitting.verdict import gauge_mismatch_sentence


@check
def gauge_length_differs(study: Evidence) -> Concerns:
    """Warn if the hot resistance for each stated metre differs between the loads."""
    mismatches = study.comparison.gauge_mismatches
    if not mismatches:
        return
    name_the_wire = study.points.diameter_mm.nunique() > 1
    findings = " ".join(gauge_mismatch_sentence(mismatch, name_the_wire) for mismatch in mismatches)

    # The setting holds one length for each load, so the first wire's mismatch gives it.
    lengths_mm = {
        load.load_mpa: study.params.wire.gauge_mm_at(load.load_mpa) for load in study.fits.loads
    }
    for mismatch in reversed(mismatches):  # so that the first is written last, and wins
        lengths_mm[mismatch.load_mpa] = float(f"{mismatch.probable_gauge_length_mm:.3g}")
    example = ", ".join(f"{load_mpa:g}: {mm:g}" for load_mpa, mm in lengths_mm.items())
    yield Concern(
        f"{findings} If so, Nu at that load is off by at least the same share. Nothing was "
        "corrected, and the verdict does not blame stress for that part. NiTi shortens by 3 to 4 % "
        "when it heats under load, but another piece of wire, or martensite that is left, would "
        "change the resistance too.",
        "Measure the gauge length at each load with the wire hot, and give the lengths in "
        f"wire.gauge_length_mm, in the form {{{example}}}.",
    )
