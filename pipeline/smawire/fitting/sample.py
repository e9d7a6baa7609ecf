"""The points of one fit, as arrays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.model.levels import pressure_for_one_mm
from smawire.physics import Array
from smawire.physics.correlation import ANGLE_LAWS, POLYNOMIAL, AngleLaw
from smawire.physics.power_law import RaRange
from smawire.reduction.points import shared_shifts

LEAST_PRESSURES = 3  # at one angle, to fix its A, C and n
_WEIGHTLESS = 10.0  # a point this many times more uncertain than the best hardly counts
_LEAST_UNCERTAINTY = 1e-6  # relative; it keeps the weight of an exact point finite


@dataclass(frozen=True)
class Sample:
    """One value, or one row, for each point."""

    run: Array  # a number that the points of one run share
    ra: Array
    nu: Array
    phi: Array  # the angle from the horizontal, in radians
    angle_level: Array  # the nominal angle, in degrees
    pressure_level: Array  # the nominal pressure at which a 1 mm wire would have the same Ra, in Pa
    sigma: Array  # the point has the weight 1/sigma²
    nu_shifts: Array  # the relative shift of Nu by each shared error, a column for each
    ra_shifts: Array  # the same for Ra
    slenderness: Array  # D/L of the point's wire, where L is the length between the clamps

    @classmethod
    def of(
        cls, points: pd.DataFrame, budget: pd.DataFrame, weighted: bool, length_mm: float
    ) -> "Sample":
        """Return the sample of all these points, whose uncertainties are in `budget`.

        `points` needs the columns run, ra, nu, u_nu, drift_percent, angle_deg, angle_level_deg,
        pressure_level_pa and diameter_mm. If `weighted`, a point counts less the more uncertain it
        is. Otherwise every relative residual counts alike.
        """
        nu = points.nu.to_numpy()
        sigma = nu
        if weighted:
            relative_drift = points.drift_percent.fillna(0).to_numpy() / 100
            relative_uncertainty = np.hypot(points.u_nu.to_numpy() / nu, relative_drift)
            sigma = nu * (relative_uncertainty + _LEAST_UNCERTAINTY)
        return cls(
            run=pd.factorize(points.run)[0],
            ra=points.ra.to_numpy(),
            nu=nu,
            phi=np.radians(points.angle_deg.to_numpy()),
            angle_level=points.angle_level_deg.to_numpy(),
            pressure_level=pressure_for_one_mm(points),
            sigma=sigma,
            nu_shifts=shared_shifts(budget, "nu"),
            ra_shifts=shared_shifts(budget, "ra"),
            slenderness=points.diameter_mm.to_numpy() / length_mm,
        )

    def where(self, mask: Array) -> "Sample":
        """Return the sample of the points that the mask selects."""
        return Sample(**{name: values[mask] for name, values in vars(self).items()})

    def run_count(self) -> int:
        """Return the number of runs. A run may give several points."""
        return len(set(self.run))

    def spanned_angles(self) -> list[float]:
        """Return the angles, in degrees, that have enough pressures to shape a curve."""
        angles = []
        for angle in np.unique(self.angle_level):
            pressures = set(self.pressure_level[self.angle_level == angle])
            if len(pressures) >= LEAST_PRESSURES:
                angles.append(float(angle))
        return angles

    def carries_weight(self) -> Array:
        """Return a mask of the points that are at most ten times as uncertain as the best one.

        The others, such as a barely warm step, stay in the fit, but with almost no weight. So they
        should not set the law's range of Ra, or its largest misfit.
        """
        relative_uncertainty = self.sigma / self.nu
        return relative_uncertainty <= _WEIGHTLESS * relative_uncertainty.min()

    def ra_span(self) -> RaRange:
        """Return the lowest and highest Ra of the points that carry weight."""
        ra = self.ra[self.carries_weight()]
        return ra.min(), ra.max()

    def supported(self, angle_law: str = POLYNOMIAL) -> Array:
        """Return a mask of the points that a fit of this angle law can take.

        Until enough angles have several pressures to fix the law between them, a stray point at
        another angle would bend the fit. Such a point waits.
        """
        angles = self.spanned_angles()
        if len(angles) >= ANGLE_LAWS[angle_law].least_angles_to_interpolate:
            return np.ones(len(self.nu), dtype=bool)
        return np.isin(self.angle_level, angles)

    def nusselt(self, law: AngleLaw) -> Array:
        """Return the Nu that the law gives at each point, for that point's own wire."""
        return np.asarray(law.for_wire(self.slenderness).nusselt(self.ra, self.phi))

    def gradient(self, law: AngleLaw) -> Array:
        """Return the derivatives of the law's Nu at each point (a row) by each coefficient."""
        return law.for_wire(self.slenderness).gradient(self.ra, self.phi)

    def rms_percent(self, weighted_residuals: Array) -> float:
        """Return the rms of residuals that are in units of sigma, in per cent of Nu."""
        weighted_nu = self.nu / self.sigma
        return float(100 * np.linalg.norm(weighted_residuals) / np.linalg.norm(weighted_nu))

    def shifts_off(self, law: AngleLaw) -> Array:
        """Return how far each shared error (a column) moves each point (a row) off the law, in Nu.

        An error in Ra counts too, because it slides the point along a curve that slopes.
        """
        slope = np.asarray(law.for_wire(self.slenderness).log_slope(self.ra, self.phi))
        return self.nu[:, None] * (self.nu_shifts - slope[:, None] * self.ra_shifts)
