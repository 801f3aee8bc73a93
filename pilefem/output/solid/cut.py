"""Where a plane y = constant cuts ten-node tetrahedra."""

from typing import NamedTuple

import numpy as np

from pilefem.results.fields import Array

CORNERS = np.array([(0, 1, 2, 3)])
# The eight four-node tetrahedra in a tetra10, which follow its curved faces and use its middle nodes.
EIGHTHS = np.array(
    [(0, 4, 6, 7), (1, 5, 4, 8), (2, 6, 5, 9), (3, 7, 9, 8), (6, 8, 4, 5), (6, 8, 5, 9), (6, 8, 9, 7), (6, 8, 7, 4)]
)
# The edges that are cut, in order round the cut, when the lowest 1, 2 or 3 corners lie before the plane.
_EDGES = np.array(
    [[(0, 1), (0, 2), (0, 3), (0, 3)], [(0, 2), (0, 3), (1, 3), (1, 2)], [(0, 3), (1, 3), (2, 3), (2, 3)]]
)


class Cut(NamedTuple):
    """Quadrilaterals; a triangle repeats its last corner."""

    cell: np.ndarray  # [polygon]
    ends: np.ndarray  # [polygon, corner, 2]: the nodes between which a corner lies
    share: Array  # [polygon, corner, 1]: of the way from the first to the second

    def of(self, nodal: Array) -> Array:
        """Values [node, component] at the corners, as [polygon, corner, component]."""
        return np.asarray(nodal[self.ends[..., 0]] * (1 - self.share) + nodal[self.ends[..., 1]] * self.share)


def cut(points: Array, cells: np.ndarray, parts: np.ndarray, y: float = 0.0) -> Cut:
    """Cut each cell's `parts`. A face that lies in the plane is taken once, from the side of greater y."""
    beyond = points[:, 1] - y - 1e-7
    near = np.flatnonzero(np.ptp(np.sign(beyond[cells]), axis=1) > 0)
    nodes, cell = cells[near][:, parts].reshape(-1, 4), near.repeat(len(parts))
    nodes = np.take_along_axis(nodes, beyond[nodes].argsort(axis=1), axis=1)
    before = (beyond[nodes] < 0).sum(axis=1)
    crossed = np.flatnonzero(before % 4)
    ends = nodes[crossed[:, None, None], _EDGES[before[crossed] - 1]]
    first, second = beyond[ends[..., :1]], beyond[ends[..., 1:]]
    found = Cut(cell[crossed], ends, first / (first - second))
    solid = areas(found.of(points[:, ::2])) > 1e-6 * np.ptp(points[nodes[crossed]], axis=1).max(axis=1, initial=0) ** 2
    return Cut._make(values[solid] for values in found)


def areas(polygons: Array, signed: bool = False) -> Array:
    """Of polygons [polygon, corner, 2], by the trapezium rule. If `signed`, by the order of the corners."""
    polygons = polygons - polygons[:, :1]  # a sliver far from the origin would be lost in round-off
    following = np.roll(polygons, -1, axis=1)
    found = ((polygons + following)[..., 0] * (following - polygons)[..., 1]).sum(axis=1) / 2
    return np.asarray(found if signed else np.abs(found))
