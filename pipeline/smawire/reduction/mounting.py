"""How far the errors of one mounting move the Nu of each run.

A mounting is the wire with its voltage taps and its thermocouple, as they were put in place.
Its errors are the gauge length, and what the thermocouple's leads hide of the wire's rise. They
move all the runs of that mounting together, whether or not the leads are corrected for.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from smawire.model.fits import FROM_VACUUM
from smawire.model.run_record import MOUNTING_SHIFTS
from smawire.physics import Array, Values
from smawire.physics.air import TORR, VACUUM_PA
from smawire.physics.literature import fujii_1982
from smawire.reduction.corrections import hidden_by_leads
from smawire.reduction.emissivity import rows_for
from smawire.reduction.inputs import PROBE, Measurement, measurement_of
from smawire.reduction.measurement import convection, emissivity
from smawire.settings.params import Params

_ATMOSPHERE_PA = 760 * TORR
# The way the leads lie matters most in dense air, where they may lie in the wire's plume or out
# of it. So part of the leads' error is that of the lie, and fades with the pressure. Its variance
# is this share of the whole at 1 atm, and goes with this power of the pressure.
_LIE_VARIANCE_SHARE = 0.75
_LIE_PRESSURE_EXPONENT = 0.8


def with_mounting_shifts(
    points: pd.DataFrame, steps: pd.DataFrame, emissivities: pd.DataFrame, params: Params
) -> pd.DataFrame:
    """Return `points` with four more columns, which hold the values of each run's hottest step.

    gauge_sensitivity is d ln Nu / d ln(gauge length). gauge_shift, leads_shift and lie_shift are
    the relative changes of Nu for one standard uncertainty of three independent errors: the gauge
    length, the part of the leads' error that acts at every pressure, and the part that acts in
    dense air. Each includes what the error does through the measured emissivity.

    `points` needs the column run. `steps` must have passed through `calibrated`, and
    `emissivities` is the table of that name.
    """
    hottest = steps[steps.steady & steps.hottest]
    in_air = hottest[hottest.pressure_pa >= VACUUM_PA]
    in_vacuum = hottest[hottest.pressure_pa < VACUUM_PA]
    if in_air.empty:
        return points.assign(**dict.fromkeys(["gauge_sensitivity", *MOUNTING_SHIFTS], np.nan))

    def response_to(error: Callable[[Measurement, Params], Measurement]) -> Array:
        return _relative_change_of_nu(error, in_air, in_vacuum, emissivities, params)

    gauge_sensitivity = response_to(_longer_gauge)
    u_gauge_m = params.uncertainty.gauge_length_mm / 1000
    shifts = {
        "gauge_sensitivity": gauge_sensitivity,
        "gauge_shift": gauge_sensitivity * u_gauge_m / params.wire.gauges_m(in_air.load_mpa),
        "leads_shift": response_to(_leads_hide_more),
        "lie_shift": response_to(_leads_lie_otherwise),
    }
    return points.join(pd.DataFrame(shifts, index=in_air.run), on="run")


def _relative_change_of_nu(
    error: Callable[[Measurement, Params], Measurement],
    in_air: pd.DataFrame,
    in_vacuum: pd.DataFrame,
    emissivities: pd.DataFrame,
    params: Params,
) -> Array:
    """Return how far each step in air moves off its law, as a share of Nu, for one unit of error.

    `error` returns the inputs moved by the small share PROBE of that unit. It moves the vacuum
    runs too, and so the emissivity of each wire that takes it from them.
    """
    wires = rows_for(in_air, emissivities)
    usual_emissivity = wires.emissivity.to_numpy()
    moved_emissivity = usual_emissivity.copy()
    if not in_vacuum.empty:
        vacuum = measurement_of(in_vacuum, params)
        ratios = emissivity(error(vacuum, params), params) / emissivity(vacuum, params)
        by_wire = in_vacuum.assign(ratio=ratios).groupby(["load_mpa", "diameter_mm"]).ratio.mean()
        ratio = wires.join(by_wire, on=["load_mpa", "diameter_mm"]).ratio
        moved_emissivity *= np.where(wires.source == FROM_VACUUM, ratio, 1)

    measurement = measurement_of(in_air, params)
    usual = convection(measurement, usual_emissivity, params)
    moved = convection(error(measurement, params), moved_emissivity, params)
    # An error of the temperature moves Ra too, and so slides the point along the curve. That is
    # a small part, for which the slope of a textbook law is close enough.
    along_the_curve = fujii_1982(moved.ra, 0.0) / fujii_1982(usual.ra, 0.0)
    return np.asarray((moved.nu / usual.nu / along_the_curve - 1) / PROBE)


def _longer_gauge(measurement: Measurement, _params: Params) -> Measurement:
    """Return the inputs with a gauge length that is longer by the share PROBE."""
    return replace(measurement, gauge_m=measurement.gauge_m * (1 + PROBE))


def _leads_hide_more(measurement: Measurement, params: Params) -> Measurement:
    """Return the inputs moved by the part of the leads' error that acts at every pressure."""
    return _warmer_wire(measurement, 1 - _variance_share_of_lie(measurement.pressure_pa), params)


def _leads_lie_otherwise(measurement: Measurement, params: Params) -> Measurement:
    """Return the inputs moved by the part of the leads' error that acts in dense air."""
    return _warmer_wire(measurement, _variance_share_of_lie(measurement.pressure_pa), params)


def _variance_share_of_lie(pressure_pa: Values) -> Values:
    """Return the share of the variance of the leads' error that comes from how they lie."""
    atmospheres = np.minimum(pressure_pa / _ATMOSPHERE_PA, 1)
    return _LIE_VARIANCE_SHARE * atmospheres**_LIE_PRESSURE_EXPONENT


def _warmer_wire(measurement: Measurement, variance_share: Values, params: Params) -> Measurement:
    """Return the inputs with the reading raised by PROBE times a part of the leads' uncertainty."""
    hidden_share = hidden_by_leads(measurement, measurement.read_k, params)
    u_hidden_share = hidden_share * params.uncertainty.leads_percent / 100
    rise_k = measurement.read_k - measurement.ambient_k
    u_rise_k = rise_k * u_hidden_share / (1 + hidden_share)
    change_k = PROBE * np.sqrt(variance_share) * u_rise_k
    return replace(measurement, read_k=measurement.read_k + change_k)
