"""The published equations, through the same table and figure code as a study's own."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from smawire.checks.paper_claims import claims
from smawire.errors import InputError
from smawire.output.figures.catalogue import figures_of
from smawire.output.figures.files import write_figure
from smawire.output.paper_reference import beside_the_reference
from smawire.output.table_files import claims_markdown, table_files
from smawire.physics.air import TORR
from smawire.physics.dimensionless import rayleigh
from smawire.physics.paper_laws import (
    PAPER_AMBIENT_K,
    PAPER_ANGLES_DEG,
    PAPER_PRESSURES_TORR,
    PAPER_WIRE_K,
    PUBLISHED,
)
from smawire.settings.params import Params
from smawire.study.open_result import PAPER_FITS
from smawire.study.update import updating


def write_paper(folder: Path) -> str:
    """Write the paper's tables and figures, and claims.md, and return the text of claims.md."""
    if (folder / "fits.json").exists():
        raise InputError(f"{folder} holds a study's own tables and figures; choose another folder")
    params = Params()
    slenderness = params.wire.slenderness
    paragraphs = [
        "The paper's claims, computed again from its own Eqs. 8–9.\n",
        claims_markdown(claims(PUBLISHED, slenderness)),
        beside_the_reference(slenderness),
    ]
    claims_text = "\n".join(paragraphs)

    files = table_files(PAPER_FITS) | {"claims.md": claims_text}
    points = _paper_conditions(PAPER_FITS.wire.diameter_mm)
    folder.mkdir(parents=True, exist_ok=True)
    with updating(folder) as update:
        for name, content in files.items():
            update.write_text(name, content)
        for figure in figures_of(PAPER_FITS):
            staging_folder = update.target(figure.name).parent
            write_figure(figure, PAPER_FITS, points, None, params.figures, folder, staging_folder)
    return claims_text


def _paper_conditions(diameter_mm: float) -> pd.DataFrame:
    """Return the paper's loads, angles and pressures as points with no Nu, since it gives none."""
    pressures_pa = np.multiply(PAPER_PRESSURES_TORR, TORR)
    conditions = product(PUBLISHED, PAPER_ANGLES_DEG, pressures_pa)
    points = pd.DataFrame(conditions, columns=["load_mpa", "angle_deg", "pressure_level_pa"])
    pressure_pa = points.pressure_level_pa.to_numpy()
    return points.assign(
        angle_level_deg=points.angle_deg,
        ra=rayleigh(PAPER_WIRE_K, PAPER_AMBIENT_K, pressure_pa, diameter_mm / 1000),
        diameter_mm=diameter_mm,
        run="",
        nu=np.nan,
        u_nu=np.nan,
        hottest=True,
        used=True,
    )
