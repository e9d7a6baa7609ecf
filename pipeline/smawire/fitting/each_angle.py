"""Each angle fitted alone, and the test of the angle law against those fits.

An angle's own fit assumes nothing about the other angles. If the own fits follow the points much
better than the angle law does, the fault lies with the angle law, and not with the power law.
"""

from dataclasses import dataclass, replace

import numpy as np

from smawire.fitting.misfit import f_test_p
from smawire.fitting.sample import Sample
from smawire.fitting.surface import Surface, fit_surface
from smawire.model.fits import FITTED, TOO_FEW_POINTS, UNDETERMINED, AngleFit, AngleLawTest
from smawire.physics import Array

# The angle law misses if scatter would hardly explain its misfit, and that misfit matters.
_MISSES_P = 0.005
MISFIT_MATTERS_PERCENT = 1.5


@dataclass(frozen=True)
class OwnFits:
    """The surface of each angle alone, by its angle in degrees. It is None with too few runs."""

    sample: Sample
    surfaces: dict[float, Surface | None]

    @classmethod
    def of(cls, sample: Sample, tied: bool) -> "OwnFits":
        """Return the fit of A + C·Ra^n to the points of each angle. `tied` sets A = n."""
        surfaces = {}
        for angle in np.unique(sample.angle_level).tolist():
            surfaces[angle] = fit_surface(sample.where(sample.angle_level == angle), tied)
        return cls(sample, surfaces)

    def records(self) -> tuple[AngleFit, ...]:
        """Return each angle's constants and scatter, as fits.json holds them."""
        return tuple(self._record(angle) for angle in self.surfaces)

    def residuals(self, law_residuals: Array) -> tuple[Array, int]:
        """Return each point's residual from its angle's own fit, and the constants that all use.

        Residuals are shares of Nu. An angle with too few runs for its own fit takes the angle law,
        whose residuals are given, moved up or down to meet its points. That uses one constant.
        """
        residuals = law_residuals.copy()
        constants = 0
        for angle, surface in self.surfaces.items():
            at_angle = self.sample.angle_level == angle
            if surface is None:
                weights = (self.sample.nu / self.sample.sigma)[at_angle] ** 2
                residuals[at_angle] -= np.average(residuals[at_angle], weights=weights)
                constants += 1
            else:
                residuals[at_angle] = surface.residuals
                constants += len(surface.solution.values)
        return residuals, constants

    def _record(self, angle: float) -> AngleFit:
        """Return the record of one angle. It has constants only if the points determine them."""
        sample = self.sample.where(self.sample.angle_level == angle)
        surface = self.surfaces[angle]
        record = AngleFit(angle_deg=angle, points=len(sample.nu), status=TOO_FEW_POINTS)
        if surface is None:
            return record

        rms_percent = sample.rms_percent(surface.solution.residuals)
        record = replace(record, rms_percent=rms_percent, residuals=surface.residuals)
        if not surface.is_determined():
            return replace(record, status=UNDETERMINED)

        a, c, n = surface.correlation.constants(0.0)
        u_a, u_c, u_n = surface.correlation.constant_errors(0.0)
        return replace(record, status=FITTED, A=a, u_A=u_a, C=c, u_C=u_c, n=n, u_n=u_n)


def check_angle_law(surface: Surface, own_fits: OwnFits) -> AngleLawTest | None:
    """Return how far the surface lies from each angle's own fit, and whether it misses them.

    Both must be fitted to the same points. Returns None if the own fits have no more constants
    than the angle law, or leave no scatter to judge by.
    """
    sample = own_fits.sample
    own_residuals, own_constants = own_fits.residuals(surface.residuals)
    own_freedom = sample.run_count() - own_constants
    if not 0 < own_freedom < surface.solution.freedom:
        return None

    own_squares = float(np.sum((own_residuals * sample.nu / sample.sigma) ** 2))
    p_value = f_test_p(surface.solution.squares, surface.solution.freedom, own_squares, own_freedom)

    misfit_percent = 100 * np.abs(surface.residuals - own_residuals) * sample.carries_weight()
    worst = misfit_percent.argmax()
    return AngleLawTest(
        misses=bool(p_value < _MISSES_P and misfit_percent[worst] > MISFIT_MATTERS_PERCENT),
        misfit_percent=float(misfit_percent[worst]),
        angle_deg=float(sample.angle_level[worst]),
    )
