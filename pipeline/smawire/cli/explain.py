"""`smawire explain`: how one point was got."""

from pathlib import Path
from typing import Annotated

import typer

from smawire.cli.console import say


def explain(
    run: Annotated[str, typer.Argument(help="A run's name, as in reports/points.csv.")],
    study: Annotated[Path, typer.Argument(help="The study's folder.")] = Path(),
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Print one point's calculation, from the lines of its log to Nu, Ra and the uncertainty."""
    from smawire.study.explain import explained
    from smawire.study.staleness import staleness

    print(explained(study, run, as_json))
    say(*staleness(study))
