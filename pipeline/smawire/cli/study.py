"""The commands that make and run a study."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from smawire.cli.console import progress, say
from smawire.model.paths import PARAMS, RAW, SAMPLE, study_meant_by
from smawire.study.progress import show_nothing
from smawire.study.stages import STAGES, TASKS, Task, report

Study = Annotated[Path, typer.Argument(help="The study's folder, with params.yaml and data/raw.")]
Folder = Annotated[Path, typer.Argument(help="The folder to write to.")]
Stage = StrEnum("Stage", [*STAGES])  # type: ignore[misc]

_DEFAULT_WORKERS = min(os.cpu_count() or 1, 2)


def run(
    study: Study = Path(),
    workers: Annotated[
        int, typer.Option(min=1, max=16, help="Processes to use. The results do not depend on it.")
    ] = _DEFAULT_WORKERS,
    stage: Annotated[
        Stage | None, typer.Option(metavar="NAME", help=f"Run only one of: {', '.join(STAGES)}.")
    ] = None,
) -> None:
    """Run every stage, without DVC, and sum up the results."""
    tasks = STAGES[stage] if stage else list(TASKS.values())
    _run(study_meant_by(study), tasks, workers)


def task(context: typer.Context, study: Study = Path()) -> None:
    """Run the one task that has the name of the command, such as `smawire radiation`."""
    task_name = str(context.info_name)
    _run(study_meant_by(study), [TASKS[task_name]], _DEFAULT_WORKERS)


def _run(study: Path, tasks: list[Task], workers: int) -> None:
    """Run the tasks, and print the summary if the report is among them."""
    from smawire.study.runner import run_tasks, summary_of

    with progress() as show_progress:
        if len(tasks) == 1:  # DVC has already printed its name
            show_progress = show_nothing
        file_warnings = run_tasks(study, tasks, workers, show_progress)
    if report in tasks:
        say("", *summary_of(study, file_warnings))


def init(folder: Folder) -> None:
    """Make a new study, ready for `dvc repro`."""
    from smawire.study.backup import is_backed_up, lacks_listed_files
    from smawire.study.new import has_logs, init_study

    had_logs = has_logs(folder)
    kept = init_study(folder)
    if kept:
        say(f"These files were already there, and are unchanged: {', '.join(kept)}.")
    name = "This folder" if folder == Path() else folder
    if is_backed_up(folder) and lacks_listed_files(folder):
        say(f"{name} is a study. Its logs are in a backup, so run `dvc pull` there first.")
    elif had_logs:
        say(
            f"{name} is a study. Check that params.yaml describes your rig, and then run "
            "`smawire run` or `dvc repro` there."
        )
    else:
        say(
            f"{name} is a study. Describe your rig in params.yaml, copy your logs into data/raw, "
            "and run `smawire run` or `dvc repro` there.",
            "Until it has logs of yours, it uses a simulated sample.",
        )


def paper(folder: Folder) -> None:
    """Write Tables 1-2 and Figs 2-7 from the published equations, and check the paper's claims."""
    from smawire.study.paper import write_paper

    print(write_paper(folder))
    say(f"The tables, figures and claims.md are in {folder}.")


def simulate(
    folder: Folder,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same logs.")] = 2011,
    hurried: Annotated[
        bool, typer.Option("--hurried", help="Scan twice a second; move on once the rule passes.")
    ] = False,
    rarefied: Annotated[
        bool, typer.Option("--rarefied", help="Add the temperature jump of rarefied air.")
    ] = False,
    jar: Annotated[bool, typer.Option("--jar", help="Add conduction to the jar's wall.")] = False,
    leads: Annotated[
        bool, typer.Option("--leads", help="Let the thermocouple cool its spot.")
    ] = False,
    clamps: Annotated[bool, typer.Option("--clamps", help="Let the clamps cool the wire.")] = False,
    pickup_k_a: Annotated[
        float,
        typer.Option(min=-1e3, max=1e3, help="Add this many kelvin per ampere to the reading."),
    ] = 0.0,
) -> None:
    """Write a simulated study: the paper's 156 runs, from its Eqs. 8-9.

    The wire, its material, the leads and the jar are those of the folder's params.yaml.
    """
    from smawire.settings.params_file import load_params
    from smawire.simulation.rig import Rig
    from smawire.study.new import simulate_study

    rig = Rig(
        seed=seed,
        scan_s=0.5 if hurried else Rig.scan_s,
        hurried=hurried,
        rarefied=rarefied,
        jar=jar,
        leads=leads,
        clamps=clamps,
        pickup_k_a=pickup_k_a,
    )
    count = simulate_study(folder, rig)
    if not leads and load_params(folder / PARAMS).has_leads:
        say(
            "warning: The simulated rig has no thermocouple leads, but params.yaml describes some. "
            "Set thermocouple.lead_diameter_mm to 0."
        )
    say(f"{count} simulated logs are in {folder / RAW / SAMPLE}.")
