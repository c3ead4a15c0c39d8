"""The catalogue of welded details in steel, and the fatigue classes that follow from it. MPa, mm.

A class, FAT, is the stress range that a detail bears for 2e6 cycles. Those for the hot-spot and
the nominal stress follow EN 1993-1-9:2005, tables B.1 and 8.3 to 8.5, and were confirmed
second-hand. The exponents and the factors for misalignment are IIW's, as recalled.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fatigue.welds.spectra import Spectrum

DetailName = Literal[
    "butt", "butt-ground", "full-penetration", "fillet-not-load-carrying", "attachment-end",
    "fillet-load-carrying", "lap",
]  # fmt: skip

THINNEST = {"hot-spot": 3.0, "notch": 5.0}
"""Plates in mm. IIW sets the second; the first is our own, near the 2.5 and 4 of EN 1993-1-8."""

ALONG = 90.0
"""Class of the stress along a manual seam (IIW, as recalled; EN 1993-1-9 has 100)."""

ROOT = 36.0
"""Class of the force across a fillet, over its throat."""

ROOT_OPENING = 80.0
"""Class of force and moment together at the root of a single fillet, as N/a + 6 M/a² (Fricke, Kahl
and Paetzold, Welding in the World 50, 2006; the value as recalled)."""

ONE_SIDED_BUTT = 36.0
"""Class of a butt weld made from one side, whose root is not tested."""

NOTCH, NOTCH_SHEAR, NOTCH_RADIUS = 225.0, 160.0, 1.0
"""Classes of the effective notch stress, and the radius in mm that they belong to."""

_MILDEST_NOTCH, _PLATE = 1.6, 160.0
"""IIW's least ratio of the notch stress to the hot-spot stress, and its class of a plain plate."""

CRUCIFORM_MISALIGNMENT = 1.4
"""k_m where a load passes through a plate from one attachment into another."""

LOAD_CARRYING = 1 / 3
"""Stress range across the throat, per hot-spot range, from which a fillet counts as carrying."""

_ON_AN_EDGE, _EDGE_EXPONENT = 90.0, 0.1
"""Of a toe of type b, with an attachment of any length."""

_REFERENCE_THICKNESS = 25.0


@dataclass(frozen=True)
class Detail:
    description: str
    fat: float
    """For the hot-spot stress across the toe."""
    thickness_exponent: float
    misalignment: float
    """k_m on the membrane stress across the toe, beyond what the class contains."""
    nominal: float | None
    """Category of the nominal stress; None where it depends on the length of the attachment."""
    fillet: bool = True
    """Its root is unfused."""
    load_carrying: bool = True

    @property
    def shear_fat(self) -> float:
        return 80.0 if self.fillet else 100.0

    def nominal_category(self, length: float | None) -> float:
        """For an attachment of this `length` along the stress, welds included, if it has one."""
        if length is None:
            return self.nominal or 71.0
        return self.nominal or (80.0, 71.0, 63.0, 56.0)[np.searchsorted((50, 80, 100), length)]


DETAILS: dict[DetailName, Detail] = {
    "butt": Detail("butt weld, as welded", 100, 0.2, 1.25, 80, fillet=False),
    "butt-ground": Detail("butt weld, ground flush and tested", 112, 0.1, 1.1, 112, fillet=False),
    "full-penetration": Detail("T or cross, fully penetrated", 100, 0.3, 1.2, None, fillet=False),
    "fillet-not-load-carrying": Detail(
        "fillets that carry no load", 100, 0.3, 1.2, None, load_carrying=False
    ),
    "attachment-end": Detail(
        "end of a gusset, stiffener or cover plate", 100, 0.3, 1.2, None, load_carrying=False
    ),
    "fillet-load-carrying": Detail("fillets that carry load", 90, 0.3, 1.2, None),
    "lap": Detail("lap joint with fillets", 90, 0.3, 1.2, 45),
}


def thickness_factor(thickness: np.ndarray | float, exponent: np.ndarray | float) -> np.ndarray:
    """f_t = (25/t)^n above t = 25 mm, else 1 (FKM 2012, 4.3.23 and 24; IIW)."""
    return np.minimum(_REFERENCE_THICKNESS / np.asarray(thickness), 1.0) ** exponent


def mildest_notch(spectrum: Spectrum) -> np.ndarray:
    """By place, the least ratio of notch to hot-spot stress, whose `spectrum` this is.

    It is 1.6; and under few cycles as much as keeps the plate within FAT 160 at slope 5.
    """
    share = spectrum.ranges / spectrum.largest.clip(1e-300)[:, None]
    notch, plate = (((spectrum.counts * share**k).sum(axis=1) / 2e6) ** (1 / k) for k in (3, 5))
    return np.maximum(_MILDEST_NOTCH, NOTCH / _PLATE * plate / notch.clip(1e-300))


def root_classes(
    detail: Detail, thickness: np.ndarray, across: float | None, shear: float | None
) -> np.ndarray:
    """(roots, 3): FAT · f_t for both stresses across the seam, and for shear along it.

    Without f_t, a cruciform joint 40 mm thick would read 17 % less than by its notch stress.
    """
    classes = [across or ROOT, across or ROOT, shear or detail.shear_fat]
    return np.outer(thickness_factor(thickness, detail.thickness_exponent), classes)


def toe_classes(
    detail: Detail,
    thickness: np.ndarray,
    on_edge: np.ndarray,
    given: tuple[float | None, ...] = (None, None, None),
) -> np.ndarray:
    """(toes, 3): FAT · f_t across, along and in shear. `on_edge` marks the toes of type b.

    A class that is `given` replaces the detail's.
    """
    across, along, shear = given
    classes = np.ones((len(thickness), 1)) * [
        across or detail.fat,
        along or ALONG,
        shear or detail.shear_fat,
    ]
    classes[on_edge, 0] = across or min(detail.fat, _ON_AN_EDGE)
    exponent = np.where(on_edge, _EDGE_EXPONENT, detail.thickness_exponent)
    return classes * thickness_factor(thickness, exponent)[:, None]
