"""The paragraphs of methods.txt on the fitted laws, and on the comparisons."""

from statistics import median

import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.comparison import Comparison, Pair
from smawire.model.fits import Fits, LoadFit
from smawire.model.results import Analysis
from smawire.output import text
from smawire.phrases import counted, listed
from smawire.settings.params import Params


def fitted_points(analysis: Analysis) -> str:
    """Return the paragraph on which points were fitted and how, and on which were not."""
    points = analysis.points
    method = analysis.fits.method
    sentences = []
    if not points.used.any():
        sentences.append("There were too few points to fit a law.")
    elif method.steps == "all":
        sentences.append(
            "A law was fitted by least squares on the relative residuals of Nu, to the "
            "steady steps of all runs, each weighted by its uncertainty."
        )
        transforming = int((has_flag(points, "transformation") & ~points.hottest).sum())
        if transforming:
            sentences.append(
                f"It passes over {counted(transforming, 'cooler step')} inside the wire's phase "
                "transformation."
            )
    else:
        sentences.append(
            "A law was fitted by least squares on the relative residuals of Nu, to the "
            "hottest steady step of each run."
        )

    left_out = points[has_flag(points, "left_out")]
    if len(left_out):
        causes = _causes_of(left_out, method.leave_out)
        sentences.append(
            f"The fit leaves out {counted(len(left_out), 'point')} marked for {causes}."
        )
    unsupported = int(has_flag(points, "too_few_points").sum())
    if unsupported and points.used.any():
        sentences.append(
            f"It could not take {counted(unsupported, 'point')}, for lack of enough other points "
            "at the same load or angle."
        )
    return " ".join(sentences)


def _causes_of(left_out: pd.DataFrame, flags: tuple[str, ...]) -> str:
    """Return in words those of `flags` that some of the points really carry."""
    carried = [flag for flag in flags if has_flag(left_out, flag).any()]
    return listed((text.flag_in_words(flag) for flag in carried), "or")


def laws(fits: Fits, where_they_hold: tuple[str, ...]) -> list[str]:
    """Return a paragraph with the law of each load, and then one on their symbols and range."""
    if not any(load.curve for load in fits.loads):
        return []
    paragraphs = [_law_of(load) for load in reversed(fits.loads)]
    closing = " ".join([text.symbols(fits, "unicode"), *where_they_hold])
    return [*paragraphs, closing.strip()]


def _law_of(load: LoadFit) -> str:
    """Return the paragraph with one load's equation, or with the reason why it has none."""
    wire = f"the wire at {load.load_mpa:g} MPa" if load.load_mpa else "the stress-free wire"
    if not load.curve:
        return f"For {wire}, there were too few points to fit."
    if not load.determined_law:
        return f"For {wire}, the points do not determine the constants of the law."

    paragraph = f"For {wire}, {load.points} points gave"
    if load.tied:
        paragraph += ", with the constant term set equal to the exponent,"
    paragraph += f"\n    {load.determined_law.equation('unicode')},\n"
    paragraph += f"with an rms residual of {load.rms_percent:.2f} %."
    test = load.angle_law_test
    if test and test.misses:
        paragraph += (
            " Its largest difference from a fit of one angle alone is "
            f"{abs(test.misfit_percent):.1f} %, at {test.angle_deg:g}°."
        )
    return paragraph


def comparisons(comparison: Comparison, params: Params) -> list[str]:
    """Return the paragraphs on how the loads and the wires were compared, and the results."""
    paragraphs = []
    if comparison.pairs:
        test = _test("loads", params)
        if all(pair.paired for pair in comparison.pairs):
            test += " Only the conditions that were measured at both loads entered the test."
        paragraphs.append(f"{test} {_mounting(comparison.pairs, params)}")
        paragraphs.append(comparison.statement or comparison.verdict.text)
    if comparison.wire_pairs:
        test = "The wires were compared in the same way."
        if not comparison.pairs:
            test = _test("wires", params)
        assumption = _separate_mountings("wire", list(comparison.wire_pairs), params)
        paragraphs.append(f"{test} {assumption}")
        paragraphs.append(comparison.wires_statement or str(comparison.wires_verdict))
    return paragraphs


def _test(groups: str, params: Params) -> str:
    """Return the sentences on how the `groups`, "loads" or "wires", were compared."""
    return (
        f"The {groups} were compared with an F-test, at a significance level of "
        f"{100 * params.compare.significance:g} %. They count as equivalent where the interval of "
        f"their difference in Nu lies within ±{params.compare.equivalence_percent:g} %."
    )


def _mounting(pairs: list[Pair], params: Params) -> str:
    """Return what the comparison of the loads assumed about the mounting of the wire."""
    if all(pair.same_mounting for pair in pairs):
        return (
            "The mounting of the wire, its voltage taps and its temperature sensor was assumed to "
            "be the same at every load, so that its errors cancel."
        )
    return _separate_mountings("load", pairs, params)


def _separate_mountings(group: str, pairs: list[Pair], params: Params) -> str:
    """Return the assumption that each `group`, "load" or "wire", has a mounting of its own."""
    if all(pair.same_mounting for pair in pairs):  # as in the results of an earlier release
        return "The errors of the mounting were assumed to cancel."
    errors = "the error of the gauge length was"
    if params.has_leads:
        errors = "the errors of the gauge length and of the thermocouple's leads were"
    size_percent = median(pair.mounting_percent for pair in pairs)
    return (
        f"Each {group} was assumed to have a mounting of its own, so {errors} taken as independent "
        f"between the {group}s. One mounting gives Nu a standard uncertainty of about "
        f"{size_percent:.1f} %."
    )
