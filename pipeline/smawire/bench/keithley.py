"""A Keithley 2700 or 2701 over PyVISA: set up for a study's channels, and scanned.

It is only ever read. The only relays that move are those that scan the channels.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from smawire.errors import InputError
from smawire.settings.params import Params

_CLOSING = ("ROUT:SCAN:LSEL NONE", "ROUT:OPEN:ALL")
_FUNCTIONS = {
    "wire_voltage": "VOLT",
    "shunt_voltage": "VOLT",
    "current": "CURR",
    "wire_temperature": "TEMP",
    "ambient_temperature": "TEMP",
}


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

    commands = ["*RST", "*CLS", "TRAC:CLE", "INIT:CONT OFF", "FORM:ELEM READ,UNIT,TST,RNUM,CHAN"]
    commands += [f"FUNC '{name}',{listed(name)}" for name in dict.fromkeys(functions.values())]
    if "TEMP" in functions.values():
        each = (
            "TEMP:TRAN TC",
            f"TEMP:TC:TYPE {params.thermocouple.type.upper()}",
            "TEMP:RJUN:RSEL INT",
        )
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
    address: str, params: Params, timeout_s: float, baud_rate: int
) -> Iterator[tuple[str, Callable[[], str]]]:
    """The meter's identity, and a function that gives one scan. Its channels are left open."""
    commands, count = set_up_commands(params), len(scan_list(params))
    with _connected(address, timeout_s, baud_rate) as meter:
        identity = _ask(meter, "*IDN?")
        if not re.search(r"KEITHLEY.*\b27(00|01|50)\b", identity, re.I):
            raise InputError(
                f"{address} says that it is {identity!r}, which is no Keithley 2700 or 2701; "
                "nothing was changed on it"
            )
        try:
            for command in commands:
                meter.write(command)
                _check(meter, address, command)
            yield identity, lambda: _scan(meter, address, count)
        finally:
            _leave_open(meter)


@contextmanager
def _connected(address: str, timeout_s: float, baud_rate: int) -> Iterator[Any]:
    try:
        import pyvisa
    except ImportError:
        raise InputError(
            "recording needs PyVISA, which is optional. Run `python reproduce.py record` in "
            "smawire's folder, or `pip install pyvisa pyvisa-py pyserial`"
        ) from None
    meter: Any = None
    try:
        meter = _open(pyvisa, address, round(1000 * timeout_s))
        is_serial = isinstance(meter, pyvisa.resources.SerialInstrument)
        if is_serial:
            meter.baud_rate = baud_rate
        meter.read_termination = meter.write_termination = "\r" if is_serial else "\n"
        meter.encoding, meter.timeout = "latin-1", 1000 * timeout_s
        yield meter
    except (pyvisa.Error, ConnectionError, TimeoutError) as error:
        raise InputError(
            f"{address}: the meter does not answer ({error}). Check its cable and its settings"
        ) from None
    finally:
        with suppress(Exception):
            meter.close()


def _open(pyvisa: Any, address: str, timeout_ms: int) -> Any:
    try:
        return pyvisa.ResourceManager().open_resource(address, open_timeout=timeout_ms)
    except Exception as error:  # each kind of port has errors of its own
        example = "TCPIP::ADDRESS::1394::SOCKET, ASRL3::INSTR or GPIB0::16::INSTR"
        raise InputError(
            f"{address}: cannot be opened ({error}). An address is like {example}"
        ) from None


def _ask(meter: Any, query: str) -> str:
    """XON and XOFF are dropped; so is the latter where it stands for a degree sign."""
    return re.sub(r"[\x11\x13]", "", meter.query(query)).strip()


def _check(meter: Any, address: str, after: str) -> None:
    if not re.match(r"[+-]?0\b", error := _ask(meter, "SYST:ERR?")):
        raise InputError(
            f"{address}: the meter reports {error} after {after}. Check the channels and the card"
        )


def _scan(meter: Any, address: str, count: int) -> str:
    reply = _ask(meter, "READ?")
    _check(meter, address, "READ?")
    if len(re.findall(r"\dE[+-]?\d", reply)) != count:
        raise InputError(
            f"{address}: expected {count} readings, but the meter sent {reply[:200]!r}"
        )
    return reply


def _leave_open(meter: Any) -> None:
    """Each is tried whatever went wrong before, as the fault that brought us here matters more."""
    for command in _CLOSING:
        with suppress(Exception):
            meter.write(command)
    with suppress(Exception):
        meter.timeout = min(meter.timeout, 1000)
        meter.query("SYST:ERR?")  # so that they have been carried out before the line is closed
