"""Whether a study's stored results are out of date."""

import json
from pathlib import Path

from smawire import __version__
from smawire.model.paths import FITS, PARAMS
from smawire.phrases import listed
from smawire.settings.params_file import load_params
from smawire.study.store import Study


def staleness(root: Path) -> list[str]:
    """Return warnings, ready to print, if the results come from another version or other settings.

    A file that is missing or damaged gives no warning: the command that needs it names the fault.
    """
    try:
        version = version_of_fits(root)
        used = Study.stored(root).params.model_dump(exclude={"figures"})
        current = load_params(root / PARAMS).model_dump(exclude={"figures"})
    except (OSError, ValueError):
        return []
    warnings = []
    if version != __version__:
        warnings.append(other_version_warning(root, version))
    changed = [section for section in current if current[section] != used[section]]
    if changed:
        warnings.append(
            f"{root / PARAMS} has changed under {listed(changed)} since the last run, and the "
            "results do not follow that yet. Run `smawire run` or `dvc repro` first."
        )
    return [f"warning: {warning}" for warning in warnings]


def version_of_fits(root: Path) -> str | None:
    """Return the version of smawire that made fits.json, or None for a release before 0.4.0."""
    fits = json.loads((root / FITS).read_bytes())
    return fits.get("version") if isinstance(fits, dict) else None


def other_version_warning(root: Path, version: str | None) -> str:
    """Return the warning that the results rest on this version. None is an early release."""
    maker = f"smawire {version}" if version else "a release of smawire before 0.4.0"
    return (
        f"The results in {root / FITS} rest on the work of {maker}, and this is smawire "
        f"{__version__}, which may give other numbers. To make them again, run `smawire run` or "
        "`dvc repro --force` in that study."
    )
