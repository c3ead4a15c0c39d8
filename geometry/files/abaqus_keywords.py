"""The keywords of Abaqus and CalculiX, by what becomes of them, and their abbreviations."""

from __future__ import annotations

from collections.abc import Iterable


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(",") if name.strip())


OPTIONS = {
    "INCLUDE": _names("INPUT"),
    "PART": _names("NAME"),
    "END PART": (),
    "ASSEMBLY": _names("NAME"),
    "END ASSEMBLY": (),
    "INSTANCE": _names("NAME, PART"),
    "END INSTANCE": (),
    "SYSTEM": (),
    "NODE": _names("NSET, SYSTEM, INPUT"),
    "ELEMENT": _names("TYPE, ELSET, INPUT"),
    "NSET": _names("NSET, ELSET, GENERATE, INSTANCE, INTERNAL, UNSORTED, INPUT"),
    "ELSET": _names("ELSET, GENERATE, INSTANCE, INTERNAL, UNSORTED, INPUT"),
    "SURFACE": _names(
        """NAME, TYPE, INTERNAL, COMBINE, CROP, TRIM, PROPERTY, DEFINITION, FILLET RADIUS,
        REGION TYPE, MAX RATIO, NO OFFSET, NO THICK, SCALE THICK"""
    ),
    "SOLID SECTION": _names(
        """ELSET, MATERIAL, ORIENTATION, CONTROLS, COMPOSITE, LAYUP, ORDER, REF NODE,
        STACK DIRECTION, SYMMETRIC, NODAL THICKNESS"""
    ),
    "TIE": _names(
        """NAME, ADJUST, POSITION TOLERANCE, TYPE, NO ROTATION, NO THICKNESS, CONSTRAINT RATIO,
        TIED NSET, CYCLIC SYMMETRY, MULTISTAGE"""
    ),
}
"""The keywords that are read, each with the options that it may have."""

FLAGS = _names(
    """GENERATE, INTERNAL, UNSORTED, CROP, NO OFFSET, NO THICK, COMPOSITE, SYMMETRIC,
    NODAL THICKNESS, NO ROTATION, NO THICKNESS, CYCLIC SYMMETRY, MULTISTAGE"""
)
"""Options that have no value."""

GENERATORS = _names(
    """NGEN, NFILL, NCOPY, NMAP, ELGEN, ELCOPY, IMPORT, SYMMETRIC MODEL GENERATION,
    PARAMETER SHAPE VARIATION"""
)
"""Without these the mesh is another one, so they are refused."""

STRUCTURAL = _names(
    """CONTACT, CONTACT PAIR, EQUATION, MPC, RIGID BODY, COUPLING, KINEMATIC COUPLING,
    DISTRIBUTING COUPLING, SHELL TO SOLID COUPLING, EMBEDDED ELEMENT, FASTENER, GAP,
    PRE-TENSION SECTION, CYCLIC SYMMETRY MODEL, SUBMODEL, MODEL CHANGE, IMPERFECTION, ADJUST,
    SHELL SECTION, SHELL GENERAL SECTION, MEMBRANE SECTION, BEAM SECTION, BEAM GENERAL SECTION,
    CONNECTOR SECTION, COHESIVE SECTION, GASKET SECTION, MATRIX ASSEMBLE, DISPLAY BODY"""
)
"""These join, stiffen or alter the solids; a model without them carries its load differently."""

SETTINGS = _names(
    """HEADING, PREPRINT, PARAMETER, RESTART, PHYSICAL CONSTANTS, UNIT SYSTEM, CONSTRAINT CONTROLS,
    MATERIAL, ELASTIC, PLASTIC, DENSITY, EXPANSION, CONDUCTIVITY, SPECIFIC HEAT, DAMPING, CREEP,
    HYPERELASTIC, HYPERFOAM, VISCOELASTIC, CYCLIC HARDENING, DEFORMATION PLASTICITY, DEPVAR,
    USER MATERIAL, RATE DEPENDENT, DAMAGE INITIATION, DAMAGE EVOLUTION, UNIAXIAL TEST DATA,
    ORIENTATION, DISTRIBUTION, DISTRIBUTION TABLE, SECTION CONTROLS, HOURGLASS STIFFNESS,
    MASS, ROTARY INERTIA, NONSTRUCTURAL MASS, SPRING, DASHPOT, KINEMATIC, DISTRIBUTING,
    SURFACE INTERACTION, SURFACE BEHAVIOR, SURFACE SMOOTHING, FRICTION, CLEARANCE, GAP CONDUCTANCE,
    CONTACT INCLUSIONS, CONTACT EXCLUSIONS, CONTACT PROPERTY ASSIGNMENT, CONTACT DAMPING,
    CONNECTOR BEHAVIOR, CONNECTOR ELASTICITY, NORMAL, NODAL THICKNESS,
    AMPLITUDE, TIME POINTS, INITIAL CONDITIONS, TRANSFORM, BOUNDARY, CLOAD, DLOAD, DSLOAD,
    TEMPERATURE, CFLUX, DFLUX, FILM, RADIATE, STEP, END STEP, STATIC, DYNAMIC, FREQUENCY, BUCKLE,
    HEAT TRANSFER, CONTROLS, OUTPUT, NODE OUTPUT, NODE FILE, NODE PRINT, ELEMENT OUTPUT, EL FILE,
    EL PRINT, CONTACT OUTPUT, CONTACT FILE, CONTACT PRINT, SECTION PRINT"""
)
"""Materials, steps, loads, supports and output, which the case file gives instead."""

KEYWORDS = (*OPTIONS, *GENERATORS, *STRUCTURAL, *SETTINGS)


def meanings(written: str, names: Iterable[str]) -> list[str]:
    """The names that a word may stand for, whatever its case and blanks, and however shortened.

    A name hides those that merely continue it: `ELEM` is ELEMENT, not ELEMENT OUTPUT.
    """
    start = "".join(written.upper().split())
    found = sorted((name for name in names if name.replace(" ", "").startswith(start)), key=len)
    if found and (found[0].replace(" ", "") == start or _all_continue(found)):
        return found[:1]
    return found


def _all_continue(names: list[str]) -> bool:
    return all(name.startswith(f"{names[0]} ") for name in names[1:])
