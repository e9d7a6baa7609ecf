"""A load's runs with the study's corrections applied, to their steps and to their whole traces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from smawire.model.tables import Trace
from smawire.physics import Array, Values
from smawire.physics.air import ZERO_C
from smawire.physics.heat_balance import HeatBalance
from smawire.reduction.corrections import Correction, apply_corrections, hidden_by_leads
from smawire.reduction.inputs import Measurement, measurement_of, textbook_wire
from smawire.reduction.measurement import as_read
from smawire.settings.params import Params


@dataclass(frozen=True)
class CorrectedRun:
    """One run, and what is needed to correct any of its readings."""

    trace: Trace
    steps: np.recarray  # with rise_k, power_w_m, warming_k_s and resistance_change
    hottest: Measurement  # the inputs of its hottest step, each a single number
    sizes: list[tuple[Correction, float]]  # of the corrections, at that step
    offset_k: float  # what the wire's sensor reads above the ambient when it is at rest
    textbook: HeatBalance  # of a textbook wire in this run's air
    params: Params

    def wire_k(self, read_c: Array, current_a: Values) -> Array:
        """Return the wire's temperature in K for readings in °C, taken at these currents.

        Each correction keeps the size that it has at the hottest step. A size is a share or a
        coefficient, which changes little with the temperature.
        """
        read_k = read_c + ZERO_C - self.offset_k
        readings = replace(self.hottest, read_k=read_k, current_a=current_a)
        heat = as_read(readings, self.params)
        for correction, size in self.sizes:
            heat = correction.apply(readings, heat, size)
        return np.asarray(heat.wire_k)


class CorrectedSteps:
    """The steady steps of one load, with the corrections that the material needs."""

    def __init__(self, steps: pd.DataFrame, traces: dict[str, Trace], params: Params) -> None:
        """`steps` must have passed through `calibrated`, and have emissivity and offset_k."""
        self.params = params
        self._traces = traces
        # The sensor's offset is taken to be the same in every run of the load.
        self._offset_k = steps.offset_k.median() if steps.offset_k.notna().any() else 0.0

        measurement = measurement_of(steps, params)
        # Pickup is removed whenever it shows: the cooling curve has none, so the steps must not.
        is_removed = steps.has_pickup.to_numpy() | params.corrections.pickup
        self._measurement = replace(
            measurement,
            read_k=measurement.read_k - self._offset_k,
            pickup_k_a=np.where(is_removed, measurement.pickup_k_a, 0.0),
            warming_k_s=1.0,  # to show by what factor the corrections change any rate of warming
        )
        # Drift stays in, since it depends on the specific heat, which is yet to be found.
        needed = params.changed("corrections", pickup=True, drift=False)
        uncorrected = as_read(self._measurement, needed)
        self._applied = apply_corrections(self._measurement, uncorrected, needed)
        heat = self._applied[-1].after  # there is at least the pickup

        columns = steps[["run", "hottest", "emissivity", "resistance_change"]].assign(
            wire_k=heat.wire_k,
            rise_k=heat.wire_k - measurement.ambient_k,
            power_w_m=heat.leaving_w_m,
            warming_k_s=measurement.warming_k_s * heat.stored_w / uncorrected.stored_w,
            pressure_pa=measurement.pressure_pa,
        )
        self._steps = columns.to_records(index=False)  # a frame is slow to take apart run by run

    def runs_by_pressure(self) -> Iterator[CorrectedRun]:
        """Yield the runs, from the lowest pressure to the highest."""
        steps = self._steps
        hottest_rows = np.flatnonzero(steps.hottest).tolist()
        for row in sorted(hottest_rows, key=lambda row: steps.pressure_pa[row]):
            inputs = {name: _at(value, row) for name, value in vars(self._measurement).items()}
            hottest = replace(self._measurement, **inputs)
            yield CorrectedRun(
                trace=self._traces[steps.run[row]],
                steps=steps[steps.run == steps.run[row]],
                hottest=hottest,
                sizes=[(applied.correction, _at(applied.size, row)) for applied in self._applied],
                offset_k=self._offset_k,
                textbook=textbook_wire(
                    hottest, hottest.diameter_m, steps.emissivity[row], self.params
                ),
                params=self.params,
            )

    def relative_u_from_leads(self) -> float:
        """Return the relative standard uncertainty that the leads give to the wire's rise.

        If they are not corrected for, all that they hide counts as uncertainty.
        """
        sizes = {applied.correction.name: applied.size for applied in self._applied}
        if "leads" in sizes:
            u_rise = sizes["leads"] * self.params.uncertainty.leads_percent / 100
        else:
            u_rise = hidden_by_leads(self._measurement, self._steps.wire_k, self.params)
        at_hottest = np.broadcast_to(u_rise, len(self._steps))[self._steps.hottest]
        return float(np.median(at_hottest)) if len(at_hottest) else 0.0


def _at(values: Any, row: int) -> Any:
    """Return one step's value: this row of an array, or the value itself if all steps share it."""
    return values[row] if np.ndim(values) else values
