"""The Sage plugin. Importing this package, or ``SageRing`` from it, does not load Sage."""

from importlib import import_module
from typing import Any

# Sage has no types to check against.
SageObject = Any
SageParent = Any

_MODULES = {
    "own_parent": "parents",
    "number": "parents",
    "coefficient_list": "inward",
    "imported": "inward",
    "operand": "inward",
    "exported": "outward",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
