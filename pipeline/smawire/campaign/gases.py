"""Notice a gas other than air, which is the only one that is modelled."""

import re

from smawire.model.findings import Finding, Topic

# The headers of a column of free text, and of one that names the gas.
REMARK_COLUMN = re.compile("note|comment|remark|reason", re.I)
GAS_COLUMN = re.compile(
    r"(ga[sz](es)?|газ|medium|fluide?|atmosph[eèä]re)[\W_]*(type?|name|kind|species|art|used)?\W*$",
    re.I,
)
# Air or vacuum in several languages, or a cell without words.
_AIR = re.compile(
    r"\b(aire?|aria|luft|lucht|воздух|空气|va[ck]uum|vac|vide|room|ambient|none|n/?a)\b|^[\W\de]*$",
    re.I,
)
_OTHER_GAS = re.compile(
    r"(?<![a-z])(h[eé]lium|argon|neon|krypton|xenon|nitrogen|hydrogen|oxygen|carbon[ _-]?dioxide)"
    r"(?![a-z])",
    re.I,
)
_GAS_IN_PATH = Topic("the name of another gas", "Exclude any run that was not in air or vacuum.")


def gas_fault(header: str, cell: str) -> str:
    """Return why a cell is refused for naming a gas other than air, or "" if it names none."""
    if REMARK_COLUMN.match(header):
        return ""
    is_gas_but_not_air = GAS_COLUMN.search(header) and not _AIR.search(cell)
    if is_gas_but_not_air or _OTHER_GAS.match(cell):
        return f"the column {header} says {cell!r}, but only air is modelled. Leave out such runs"
    return ""


def gas_in_path(path: str) -> list[Finding]:
    """Return a warning if a log's path names a gas other than air."""
    gas = _OTHER_GAS.search(path.lower())
    if not gas:
        return []
    text = f"its path says {gas[0]}, but it is reduced as air, the only gas that is modelled"
    return [Finding("gas_in_path", text, _GAS_IN_PATH)]
