"""A simulated Keithley 2700 with a 7700 card, on this computer's loopback address.

It knows the few commands that a scan needs, and refuses all else with the meter's error numbers.
"""

import re
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime

IDENTITY = "KEITHLEY INSTRUMENTS INC.,MODEL 2700,SIMULATED,0"
CHANNEL_S = 0.4  # to switch to a channel and read it
_TERMINALS_C = 23.0

_LIST = r"\(@\d+([,:]\d+)*\)"
_UNITS = {"VOLT": "VDC", "CURR": "ADC", "TEMP": "C"}
_CARD = {"VOLT": range(101, 121), "TEMP": range(101, 121), "CURR": range(121, 123)}
# The arguments of each command that only sets something.
_SETTINGS = {
    "INIT:CONT": "ON|OFF",
    "TRAC:CLE:AUTO": "ON|OFF",
    "SYST:TST:TYPE": "REL|RTCL?",
    "FORM:ELEM": r"(?:(?:READ|UNIT|TST|RNUM|CHAN|LIM)(?:,|$))+",
    "UNIT:TEMP": "[CFK]",
    "TEMP:TC:ODET": "ON|OFF",
    "TRIG:SOUR": "IMM|TIM|MAN|BUS|EXT",
    "TRIG:COUN": r"[1-9]\d*",
    "SAMP:COUN": r"[1-9]\d*",
    "ROUT:SCAN:TSO": "IMM",
    "ROUT:SCAN:LSEL": "INT|NONE",
    "ROUT:SCAN": _LIST,
    "FUNC": rf"'(?:VOLT|CURR|TEMP)',{_LIST}",
    "TEMP:TRAN": rf"(?:TC|FRTD|THER),{_LIST}",
    "TEMP:TC:TYPE": rf"[JKTERSBN],{_LIST}",
    "TEMP:RJUN:RSEL": rf"(?:SIM|INT|EXT),{_LIST}",
    "TEMP:RJUN:SIM": rf"[+-]?[\d.]+,{_LIST}",
}
_OUTLIVE_RESET = {"TRAC:CLE:AUTO": "OFF", "SYST:TST:TYPE": "RTCL"}  # as someone left them
UNDEFINED, CONFLICT = '-113,"Undefined header"', '-221,"Settings conflict"'
OUT_OF_RANGE, ILLEGAL = '-222,"Parameter data out of range"', '-224,"Illegal parameter value"'
IGNORED, NO_MEMORY = '-213,"Init ignored"', '-225,"Out of memory"'


@dataclass
class Meter:
    """`measure` gives each channel's true value, one scan later than before."""

    measure: Callable[[], dict[int, float]]
    speed: float = float("inf")  # how much faster than life it scans
    junction_c: float | None = None  # 0 for an ice bath; None if the thermocouples reach the card
    has_junction_sensor: bool = True  # the 7702 card has none
    inputs_at_front: bool = False
    settings: dict[str, str] = field(default_factory=lambda: {"INIT:CONT": "ON"} | _OUTLIVE_RESET)
    functions: dict[int, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=lambda: [UNDEFINED])  # left in its queue
    buffer_is_full: bool = True  # as someone left it
    relays_are_open: bool = True
    readings: int = 0

    def answer(self, message: str) -> str | None:
        header, _, argument = message.strip().upper().partition(" ")
        if header in _SETTINGS:
            self.errors += filter(None, [self._set(header, argument)])
            return None
        actions: dict[str, Callable[[], str | None]] = {
            "*IDN?": lambda: IDENTITY,
            "*RST": self._reset,
            "*CLS": self.errors.clear,
            "TRAC:CLE": lambda: setattr(self, "buffer_is_full", False),
            "ROUT:OPEN:ALL": lambda: setattr(self, "relays_are_open", True),
            "SYST:ERR?": lambda: self.errors.pop(0) if self.errors else '0,"No error"',
            "SYST:FRSW?": lambda: str(int(self.inputs_at_front)),
            "READ?": self._read,
        }
        if header not in actions or argument:
            self.errors.append(UNDEFINED)
            return None
        return actions[header]()

    def _reset(self) -> None:
        self.settings, self.functions = {name: self.settings[name] for name in _OUTLIVE_RESET}, {}

    def _set(self, header: str, argument: str) -> str | None:
        if not re.fullmatch(_SETTINGS[header], argument):
            return ILLEGAL
        channels = _channels(argument)
        if header == "FUNC" and not set(channels) <= set(_CARD[argument[1:5]]):
            return OUT_OF_RANGE
        if header == "TEMP:RJUN:SIM" and not 0 <= float(argument.split(",")[0]) <= 65:
            return OUT_OF_RANGE
        if (
            (header.startswith("TEMP") and any(self.functions.get(n) != "TEMP" for n in channels))
            or (header == "ROUT:SCAN" and len(channels) < 2)
            or (argument.startswith("INT,") and not self.has_junction_sensor)
        ):
            return CONFLICT
        if header == "FUNC":
            self.functions |= dict.fromkeys(channels, argument[1:5])
        self.settings[header] = argument
        return None

    def _read(self) -> str | None:
        channels = _channels(self.settings.get("ROUT:SCAN", ""))
        faults = {
            IGNORED: self.settings.get("INIT:CONT") == "ON",
            NO_MEMORY: self.buffer_is_full,
            CONFLICT: self.settings.get("ROUT:SCAN:LSEL") != "INT"
            or self.settings.get("SAMP:COUN") != str(len(channels)),
        }
        if found := [error for error, applies in faults.items() if applies]:
            self.errors += found
            return None
        time.sleep(len(channels) * CHANNEL_S / self.speed)
        values, self.relays_are_open = self.measure(), False
        self.buffer_is_full = self.settings["TRAC:CLE:AUTO"] == "OFF"
        return ",".join(self._reading(own, place, values) for place, own in enumerate(channels))

    def _reading(self, channel: int, place: int, values: dict[int, float]) -> str:
        function = self.functions.get(channel, "VOLT")
        value = 9.9e37 if self.inputs_at_front else values.get(channel, 9.9e37)
        if function == "TEMP":  # to first order, the meter adds the junction that it believes in
            is_fixed = self.settings.get("TEMP:RJUN:RSEL", "").startswith("SIM")
            fixed_c = float(self.settings.get("TEMP:RJUN:SIM", "23").split(",")[0])
            true_c = _TERMINALS_C if self.junction_c is None else self.junction_c
            value += (fixed_c if is_fixed else _TERMINALS_C) - true_c
        stamp = f"{CHANNEL_S * place:+.3f}SECS"  # from the start of this scan
        if self.settings["SYST:TST:TYPE"] != "REL":
            stamp = f"{datetime.now():%H:%M:%S.00 %d-%b-%Y}"
        self.readings += 1
        return f"{value:+.8E}{_UNITS[function]},{stamp},{place:+06d}RDNG#,{channel}INTCHAN"


def _channels(argument: str) -> list[int]:
    """Those of a list like (@101,103:105)."""
    spans = re.findall(r"(\d+)(?::(\d+))?", argument.partition("(@")[2])
    return [number for first, last in spans for number in range(int(first), int(last or first) + 1)]


@contextmanager
def serving(meter: Meter) -> Iterator[str]:
    """The meter's VISA address, for one connection."""

    def serve() -> None:
        with suppress(OSError), server.accept()[0] as line, line.makefile("rb") as messages:
            for message in messages:
                if (reply := meter.answer(message.decode("latin-1"))) is not None:
                    line.sendall(f"{reply}\n".encode("latin-1"))

    with socket.create_server(("127.0.0.1", 0)) as server:
        worker = threading.Thread(target=serve, daemon=True)
        worker.start()
        yield f"TCPIP::127.0.0.1::{server.getsockname()[1]}::SOCKET"
