"""`smawire diff`: two results side by side."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from smawire.cli.console import say
from smawire.errors import InputError
from smawire.model.paths import PARAMS

_SIDES = "A study's folder, a fits.json, a git revision such as HEAD, or `paper`."


def diff(
    old: Annotated[str, Argument(help=_SIDES)],
    new: Annotated[str, Argument(help="The same. Default: the study in this folder.")] = ".",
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
    from smawire.study.sides import open_side
    from smawire.study.staleness import staleness

    studies = [Path(side) for side in (new, old) if Path(side, PARAMS).is_file()]
    study = next(iter(studies), Path())
    params = load_params(study / PARAMS) if (study / PARAMS).is_file() else Params()
    sides = open_side(old, study), open_side(new, study)
    found = diff_of(*sides, params.compare.significance)
    if plot:
        from smawire.output.figures.diff import plot_diff

        if not found.loads:
            raise InputError(f"there is nothing to draw. {' '.join(found.not_compared)}")
        caption = plot_diff(plot, found, *sides, params.figures, study)
    if as_json:
        say(*found.not_compared)
    print(json_text(found).rstrip() if as_json else diff_summary(found, *sides))
    say(*(warning for root in studies for warning in staleness(root)))
    if plot:
        say("", f"The figure is in {plot}. Its caption: {caption}")
