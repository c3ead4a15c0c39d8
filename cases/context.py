"""What a run needs beside its case."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from cases.errors import AnalysisError, InputError
from cases.store import Store
from fatigue import FatigueError
from geometry.errors import GeometryError, MeshingError
from handcalc.errors import InputError as HandcalcInputError
from postproc.cuts_geometry import CutError
from solver.errors import ModelError, SolveError

_BAD_INPUT = (FatigueError, HandcalcInputError, GeometryError, ModelError, CutError)
_FAILURE = (MeshingError, SolveError)


def _silent(_message: str) -> None:
    return None


@dataclass(frozen=True)
class Context:
    progress: Callable[[str], None] = _silent
    """Told what starts next."""
    store: Store = field(default_factory=Store)
    keep_fields: bool = True
    """False where only the summary is wanted, which spares the stresses inside the part."""


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Turn the errors of the lower packages into the user's, naming the key they arose from.

    An exception of any other type than those listed above is a fault of the program, and passes
    through with its traceback.
    """
    prefix = f"{key}: " if key else ""
    try:
        yield
    except _BAD_INPUT as error:
        raise InputError(f"{prefix}{error}") from error
    except _FAILURE as error:
        raise AnalysisError(f"{prefix}{error}") from error
