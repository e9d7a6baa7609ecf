"""How far the errors of one mounting move the Nu of each run.

A mounting is the wire with its voltage taps and its thermocouple, as they were put in place.
Its errors are the gauge length, and what the thermocouple's leads hide of the wire's rise. They
move all the runs of that mounting together, whether or not the leads are corrected for.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from smawire.model.fits import FROM_VACUUM
from smawire.model.run_record import MOUNTING_SHIFTS
from smawire.physics import Array, Values
from smawire.physics.air import TORR, VACUUM_PA
from smawire.physics.literature import fujii_1982
from smawire.reduction.corrections import hidden_by_leads
from smawire.reduction.emissivity import emissivity_of_steps
from smawire.reduction.inputs import PROBE, Measurement, measurement_of
from smawire.reduction.measurement import convection, emissivity
from smawire.settings.params import Params

_ATMOSPHERE_PA = 760 * TORR
# The way the leads lie matters most in dense air, where they may lie in the wire's plume or out
# of it. So part of the leads' error is that of the lie, and fades with the pressure. Its variance
# is this share of the whole at 1 atm, and goes with this power of the pressure.
_LIE_VARIANCE_SHARE = 0.75
_LIE_PRESSURE_EXPONENT = 0.8
# In vacuum a new weld changes what the leads hide, but the way they lie does not. The logs do not
# tell which of the two has changed, so this share of the error is taken to act there.
_SHARE_IN_VACUUM = 0.5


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
    if in_air.empty:
        return points.assign(**dict.fromkeys(["gauge_sensitivity", *MOUNTING_SHIFTS], np.nan))
    measurement = measurement_of(in_air, params)
    wires = emissivity_of_steps(in_air, emissivities)
    usual = convection(measurement, wires.emissivity.to_numpy(), params)

    def change_of_nu(moved: Measurement, emissivity_factor: Values) -> Array:
        """Return the relative change of Nu for a whole error.

        `moved` holds the inputs moved by the small share PROBE of that error, and
        `emissivity_factor` is what the same share does to a measured emissivity.
        """
        # An emissivity that was set, or borrowed from another load, does not follow the error.
        factor = np.where(wires.source == FROM_VACUUM, emissivity_factor, 1)
        result = convection(moved, wires.emissivity.to_numpy() * factor, params)
        # An error of the temperature moves Ra too, and so slides the point along the curve. That
        # is a small part, for which the slope of a textbook law is close enough.
        along_the_curve = fujii_1982(result.ra, 0.0) / fujii_1982(usual.ra, 0.0)
        return np.asarray((result.nu / usual.nu / along_the_curve - 1) / PROBE)

    # A longer gauge length spreads the same power over more wire, in vacuum as in air.
    longer = replace(measurement, gauge_m=measurement.gauge_m * (1 + PROBE))
    gauge_sensitivity = change_of_nu(longer, emissivity_factor=1 / (1 + PROBE))
    u_gauge_m = params.uncertainty.gauge_length_mm / 1000

    u_leads_k = _uncertainty_by_leads_k(measurement, params)
    atmospheres = np.minimum(measurement.pressure_pa / _ATMOSPHERE_PA, 1)
    lie_variance_share = _LIE_VARIANCE_SHARE * atmospheres**_LIE_PRESSURE_EXPONENT
    by_leads = _warmer(measurement, u_leads_k * np.sqrt(1 - lie_variance_share))
    by_lie = _warmer(measurement, u_leads_k * np.sqrt(lie_variance_share))
    in_vacuum = hottest[hottest.pressure_pa < VACUUM_PA]

    shifts = {
        "gauge_sensitivity": gauge_sensitivity,
        "gauge_shift": gauge_sensitivity * u_gauge_m / measurement.gauge_m,
        "leads_shift": change_of_nu(by_leads, _emissivity_by_leads(wires, in_vacuum, params)),
        "lie_shift": change_of_nu(by_lie, emissivity_factor=1.0),
    }
    return points.join(pd.DataFrame(shifts, index=in_air.run), on="run")


def _uncertainty_by_leads_k(measurement: Measurement, params: Params) -> Values:
    """Return the standard uncertainty, in K, that the leads give each step's reading."""
    hidden_share = hidden_by_leads(measurement, measurement.read_k, params)
    u_hidden_share = hidden_share * params.uncertainty.leads_percent / 100
    rise_k = measurement.read_k - measurement.ambient_k
    return rise_k * u_hidden_share / (1 + hidden_share)


def _warmer(measurement: Measurement, error_k: Values) -> Measurement:
    """Return the inputs with the wire's reading raised by the small share PROBE of `error_k`."""
    return replace(measurement, read_k=measurement.read_k + PROBE * error_k)


def _emissivity_by_leads(wires: pd.DataFrame, in_vacuum: pd.DataFrame, params: Params) -> Values:
    """Return the factor by which PROBE times the leads' error changes each measured emissivity.

    There is one for each row of `wires`, which needs the columns load_mpa and diameter_mm. It is
    the mean over that wire's steps in `in_vacuum`, and NaN if it has none.
    """
    if in_vacuum.empty:
        return np.nan
    measurement = measurement_of(in_vacuum, params)
    moved = _warmer(measurement, _SHARE_IN_VACUUM * _uncertainty_by_leads_k(measurement, params))
    factors = emissivity(moved, params) / emissivity(measurement, params)
    wire_columns = ["load_mpa", "diameter_mm"]
    by_wire = in_vacuum.assign(factor=factors).groupby(wire_columns).factor.mean()
    return wires.join(by_wire, on=wire_columns).factor.to_numpy()
