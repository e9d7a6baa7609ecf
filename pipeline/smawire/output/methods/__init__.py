"""reports/methods.txt: a methods section to paste into a paper.

Every sentence follows from what the study did and found. The text names no setting and gives no
advice, because the reader of a paper has neither params.yaml nor the rig.
"""

from smawire.model.diagnostics import Diagnostics
from smawire.model.results import Analysis
from smawire.output import text
from smawire.output.methods import benchmark, experiment, reduction, references, results
from smawire.settings.params import Params


def methods(analysis: Analysis, params: Params, diagnostics: Diagnostics) -> str:
    """Return the text of methods.txt. Its paragraphs are parted by empty lines."""
    paragraphs = []
    data_label = text.DATA_LABELS[analysis.fits.data]
    if data_label:
        paragraphs.append(f"[These results are from {data_label}.]")

    hottest_steps = analysis.points[analysis.points.hottest & analysis.points.nu.notna()]
    if hottest_steps.empty:
        return "\n\n".join([*paragraphs, "No run in air has a usable step yet."])

    left_out_runs = experiment.left_out_runs(analysis)
    paragraphs += [
        experiment.rig(hottest_steps, params),
        experiment.runs(analysis, hottest_steps, left_out_runs, params),
        reduction.heat_balance(analysis.fits),
        *reduction.corrections(diagnostics.biases, params),
        reduction.uncertainty(analysis.points, diagnostics.biases),
        results.fitted_points(analysis),
        *results.laws(analysis.fits, diagnostics.where_it_holds),
        benchmark.horizontal(diagnostics, analysis.fits),
        benchmark.trends(diagnostics),
        *results.comparisons(analysis.comparison, params),
        reduction.software(analysis.fits),
    ]
    body = text.typeset("\n\n".join(paragraph for paragraph in paragraphs if paragraph))

    # The numbers in references and in the names of files must stay as they are.
    parts = [body, references.cited_in(body)]
    if left_out_runs:
        parts.append(experiment.names_of(left_out_runs))
    return "\n\n".join(parts)
