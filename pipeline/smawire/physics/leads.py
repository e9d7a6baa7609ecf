"""A thermocouple's two leads are long fins, which cool the spot that it reads."""

import numpy as np

from smawire.physics import Values
from smawire.physics.heat_balance import HeatBalance, convection_w_m

_FIN_RISE = 2 / 3  # a fin whose h grows with its rise acts as if at this share of its root's


def fin_conductance(loss_w_mk: Values, diameter_m: Values, conductivity_w_mk: float) -> Values:
    """√(h'kA), in W/K, of a long fin that loses `loss_w_mk` per metre and kelvin."""
    return np.sqrt(loss_w_mk * conductivity_w_mk * np.pi / 4 * diameter_m**2)


def lead_conductance(lead: HeatBalance, spot_k: Values, conductivity_w_mk: float) -> Values:
    typical_k = lead.ambient_k + _FIN_RISE * (spot_k - lead.ambient_k)
    loss_w_mk = convection_w_m(lead.total_h(typical_k), lead.diameter_m, 1.0, 0.0)
    return fin_conductance(loss_w_mk, lead.diameter_m, conductivity_w_mk)


def hidden_rise(lead_w_k: Values, wire_w_k: Values) -> Values:
    """(T_wire − T_read)/(T_read − T∞), which is G_lead/G_wire.

    `wire_w_k` comes from the power and the rise as read. The true rise makes it smaller by the
    square root of the factor that is sought, which leaves a quadratic to solve.
    """
    ratio = lead_w_k / wire_w_k
    return ((ratio + np.sqrt(ratio**2 + 4)) / 2) ** 2 - 1
