"""One short function a stage: read the inputs, call the science, write the outputs.

Each imports only what it needs, since DVC starts a new process for every stage.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from smawire import store
from smawire import study as files
from smawire.params import Params
from smawire.study import Study

if TYPE_CHECKING:
    import pandas as pd

Tick = Callable[[int, int], None]


def _frame(study: Study, name: str) -> "pd.DataFrame":
    return store.read_frame(study.source(name))


def _json(study: Study, name: str) -> store.Record:
    return store.read_json(study.source(name))


def settings(study: Study, params: Params) -> None:
    """Check params.yaml, and write every setting out for DVC to watch."""
    store.write_json(study.target(files.SETTINGS), params.model_dump(mode="json"))


def ingest(study: Study, params: Params, tick: Tick = lambda _done, _total: None) -> None:
    """Read the logs and their conditions."""
    import pandas as pd

    from smawire.logs.channels import QUANTITIES
    from smawire.logs.ingest import ingest as read_all

    with store.writing_runs(study.target(files.READINGS), QUANTITIES) as keep:
        intake = read_all(study.root / files.RAW, params, keep, tick)
    runs = pd.DataFrame(intake.runs).sort_values("run", ignore_index=True)
    notes = pd.DataFrame(sorted(intake.notes), columns=["file", "kind", "detail"], dtype="str")
    store.write_frame(study.target(files.RUNS), runs)
    store.write_frame(study.target(files.NOTES), notes)


def steady(study: Study, params: Params) -> None:
    """Find the current steps, and which of them are steady."""
    from smawire.analysis.steady import steady_states

    logs = store.read_runs(study.source(files.READINGS))
    steps, traces = steady_states(_frame(study, files.RUNS), logs, params)
    store.write_frame(study.target(files.STEPS), steps)
    store.write_frame(study.target(files.TRACES), traces)


def radiation(study: Study, params: Params) -> None:
    """Get each load's emissivity from the vacuum runs."""
    from smawire.analysis.radiation import emissivities, vacuum_steps
    from smawire.physics.air import VACUUM_PA

    steps = _frame(study, files.STEPS)
    vacuum = vacuum_steps(steps, params)
    loads = sorted(set(steps.load_mpa[steps.steady]))
    tried = steps.run[steps.pressure_pa < VACUUM_PA].unique()
    store.write_frame(study.target(files.VACUUM), vacuum)
    store.write_frame(study.target(files.EMISSIVITY), emissivities(vacuum, loads, params, tried))


def reduce(study: Study, params: Params) -> None:
    """Turn steady steps into h, Nu and Ra, with their uncertainty."""
    from smawire.analysis import reduction

    steps, emissivity = _frame(study, files.STEPS), _frame(study, files.EMISSIVITY)
    points, budget = reduction.reduce(steps, emissivity, params)
    store.write_frame(study.target(files.REDUCED), points)
    store.write_frame(study.target(files.BUDGET), budget)


def fit(study: Study, params: Params) -> None:
    """Fit Nu = A + C Ra^n for each load and angle, then the polynomials."""
    from smawire.analysis import fit as fitting

    reduced, budget = _frame(study, files.REDUCED), _frame(study, files.BUDGET)
    points, loads = fitting.fit(reduced, budget, _frame(study, files.EMISSIVITY), params)
    runs = _frame(study, files.RUNS)
    data = fitting.data_kind(runs.simulated[runs.left_out == ""])
    store.write_frame(study.target(files.POINTS), points)
    store.write_json(study.target(files.FITS), fitting.fits_document(loads, data, params))


def compare(study: Study, params: Params) -> None:
    """Test whether stress matters."""
    from smawire.analysis.compare import compare as compare_loads

    points, budget = _frame(study, files.POINTS), _frame(study, files.BUDGET)
    fits = _json(study, files.FITS)
    result = compare_loads(points, budget, fits["loads"], params)
    store.write_json(study.target(files.COMPARISON), {"data": fits["data"], **result})


def diagnose(study: Study, params: Params) -> None:
    """Gather the warnings, the cross-checks and the effect of each correction."""
    from smawire.analysis import diagnostics

    document, predicted, cooling = diagnostics.diagnose(
        runs=_frame(study, files.RUNS),
        notes=_frame(study, files.NOTES),
        steps=_frame(study, files.STEPS),
        traces=_frame(study, files.TRACES),
        vacuum=_frame(study, files.VACUUM),
        points=_frame(study, files.POINTS),
        budget=_frame(study, files.BUDGET),
        fits=_json(study, files.FITS),
        comparison=_json(study, files.COMPARISON),
        params=params,
    )
    store.write_json(study.target(files.DIAGNOSTICS), document)
    store.write_frame(study.target(files.PREDICTED), predicted)
    store.write_frame(study.target(files.COOLING), cooling)


def tables(study: Study, _params: Params) -> None:
    """Write Tables 1-2, the points and the headline numbers."""
    from smawire.output import tables as tabulate

    fits, comparison = _json(study, files.FITS), _json(study, files.COMPARISON)
    study.retire(files.REPORTS, files.FURTHER_TABLE)
    for name, content in tabulate.table_files(fits).items():
        store.write_text(study.target(f"{files.REPORTS}/{name}"), content)
    store.write_text(
        study.target(files.POINTS_CSV), tabulate.points_csv(_frame(study, files.POINTS))
    )
    store.write_json(study.target(files.METRICS), tabulate.metrics(fits, comparison))


def figures(study: Study, params: Params) -> None:
    """Draw Figs 2-7 and the comparison of loads."""
    from smawire.output.catalogue import figures_of
    from smawire.output.figures import POINT_COLUMNS, Material, draw

    fits, comparison = _json(study, files.FITS), _json(study, files.COMPARISON)
    points = _frame(study, files.POINTS)
    points = points[(points.used | points.hottest) & points.nu.notna()]
    material = Material(fits, {name: points[name].to_numpy() for name in POINT_COLUMNS}, comparison)
    study.retire(files.REPORTS, files.FURTHER_FIGURE)
    for entry in figures_of(fits):
        # Several workers may run this stage at once; each figure goes to the first to claim it.
        if path := study.claim(f"{files.REPORTS}/{entry.name}.png"):
            draw(entry, material, params.figures, path.parent)


def report(study: Study, params: Params) -> None:
    """Put everything into report.html."""
    from smawire.output.report import Contents, render

    contents = Contents(
        params=params,
        fits=_json(study, files.FITS),
        comparison=_json(study, files.COMPARISON),
        diagnostics=_json(study, files.DIAGNOSTICS),
        runs=_frame(study, files.RUNS),
        steps=_frame(study, files.STEPS),
        traces=_frame(study, files.TRACES),
        points=_frame(study, files.POINTS),
        predicted=_frame(study, files.PREDICTED),
        cooling=_frame(study, files.COOLING),
        figure_png=lambda name: study.source(f"{files.REPORTS}/{name}.png").read_bytes(),
    )
    store.write_text(study.target(files.REPORT), render(contents))
