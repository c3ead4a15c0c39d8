"""Which software computed a result."""

from __future__ import annotations

import hashlib
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_PACKAGES = ("cases", "postproc", "solver", "geometry", "fatigue", "handcalc")


@cache
def software() -> str:
    """Our source, which may change without a new version number, and the mesher and FE library."""
    root, digest = Path(__file__).resolve().parents[2], hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*"), key=Path.as_posix):
            if path.suffix in (".py", ".toml", ".json", ".csv"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    libraries = ", ".join(f"{name} {_version(name)}" for name in ("gmsh", "scikit-fem"))
    return f"Notchwise build {digest.hexdigest()[:12]}, {libraries}"


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "unknown"
