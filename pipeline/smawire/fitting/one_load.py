"""One load's surface, judged and put into the record that fits.json holds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smawire.fitting.each_angle import OwnFits, check_angle_law
from smawire.fitting.misfit import power_law_fits_poorly, tie_is_rejected
from smawire.fitting.outliers import find_outliers
from smawire.fitting.sample import Sample
from smawire.fitting.surface import Surface, fit_surface
from smawire.model.fits import FITTED, UNDETERMINED, AngleLawTest, LoadFit, with_law
from smawire.physics import Array
from smawire.physics.correlation import other_angle_law

_INSEPARABLE = 0.2  # a constant can hardly be separated if its 95 % interval is this share of it


@dataclass(frozen=True)
class FittedLoad:
    """The points of one load and their surface. The rest is worked out when it is asked for."""

    sample: Sample
    surface: Surface
    tied: bool  # A = n

    @cached_property
    def other_surface(self) -> Surface | None:
        """The other angle law through the same points, or None if it cannot take them all."""
        angle_law = other_angle_law(self.surface.law.name)
        if not self.sample.supported(angle_law).all():
            return None
        return fit_surface(self.sample, tied=False, angle_law=angle_law)

    @cached_property
    def outliers(self) -> Array:
        """A mask of the sample's points that lie far off the fit."""
        return find_outliers(self.sample, self.surface, self.other_surface)

    @cached_property
    def own_fits(self) -> OwnFits:
        """The fit of each angle alone."""
        return OwnFits.of(self.sample, self.tied)

    def angle_law_test(self) -> AngleLawTest | None:
        """Return the test of the angle law against each angle's own fit, if one can be made.

        If the law misses, the result has the misfit of the other angle law too.
        """
        load = self._without_outliers()
        test = check_angle_law(load.surface, load.own_fits)
        if test is None or not test.misses or load.other_surface is None:
            return test
        other_test = check_angle_law(load.other_surface, load.own_fits)
        if other_test is None:  # the other law has a constant for everything that the own fits have
            return replace(test, other_misfit_percent=0.0)
        return replace(test, other_misfit_percent=other_test.misfit_percent)

    def _without_outliers(self) -> "FittedLoad":
        """Return the load fitted without its outliers, which an own fit would bend to meet."""
        if not self.outliers.any():
            return self
        sample = self.sample.where(~self.outliers)
        surface = fit_surface(sample, self.tied, self.surface.law.name)
        return self if surface is None else FittedLoad(sample, surface, self.tied)

    def fits_poorly(self, angle_law_test: AngleLawTest | None) -> bool:
        """Return whether the form A + C·Ra^n misfits, apart from outliers and the angle law."""
        load = self._without_outliers()
        residuals = load.surface.residuals
        if angle_law_test is not None and angle_law_test.misses:
            residuals, _ = load.own_fits.residuals(residuals)
        return power_law_fits_poorly(load.sample, residuals)

    def added_to(self, record: LoadFit) -> LoadFit:
        """Return the load's record with this fit, and with the judgements of it."""
        surface = self.surface
        angle_law_test = self.angle_law_test()
        record = replace(
            record,
            status=UNDETERMINED,
            curve=surface.correlation,
            angles=self.own_fits.records(),
            rms_percent=self.sample.rms_percent(surface.solution.residuals),
            fits_poorly=self.fits_poorly(angle_law_test),
            separable=False,
            angle_law_test=angle_law_test,
            tie_rejected=tie_is_rejected(surface, self.sample) if self.tied else None,
        )
        if not surface.is_determined():
            return record

        standard_errors = np.sqrt(np.diag(np.array(surface.correlation.covariance)))
        return replace(
            with_law(record, surface.law),
            status=FITTED,
            separable=bool(surface.relative_errors().max() < _INSEPARABLE),
            standard_errors=surface.law.by_name(standard_errors),
        )
