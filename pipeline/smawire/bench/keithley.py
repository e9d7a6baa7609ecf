"""A Keithley 2700 or 2701 over PyVISA: set up for a study's channels, and scanned.

It is only ever read. The only relays that move are those that scan the channels.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from smawire.errors import InputError
from smawire.settings.params import Params

_MOST_TRIES = 5  # at one scan, before the recording is given up
_ERROR = re.compile(r"[+-]?\d+(,|$)")
_READING = re.compile(r" ?[+-]?\d\.\d+E[+-]?\d\d\D{0,6}")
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
    """The meter's function for each channel, in the order that it scans them."""
    channels = params.channels.in_use()
    if "pressure" in channels:
        raise InputError(
            "channels.pressure: the meter cannot read a pressure. Set it to null, "
            "and name the pressure in the log's path"
        )
    if wrong := [
        f"channels.{role} is {name}"
        for role, name in channels.items()
        if not re.fullmatch(r"[12]\d\d", name)
    ]:
        raise InputError(
            f"{'; '.join(wrong)}: to record, each must be a channel of the meter, like 101"
        )
    return dict(sorted((int(name), _FUNCTIONS[role]) for role, name in channels.items()))


def set_up_commands(params: Params) -> list[str]:
    functions = scan_list(params)

    def listed(*wanted: str) -> str:
        return f"(@{','.join(str(number) for number, own in functions.items() if own in wanted)})"

    # The error queue, the buffer and the kind of time stamp all outlive *RST.
    commands = ["*CLS", "*RST", "TRAC:CLE", "TRAC:CLE:AUTO ON", "SYST:TST:TYPE REL"]
    commands += ["INIT:CONT OFF", "FORM:ELEM READ,UNIT,TST,RNUM,CHAN"]
    commands += [f"FUNC '{name}',{listed(name)}" for name in dict.fromkeys(functions.values())]
    if "TEMP" in functions.values():
        fixed_c = params.thermocouple.cold_junction_c
        junction = ["RSEL INT"] if fixed_c is None else ["RSEL SIM", f"SIM {fixed_c:g}"]
        each = ["TEMP:TRAN TC", f"TEMP:TC:TYPE {params.thermocouple.type.upper()}"]
        each += [f"TEMP:RJUN:{setting}" for setting in junction]
        commands += [
            "UNIT:TEMP C",
            *(f"{command},{listed('TEMP')}" for command in each),
            "TEMP:TC:ODET ON",
        ]
    commands += ["TRIG:SOUR IMM", "TRIG:COUN 1", f"SAMP:COUN {len(functions)}"]
    return [
        *commands,
        f"ROUT:SCAN {listed(*functions.values())}",
        "ROUT:SCAN:TSO IMM",
        "ROUT:SCAN:LSEL INT",
    ]


@contextmanager
def scanning(
    address: str, params: Params, timeout_s: float, baud_rate: int, warn: Callable[[str], None]
) -> Iterator[tuple[str, Callable[[], str]]]:
    """The meter's identity, and a function that gives one scan. Its channels are left open."""
    commands, count = set_up_commands(params), len(scan_list(params))
    meter = _opened(address, timeout_s, baud_rate)
    with ExitStack() as leaving:
        leaving.callback(_quietly, meter.close)
        identity = _ask(meter, "*IDN?")
        if not re.search(r"KEITHLEY.*\b27(00|01|50)\b", identity, re.I):
            raise InputError(
                f"{address} says that it is {identity!r}, which is no Keithley 2700 or 2701; "
                "nothing was changed on it"
            )
        if _ask(meter, "SYST:FRSW?").lstrip("+").startswith("1"):
            raise InputError(
                f"{address}: the meter's INPUTS switch is set to the front, where a scan reads "
                "nothing of the card. Set it to the rear"
            )
        leaving.callback(_quietly, lambda: _leave_open(meter))
        for command in commands:
            _set(meter, command)
        yield identity, lambda: _scan(meter, count, warn)


def _opened(address: str, timeout_s: float, baud_rate: int) -> Any:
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
        if is_serial := isinstance(meter, pyvisa.resources.SerialInstrument):
            meter.baud_rate = baud_rate
    except Exception as error:  # each kind of port has errors of its own
        raise InputError(
            f"{address}: cannot be opened ({error}). An address is like ASRL3::INSTR (COM3), "
            "ASRL/dev/ttyUSB0::INSTR, GPIB0::16::INSTR or TCPIP::ADDRESS::1394::SOCKET"
        ) from None
    meter.read_termination = meter.write_termination = "\r" if is_serial else "\n"
    meter.encoding, meter.timeout = "latin-1", 1000 * timeout_s
    return meter


def _ask(meter: Any, *messages: str) -> str:
    """Send these, and read one reply. XON and XOFF, which may stand for a degree sign, go."""
    from pyvisa import Error

    try:
        for message in messages:
            meter.write(message)
        return re.sub(r"[\x11\x13]", "", meter.read()).strip()
    except (Error, OSError) as error:
        raise _ScanFailed(
            f"{meter.resource_name}: the meter does not answer ({error}). Check its cable, and "
            "that --timeout-s is longer than a scan. On RS-232, the meter's baud rate must be "
            "that of --baud-rate, and its terminator must be CR"
        ) from None


def _error_after(meter: Any, *commands: str) -> str:
    """The oldest error in the meter's queue, if any. A late reply before it is passed over."""
    reply = _ask(meter, *commands, "SYST:ERR?")
    reply = reply if _ERROR.match(reply) else _ask(meter)
    return "" if re.match(r"[+-]?0\b", reply) else reply


def _set(meter: Any, command: str) -> None:
    if error := _error_after(meter, command):
        advice = (
            "A card with no reference junction of its own, such as the 7702, needs "
            "thermocouple.cold_junction_c, from 0 to 65"
            if "RJUN" in command
            else "Check the channels and the card"
        )
        raise InputError(
            f"{meter.resource_name}: the meter reports {error} after {command}. {advice}"
        )


def _scan(meter: Any, count: int, warn: Callable[[str], None]) -> str:
    for tries in range(_MOST_TRIES - 1):
        try:
            return _read(meter, count, recover=tries > 0)
        except _ScanFailed as fault:
            warn(f"warning: a scan was skipped, and is tried again. {fault}")
    return _read(meter, count, recover=True)


def _read(meter: Any, count: int, recover: bool) -> str:
    try:  # a full buffer locks READ? out
        reply, silence = _ask(meter, *["*CLS", "TRAC:CLE"] * recover, "READ?"), None
    except _ScanFailed as fault:  # a meter that refuses a query says why only when it is asked
        reply, silence = "", fault
    if error := _error_after(meter):
        raise _ScanFailed(f"{meter.resource_name}: the meter reports {error} after READ?")
    fields = reply.split(",")
    if len(fields) % count or len(list(filter(_READING.fullmatch, fields))) != count:
        raise silence or _ScanFailed(
            f"{meter.resource_name}: expected {count} readings, but the meter sent {reply[:200]!r}"
        )
    return reply


def _leave_open(meter: Any) -> None:
    meter.timeout = min(meter.timeout, 1000)
    # The reply shows that they are done, before the line is closed.
    _ask(meter, "ROUT:SCAN:LSEL NONE", "ROUT:OPEN:ALL", "SYST:ERR?")


def _quietly(tidy_up: Callable[[], None]) -> None:
    """A fault in this is passed over, as the one that brought us here matters more."""
    with suppress(Exception):
        tidy_up()
