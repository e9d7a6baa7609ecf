"""Set up a Keithley 2700 or 2701 for a study's channels, and scan them, through PyVISA.

The meter is only used to measure. The only relays that move are those that scan the channels.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from smawire.errors import InputError
from smawire.settings.params import Params

_MOST_TRIES = 5  # at one scan, before the recording is given up
_ERROR_REPLY = re.compile(r"[+-]?\d+(,|$)")  # such as -222,"Parameter data out of range"
_NO_ERROR_REPLY = re.compile(r"[+-]?0\b")
_READING = re.compile(r" ?[+-]?\d\.\d+E[+-]?\d\d\D{0,6}")  # such as +1.2345E+00VDC
_CHANNEL_NUMBER = re.compile(r"[12]\d\d")  # the card's slot, and then two digits
_XON_OR_XOFF = re.compile(r"[\x11\x13]")  # the meter may send these in place of a degree sign
_CLOSING_TIMEOUT_MS = 1000
# The meter's function for each role of a channel.
_FUNCTIONS = {
    "wire_voltage": "VOLT",
    "shunt_voltage": "VOLT",
    "current": "CURR",
    "wire_temperature": "TEMP",
    "ambient_temperature": "TEMP",
}


class _ScanFailed(InputError):
    """The meter's answer was late, garbled or an error. The next one may be sound."""


def scan_list(params: Params) -> dict[int, str]:
    """Return the meter's function for each channel number, in the order of the scan."""
    channels = params.channels.in_use()
    if "pressure" in channels:
        raise InputError(
            "channels.pressure: the meter cannot read a pressure. Set it to null, "
            "and name the pressure in the log's path"
        )
    not_numbers = [
        f"channels.{role} is {name}"
        for role, name in channels.items()
        if not _CHANNEL_NUMBER.fullmatch(name)
    ]
    if not_numbers:
        raise InputError(
            f"{'; '.join(not_numbers)}: to record, each must be a channel of the meter, like 101"
        )
    functions = {int(name): _FUNCTIONS[role] for role, name in channels.items()}
    return dict(sorted(functions.items()))


def set_up_commands(params: Params) -> list[str]:
    """Return the commands that reset the meter and make READ? scan the study's channels once."""
    functions = scan_list(params)
    channels_by_function: dict[str, list[int]] = {}
    for channel, function in functions.items():
        channels_by_function.setdefault(function, []).append(channel)

    # *RST leaves the error queue, the buffer and the kind of time stamp as they were.
    commands = ["*CLS", "*RST", "TRAC:CLE", "TRAC:CLE:AUTO ON", "SYST:TST:TYPE REL"]
    commands += ["INIT:CONT OFF", "FORM:ELEM READ,UNIT,TST,RNUM,CHAN"]
    for function, channels in channels_by_function.items():
        commands.append(f"FUNC '{function}',{_channel_list(channels)}")
    if "TEMP" in channels_by_function:
        commands += _thermocouple_commands(params, channels_by_function["TEMP"])
    commands += ["TRIG:SOUR IMM", "TRIG:COUN 1", f"SAMP:COUN {len(functions)}"]
    commands.append(f"ROUT:SCAN {_channel_list(list(functions))}")
    commands += ["ROUT:SCAN:TSO IMM", "ROUT:SCAN:LSEL INT"]
    return commands


def _thermocouple_commands(params: Params, channels: list[int]) -> list[str]:
    """Return the commands that make these channels read the study's thermocouples in °C."""
    settings = ["TEMP:TRAN TC", f"TEMP:TC:TYPE {params.thermocouple.type.upper()}"]
    cold_junction_c = params.thermocouple.cold_junction_c
    if cold_junction_c is None:
        settings.append("TEMP:RJUN:RSEL INT")  # the card's own sensor
    else:
        settings += ["TEMP:RJUN:RSEL SIM", f"TEMP:RJUN:SIM {cold_junction_c:g}"]
    for_channels = [f"{setting},{_channel_list(channels)}" for setting in settings]
    return ["UNIT:TEMP C", *for_channels, "TEMP:TC:ODET ON"]  # ODET detects an open thermocouple


def _channel_list(channels: list[int]) -> str:
    """Return the channels as the meter wants them, such as (@101,102)."""
    return f"(@{','.join(map(str, channels))})"


@contextmanager
def scanning(
    address: str, params: Params, timeout_s: float, baud_rate: int, warn: Callable[[str], None]
) -> Iterator[tuple[str, Callable[[], str]]]:
    """Set the meter up, and yield its identity and a function that returns one scan as text.

    `address` is the meter's VISA address, and `baud_rate` matters only on RS-232. `warn` is given
    a message for each scan that fails. Afterwards the meter's relays are opened.
    """
    commands = set_up_commands(params)
    channel_count = len(scan_list(params))
    meter = _opened(address, timeout_s, baud_rate)
    with ExitStack() as on_exit:
        on_exit.callback(_ignoring_errors, meter.close)
        identity = _ask(meter, "*IDN?")
        if not re.search(r"KEITHLEY.*\b27(00|01|50)\b", identity, re.I):
            raise InputError(
                f"{address} says that it is {identity!r}, which is not a Keithley 2700 or 2701; "
                "nothing was changed on it"
            )
        uses_front_inputs = _ask(meter, "SYST:FRSW?").lstrip("+").startswith("1")
        if uses_front_inputs:
            raise InputError(
                f"{address}: the meter's INPUTS switch is set to the front, so a scan cannot read "
                "the card. Set it to the rear"
            )
        on_exit.callback(_ignoring_errors, lambda: _open_all_relays(meter))
        for command in commands:
            _send_setting(meter, command)
        yield identity, lambda: _scan(meter, channel_count, warn)


def _opened(address: str, timeout_s: float, baud_rate: int) -> Any:
    """Return the PyVISA resource at this address, ready to exchange lines with the meter."""
    try:
        import pyvisa
    except ImportError:
        raise InputError(
            "recording needs PyVISA, which is optional. Run `python reproduce.py record` in "
            "smawire's folder, or `pip install pyvisa pyvisa-py pyserial`"
        ) from None
    try:
        meter: Any = pyvisa.ResourceManager().open_resource(
            address, open_timeout=round(1000 * timeout_s)
        )
        is_serial = isinstance(meter, pyvisa.resources.SerialInstrument)
        if is_serial:
            meter.baud_rate = baud_rate
    except Exception as error:  # each kind of port has errors of its own
        raise InputError(
            f"{address}: cannot be opened ({error}). An address is like ASRL3::INSTR (COM3), "
            "ASRL/dev/ttyUSB0::INSTR, GPIB0::16::INSTR or TCPIP::ADDRESS::1394::SOCKET"
        ) from None
    line_end = "\r" if is_serial else "\n"
    meter.read_termination = line_end
    meter.write_termination = line_end
    meter.encoding = "latin-1"
    meter.timeout = 1000 * timeout_s  # in milliseconds
    return meter


def _ask(meter: Any, *messages: str) -> str:
    """Send the messages, and return the meter's next reply. Raise _ScanFailed if none comes."""
    from pyvisa import Error

    try:
        for message in messages:
            meter.write(message)
        return _XON_OR_XOFF.sub("", meter.read()).strip()
    except (Error, OSError) as error:
        raise _ScanFailed(
            f"{meter.resource_name}: the meter does not answer ({error}). Check its cable, and "
            "that --timeout-s is longer than a scan. On RS-232, the meter's baud rate must be "
            "that of --baud-rate, and its terminator must be CR"
        ) from None


def _error_after(meter: Any, *commands: str) -> str:
    """Send the commands, and return the oldest error in the meter's queue, or "" if it has none."""
    reply = _ask(meter, *commands, "SYST:ERR?")
    if not _ERROR_REPLY.match(reply):  # it is a late reply to an earlier question
        reply = _ask(meter)
    return "" if _NO_ERROR_REPLY.match(reply) else reply


def _send_setting(meter: Any, command: str) -> None:
    """Send a command, and raise InputError if the meter refuses it."""
    error = _error_after(meter, command)
    if not error:
        return
    advice = "Check the channels and the card"
    if "RJUN" in command:
        advice = (
            "A card with no reference junction of its own, such as the 7702, needs "
            "thermocouple.cold_junction_c, from 0 to 65"
        )
    raise InputError(f"{meter.resource_name}: the meter reports {error} after {command}. {advice}")


def _scan(meter: Any, channel_count: int, warn: Callable[[str], None]) -> str:
    """Return one scan as text. A failed try is warned of; the last one raises _ScanFailed."""
    for attempt in range(_MOST_TRIES - 1):
        try:
            return _try_scan(meter, channel_count, clear_first=attempt > 0)
        except _ScanFailed as fault:
            warn(f"warning: a scan was skipped, and is tried again. {fault}")
    return _try_scan(meter, channel_count, clear_first=True)


def _try_scan(meter: Any, channel_count: int, clear_first: bool) -> str:
    """Return the reply to READ?. Raise _ScanFailed unless it has a reading for each channel.

    With `clear_first`, the meter's error queue and buffer are emptied before it is asked.
    """
    messages = ["READ?"]
    if clear_first:  # the meter refuses READ? while its buffer is full
        messages = ["*CLS", "TRAC:CLE", "READ?"]
    reply = ""
    no_answer = None
    try:
        reply = _ask(meter, *messages)
    except _ScanFailed as fault:
        no_answer = fault

    # A meter that refuses a question stays silent, and says why only when it is asked.
    error = _error_after(meter)
    if error:
        raise _ScanFailed(f"{meter.resource_name}: the meter reports {error} after READ?")
    if no_answer:
        raise no_answer

    fields = reply.split(",")
    readings = [field for field in fields if _READING.fullmatch(field)]
    if len(readings) != channel_count or len(fields) % channel_count != 0:
        raise _ScanFailed(
            f"{meter.resource_name}: expected {channel_count} readings, but the meter sent "
            f"{reply[:200]!r}"
        )
    return reply


def _open_all_relays(meter: Any) -> None:
    """Stop the scanning, and disconnect every channel."""
    meter.timeout = min(meter.timeout, _CLOSING_TIMEOUT_MS)
    # The reply to the last message shows that the others are done, before the line is closed.
    _ask(meter, "ROUT:SCAN:LSEL NONE", "ROUT:OPEN:ALL", "SYST:ERR?")


def _ignoring_errors(tidy_up: Callable[[], None]) -> None:
    """Call `tidy_up`, and ignore its errors: they would hide the one that ended the recording."""
    with suppress(Exception):
        tidy_up()
