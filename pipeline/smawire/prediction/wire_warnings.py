"""Warnings about a predicted wire itself: figures that were assumed, and limits of the model."""

from collections.abc import Iterator

import numpy as np

from smawire.model.findings import Finding
from smawire.phrases import listed
from smawire.physics import Values
from smawire.prediction.wire import GIVEN, MEASURED, USUAL_FOR_NITI, Wire

LUMPED_BIOT = 0.1  # below this Biot number, one temperature describes the wire
_NOTABLE_CLAMP_COOLING = 0.01  # as a share of the rise at the wire's middle
_OF_THE_TRANSFORMATION = {
    "latent_heat_j_kg": "latent heat",
    "heating_c": "range on heating",
    "cooling_c": "range on cooling",
}


def resistance_warnings(wire: Wire) -> Iterator[Finding]:
    """Yield a warning if the resistance was assumed, or was measured only for the cold wire."""
    sources = wire.sources
    is_another_metal = wire.alloy.latent_heat_j_kg == 0 and sources["latent_heat_j_kg"] != GIVEN
    if is_another_metal and sources["ohm_per_m"] == USUAL_FOR_NITI:
        yield Finding(
            "resistance_assumed",
            "The study's wire does not transform, but its resistance is taken to be NiTi's, "
            "which is eight times platinum's. Give --ohm-per-m, or --fits once you have it.",
        )
    change_is_unknown = sources["resistance_ratio"] == sources["resistance_per_k"] == USUAL_FOR_NITI
    if sources["ohm_per_m"] == MEASURED and change_is_unknown:
        yield Finding(
            "resistance_held",
            "The fits do not say how the resistance changes with the temperature, so it is held at "
            "its cold value. At 100 C, NiTi has about 10 % less, and platinum 30 % more. Run the "
            "study again with logs of the whole heating, or give the hot value as --ohm-per-m.",
        )


def stored_heat_warnings(wire: Wire) -> Iterator[Finding]:
    """Yield a warning if the wire's study did not measure a figure on which times depend."""
    if not wire.law.fit:
        return
    needed = {"specific_heat_j_kgk": "specific heat"}
    if wire.alloy.latent_heat_j_kg > 0:
        needed |= _OF_THE_TRANSFORMATION
    assumed = [words for name, words in needed.items() if wire.sources[name] == USUAL_FOR_NITI]
    if assumed:
        yield Finding(
            "material_assumed",
            f"The study could not measure the {listed(assumed)}, so the usual figures for NiTi "
            "are used, and the times may be far off. Give your own figures if you know them.",
        )


def model_warnings(biot: Values, clamp_cooling: Values) -> Iterator[Finding]:
    """Yield a warning if the wire is too thick or too short to have one temperature.

    `clamp_cooling` is the share of the rise, from 0 to 1, that the clamps take off the middle.
    """
    if np.any(biot > LUMPED_BIOT):
        yield Finding(
            "thick_wire",
            f"The Biot number is above {LUMPED_BIOT}, so one temperature does not describe this "
            "wire. The function smawire.conduction.cylinder gives the profile inside it.",
        )
    if np.any(clamp_cooling > _NOTABLE_CLAMP_COOLING):
        yield Finding(
            "short_wire",
            "The wire is so short that its clamps, which are not modelled, take up to "
            f"{np.max(clamp_cooling):.0%} off the temperature rise at its middle. Expect the wire "
            "to be that much cooler.",
        )
