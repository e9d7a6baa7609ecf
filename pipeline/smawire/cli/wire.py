"""The wire that a command works with, and the line that tells the user which wire that is."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smawire.cli.console import say
from smawire.decoding import to_utf8
from smawire.model.paths import PARAMS, study_around

if TYPE_CHECKING:
    from smawire.prediction.wire import Wire
    from smawire.settings.params import Params

# The properties on which a steady state depends, and those on which times depend.
STEADY_PROPERTIES = ("diameter_mm", "length_mm", "ohm_per_m", "emissivity")
TRANSIENT_PROPERTIES = (*STEADY_PROPERTIES, "specific_heat_j_kgk")
_SECTION_ABOUT_A_WIRE = re.compile(rb"\b(wire|material|radiation|angle_law)\W*:", re.I)


def params_here() -> "Params | None":
    """Return the settings of the study that the current folder is in, or None outside a study.

    Any DVC project has a params.yaml, so one that says nothing of a wire is passed over.
    """
    study = study_around(Path.cwd())
    if study is None:
        return None
    text, _encoding = to_utf8((study / PARAMS).read_bytes())
    if not _SECTION_ABOUT_A_WIRE.search(text):
        return None
    from smawire.settings.params_file import load_params

    return load_params(study / PARAMS)


def wire_from_options(
    options: Mapping[str, Any], params: "Params | None", shown: Iterable[str], law_text: str = ""
) -> "Wire":
    """Return the wire that a command's options describe, and tell the user which wire it is.

    `options` needs `law`, `fits`, `load_mpa`, `angle_deg`, `pressure_torr` and `ambient_c`.
    `params` are the settings of the user's study, if there is one. The message gives the properties
    that `shown` names, and the law; `law_text` replaces the law's name.
    """
    from smawire.prediction.arguments import checked_numbers
    from smawire.prediction.laws import choose_laws
    from smawire.prediction.wire import MEASURED, build_wire

    given = checked_numbers(options)
    wire = build_wire(given, choose_laws(options["law"], options["fits"]), params)
    if not law_text:
        law_text = f"{wire.law.name} ({MEASURED})" if wire.law.fit else wire.law.name
    say(f"wire: {_described_by_source(wire, shown)}. Law: {law_text}.")
    return wire


def _described_by_source(wire: "Wire", shown: Iterable[str]) -> str:
    """Return words like "1 mm thick (as given); 500 mm long, emissivity 0.63 (from the paper)"."""
    words_of_property = _words_of_each_property(wire)
    words_by_source: dict[str, list[str]] = {}
    for name in shown:
        if name in words_of_property:
            words_by_source.setdefault(wire.sources[name], []).append(words_of_property[name])
    return "; ".join(f"{', '.join(words)} ({source})" for source, words in words_by_source.items())


def _words_of_each_property(wire: "Wire") -> dict[str, str]:
    """Return a few words on each property that the wire has, by the property's name."""
    from smawire.prediction.wire import MEASURED

    words = {
        "diameter_mm": f"{wire.diameter_mm:g} mm thick",
        "length_mm": f"{wire.length_mm:g} mm long",
        "ohm_per_m": f"{wire.ohm_per_m:.4g} ohm/m",
        "emissivity": f"emissivity {wire.balance.emissivity:.3g}",
        "specific_heat_j_kgk": f"{wire.alloy.specific_heat_j_kgk:.0f} J/(kg K)",
    }
    if wire.sources["ohm_per_m"] == MEASURED:
        words["ohm_per_m"] += " when cold"
    if wire.alloy.latent_heat_j_kg > 0:
        start_c, finish_c = wire.alloy.heating_c
        words["heating_c"] = f"transforms from {start_c:.0f} to {finish_c:.0f} C"
    return words
