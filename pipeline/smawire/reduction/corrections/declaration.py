"""What a correction must declare, and the heat balance that it acts on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import Values
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params


@dataclass(frozen=True)
class Heat:
    """The wire's temperature and the heat between the voltage taps, at each step."""

    wire_k: Values
    stored_w: Values  # what a wire that is still warming keeps
    leaving_w_m: Values  # what leaves the surface of each metre
    jump: Values = 0.0  # what the temperature jump in rarefied air adds to 1/Nu


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """How `smawire explain` writes a correction out.

    A formula names earlier lines of the calculation in braces. In `formula`, {old} is the line
    that is corrected, and {size} is the correction's size.
    """

    size_meaning: str
    size_unit: str = ""
    size_formula: str = ""
    size_source: str = "its model"  # where the size comes from, if no one formula gives it
    changes: Literal["wire_k", "leaving_w", "nu"]  # the line that is corrected
    formula: str


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One bias of the paper's method: how to find its size, remove it, and speak of it."""

    name: str  # of its switch under `corrections`, of its flag, and of its source of uncertainty
    title: str
    cause: str  # completes "corrected for ..."
    at_the_bench: str  # how to avoid it in new runs
    or_else: str = ""  # ends the advice to switch it on, if a setting may be what is wrong
    method: Callable[[Params], str]  # how it was made, for the methods section of a paper
    explanation: Explanation

    size: Callable[[Measurement, Heat, Params], Values]  # at each step
    apply: Callable[[Measurement, Heat, Values], Heat]  # removes a bias of that size
    u_size: Callable[[Measurement, Values, Params], Values]  # the standard uncertainty of the size
    flag: Callable[[pd.DataFrame, Params], pd.Series | bool]  # a mask of the steps where it shows

    # Returns why this rig cannot have the bias, or "" if it can.
    absent: Callable[[Params], str] = lambda params: ""
    # Returns why these points cannot show its size, or "" if they can.
    unknown: Callable[[pd.DataFrame, Calibration], str] = lambda points, calibration: ""

    is_noisy: bool = False  # its size is measured from the logs, and so is never quite zero
    of_the_rig: bool = True  # it is an error of measurement, and not a part of the true Nu

    def is_on(self, params: Params) -> bool:
        """Return whether its switch in params.yaml is on."""
        return getattr(params.corrections, self.name)
