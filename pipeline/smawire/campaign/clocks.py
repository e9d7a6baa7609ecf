"""Put the files of several instruments on one clock, and check that their clocks agree."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import PurePosixPath

import numpy as np

from smawire.campaign.clock_offset import Changes, Series, seeming_offset_s, step_offset_s
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.phrases import listed
from smawire.physics import Array
from smawire.readers.log import DAY_S, Channel
from smawire.readers.read import Log
from smawire.settings.params import Params

_EARLIEST_DATE_S = 1e8  # since 1970. A log that starts before this gives only the time of day.

_CORRECTED = Topic(
    "a clock offset that was corrected",
    "Set the instruments' clocks to the same time, or put the offset in params.yaml.",
)
_SEEMS_OFFSET = Topic(
    "a clock that seems offset",
    "A step of current may be given the temperature of another step. Put the offset in "
    "params.yaml.",
)
_OUT_OF_STEP = Topic(
    "a voltage and a current out of step",
    "The power may be wrong. Check the clocks, and check that the files belong to one run.",
)


@dataclass(eq=False)
class Instrument:
    """One instrument's file of a run."""

    name: str  # of the file
    log: Log
    start_s: float  # by its own clock
    offset_s: float  # added to its own clock
    is_offset_stated: bool  # under logs.clock_offset_s

    @property
    def time_s(self) -> Array:
        """The times of its scans on the clock that all the instruments share."""
        return self.start_s + self.offset_s + self.log.time_s

    @property
    def interval_s(self) -> float:
        """The usual time between its scans."""
        return float(np.median(np.diff(self.log.time_s)))

    def offset_setting(self, more_s: float = 0.0) -> str:
        """Return the setting for params.yaml that gives its offset, with `more_s` added."""
        return f"logs.clock_offset_s: {{{self.name}: {self.offset_s + more_s:.10g}}}"


@dataclass(frozen=True, eq=False)
class Signal:
    """A channel, and the instrument that logged it."""

    instrument: Instrument
    channel: Channel

    def series(self) -> Series:
        """Return its readings that are not missing, with their times on the shared clock."""
        known = np.isfinite(self.channel.values)
        return Series(self.instrument.time_s[known], self.channel.values[known])


def on_one_clock(logs: dict[str, Log], params: Params) -> list[Instrument]:
    """Return an Instrument for each log, with any stated offset. `logs` are keyed by path."""
    starts_s = {
        path: log.start_s
        for path, log in logs.items()
        if log.start_s is not None and len(log.lines) > 1
    }
    unstamped = [PurePosixPath(path).name for path in logs if path not in starts_s]
    if unstamped:
        raise InputError(
            f"{listed(unstamped)}: no date and time, by which to join the instruments' files"
        )
    instruments = []
    for path, log in logs.items():
        stated_s = _stated_offset_s(path, params)
        offset_s = stated_s or 0.0
        start_s = _on_the_same_day(starts_s[path] + offset_s, max(starts_s.values())) - offset_s
        name = PurePosixPath(path).name
        instruments.append(Instrument(name, log, start_s, offset_s, stated_s is not None))
    return instruments


def align_current(
    current: Signal, voltage: Signal, thermometer: Instrument | None
) -> list[Finding]:
    """Shift one instrument's `offset_s` so that voltage and current step together; return warnings.

    The thermometer's clock is never the one that moves. An offset that the user has stated for
    either instrument is kept, with a warning if the steps disagree with it.
    """
    if current.instrument is voltage.instrument:
        return []
    moved = current.instrument
    fixed = voltage.instrument
    offset_s = step_offset_s(current.series(), voltage.series())
    if np.isnan(offset_s):
        text = (
            f"{moved.name} and {fixed.name} do not step together at any clock offset, or do so "
            "equally well at several. No clock was moved"
        )
        return [Finding("out_of_step", text, _OUT_OF_STEP)]
    if not offset_s:
        return []
    if moved is thermometer:
        moved, fixed = fixed, moved
        offset_s = -offset_s
    direction = "behind" if offset_s > 0 else "ahead of"
    difference = f"{abs(offset_s):.10g} s {direction} that of {fixed.name}"
    if moved.is_offset_stated or fixed.is_offset_stated:
        text = (
            f"the offset in params.yaml is used, but with it the clock of {moved.name} is still "
            f"{difference}. The steps agree with {moved.offset_setting(offset_s)}"
        )
        return [Finding("stated_offset_at_odds", text, _OUT_OF_STEP)]
    moved.offset_s += offset_s
    text = (
        f"the steps of voltage and current show that the clock of {moved.name} is {difference}, "
        f"so they were joined as with {moved.offset_setting()}"
    )
    return [Finding("clock_offset", text, _CORRECTED)]


def check_thermometer(temperature: Signal, changes: Changes, interval_s: float) -> list[Finding]:
    """Return a warning if the temperature follows the current only with another clock offset.

    `changes` are those of the current, and `interval_s` is the time between the joined scans.
    """
    offset_s = seeming_offset_s(changes, temperature.series(), interval_s)
    if not offset_s:
        return []
    decimals = 0 if abs(offset_s) >= 2 else 1
    setting = temperature.instrument.offset_setting(round(offset_s, decimals))
    text = f"the temperature follows the current only with {setting}"
    return [Finding("clock_seems_offset", text, _SEEMS_OFFSET)]


def time_span(instrument: Instrument, among: list[Instrument]) -> str:
    """Return a clause such as "meter.csv runs from 12:00:00 to 12:20:00".

    It has dates only if the instruments start on different days, as 02/05 can be read in two ways.
    """
    starts_s = [other.time_s[0] for other in among]
    form = "%Y-%m-%d %H:%M:%S" if np.ptp(starts_s) > DAY_S / 2 else "%H:%M:%S"
    first = datetime.fromtimestamp(instrument.time_s[0], UTC)
    last = datetime.fromtimestamp(instrument.time_s[-1], UTC)
    return f"{instrument.name} runs from {first:{form}} to {last:{form}}"


def _stated_offset_s(path: str, params: Params) -> float | None:
    """Return the offset under logs.clock_offset_s whose key names most of this path, or None.

    A key is the end of a path, in any letter case, with its suffix or without.
    """
    path = f"/{path}".casefold()
    without_suffix = path.rpartition(".")[0]
    fitting = {}
    for key, offset_s in params.logs.clock_offset_s.items():
        ending = "/" + key.replace("\\", "/").casefold()
        if path.endswith(ending) or without_suffix.endswith(ending):
            fitting[ending] = offset_s
    return fitting[max(fitting, key=len)] if fitting else None


def _on_the_same_day(start_s: float, latest_start_s: float) -> float:
    """Return a log's start, in seconds since 1970, read so as to agree with the latest start.

    A bare time of day takes that start's date. A date like 02/05 has its day and month swapped if
    that brings it within half a day.
    """
    if start_s < _EARLIEST_DATE_S:
        return start_s + DAY_S * round((latest_start_s - start_s) / DAY_S)
    start = datetime.fromtimestamp(start_s, UTC)
    day_could_be_month = start.day <= 12
    if day_could_be_month and start_s < latest_start_s - DAY_S:
        swapped_s = start.replace(day=start.month, month=start.day).timestamp()
        if abs(swapped_s - latest_start_s) < DAY_S / 2:
            return swapped_s
    return start_s
