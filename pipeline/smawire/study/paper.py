"""The published equations, through the same table and figure code as a study's own."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from smawire.checks.paper_claims import claims
from smawire.errors import InputError
from smawire.output.figures.catalogue import figures_of
from smawire.output.figures.files import write_figure
from smawire.output.table_files import claims_markdown, table_files
from smawire.physics.air import TORR, ZERO_C
from smawire.physics.dimensionless import rayleigh
from smawire.physics.paper_laws import (
    PAPER_ANGLES_DEG,
    PAPER_PRESSURES_TORR,
    PUBLISHED,
)
from smawire.settings.params import Params
from smawire.study.sides import PAPER_FITS
from smawire.study.update import updating


def write_paper(folder: Path) -> str:
    """Write the tables, the figures and claims.md, and return the claims."""
    if (folder / "fits.json").exists():
        raise InputError(f"{folder} holds a study's own tables and figures; choose another folder")
    params, fits = Params(), PAPER_FITS
    conditions = product(PUBLISHED, PAPER_ANGLES_DEG, np.multiply(PAPER_PRESSURES_TORR, TORR))
    points = pd.DataFrame(conditions, columns=["load_mpa", "angle_deg", "pressure_level_pa"])
    points = points.assign(
        angle_level_deg=points.angle_deg,
        ra=rayleigh(
            100 + ZERO_C, 22 + ZERO_C, points.pressure_level_pa.to_numpy(), params.wire.diameter_m
        ),
        diameter_mm=fits.wire.diameter_mm,
        run="",
        nu=np.nan,  # the paper gives conditions, but no points
        u_nu=np.nan,
        hottest=True,
        used=True,
    )
    checked = "The paper's claims, computed again from its own Eqs. 8–9.\n\n"
    checked += claims_markdown(claims(PUBLISHED, params.wire.slenderness))
    folder.mkdir(parents=True, exist_ok=True)
    with updating(folder) as out:
        for name, content in (table_files(fits) | {"claims.md": checked}).items():
            out.write_text(name, content)
        for entry in figures_of(fits):
            write_figure(
                entry, fits, points, None, params.figures, folder, out.target(entry.name).parent
            )
    return checked
