"""A thermocouple's two leads are fins, which cool the spot that it reads.

They are not fins in cold air. A lead cools within a millimetre or two of the junction, and the wire
warms the air much farther out than that. docs/corrections.md says how this model was checked.
"""

from dataclasses import dataclass, replace

import numpy as np

from smawire.physics import Array, Values
from smawire.physics.heat_balance import HeatBalance, radiative_h

_FIN_RISE = 2 / 3  # a fin whose h grows with its rise acts as if at this share of its root's
_NODES = np.append(0, np.geomspace(0.04, 200, 30))  # along a lead, in its decay lengths
_QR = np.geomspace(1e2, 1e-12, 200)
_ROUNDS = 3  # a lead's h follows only the logarithm of its decay length

# The conductivities of each type's two metals near 100 °C, in W/(m·K). They are rounded working
# values, good to about 10 %.
_METALS_W_MK = {
    "B": (46, 53),  # platinum with 30 % and with 6 % of rhodium
    "E": (19, 21),  # chromel and constantan
    "J": (66, 21),  # iron and constantan
    "K": (19, 30),  # chromel and alumel
    "N": (15, 27),  # nicrosil and nisil
    "R": (37, 72),  # platinum with 13 % of rhodium, and platinum
    "S": (38, 72),  # platinum with 10 % of rhodium, and platinum
    "T": (390, 21),  # copper and constantan
}


@dataclass(frozen=True)
class Lead:
    """One of a thermocouple's two leads, which are taken to be alike."""

    diameter_m: float
    conductivity_w_mk: float
    emissivity: float


def conductivity_of_type(thermocouple_type: str) -> float:
    """Return the conductivity, in W/(m·K), of two like leads that cool as this type's two do.

    A fin draws heat in proportion to √k, so the square roots are averaged. `thermocouple_type` is
    a letter such as "K", in either case.
    """
    metals_w_mk = _METALS_W_MK[thermocouple_type.upper()]
    return float(round(np.mean(np.sqrt(metals_w_mk)) ** 2))


def fin_conductance(loss_w_mk: Values, diameter_m: Values, conductivity_w_mk: float) -> Values:
    """G = √(h'kA), in W/K, of an endless fin that loses h' = `loss_w_mk` per metre and kelvin.

    It is the heat through the fin's root for each kelvin of its rise. It holds for a constant
    h', and for a fin that is several times as long as its decay length, G/h'.
    """
    return np.sqrt(loss_w_mk * conductivity_w_mk * np.pi / 4 * diameter_m**2)


def _line_source(qr: Values) -> Array:
    """I0(qr)·K0(qr): the mean rise at r around a line source in a draught, in units of Q'/(2πk).

    q, in 1/m, is the air's speed over twice its diffusivity. A rod of radius r has Nu = 2/(I0·K0).
    """
    from scipy.special import i0e, k0e

    return i0e(qr) * k0e(qr)


def lead_conductance(lead: Lead, wire: HeatBalance, spot_k: Values) -> Values:
    """G_lead, in W/K: what one lead draws from the spot for each kelvin of the spot's rise.

    It is the least value of ∫ [kA·θ'² + h'_air·(θ − θ_air)² + h'_rad·θ²] dx with θ(0) = 1, where θ
    and θ_air are the rises of the lead and of the air as shares of the spot's. In vacuum that is
    the plain fin. It was checked for horizontal wires of 0.25 and 0.5 mm, from 0.1 to 700 torr.
    """
    # The draught that gives the wire its Nu in dense air. The lead lies in the same one.
    nu = replace(wire, accommodation=None).nusselt(spot_k) + 1e-30
    q = 2 / wire.diameter_m * np.exp(np.interp(2 / nu, _line_source(_QR), np.log(_QR)))
    typical_k = wire.ambient_k + _FIN_RISE * (spot_k - wire.ambient_k)
    radiative = radiative_h(lead.emissivity, typical_k, wire.ambient_k)
    decay_m: Values = np.inf
    for _ in range(_ROUNDS):
        # The warm part of a lead is short, so its heat spreads lengthwise too. The integrand goes
        # with θ², and so falls off over half a decay length.
        own_nu = 2 / _line_source(lead.diameter_m / 2 * np.hypot(q, 2 / decay_m))
        h = replace(wire, law=lambda *_, nu=own_nu: nu, diameter_m=lead.diameter_m).h(typical_k)
        loss_w_mk = np.pi * lead.diameter_m * (h + radiative)
        plain = fin_conductance(loss_w_mk, lead.diameter_m, lead.conductivity_w_mk)
        decay_m = plain / loss_w_mk
    radii_m = wire.diameter_m / 2 + np.multiply.outer(_NODES, decay_m)
    warmth = wire.nusselt(spot_k) / 2 * _line_source(q * radii_m)
    return plain * _least_loss(h / (h + radiative), warmth)


def _least_loss(share_to_air: Values, warmth: Array) -> Values:
    """The least value of the integral in `lead_conductance`, as a share of the plain fin's.

    `warmth` is θ_air at each node, and `share_to_air` is the share of the fin's loss that is not
    radiated. From each node outwards the least value is a·θ² − 2b·θ + c, which is carried in to
    the root.
    """
    spacings = np.diff(_NODES, prepend=0, append=_NODES[-1])
    a, b, c = np.zeros((3, *warmth.shape[1:]))
    for node in reversed(range(len(_NODES))):
        # What the piece of lead around this node loses to the air and by radiation.
        inner = spacings[node]
        length = (inner + spacings[node + 1]) / 2
        a = a + length
        b = b + length * share_to_air * warmth[node]
        c = c + length * share_to_air * warmth[node] ** 2

        # Conduction to the next node inwards.
        passed_on = 1 / (1 + a * inner)
        c = c - b**2 * inner * passed_on
        b = b * passed_on
        a = a * passed_on
    return a - 2 * b + c


def hidden_rise(lead_w_k: Values, wire_w_k: Values) -> Values:
    """(T_wire − T_read)/(T_read − T∞), which is G_lead/G_wire.

    `wire_w_k` comes from the power and the rise as read. The true rise makes it smaller by the
    square root of the factor that is sought, which leaves a quadratic to solve.
    """
    ratio = lead_w_k / wire_w_k
    return ((ratio + np.sqrt(ratio**2 + 4)) / 2) ** 2 - 1
