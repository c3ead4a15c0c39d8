"""Symmetric tensors as (..., 6) arrays: xx, yy, zz, xy, yz, xz."""

import numpy as np

_MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]

# stress @ INVARIANT_AXES: five coordinates whose length is von Mises, then the hydrostatic stress.
INVARIANT_AXES = np.array(
    [
        [0.5, 0.75**0.5, 0, 0, 0, 1 / 3],
        [0.5, -(0.75**0.5), 0, 0, 0, 1 / 3],
        [-1, 0, 0, 0, 0, 1 / 3],
        [0, 0, 3**0.5, 0, 0, 0],
        [0, 0, 0, 3**0.5, 0, 0],
        [0, 0, 0, 0, 3**0.5, 0],
    ]
)


def principal_axes(tensor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Values (3, n) by falling magnitude and their directions (3, xyz, n), of (n, 6) tensors."""
    xx, yy, zz, xy, yz, xz = tensor.T
    centre, half = (xx + yy) / 2, (xx - yy) / 2
    sign = np.where(centre < 0, -1.0, 1.0)
    radius = sign * np.sqrt(half**2 + xy**2)
    angle = np.arctan2(sign * xy, sign * half) / 2
    values = np.array([centre + radius, centre - radius, zz])
    axes = np.zeros((3, 3, len(tensor)))
    axes[0, 0] = axes[1, 1] = np.cos(angle)
    axes[0, 1] = np.sin(angle)
    axes[1, 0], axes[2, 2] = -axes[0, 1], 1
    spatial = np.abs(yz) + np.abs(xz) > 1e-12 * np.abs(values[0])
    if spatial.any():
        found, directions = np.linalg.eigh(tensor[spatial][:, _MATRIX])
        values[:, spatial], axes[:, :, spatial] = found.T, directions.transpose(2, 1, 0)
    mixed = np.flatnonzero(spatial | (np.abs(values[2]) > np.abs(values[1])))
    order = np.argsort(-np.abs(values[:, mixed]), axis=0, kind="stable")
    values[:, mixed] = np.take_along_axis(values[:, mixed], order, 0)
    axes[:, :, mixed] = np.take_along_axis(axes[:, :, mixed], order[:, None], 0)
    return values, axes


def project(tensor: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """left·T·right for (n, 6) tensors and (xyz, n) directions."""
    xx, yy, zz, xy, yz, xz = tensor.T
    x, y, z = right
    return (
        left[0] * (xx * x + xy * y + xz * z)
        + left[1] * (xy * x + yy * y + yz * z)
        + left[2] * (xz * x + yz * y + zz * z)
    )


def worst_normal_values(tensor: np.ndarray, values: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Normal components (3, n) of `tensor` along the principal `axes` of another tensor.

    Where two of its principal `values` come within 10 %, their axes lose their meaning, and the
    components rise steadily to the largest that any direction in that plane has.
    """
    normal = np.array([project(tensor, axis, axis) for axis in axes])
    worst = normal.copy()
    for i, j in ((0, 1), (0, 2), (1, 2)):
        gap, band = np.abs(values[i] - values[j]), 0.1 * np.abs(values[i])
        near = np.flatnonzero(gap < band)
        if near.size:
            shear = project(tensor[near], axes[i][:, near], axes[j][:, near])
            one, other = normal[i, near], normal[j, near]
            largest = (one + other) / 2 + np.hypot((one - other) / 2, shear)
            weight = 1 - gap[near] / band[near]
            worst[i, near] = np.maximum(worst[i, near], one + weight * (largest - one))
            worst[j, near] = np.maximum(worst[j, near], other + weight * (largest - other))
    return worst


def shear_across(tensor: np.ndarray, values: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Size (3, n) of the shear of `tensor` on the principal planes of another tensor.

    It fades where two `values` come within 10 %, as `worst_normal_values` takes it over.
    """
    squared = np.zeros_like(values)
    for i, j in ((0, 1), (0, 2), (1, 2)):
        gap, band = np.abs(values[i] - values[j]), 0.1 * np.abs(values[i]) + 1e-100
        part = (project(tensor, axes[i], axes[j]) * np.minimum(gap / band, 1)) ** 2
        squared[i] += part
        squared[j] += part
    return np.sqrt(squared)


def mises_of_principal(principal: np.ndarray) -> np.ndarray:
    """Von Mises value of (3, ...) principal values."""
    one, two, three = principal
    return np.sqrt(((one - two) ** 2 + (two - three) ** 2 + (three - one) ** 2) / 2)


def combine_principal(principal: np.ndarray, brittleness: float) -> np.ndarray:
    """q·a_NH + (1 − q)·a_GH of signed (3, ...) principal values (FKM 2012, 3.6 and 4.6)."""
    mises = mises_of_principal(principal)
    if not brittleness:
        return mises
    return brittleness * np.abs(principal).max(axis=0) + (1 - brittleness) * mises


def combine_bar(normal: np.ndarray, shear: np.ndarray, brittleness: float) -> np.ndarray:
    """The same for the normal and shear utilisation of a bar (FKM 2012, 1.6 and 2.6)."""
    largest = (np.abs(normal) + np.hypot(normal, 2 * shear)) / 2
    return brittleness * largest + (1 - brittleness) * np.hypot(normal, shear)
