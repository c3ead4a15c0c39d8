"""Opens a file as data: its size, its encoding, and its format by content."""

from __future__ import annotations

import codecs
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

from geometry import limits
from geometry.errors import GeometryError

CAD_FORMATS = ("STEP", "IGES", "BREP")

_SIGNATURES = {
    "STEP": r"\A\s*(/\*.*?\*/\s*)?ISO-10303-21\s*;",
    "IGES": r"\A\s*?[^\n]{72}S[ 0]{6}1 *\n",
    "BREP": r"\A\s*(DBRep_DrawableShape|CASCADE Topology V)",
    "gmsh": r"\A\s*(\$Comments.*?\$EndComments\s*)?\$MeshFormat",
    "MED": r"\A.HDF\n",
    "VTU": r"\A\s*<.*<VTKFile|\A\s*<VTKFile",
    "FRD": r"\A\s*1C",
}
SUFFIXES = {
    "STEP": (".step", ".stp"),
    "IGES": (".iges", ".igs"),
    "BREP": (".brep", ".brp"),
    "gmsh": (".msh",),
    "MED": (".med", ".rmed"),
    "VTU": (".vtu",),
    "FRD": (".frd",),
    "Abaqus": (".inp",),
    "Nastran": (".bdf", ".nas"),
}
CAD_SUFFIXES = tuple(suffix for each in CAD_FORMATS for suffix in SUFFIXES[each])
_DECKS = {"Abaqus": r"^\s*\*(NODE|HEADING)\b", "Nastran": r"^(BEGIN BULK|GRID[ ,*\t])"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_HEAD_BYTES = 16_384
_REMEDY = (
    "Export the part as a solid in STEP, or give a volume mesh (.msh, .inp, .bdf, .med, .vtu)."
)


@dataclass(frozen=True)
class PartFile:
    """A file's content, read once."""

    path: Path
    format: str
    data: bytes

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    def error(self, message: str) -> GeometryError:
        return GeometryError(f"{self.path}: {message}")

    def truncated(self, missing: str) -> GeometryError:
        return self.error(f"the file is cut short ({missing} is missing). Copy or export it again.")

    def damaged(self, cause: object) -> GeometryError:
        return self.error(
            f"this {self.format} file is damaged or cut short and cannot be read ({cause}). "
            "Copy or export it again."
        )


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 give away."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", data) else None


def decode(data: bytes) -> str:
    """Text with plain line ends. Unmarked text is UTF-8 or, failing that, Windows-1252."""
    marked = marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(marked or "cp1252", errors="replace")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\xa0", " ")


def read_bytes(path: Path, limit: int, count: int = -1) -> bytes:
    """The first `count` bytes, by default all, of an ordinary file no larger than `limit`."""
    try:
        if not path.is_file():
            cause = "this is not an ordinary file" if path.exists() else "there is no such file"
            raise GeometryError(f"{path}: {cause}. Check the name and the folder.")
        size = path.stat().st_size
        if size > limit:
            raise GeometryError(
                f"{path}: at {size / 1e6:,.0f} MB the file is over the limit of "
                f"{limit / 1e6:,.0f} MB. Export only the part or region to be assessed."
            )
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise GeometryError(f"{path}: the file cannot be read ({error.strerror}).") from None


def open_source(name: str | PathLike[str]) -> PartFile:
    """Read a file of a known format, or say why it is none."""
    path = Path(name)
    if path.suffix.lower() in (".geo", ".geo_unrolled", ".opt"):
        raise GeometryError(f"{path}: a gmsh script can run commands, so it is not read. {_REMEDY}")
    head = decode(read_bytes(path, limits.MAX_RESULT_BYTES, _HEAD_BYTES))
    if not head.strip():
        raise GeometryError(f"{path}: the file is empty. Copy or export it again.")
    found = _format(path, head)
    limit = limits.MAX_RESULT_BYTES if found in ("FRD", "VTU") else limits.MAX_MESH_BYTES
    return PartFile(
        path, found, read_bytes(path, limits.MAX_CAD_BYTES if found in CAD_FORMATS else limit)
    )


def _format(path: Path, head: str) -> str:
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.DOTALL):
            return name
    promised = next((name for name in SUFFIXES if path.suffix.lower() in SUFFIXES[name]), None)
    if promised in _DECKS:
        return promised
    for name, signature in _DECKS.items():
        if re.search(signature, head, re.MULTILINE | re.IGNORECASE):
            return name
    if head.startswith("version https://git-lfs"):
        raise GeometryError(f"{path}: this is a Git LFS pointer. Fetch the file: git lfs pull")
    cause = f"the content is not in the {promised} format" if promised else "the format is unknown"
    raise GeometryError(f"{path}: {cause}. {_REMEDY}")


@contextmanager
def neutral_copy(data: bytes, suffix: str) -> Iterator[str]:
    """The data as a plainly named file, alone in its folder.

    gmsh would run a neighbouring `<file>.opt` as a script, and not every library copes with
    umlauts in a path.
    """
    with tempfile.TemporaryDirectory(prefix="notchwise-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"part{suffix}")
        path.write_bytes(data)
        yield str(path)
