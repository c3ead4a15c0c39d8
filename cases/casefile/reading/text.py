"""Bytes to text, whichever editor or spreadsheet saved them."""

from __future__ import annotations

import codecs
import re
from pathlib import Path
from unicodedata import normalize

from cases.casefile.limits import MEGABYTE
from cases.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
# Western words have no longer runs of accented letters; other code pages are full of them.
_LONGEST_WESTERN_RUN = 3
_NOT_WESTERN = re.compile("[\ufffd\u0192]")  # Undefined bytes, and the lead byte of katakana.
_CODE_FENCE = re.compile(r"\A(\s*)```\w* *(\n.*)```\s*\Z", re.DOTALL)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.is_file():
            problem = "is a folder or a device; name a file" if path.exists() else "no such file"
            raise InputError(f"{path}: {problem}")
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"{path.name}: {size / MEGABYTE:.0f} MB is above the limit of "
                f"{limit / MEGABYTE:.0f} MB; check that it is the right file, or split it"
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}); check its permissions, "
            "and close it in other programs"
        ) from None


def decode(content: bytes, origin: str) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    wide = _wide_encoding(content)
    try:
        text = content.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise InputError(f"{origin}: the text is cut short or damaged; save it again") from None
        text = content.decode("utf-8", "surrogateescape")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(f"{origin}: this is not a text file, or it is damaged; save it as text")
    if not text.isascii():
        text = normalize("NFC", _STRAY_BYTES.sub(lambda run: _western(run, origin), text))
    if not text.strip():
        raise InputError(f"{origin}: the file is empty; save or export it again")
    return _CODE_FENCE.sub(r"\1\2", text)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and 0 not in letters:
            return encoding
    return None


def _western(run: re.Match[str], origin: str) -> str:
    stray = run.group().encode("utf-8", "surrogateescape")
    text = stray.decode("cp1252", "replace")
    if len(stray) > _LONGEST_WESTERN_RUN or _NOT_WESTERN.search(text):
        line = run.string.count("\n", 0, run.start()) + 1
        raise InputError(
            f"{origin}, line {line}: the encoding is not UTF-8, UTF-16 or Windows-1252; "
            "save the file as UTF-8"
        )
    return text
