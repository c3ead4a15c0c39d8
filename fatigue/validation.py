"""Input checks whose errors name the value and the remedy."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike


class FatigueError(ValueError):
    """An input that is impossible or lies outside the method. The text gives the remedy.

    Any other exception from this package is a fault of the program.

    >>> from fatigue import find_material
    >>> try:
    ...     find_material("C45")
    ... except FatigueError as error:
    ...     print(error)
    unknown material 'C45'; did you mean C45+N or C45+QT? ...
    """


def require_positive(name: str, value: float | None) -> None:
    if value is not None and not (math.isfinite(value) and value > 0):
        raise FatigueError(f"{name} must be a finite number above 0, not {value}")


def require_at_least(name: str, value: float | None, minimum: float) -> None:
    if value is not None and not (math.isfinite(value) and value >= minimum):
        raise FatigueError(f"{name} must be a finite number of at least {minimum:g}, not {value}")


def require_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise FatigueError(f"unknown {name} {value!r}; use one of: {', '.join(map(str, choices))}")


def finite_array(name: str, values: ArrayLike, shape: tuple[int | str, ...]) -> np.ndarray:
    """A float array of this shape, in which a word stands for any length above 0."""
    try:
        array = np.asarray(values, dtype=float)
    except ValueError:
        raise FatigueError(f"{name} must hold numbers, in rows of equal length") from None
    fits = array.ndim == len(shape) and all(
        have > 0 if isinstance(want, str) else have == want
        for have, want in zip(array.shape, shape, strict=True)
    )
    if not fits:
        raise FatigueError(f"{name} needs the shape ({', '.join(map(str, shape))}): {array.shape}")
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0].tolist()
        raise FatigueError(f"{name} is not a finite number at index {where}")
    return array
