"""`smawire diff`, which compares two results."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from smawire.cli.console import say
from smawire.errors import InputError
from smawire.model.paths import PARAMS, study_meant_by

_OLD_HELP = "A study's folder, a fits.json, a git revision such as HEAD, or `paper`."
_NEW_HELP = "The same. Default: the study that you are in."


def diff(
    old: Annotated[str, Argument(help=_OLD_HELP)],
    new: Annotated[str, Argument(help=_NEW_HELP)] = ".",
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the laws, as .png, .pdf or .svg.")
    ] = None,
) -> None:
    """Compare two results, or yours with the paper: the runs, the settings and the laws."""
    from smawire.fitting.diff import diff_of
    from smawire.model.documents import as_json as json_text
    from smawire.output.diff_summary import diff_summary
    from smawire.settings.params import Params
    from smawire.settings.params_file import load_params
    from smawire.study.open_result import open_result
    from smawire.study.staleness import staleness

    # The settings for the test and the figure come from NEW, from OLD, or from the study here.
    folders = [study_meant_by(Path(name)) for name in (new, old)]
    studies = [folder for folder in folders if (folder / PARAMS).is_file()]
    study = studies[0] if studies else study_meant_by(Path())
    params = load_params(study / PARAMS) if (study / PARAMS).is_file() else Params()

    old_result = open_result(old, study)
    new_result = open_result(new, study)
    differences = diff_of(old_result, new_result, params.compare)
    if plot:
        from smawire.output.figures.diff import plot_diff

        if not differences.loads:
            raise InputError(f"there is nothing to draw. {' '.join(differences.not_compared)}")
        caption = plot_diff(plot, differences, old_result, new_result, params.figures, study)

    if as_json:
        say(*differences.not_compared)
        print(json_text(differences).rstrip())
    else:
        print(diff_summary(differences, old_result, new_result))
    for root in studies:
        say(*staleness(root))
    if plot:
        say("", f"The figure is in {plot}. Its caption: {caption}")
