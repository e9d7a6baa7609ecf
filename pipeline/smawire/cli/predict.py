"""`smawire predict`: the steady state of a wire."""

import math
from typing import Annotated, Any

from typer import Option

from smawire.cli import wire
from smawire.errors import InputError


@wire.with_wire_options
def predict(
    current_a: Annotated[
        float | None, Option(help="Find the temperature for this current.")
    ] = None,
    temperature_c: Annotated[
        float | None, Option(help="Or the current for this temperature.")
    ] = None,
    as_json: wire.AsJson = False,
    **conditions: Any,
) -> None:
    """The steady temperature for a current, or the current for a temperature."""
    from smawire.prediction.cautions import sentences
    from smawire.prediction.steady_temperature import steady_state

    if (current_a is None) == (temperature_c is None):
        raise InputError("give either --current-a or --temperature-c")
    conditions |= (
        {"temperature_c": temperature_c} if current_a is None else {"current_a": current_a}
    )
    taken = wire.taken(conditions, wire.study_here(), wire.STEADY)
    r, cautions = steady_state(taken.held_at_given_resistance())
    power = r.convection_w_m + r.radiation_w_m or math.inf
    interval = r.temperature_interval_c
    lines = {
        "temperature": f"{r.temperature_c:.1f} C"
        + (" (95 %: {:.1f} to {:.1f})".format(*interval) if interval else ""),
        "current": f"{r.current_a:.4g} A through {r.ohm_per_m:.4g} ohm/m",
        "h": f"{r.h_w_m2k:.4g} W/(m2 K)",
        "Nu": f"{r.nu:.4g}",
        "Ra": f"{r.ra:.3g}",
        "convection": f"{r.convection_w_m:.4g} W/m ({r.convection_w_m / power:.0%})",
        "radiation": (
            f"{r.radiation_w_m:.4g} W/m ({r.radiation_w_m / power:.0%}), emissivity "
            f"{r.emissivity:.3g}"
        ),
        "Biot number": wire.biot_line(r.biot),
        "law": r.law,
    }
    wire.show(vars(r) | {"warnings": sentences(cautions)}, wire.labelled(lines), as_json)
