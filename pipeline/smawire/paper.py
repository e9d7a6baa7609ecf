"""The published equations, through the same table and figure code as a study's own."""

from itertools import product
from pathlib import Path

import numpy as np

from smawire import store
from smawire.analysis.claims import paper_claims
from smawire.errors import InputError
from smawire.output.catalogue import figures_of
from smawire.output.figures import POINT_COLUMNS, Material, draw
from smawire.output.tables import claims_markdown, table_files
from smawire.params import Params
from smawire.physics import air
from smawire.physics.laws import PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR, PUBLISHED
from smawire.store import Record
from smawire.study import updating


def published_fits(params: Params) -> Record:
    loads = [
        {
            "load_mpa": load,
            "tied": published.law.a == published.law.n,
            "polynomials": published.law.polynomials(),
            "curve": published.to_json(),
            "angles": [],
        }
        for load, published in sorted(PUBLISHED.items())
    ]
    method = {"expansion": "ambient", "steps": "hottest", "drift": False, "rarefaction": False}
    return {"data": "published", "method": method, "wire": params.wire.model_dump(), "loads": loads}


def write_paper(folder: Path) -> str:
    """Write the tables, the figures and claims.md, and return the claims."""
    if (folder / "fits.json").exists():
        raise InputError(f"{folder} holds a study's own tables and figures; choose another folder")
    params = Params()
    fits = published_fits(params)
    load, angle, torr = np.array(list(product(PUBLISHED, PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR))).T
    ra = air.rayleigh(100 + air.ZERO_C, 22 + air.ZERO_C, torr * air.TORR, params.wire.diameter_m)
    unpublished = np.full(len(load), np.nan)  # the paper gives conditions, but no points
    conditions = (load, angle, angle, torr * air.TORR, np.asarray(ra))
    columns = (*conditions, unpublished, unpublished, np.ones(len(load), dtype=bool))
    material = Material(fits, dict(zip(POINT_COLUMNS, columns, strict=True)), {})
    claims = "The paper's claims, computed again from its own Eqs. 8–9.\n\n"
    claims += claims_markdown(paper_claims(PUBLISHED, params.wire.slenderness))
    folder.mkdir(parents=True, exist_ok=True)
    with updating(folder) as out:
        for name, content in (table_files(fits) | {"claims.md": claims}).items():
            store.write_text(out.target(name), content)
        for entry in figures_of(fits):
            draw(entry, material, params.figures, out.target(entry.name).parent)
    return claims
