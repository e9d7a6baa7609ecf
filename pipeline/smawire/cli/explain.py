"""`smawire explain`: how one point, or one emissivity, was got."""

from pathlib import Path
from typing import Annotated

import typer

from smawire.cli.console import say
from smawire.model.paths import study_meant_by


def explain(
    run: Annotated[str, typer.Argument(help="A run's name: its log's path under data/raw.")],
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Print one run's calculation, from its log to Nu and Ra, or in vacuum to the emissivity."""
    from smawire.study.explain import explained
    from smawire.study.staleness import staleness

    root = study_meant_by(study)
    print(explained(root, run, as_json))
    say(*staleness(root))
