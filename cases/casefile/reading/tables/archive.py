"""The one table in a packed file: zip, gzip, bzip2, xz or tar."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from cases.casefile import limits
from cases.errors import InputError

_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(?:1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_UNSUPPORTED = {b"7z\xbc\xaf": "7z", b"Rar!\x1a": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_NO_TABLE = re.compile(
    r"(?:^|/)(?:__MACOSX/|\._|\.DS_Store|~\$|thumbs\.db|(?:readme|liesmich|licen[sc]e)[^/]*$)"
    r"|\.(?:md|pdf|docx?|png|jpe?g|svg|html?|xml|json|toml|ya?ml|ini)$",
    re.IGNORECASE,
)
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_MOST_LAYERS = 3
_MOST_NAMED = 10


def unpack(content: bytes, origin: str) -> tuple[bytes, str]:
    """The table's content, and what messages call it. What is not packed stays as it is."""
    for _ in range(_MOST_LAYERS + 1):
        try:
            inner = _one_layer(content, origin)
        except _DAMAGE:
            raise InputError(
                f"{origin}: the packed file is damaged or cut short; copy or pack it again"
            ) from None
        if inner is None:
            return content, origin
        content, origin = inner
    raise InputError(f"{origin}: it is packed many times over; unpack it, and name the table")


def _one_layer(content: bytes, origin: str) -> tuple[bytes, str] | None:
    file = io.BytesIO(content)
    for start, opener in _STREAMS.items():
        if re.match(start, content):
            return _read(opener(file), origin), origin
    for start, name in _UNSUPPORTED.items():
        if content.startswith(start):
            raise InputError(f"{origin}: {name} files are not opened; unpack it, or use zip")
    if content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:257]:
        with tarfile.open(fileobj=file) as tar:
            member = _only_table([each.name for each in tar if each.isfile()], origin)
            return _read(tar.extractfile(member), origin), f"{member} in {origin}"
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not _is_workbook(file, origin):
        with zipfile.ZipFile(file) as archive:
            member = _only_table([n for n in archive.namelist() if not n.endswith("/")], origin)
            try:
                return _read(archive.open(member), origin), f"{member} in {origin}"
            except RuntimeError:
                raise InputError(
                    f"{origin}: it needs a password, or is packed by a rare method; "
                    f"unpack {member}, and name that file"
                ) from None
    return None


def _is_workbook(file: io.BytesIO, origin: str) -> bool:
    """Workbooks are zip files too."""
    if not zipfile.is_zipfile(file):
        return PurePosixPath(origin).suffix.lower() != ".zip"
    with zipfile.ZipFile(file) as archive:
        return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def _only_table(members: list[str], origin: str) -> str:
    tables = [name for name in members if not _NO_TABLE.search(name)]
    if len(tables) == 1:
        return tables[0]
    listed = ", ".join((tables or members)[:_MOST_NAMED])
    if not tables:
        held = f", only {listed}" if members else ""
        raise InputError(f"{origin}: the archive holds no table{held}; pack a CSV or XLSX file")
    more = ", …" if len(tables) > _MOST_NAMED else ""
    raise InputError(
        f"{origin}: the archive holds {len(tables)} tables ({listed}{more}); "
        "unpack it, and name one of them in each [[history]]"
    )


def _read(stream: Any, origin: str) -> bytes:
    """In pieces, since a small file may unpack to any size."""
    content = io.BytesIO()
    with stream:
        while piece := stream.read(limits.MEGABYTE):
            content.write(piece)
            if content.tell() > limits.LOAD_TABLE_BYTES:
                raise InputError(
                    f"{origin}: unpacked, it is above the limit of "
                    f"{limits.LOAD_TABLE_BYTES // limits.MEGABYTE} MB; split the record"
                )
    return content.getvalue()
