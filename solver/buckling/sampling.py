"""Displacements and their gradients at the quadrature points, and the transposes of both.

With these, a form is applied to a field without being assembled. A gradient is (samples, 3, 3),
and its entry [j, i] is ∂u_i/∂x_j; on a surface it holds the derivatives along that surface.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from geometry.elements import element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices

_DEGREE = {3: 4, 6: 2, 8: 4, 10: 2, 20: 5}
"""Of the quadrature, by the nodes of an element."""


class MeshSamples:
    """On cells, facets or segments. Every array has one row for each sample."""

    def __init__(self, points: Floats, elements: Indices, labels: np.ndarray) -> None:
        element, positions = element_of(elements), points[elements]
        reference, weights = element.quadrature(_DEGREE[elements.shape[1]])
        shape, local = element.shape(reference), element.gradient(reference)
        self._tangents = local @ positions[:, None]
        metric = self._tangents @ self._tangents.mT
        self.weight: Floats = (np.sqrt(np.linalg.det(metric)) * weights).ravel()
        """Volume, area or length."""
        self.label = np.repeat(labels, len(weights))
        """That of the element, such as the number of its body."""
        self.points: Floats = (shape @ positions).reshape(-1, points.shape[1])
        ends = positions[:, np.array(element.edges)]
        edges = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2)
        self.size = np.repeat(edges.max(axis=1), len(weights))
        """The longest edge of the element."""
        shapes = np.broadcast_to(shape, (len(elements), *shape.shape))
        self.value_matrix = _by_node(elements, shapes, len(points))
        gradients = self._tangents.mT @ np.linalg.inv(metric) @ local
        self.gradient_matrix = _by_node(elements, gradients, len(points))

    def normal(self) -> Floats:
        """Of facets, or of a meridian's segments; outward."""
        along = self._tangents.reshape(-1, *self._tangents.shape[2:])
        if along.shape[1] == 1:
            return unit(along[:, 0, ::-1] * [1, -1])
        return unit(np.cross(along[:, 0], along[:, 1]))

    def curvature(self) -> Floats:
        """The fastest turn of the normal within each facet or segment, in 1/mm."""
        rates = self._gaps(self.normal()) / self._gaps(self.points)
        return np.repeat(rates.max(axis=1), self._tangents.shape[1])

    def arc(self) -> Floats:
        """About the angle that each facet spans; its samples reach over half of it."""
        return np.repeat(2 * self._gaps(self.normal()).max(axis=1), self._tangents.shape[1])

    def _gaps(self, vectors: Floats) -> Floats:
        """(elements, pairs): the distance between the values at each pair of samples."""
        own = vectors.reshape(*self._tangents.shape[:2], -1)
        first, second = np.triu_indices(own.shape[1], 1)
        return np.asarray(np.linalg.norm(own[:, first] - own[:, second], axis=2))

    def components(self, vector: Floats) -> Floats:
        """A vector in x, y and z, in the axes that the samples use."""
        return np.broadcast_to(vector, self.points.shape)

    def value(self, field: Floats) -> Floats:
        return np.asarray(self.value_matrix @ field)

    def gradient(self, field: Floats) -> Floats:
        return np.reshape(self.gradient_matrix @ field, (-1, 3, 3))

    def load(self, density: Floats) -> Floats:
        """(nodes, 3): ∫ density · v."""
        return np.asarray(self.value_matrix.T @ (density * self.weight[:, None]))

    def divergence(self, flux: Floats) -> Floats:
        """(nodes, 3): ∫ flux : ∇v."""
        weighted = flux * self.weight[:, None, None]
        return np.asarray(self.gradient_matrix.T @ weighted.reshape(-1, 3))


class RevolvedSamples:
    """The same for a Fourier series: the meridian's samples at each angle, in x, r and θ."""

    def __init__(self, section: MeshSamples, angles: Floats, waves: tuple[Floats, Floats]) -> None:
        """`waves` are those of `FourierSpace` at the evenly spaced `angles`."""
        self._section, self._count = section, len(angles)
        self._waves, self._slopes = (each.transpose(2, 0, 1).copy() for each in waves)
        x, self._radius = self._round(section.points).T
        self._turn = np.tile(np.exp(1j * angles), len(section.weight))
        across = self._radius * self._turn
        self.points = np.column_stack([x, across.real, across.imag])
        self.weight = self._round(section.weight) * self._radius * 2 * np.pi / len(angles)
        self.label, self.size = self._round(section.label), self._round(section.size)
        self._by_x, self._by_r = section.gradient_matrix[::2], section.gradient_matrix[1::2]

    def normal(self) -> Floats:
        return np.pad(self._round(self._section.normal()), ((0, 0), (0, 1)))

    def curvature(self) -> Floats:
        hoop = np.abs(self.normal()[:, 1]) / self._radius
        return np.maximum(self._round(self._section.curvature()), hoop)

    def components(self, vector: Floats) -> Floats:
        across = complex(*vector[1:]) / self._turn
        return np.column_stack([np.full(len(across), vector[0]), across.real, across.imag])

    def value(self, field: Floats) -> Floats:
        return self._sum(self._section.value_matrix, self._waves, field)

    def gradient(self, field: Floats) -> Floats:
        by_angle = self._sum(self._section.value_matrix, self._slopes, field)
        by_angle += self.value(field) @ _TURNING
        by_x, by_r = (self._sum(each, self._waves, field) for each in (self._by_x, self._by_r))
        return np.stack([by_x, by_r, by_angle / self._radius[:, None]], axis=1)

    def load(self, density: Floats) -> Floats:
        return self._split(self._section.value_matrix, self._waves, density)

    def divergence(self, flux: Floats) -> Floats:
        by_angle = flux[:, 2] / self._radius[:, None]
        return (
            self._split(self._by_x, self._waves, flux[:, 0])
            + self._split(self._by_r, self._waves, flux[:, 1])
            + self._split(self._section.value_matrix, self._slopes, by_angle)
            + self.load(by_angle @ _TURNING.T)
        )

    def _round(self, values: np.ndarray) -> np.ndarray:
        return np.repeat(values, self._count, axis=0)

    def _sum(self, matrix: csr_array, waves: Floats, field: Floats) -> Floats:
        """(samples, 3): the series of `matrix` times each term of the field."""
        terms = field.reshape(waves.shape[1], -1, 3).T
        return np.stack([((matrix @ terms[i]) @ waves[i]).ravel() for i in range(3)], axis=1)

    def _split(self, matrix: csr_array, waves: Floats, density: Floats) -> Floats:
        """The transpose of `_sum`, with the weights."""
        rings = (density.T * self.weight).reshape(3, -1, self._count)
        terms = [(matrix.T @ (rings[i] @ waves[i].T)).T.ravel() for i in range(3)]
        return np.stack(terms, axis=1)


Samples = MeshSamples | RevolvedSamples

_TURNING = np.array([[0.0, 0, 0], [0, 0, 1], [0, -1, 0]])
"""The derivatives by θ of the unit vectors along x, r and θ, one in each row."""


def _by_node(elements: Indices, entries: Floats, node_count: int) -> csr_array:
    """From (elements, ..., nodes of each) entries to a matrix with a column for each node."""
    width = elements.shape[1]
    columns = np.repeat(elements.astype(np.int32), entries[0].size // width, axis=0).ravel()
    starts = np.arange(0, entries.size + 1, width, dtype=np.int32)
    return csr_array((entries.ravel(), columns, starts), (len(starts) - 1, node_count))
