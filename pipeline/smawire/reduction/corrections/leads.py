"""The correction for the thermocouple's leads, which cool the spot that it reads."""

from dataclasses import replace

from smawire.physics import Values, leads
from smawire.physics.paper_laws import PAPER_EMISSIVITY
from smawire.reduction.corrections.declaration import Correction, Explanation, Heat
from smawire.reduction.corrections.pickup import why_no_thermocouple
from smawire.reduction.inputs import Measurement, textbook_wire
from smawire.settings.params import Params


def hidden_by_leads(measurement: Measurement, spot_k: Values, params: Params) -> Values:
    """Return how much of the wire's rise the leads hide, as a share of the rise of the spot.

    `spot_k` is the temperature of the spot under the thermocouple. With no leads, it is 0.
    """
    if not params.has_leads:
        return 0.0
    rise_k = measurement.positive_rise_k(spot_k)
    spot_k = measurement.ambient_k + rise_k
    diameter_m = measurement.diameter_m
    wire = textbook_wire(measurement, diameter_m, PAPER_EMISSIVITY, params)
    lead_w_k = leads.lead_conductance(params.thermocouple.lead, wire, spot_k)
    # The spot is a small dip in a hot wire, so the slope of the loss counts, not its mean.
    slope_w_mk = wire.loss_exponent(spot_k) * measurement.positive_power_w_m / rise_k
    wire_w_k = leads.fin_conductance(slope_w_mk, diameter_m, params.material.conductivity_w_mk)
    return leads.hidden_rise(lead_w_k, wire_w_k)


def _add_hidden_rise(measurement: Measurement, heat: Heat, hidden_share: Values) -> Heat:
    """Return the heat balance with the hidden rise added.

    The leads hide the same share of the rate of warming, and so of the heat that is stored.
    """
    hidden_k = hidden_share * (heat.wire_k - measurement.ambient_k)
    return replace(heat, wire_k=heat.wire_k + hidden_k, stored_w=heat.stored_w * (1 + hidden_share))


def _why_no_leads(params: Params) -> str:
    """Return why the wire's sensor has no leads, or "" if it has them."""
    if params.has_leads:
        return ""
    return why_no_thermocouple(params) or "the sensor is set to have no leads"


LEADS = Correction(
    name="leads",
    title="Thermocouple leads",
    cause="the thermocouple's leads",
    at_the_bench="Use finer leads, or a sensor that does not touch the wire.",
    or_else=". If your sensor has no leads, set thermocouple.lead_diameter_mm to 0 instead",
    method=lambda params: (
        "Each thermocouple lead was treated as a fin, with a thermal conductivity of "
        f"{params.thermocouple.lead.conductivity_w_mk:g} W/(m·K), in the air that the wire "
        "warms. The temperature rise that the leads hide was added to the reading."
    ),
    explanation=Explanation(
        size_meaning="the share of the rise that the leads hide",
        changes="wire_k",
        formula="{old} + {size} * ({old} - {ambient_k})",
    ),
    size=lambda measurement, heat, params: hidden_by_leads(measurement, heat.wire_k, params),
    apply=_add_hidden_rise,
    u_size=lambda measurement, share, params: share * params.uncertainty.leads_percent / 100,
    flag=lambda steps, params: params.has_leads,
    absent=_why_no_leads,
)
