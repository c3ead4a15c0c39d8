"""The public names of the code, one a line, as docs/public-names.txt lists them."""

import ast
import dataclasses
import inspect
import pkgutil
from importlib import import_module

import handcalc

PACKAGES = ("notchwise", "fatigue")
MODULES = (
    *(f"fatigue.{name}" for name in ("en1993", "en13445", "en_steps", "remaining_life")),
    *(m.name for m in pkgutil.iter_modules(handcalc.__path__, "handcalc.") if "._" not in m.name),
)
SPECIAL_METHODS = ("__getitem__", "__str__")


def public_objects():
    """Pairs of dotted name and object. A class is followed by its members."""
    for module in map(import_module, (*PACKAGES, *MODULES)):
        defined = () if module.__name__ in PACKAGES else _defined_in(module)
        for name in sorted({*defined, *getattr(module, "__all__", ())}):
            found = getattr(module, name)
            yield f"{module.__name__}.{name}", found
            if inspect.isclass(found):
                for member, value in _members(found).items():
                    yield f"{module.__name__}.{name}.{member}", value
    yield "cases.loader.load_case", import_module("cases.loader").load_case


def _defined_in(module):
    for node in ast.parse(inspect.getsource(module)).body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        for target in targets:
            name = getattr(target, "name", None) or getattr(target, "id", "_")
            if not name.startswith("_"):
                yield name


def _members(cls):
    """Fields, properties and methods, the inherited ones included."""
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    members = dict.fromkeys(field.name for field in fields)
    for base in cls.__mro__:
        for name in vars(base) if base.__module__ != "builtins" else ():
            if name not in members and (not name.startswith("_") or name in SPECIAL_METHODS):
                members[name] = getattr(cls, name)
    return members


class _Computed:
    def __repr__(self):
        return "..."


def signature_of(found):
    """Without annotations and `self`, and with `...` for a default that is no plain value."""
    if not callable(found) or type(found).__module__ in ("typing", "types"):
        return None
    try:
        parameters = inspect.signature(found).parameters.values()
    except ValueError:  # An exception that takes any message.
        return None
    plain = []
    for parameter in parameters:
        default = parameter.default
        is_plain = isinstance(default, str | int | float | tuple | None) and default == default
        if default is not parameter.empty and not is_plain:
            default = _Computed()
        if parameter.name != "self":
            plain.append(parameter.replace(annotation=parameter.empty, default=default))
    return inspect.Signature(plain)


def public_lines():
    return [f"{name}{signature_of(found) or ''}" for name, found in public_objects()]
