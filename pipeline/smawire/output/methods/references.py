"""The works that methods.txt may cite."""

from typing import NamedTuple


class Reference(NamedTuple):
    citation: str  # as it stands in a sentence
    entry: str  # as it stands in the list of references


PAPER = Reference(
    "Eisakhani et al. (2011)",
    "Eisakhani, A., Ma, W., Gao, J., Culham, J. R. and Gorbet, R. (2011). Natural convection heat "
    "transfer modelling of shape memory alloy wire. International Workshop on Smart Materials, "
    "Structures & NDT in Aerospace, NDT in Canada 2011, Montreal, 2–4 November.",
)
# The details of the two works by Fujii are those in the paper's own list of references.
HORIZONTAL_WIRE = Reference(
    "Fujii et al. (1982)",
    "Fujii, T., Fujii, M. and Honda, T. (1982). Theoretical and experimental studies of the free "
    "convection around a long horizontal thin wire in air. Proceedings of the 7th International "
    "Heat Transfer Conference, Munich, vol. 2, 311–316.",
)
VERTICAL_WIRE = Reference(
    "Fujii et al. (1986)",
    "Fujii, T., Koyama, S. and Fujii, M. (1986). Experimental study of free convection heat "
    "transfer from an inclined fine wire to air. Proceedings of the 8th International Heat "
    "Transfer Conference, vol. 3, 1323–1328.",
)
GUM = Reference(
    "JCGM (2008)",
    "JCGM (2008). Evaluation of measurement data: Guide to the expression of uncertainty in "
    "measurement. JCGM 100:2008, Joint Committee for Guides in Metrology.",
)
AIR = Reference(
    "Lemmon and Jacobsen (2004)",
    "Lemmon, E. W. and Jacobsen, R. T. (2004). Viscosity and thermal conductivity equations for "
    "nitrogen, oxygen, argon, and air. International Journal of Thermophysics 25(1), 21–69. "
    "doi:10.1023/B:IJOT.0000022327.04529.f3",
)
LMFIT = Reference(
    "Newville et al. (2014)",
    "Newville, M., Stensitzki, T., Allen, D. B. and Ingargiola, A. (2014). LMFIT: Non-linear "
    "least-square minimization and curve-fitting for Python. Zenodo. doi:10.5281/zenodo.11813",
)
_ALPHABETICAL = (PAPER, HORIZONTAL_WIRE, VERTICAL_WIRE, GUM, AIR, LMFIT)


def cited_in(body: str) -> str:
    """Return the list of references under its heading, with just those that `body` cites."""
    entries = [reference.entry for reference in _ALPHABETICAL if reference.citation in body]
    return "\n\n".join(["References", *entries])
