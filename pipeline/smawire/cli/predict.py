"""`smawire predict`: the steady state of a wire."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from smawire.cli.prediction_output import biot_text, labelled_lines, print_result
from smawire.cli.wire import STEADY_PROPERTIES, params_here, wire_from_options
from smawire.cli.wire_options import AsJson, with_wire_options
from smawire.errors import InputError

if TYPE_CHECKING:
    from smawire.prediction.steady_temperature import Prediction


@with_wire_options
def predict(
    current_a: Annotated[
        float | None, Option(help="Find the temperature for this current.")
    ] = None,
    temperature_c: Annotated[
        float | None, Option(help="Or find the current for this temperature.")
    ] = None,
    as_json: AsJson = False,
    **options: Any,
) -> None:
    """Give the steady temperature for a current, or the current for a temperature."""
    from smawire.prediction.messages import distinct_texts
    from smawire.prediction.steady_temperature import steady_state

    if (current_a is None) == (temperature_c is None):
        raise InputError("give either --current-a or --temperature-c")
    # Among the options, the number is checked together with those of the wire.
    if current_a is None:
        options["temperature_c"] = temperature_c
    else:
        options["current_a"] = current_a
    wire = wire_from_options(options, params_here(), STEADY_PROPERTIES)
    state, warnings = steady_state(wire.held_at_given_resistance(), current_a, temperature_c)
    record = vars(state) | {"warnings": distinct_texts(warnings)}
    print_result(record, _lines_of(state), as_json)


def _lines_of(state: "Prediction") -> list[str]:
    """Return the steady state as lines for a person to read."""
    temperature = f"{state.temperature_c:.1f} C"
    if state.temperature_interval_c:
        lowest_c, highest_c = state.temperature_interval_c
        temperature += f" (95 %: {lowest_c:.1f} to {highest_c:.1f})"

    loss_w_m = state.convection_w_m + state.radiation_w_m
    convected = state.convection_w_m / loss_w_m if loss_w_m else 0.0
    radiated = state.radiation_w_m / loss_w_m if loss_w_m else 0.0
    radiation = f"{state.radiation_w_m:.4g} W/m ({radiated:.0%})"
    return labelled_lines(
        {
            "temperature": temperature,
            "current": f"{state.current_a:.4g} A through {state.ohm_per_m:.4g} ohm/m",
            "h": f"{state.h_w_m2k:.4g} W/(m2 K)",
            "Nu": f"{state.nu:.4g}",
            "Ra": f"{state.ra:.3g}",
            "convection": f"{state.convection_w_m:.4g} W/m ({convected:.0%})",
            "radiation": f"{radiation}, emissivity {state.emissivity:.3g}",
            "Biot number": biot_text(state.biot),
            "law": state.law,
        }
    )
