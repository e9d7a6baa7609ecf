"""dvc.yaml, from the table of stages. `python -m smawire.study.dvc_file` writes the checkout's."""

import ast
import inspect
from collections import Counter
from pathlib import Path

from smawire.model import paths
from smawire.study.stages import STAGES, Stage

_SOURCE = Path(__file__).parents[2]
_TOP = """\
# Made by smawire from its table of stages. `dvc repro` runs the stages whose inputs have changed.
# {about_code}
#
# The stages watch settings.json, which holds every setting, because DVC refuses to watch one
# that params.yaml leaves to its default. Outputs persist, because DVC would otherwise delete
# them before their stage runs, and a failed run would lose the earlier results.
params:
  - params.yaml
plots:
  - {data}:
      template: {template}
      x: ra
      y: nu
      title: Nu against Ra
      x_label: Rayleigh number, Ra
      y_label: Nusselt number, Nu
stages:
"""


def dvc_yaml(with_code: bool) -> str:
    about_code = "After upgrading smawire, run `dvc repro --force`."
    if with_code:
        about_code = "Do not edit it: run `python -m smawire.study.dvc_file`."
    entries = (_entry(name, stage, with_code) for name, stage in STAGES.items())
    return _TOP.format(
        about_code=about_code, data=paths.PLOT_DATA, template=paths.PLOT_TEMPLATE
    ) + "".join(entries)


def _entry(name: str, stage: Stage, with_code: bool) -> str:
    kept = [f"{file}: {{cache: false, persist: true}}" for file in stage.writes]
    lists = {
        "deps": [*stage.reads, *(_code_behind(stage) if with_code else ())],
        "params": [f"{paths.SETTINGS}: [{', '.join(stage.settings)}]"] * bool(stage.settings),
        "outs": [file for file in kept if not file.startswith(paths.METRICS)],
        "metrics": [file for file in kept if file.startswith(paths.METRICS)],
    }
    lines = [f"  {name}:", f"    cmd: smawire {name}"]
    for key in filter(lists.get, lists):
        lines += [f"    {key}:", *map("      - {}".format, lists[key])]
    return "\n".join(lines) + "\n"


def _code_behind(stage: Stage) -> list[str]:
    """All the code that a stage imports, as whole folders where it uses most of one."""
    table = Path(inspect.getfile(Stage))  # which imports every stage's code, but runs only one's
    found = _imported(inspect.getsource(stage.work) + "from smawire.study import store", {table})
    counts = Counter(path.parent for path in found)
    whole = {
        folder for folder, used in counts.items() if 2 * used > len(list(folder.rglob("*.py")))
    }
    single = {path for path in found if path.parent not in whole}
    templates = [_SOURCE / "smawire/templates"] * (paths.REPORT in stage.writes)
    return sorted(p.relative_to(_SOURCE.parent).as_posix() for p in (*whole, *single, *templates))


def _imported(source: str, found: set[Path]) -> set[Path]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            for module in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names)):
                path = _SOURCE / str(module).replace(".", "/")
                path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
                if path.exists() and path not in found:
                    found.add(path)
                    _imported(path.read_text(encoding="utf-8"), found)
    return found


if __name__ == "__main__":
    (_SOURCE.parent / "dvc.yaml").write_text(dvc_yaml(with_code=True), "utf-8", newline="\n")
