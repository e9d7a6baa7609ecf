"""Natural convection from a heated wire: reduce the logs, then use the correlation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"

if TYPE_CHECKING:
    from smawire.errors import InputError, RangeWarning
    from smawire.output.log_table import read_log
    from smawire.physics import conduction
    from smawire.prediction.steady_temperature import predict
    from smawire.prediction.transient import transient
    from smawire.study.results import run

__all__ = ["InputError", "RangeWarning", "conduction", "predict", "read_log", "run", "transient"]

# Loaded on first use, so that a command pays only for the libraries it needs.
_HOMES = {
    "InputError": "errors",
    "RangeWarning": "errors",
    "predict": "prediction.steady_temperature",
    "read_log": "output.log_table",
    "run": "study.results",
    "transient": "prediction.transient",
}


def __getattr__(name: str) -> Any:
    if name == "conduction":
        return import_module("smawire.physics.conduction")
    if name in _HOMES:
        return getattr(import_module(f"smawire.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'smawire' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
