"""LabVIEW measurement files, which may repeat their header before each segment of samples."""

from __future__ import annotations

import re

from cases.errors import InputError

_SEGMENT_HEADER = re.compile(
    r"^(?:(?:Notes|Channels)\b.*\n)(?:[A-Za-z].*\n)*\*{3}End_of_Header\*{3}.*\n(?:X_Value.*\n)?",
    re.MULTILINE,
)
_NAMES_AND_UNITS = re.compile(r"^(?:X_Value|Y_Unit_Label).*", re.MULTILINE)


def joined_segments(text: str, origin: str) -> str:
    """`text` with empty lines in place of the repeated headers. Other files stay as they are."""
    first = _SEGMENT_HEADER.search(text) if text.startswith("LabVIEW Measurement") else None
    if first is None:
        return text
    channels = set(_NAMES_AND_UNITS.findall(first[0]))

    def blank(header: re.Match[str]) -> str:
        if header.start() == first.start():
            return header[0]
        if not channels.issuperset(_NAMES_AND_UNITS.findall(header[0])):
            line = text.count("\n", 0, header.start()) + 1
            raise InputError(
                f"{origin}, line {line}: this segment has other channels or units than the "
                "first; save it as a file of its own"
            )
        return "\n" * header[0].count("\n")

    return _SEGMENT_HEADER.sub(blank, text)
