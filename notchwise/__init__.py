"""Is this part strong enough, and for how long? Start with `notchwise.run`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from notchwise._shadowing import refuse_shadowed_packages

refuse_shadowed_packages()

if TYPE_CHECKING:
    from cases.errors import AnalysisError, InputError, NotchwiseError
    from notchwise.api import export_calculix, inspect, new, run, template
    from notchwise.result import Result, load_result
    from notchwise.sweeps import solve_for, sweep

# Imported on first use, so that the command line starts at once.
_MODULES = {
    "cases.errors": ("AnalysisError", "InputError", "NotchwiseError"),
    "notchwise.api": ("export_calculix", "inspect", "new", "run", "template"),
    "notchwise.result": ("Result", "load_result"),
    "notchwise.sweeps": ("solve_for", "sweep"),
}

__all__ = [
    "AnalysisError",
    "InputError",
    "NotchwiseError",
    "Result",
    "export_calculix",
    "inspect",
    "load_result",
    "new",
    "run",
    "solve_for",
    "sweep",
    "template",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("notchwise")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'notchwise' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
