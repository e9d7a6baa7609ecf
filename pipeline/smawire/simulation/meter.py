"""A simulated Keithley 2700 with a 7700 card, on this computer's loopback address.

It knows the few commands that a scan needs, and refuses all others with the meter's error numbers.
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
CHANNEL_S = 0.4  # the time to switch to a channel and read it

# The entries of the meter's error queue.
NO_ERROR = '0,"No error"'
UNDEFINED = '-113,"Undefined header"'
IGNORED = '-213,"Init ignored"'
CONFLICT = '-221,"Settings conflict"'
OUT_OF_RANGE = '-222,"Parameter data out of range"'
ILLEGAL = '-224,"Illegal parameter value"'
NO_MEMORY = '-225,"Out of memory"'

_OVERFLOW = 9.9e37  # what the meter reads from an open input
_TERMINALS_C = 23.0  # the temperature of the card's terminals
_COLDEST_JUNCTION_C = 0
_HOTTEST_JUNCTION_C = 65
_UNIT_OF_FUNCTION = {"VOLT": "VDC", "CURR": "ADC", "TEMP": "C"}
_CHANNELS_OF_FUNCTION = {"VOLT": range(101, 121), "TEMP": range(101, 121), "CURR": range(121, 123)}

_CHANNEL_LIST = r"\(@\d+([,:]\d+)*\)"
# For each command that only changes a setting, a pattern of the arguments that it accepts.
_ARGUMENTS_OF_SETTING = {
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
    "ROUT:SCAN": _CHANNEL_LIST,
    "FUNC": rf"'(?:VOLT|CURR|TEMP)',{_CHANNEL_LIST}",
    "TEMP:TRAN": rf"(?:TC|FRTD|THER),{_CHANNEL_LIST}",
    "TEMP:TC:TYPE": rf"[JKTERSBN],{_CHANNEL_LIST}",
    "TEMP:RJUN:RSEL": rf"(?:SIM|INT|EXT),{_CHANNEL_LIST}",
    "TEMP:RJUN:SIM": rf"[+-]?[\d.]+,{_CHANNEL_LIST}",
}
_SETTINGS_AT_START = {"INIT:CONT": "ON", "TRAC:CLE:AUTO": "OFF", "SYST:TST:TYPE": "RTCL"}
_SETTINGS_KEPT_BY_RESET = ("TRAC:CLE:AUTO", "SYST:TST:TYPE")


@dataclass
class Meter:
    """The meter's state, and its answers to commands.

    It starts as an earlier user might have left it: with a full buffer, an old error in its queue,
    and settings that would spoil a scan.
    """

    measure: Callable[[], dict[int, float]]  # returns each channel's true value at the next scan
    speed: float = float("inf")  # how much faster than life it scans
    junction_c: float | None = None  # 0 for an ice bath; None if the thermocouples reach the card
    has_junction_sensor: bool = True  # the 7702 card has none
    inputs_at_front: bool = False
    settings: dict[str, str] = field(default_factory=_SETTINGS_AT_START.copy)
    functions: dict[int, str] = field(default_factory=dict)  # VOLT, CURR or TEMP, by channel
    errors: list[str] = field(default_factory=lambda: [UNDEFINED])
    buffer_is_full: bool = True
    relays_are_open: bool = True
    readings: int = 0  # how many it has taken

    def answer(self, message: str) -> str | None:
        """Obey one command, and return the reply, or None if it has no reply.

        As on the real meter, a command that is refused only adds an error to the queue.
        """
        command, _, argument = message.strip().upper().partition(" ")
        if command in _ARGUMENTS_OF_SETTING:
            self._set(command, argument)
            return None
        actions: dict[str, Callable[[], str | None]] = {
            "*IDN?": lambda: IDENTITY,
            "*RST": self._reset,
            "*CLS": self.errors.clear,
            "TRAC:CLE": self._clear_buffer,
            "ROUT:OPEN:ALL": self._open_relays,
            "SYST:ERR?": self._take_oldest_error,
            "SYST:FRSW?": lambda: "1" if self.inputs_at_front else "0",
            "READ?": self._scan,
        }
        if command not in actions or argument:
            self.errors.append(UNDEFINED)
            return None
        return actions[command]()

    def _reset(self) -> None:
        """Obey *RST: forget each channel's function, and every setting but two."""
        self.settings = {name: self.settings[name] for name in _SETTINGS_KEPT_BY_RESET}
        self.functions = {}

    def _clear_buffer(self) -> None:
        self.buffer_is_full = False

    def _open_relays(self) -> None:
        """Obey ROUT:OPEN:ALL, which disconnects every channel."""
        self.relays_are_open = True

    def _take_oldest_error(self) -> str:
        return self.errors.pop(0) if self.errors else NO_ERROR

    def _set(self, command: str, argument: str) -> None:
        """Change a setting, or queue the error with which the meter refuses it."""
        error = self._error_of_setting(command, argument)
        if error:
            self.errors.append(error)
            return
        if command == "FUNC":
            for channel in _channels_in(argument):
                self.functions[channel] = _first_item(argument)
        self.settings[command] = argument

    def _error_of_setting(self, command: str, argument: str) -> str | None:
        """Return the error with which the meter refuses this setting, or None if it accepts it."""
        if not re.fullmatch(_ARGUMENTS_OF_SETTING[command], argument):
            return ILLEGAL
        channels = _channels_in(argument)
        value = _first_item(argument)
        if command == "FUNC" and not set(channels).issubset(_CHANNELS_OF_FUNCTION[value]):
            return OUT_OF_RANGE
        if command == "TEMP:RJUN:SIM" and not (
            _COLDEST_JUNCTION_C <= float(value) <= _HOTTEST_JUNCTION_C
        ):
            return OUT_OF_RANGE
        all_read_temperature = all(self.functions.get(channel) == "TEMP" for channel in channels)
        if command.startswith("TEMP") and not all_read_temperature:
            return CONFLICT
        if command == "ROUT:SCAN" and len(channels) < 2:
            return CONFLICT
        if command == "TEMP:RJUN:RSEL" and value == "INT" and not self.has_junction_sensor:
            return CONFLICT
        return None

    def _scan(self) -> str | None:
        """Return a reading string for each channel of the scan; or queue errors and return None."""
        channels = _channels_in(self.settings.get("ROUT:SCAN", ""))
        errors = self._errors_of_scan(len(channels))
        if errors:
            self.errors += errors
            return None
        time.sleep(len(channels) * CHANNEL_S / self.speed)
        true_values = self.measure()
        self.relays_are_open = False
        self.buffer_is_full = self.settings["TRAC:CLE:AUTO"] == "OFF"
        self.readings += len(channels)
        return ",".join(
            self._reading_string(channel, position, true_values.get(channel, _OVERFLOW))
            for position, channel in enumerate(channels)
        )

    def _errors_of_scan(self, channel_count: int) -> list[str]:
        """Return the errors that keep the meter from scanning as it is set."""
        errors = []
        if self.settings.get("INIT:CONT") == "ON":
            errors.append(IGNORED)
        if self.buffer_is_full:
            errors.append(NO_MEMORY)
        scan_is_on = self.settings.get("ROUT:SCAN:LSEL") == "INT"
        reads_each_channel_once = self.settings.get("SAMP:COUN") == str(channel_count)
        if not (scan_is_on and reads_each_channel_once):
            errors.append(CONFLICT)
        return errors

    def _reading_string(self, channel: int, position: int, true_value: float) -> str:
        """Return one reading, like +2.20000000E+01C,+0.800SECS,+00002RDNG#,103INTCHAN.

        `position` is the channel's place in the scan, from 0. `true_value` is in V, A or °C.
        """
        function = self.functions.get(channel, "VOLT")
        value = _OVERFLOW if self.inputs_at_front else true_value
        if function == "TEMP":
            value += self._cold_junction_error_k()
        if self.settings["SYST:TST:TYPE"] == "REL":
            stamp = f"{CHANNEL_S * position:+.3f}SECS"  # from the start of this scan
        else:
            stamp = f"{datetime.now():%H:%M:%S.00 %d-%b-%Y}"
        unit = _UNIT_OF_FUNCTION[function]
        return f"{value:+.8E}{unit},{stamp},{position:+06d}RDNG#,{channel}INTCHAN"

    def _cold_junction_error_k(self) -> float:
        """Return how much warmer the meter takes the cold junction to be than it is.

        To first order, each thermocouple reads too high by that much.
        """
        assumed_c = _TERMINALS_C
        if self.settings.get("TEMP:RJUN:RSEL", "").startswith("SIM"):
            assumed_c = float(_first_item(self.settings.get("TEMP:RJUN:SIM", "23")))
        true_c = _TERMINALS_C if self.junction_c is None else self.junction_c
        return assumed_c - true_c


def _first_item(argument: str) -> str:
    """Return what stands before the first comma, without quotes: TEMP for 'TEMP',(@103)."""
    return argument.split(",")[0].strip("'")


def _channels_in(argument: str) -> list[int]:
    """Return the channels that an argument lists: 101, 103, 104 and 105 for (@101,103:105)."""
    _, _, channel_list = argument.partition("(@")
    channels: list[int] = []
    for first, last in re.findall(r"(\d+)(?::(\d+))?", channel_list):
        channels += range(int(first), int(last or first) + 1)
    return channels


@contextmanager
def serving(meter: Meter) -> Iterator[str]:
    """Let the meter answer one connection in the background, and yield its VISA address."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=_answer_one_client, args=(meter, server), daemon=True).start()
        _host, port = server.getsockname()
        yield f"TCPIP::127.0.0.1::{port}::SOCKET"


def _answer_one_client(meter: Meter, server: socket.socket) -> None:
    """Wait for a connection, and answer each line that it sends until it closes."""
    with suppress(OSError):
        connection, _address = server.accept()
        with connection, connection.makefile("rb") as messages:
            for message in messages:
                reply = meter.answer(message.decode("latin-1"))
                if reply is not None:
                    connection.sendall(f"{reply}\n".encode("latin-1"))
