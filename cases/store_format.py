"""A cache entry as arrays and JSON, so that reading one never runs code from it.

An entry is a checksum, the length of the JSON text, that text, and the bytes of each array. In
the text, a tuple is a list, and all else that JSON lacks is an object with a "kind".
"""

from __future__ import annotations

import json
import math
import struct
import zlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np

from geometry.errors import MeshTooLargeError

PACKAGES = ("geometry", "solver", "postproc", "fatigue", "cases")
"""Those that compute what is cached. No dataclass from elsewhere is written or read."""

_HEAD = struct.Struct("<II")
_ALIGNMENT = 16
_NUMBERS = "biufc"
"""NumPy's kinds of data that hold no objects."""


def write_entry(file: BinaryIO, value: object) -> None:
    """Raises TypeError for a value that cannot be stored."""
    encoder = _Encoder()
    text = json.dumps(encoder.encode(value)).encode()
    text += b" " * (-len(text) % _ALIGNMENT)
    checksum = zlib.crc32(text, len(text))
    for block in encoder.blocks:
        checksum = zlib.crc32(block, checksum)
    file.writelines([_HEAD.pack(checksum, len(text)), text, *encoder.blocks])


def read_entry(file: BinaryIO) -> Any:
    """Raises ValueError for anything that `write_entry` did not write."""
    try:
        checksum, length = _HEAD.unpack(file.read(_HEAD.size))
        content = np.fromfile(file, dtype=np.uint8)
        if zlib.crc32(content.data, length) != checksum:
            raise ValueError("the checksum differs")
        return _decode(json.loads(content[:length].tobytes()), content[length:])
    except (struct.error, ImportError, LookupError, RecursionError, TypeError) as error:
        raise ValueError(f"no cache entry: {error}") from error


class _Encoder:
    def __init__(self) -> None:
        self.blocks: list[bytes | memoryview] = []
        self._size = 0

    def encode(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, np.generic) and value.dtype.kind in _NUMBERS:
            return {"kind": "scalar", "of": self._array(np.asarray(value))}
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if type(value) is tuple:
            return [self.encode(item) for item in value]
        if isinstance(value, list):
            return {"kind": "list", "of": self.encode(tuple(value))}
        if isinstance(value, Mapping):
            return {"kind": "dict", "of": self.encode(tuple(value.items()))}
        if isinstance(value, bytes):
            return {"kind": "bytes", "of": self._array(np.frombuffer(value, dtype=np.uint8))}
        if isinstance(value, MeshTooLargeError):
            return {"kind": "mesh too large", "of": str(value)}
        module, name = type(value).__module__, type(value).__qualname__
        given = [field.name for field in fields(_own_dataclass(module, name)) if field.init]
        values = {key: self.encode(getattr(value, key)) for key in given}
        return {"kind": "dataclass", "module": module, "name": name, "fields": values}

    def _array(self, array: np.ndarray) -> dict[str, Any]:
        if array.dtype.kind not in _NUMBERS:
            raise TypeError(f"an array of {array.dtype} cannot be cached")
        # The layout is kept, because it decides the order of sums and so their last digits.
        fortran = array.flags.f_contiguous
        block = (array.T if fortran else array).ravel().view(np.uint8).data
        start, padding = self._size, bytes(-len(block) % _ALIGNMENT)
        self.blocks += [block, padding]
        self._size += len(block) + len(padding)
        layout = {"dtype": array.dtype.str, "shape": array.shape, "order": "F" if fortran else "C"}
        return {"kind": "array", "start": start, **layout}


def _decode(node: Any, data: np.ndarray) -> Any:
    match node:
        case list():
            return tuple(_decode(item, data) for item in node)
        case {"kind": "array", "start": start, "dtype": dtype, "shape": shape, "order": order}:
            if np.dtype(dtype).kind not in _NUMBERS:
                raise TypeError(f"an array of {dtype} cannot be cached")
            size = math.prod(shape) * np.dtype(dtype).itemsize
            return data[start : start + size].view(dtype).reshape(shape, order=order)
        case {"kind": "scalar", "of": array}:
            return _decode(array, data)[()]
        case {"kind": "list", "of": items}:
            return list(_decode(items, data))
        case {"kind": "dict", "of": pairs}:
            return dict(_decode(pairs, data))
        case {"kind": "bytes", "of": {"kind": "array"} as array}:
            return bytes(_decode(array, data))
        case {"kind": "mesh too large", "of": message}:
            return MeshTooLargeError(message)
        case {"kind": "dataclass", "module": str(module), "name": name, "fields": dict(values)}:
            cls = _own_dataclass(module, name)
            return cls(**{key: _decode(value, data) for key, value in values.items()})
        case dict():
            raise TypeError(f"unknown kind {node.get('kind')}")
    return node


def _own_dataclass(module: str, name: str) -> type[Any]:
    if module.partition(".")[0] in PACKAGES:
        found = getattr(import_module(module), name, None)
        if isinstance(found, type) and is_dataclass(found) and found.__module__ == module:
            return found
    raise TypeError(f"{module}.{name} is no dataclass of Notchwise, so it cannot be cached")
