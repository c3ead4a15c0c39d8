"""Types for the schema that take a bare number or a string with a unit, and give a float."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any
from unicodedata import normalize

from pydantic import BeforeValidator, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from cases.casefile.units.conversion import describe, to_float

_ABSOLUTE_ZERO = -273.15


@dataclass(frozen=True)
class Quantity:
    """Marks a float: `Annotated[float, Quantity("mm^3", positive=True)]`."""

    unit: str
    """Of a bare number, and of the validated value."""
    positive: bool = False
    non_negative: bool = False

    def read(self, value: object) -> float:
        number = to_float(value, self.unit)
        if self.positive and number <= 0:
            raise ValueError(f"must be greater than zero; found {describe(value)}")
        if self.non_negative and number < 0:
            raise ValueError(f"cannot be negative; found {describe(value)}")
        if self.unit == "°C" and number < _ABSOLUTE_ZERO:
            raise ValueError(f"{describe(value)} lies below absolute zero")
        return number

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.read, handler(source))


def _existing_file(value: object, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError(f"a file name in quotes is needed; found {describe(value)}")
    text = str(value).strip()
    if any(char < " " for char in text):
        raise ValueError(
            f"{text!r} holds a control character, since a backslash in double quotes starts "
            "an escape; use forward slashes or single quotes"
        )
    folder = Path((info.context or {}).get("folder") or ".")
    slashed = text.replace("\\", "/")
    try:
        # macOS stores umlauts decomposed.
        for name in (text, normalize("NFC", slashed), normalize("NFD", slashed)):
            path = folder / (Path(name).expanduser() if name.startswith("~/") else name)
            if path.is_file():
                return path.resolve()
        if path.exists():
            raise ValueError(f"{path} is a folder or a device; name a file")
        beside = {p.name.casefold(): p.name for p in path.parent.glob("*")}
    except OSError as error:
        raise ValueError(f"cannot reach {describe(text)}: {error.strerror}") from None
    close = get_close_matches(path.name.casefold(), beside, n=1, cutoff=0.7)
    remedy = f"did you mean {beside[close[0]]}?" if close else "paths start at the case file"
    raise ValueError(f"there is no file {folder / slashed}; {remedy}")


InputPath = Annotated[Path, BeforeValidator(_existing_file)]

Number = Annotated[float, Quantity("")]
PositiveNumber = Annotated[float, Quantity("", positive=True)]
NonNegativeNumber = Annotated[float, Quantity("", non_negative=True)]
Length = Annotated[float, Quantity("mm")]
PositiveLength = Annotated[float, Quantity("mm", positive=True)]
NonNegativeLength = Annotated[float, Quantity("mm", non_negative=True)]
Area = Annotated[float, Quantity("mm^2", positive=True)]
Force = Annotated[float, Quantity("N")]
PositiveForce = Annotated[float, Quantity("N", positive=True)]
Moment = Annotated[float, Quantity("N*mm")]
PositiveMoment = Annotated[float, Quantity("N*mm", positive=True)]
Stress = Annotated[float, Quantity("MPa")]
PositiveStress = Annotated[float, Quantity("MPa", positive=True)]
Acceleration = Annotated[float, Quantity("mm/s^2")]
BedStiffness = Annotated[float, Quantity("MPa/mm", positive=True)]
Gradient = Annotated[float, Quantity("1/mm", non_negative=True)]
Roughness = Annotated[float, Quantity("µm", positive=True)]
Temperature = Annotated[float, Quantity("°C")]
Angle = Annotated[float, Quantity("deg")]
Density = Annotated[float, Quantity("kg/m^3", positive=True)]
Power = Annotated[float, Quantity("N*mm/s", positive=True)]
RotationalSpeed = Annotated[float, Quantity("rpm", positive=True)]
Flow = Annotated[float, Quantity("mm^3/s", non_negative=True)]
