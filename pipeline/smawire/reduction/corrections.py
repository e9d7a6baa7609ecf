"""The known biases of the paper's method, each declared once, in the order that they are removed.

The reduction, the flags, the uncertainty, the warnings, the report, the methods paragraph and
`smawire explain` all follow from CORRECTIONS. A new one needs an entry here, and its switch in
settings/params.py and templates/params.yaml.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Values, air, clamps, gas_limits, heat_balance, leads
from smawire.physics.paper_laws import PAPER_EMISSIVITY
from smawire.reduction.inputs import PROBE, Measurement, textbook_wire
from smawire.settings.params import Params

DRIFT_PERCENT = 0.5
CLAMP_PERCENT = 1.0
_BEYOND_NOISE = 3.0  # standard errors
_LEAST_RISE_K = 1e-3
_CLAMP_ROUNDS = 20


@dataclass(frozen=True)
class Heat:
    """The wire's temperature, and the heat between the voltage taps."""

    wire_k: Values
    stored_w: Values  # what a still-warming wire keeps
    leaving_w_m: Values  # what is taken to leave the surface of each metre
    jump: Values = 0.0  # what rarefied air is taken to add to 1/Nu


@dataclass(frozen=True, kw_only=True)
class Correction:
    name: str  # of its switch under `corrections`, of its flag, and of its source of uncertainty
    title: str
    cause: str  # completes "corrected for ..."
    at_the_bench: str  # what avoids it
    method: Callable[[Params], str]  # how it was made, for the methods section of a paper
    or_else: str = ""  # ends the advice to switch it on, if the settings may be what is wrong
    # What it does: it finds a size, and applies that to `wire_k`, `leaving_w_m` or `jump`.
    size: Callable[[Measurement, Heat, Params], Values]
    apply: Callable[[Measurement, Heat, Values], Heat]
    u_size: Callable[[Measurement, Values, Params], Values]  # one standard uncertainty
    # The same for `smawire explain`. The formula may name any earlier line, {old} and {size}.
    size_is: tuple[str, str]  # the meaning, and the unit
    size_formula: str = ""
    size_from: str = "its model"  # if no one formula gives it
    changes: Literal["wire_k", "leaving_w", "nu"]  # the line, of the three, that `apply` moves
    formula: str
    flag: Callable[[pd.DataFrame, Params], pd.Series | bool]  # the steps in which it shows
    # Why there is nothing to correct, or why the points give nothing to correct it with; else "".
    absent: Callable[[Params], str] = lambda _: ""
    unknown: Callable[[pd.DataFrame, Calibration], str] = lambda *_: ""
    is_noisy: bool = False  # its size is measured from the logs, and so is never quite zero
    of_the_rig: bool = True  # an error of measurement; the others are part of the true Nu

    def is_on(self, params: Params) -> bool:
        """Return whether its switch in params.yaml is on."""
        return getattr(params.corrections, self.name)


def hidden_by_leads(x: Measurement, spot_k: Values, params: Params) -> Values:
    """What the thermocouple's leads hide of the wire's rise, as a share of what is read."""
    if not params.has_leads:
        return 0.0
    rise_k = np.maximum(spot_k - x.ambient_k, _LEAST_RISE_K)
    wire = textbook_wire(x, x.diameter_m, PAPER_EMISSIVITY, params)
    lead_w_k = leads.lead_conductance(params.thermocouple.lead, wire, x.ambient_k + rise_k)
    # The spot is a small dip in a hot wire, so the slope of the loss counts, not its mean.
    slope = wire.loss_exponent(x.ambient_k + rise_k) * _power_w_m(x) / rise_k
    wire_w_k = leads.fin_conductance(slope, x.diameter_m, params.material.conductivity_w_mk)
    return leads.hidden_rise(lead_w_k, wire_w_k)


def lost_to_clamps(x: Measurement, wire_k: Values, params: Params) -> Values:
    """The share of the power that the clamps take from where the temperature is read."""
    rise_k, length_m = np.maximum(wire_k - x.ambient_k, _LEAST_RISE_K), params.wire.length_mm / 1000
    all_h = heat_balance.h_from_convection(_power_w_m(x), x.diameter_m, rise_k, 0.0)
    share: Values = 0.0
    for _ in range(_CLAMP_ROUNDS):
        fin_m = clamps.fin_length(
            all_h * (1 - share), x.diameter_m, params.material.conductivity_w_mk
        )
        share = np.minimum(
            clamps.share_at_sensor(fin_m, length_m, x.gauge_m, params.by_resistance), 0.999
        )
    return share


def _power_w_m(x: Measurement) -> Values:
    return np.maximum(x.voltage_v * x.current_a / x.gauge_m, 1e-12)


def _jump(x: Measurement, q: Heat, _: Params) -> Values:
    kn = gas_limits.knudsen(air.film(q.wire_k, x.ambient_k), x.pressure_pa, x.diameter_m)
    return gas_limits.temperature_jump(kn * x.viscosity_factor, x.accommodation)


def _no_junction(params: Params) -> str:
    return "the temperature comes from the resistance" if params.by_resistance else ""


def _no_leads(params: Params) -> str:
    return _no_junction(params) or (
        "" if params.has_leads else "the sensor is set to have no leads"
    )


def _no_pickup_measured(_: pd.DataFrame, calibration: Calibration) -> str:
    return "" if calibration.rig.pickups else "no log shows two changes of current on a cool wire"


def _no_clock(points: pd.DataFrame, _: Calibration) -> str:
    return "no log has a clock" if points.warming_k_s.isna().all() else ""


CORRECTIONS = (
    Correction(
        name="pickup",
        title="Voltage pickup",
        cause="voltage pickup",
        at_the_bench="Weld both leads at one point, and check by reversing the supply.",
        method=lambda params: (
            "The voltage pickup, which is proportional to the current, was measured from the jump "
            "of the reading at each change of current, or from steps repeated with the supply "
            "reversed, and was subtracted."
        ),
        size=lambda x, q, params: x.pickup_k_a,
        apply=lambda x, q, k_a: replace(q, wire_k=q.wire_k - k_a * x.current_a),
        u_size=lambda x, k_a, params: x.u_pickup_k_a,
        size_is=("the pickup", "K/A"),
        size_from="the jumps at the changes of current, in all the runs",
        changes="wire_k",
        formula="{old} - {size} * {current_a}",
        flag=lambda steps, params: steps.has_pickup,
        absent=_no_junction,
        unknown=_no_pickup_measured,
        is_noisy=True,
    ),
    Correction(
        name="leads",
        title="Thermocouple leads",
        cause="the thermocouple's leads",
        at_the_bench="Use finer leads, or a sensor that does not touch the wire.",
        method=lambda params: (
            "Each thermocouple lead was treated as a fin, with a thermal conductivity of "
            f"{params.thermocouple.lead.conductivity_w_mk:g} W/(m·K), in the air that the wire "
            "warms. The temperature rise that the leads hide was added to the reading."
        ),
        or_else="; or, if your sensor has no leads, set thermocouple.lead_diameter_mm to 0",
        size=lambda x, q, params: hidden_by_leads(x, q.wire_k, params),
        apply=lambda x, q, share: replace(
            q,
            wire_k=q.wire_k + share * (q.wire_k - x.ambient_k),
            stored_w=q.stored_w * (1 + share),
        ),
        u_size=lambda x, share, params: share * params.uncertainty.leads_percent / 100,
        size_is=("the share of the rise that the leads hide", ""),
        changes="wire_k",
        formula="{old} + {size} * ({old} - {ambient_k})",
        flag=lambda steps, params: params.has_leads,
        absent=_no_leads,
    ),
    Correction(
        name="drift",
        title="Drift",
        cause="drift",
        at_the_bench="Wait until `smawire watch` says that the step has settled.",
        method=lambda params: (
            "The heat that the wire was still storing, which is its heat capacity times the "
            "measured rate of warming, was subtracted from the power."
        ),
        size=lambda x, q, params: q.stored_w,
        apply=lambda x, q, watts: replace(q, leaving_w_m=q.leaving_w_m - watts / x.gauge_m),
        u_size=lambda x, watts, params: watts * params.uncertainty.heat_capacity_percent / 100,
        size_is=("the heat that the wire was still storing", "W"),
        size_formula="{mass_kg} * {specific_heat_j_kgk} * {warming_k_s}",
        changes="leaving_w",
        formula="{old} - {size}",
        flag=lambda steps, params: (
            (steps.warming_k_s.abs() > _BEYOND_NOISE * steps.se_warming_k_s)
            & (steps.drift_percent.abs() > DRIFT_PERCENT)
        ),
        unknown=_no_clock,
        is_noisy=True,
    ),
    Correction(
        name="clamps",
        title="Clamps",
        cause="conduction to the clamps",
        at_the_bench="Use a longer wire, with the taps further from the clamps.",
        method=lambda params: (
            "The wire was treated as a fin with both ends at the ambient temperature, and the heat "
            "conducted to the clamps was subtracted from the power."
        ),
        size=lambda x, q, params: lost_to_clamps(x, q.wire_k, params),
        apply=lambda x, q, share: replace(q, leaving_w_m=q.leaving_w_m * (1 - share)),
        u_size=lambda x, share, params: share * params.uncertainty.clamps_percent / 100,
        size_is=("the share of the power that the clamps take", ""),
        changes="leaving_w",
        formula="{old} * (1 - {size})",
        flag=lambda steps, params: steps.clamp_percent > CLAMP_PERCENT,
    ),
    Correction(
        name="rarefaction",
        title="Rarefied air",
        cause="rarefied air",
        at_the_bench="Reach a low Ra with a thinner wire, and not with a lower pressure.",
        method=lambda params: (
            "The temperature jump at the wire's surface was removed to give the continuum Nu. It "
            "was taken to first order in the Knudsen number, with an accommodation coefficient of "
            f"{params.corrections.accommodation:g}."
        ),
        size=_jump,
        apply=lambda x, q, jump: replace(q, jump=jump),
        u_size=lambda x, jump, params: 0.0,  # it has that of the accommodation
        size_is=("what the temperature jump adds to 1/Nu", ""),
        size_formula="{kn} * 2 * 1.4 / (2.4 * {prandtl}) * (2 / {accommodation} - 1)",
        changes="nu",
        formula="1 / (1 / {old} - {size})",
        flag=lambda steps, params: "kn" in steps and steps.kn > gas_limits.KNUDSEN_LIMIT,
        of_the_rig=False,
    ),
)


@dataclass(frozen=True)
class Made:
    correction: Correction
    size: Values
    after: Heat


def switched_on(params: Params) -> list[Correction]:
    return [one for one in CORRECTIONS if getattr(params.corrections, one.name)]


def really_made(points: pd.DataFrame, calibration: Calibration, params: Params) -> list[Correction]:
    """Those that are on, and have something to work on."""
    on = switched_on(params)
    return [one for one in on if not (one.absent(params) or one.unknown(points, calibration))]


def corrections_in_turn(x: Measurement, q: Heat, params: Params) -> Iterator[Made]:
    for correction in switched_on(params):
        size = correction.size(x, q, params)
        if x.probed == correction.name:
            size = size + PROBE * correction.u_size(x, size, params)
        q = correction.apply(x, q, size)
        yield Made(correction, size, q)
