"""Cuts the cells of a mesh in flat space into pieces that are small enough to pass for points.

An axisymmetric mesh is turned about the Cartesian z, so its cells are rings.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..mesh import AXES
from ..quantities import Array, Mask
from ..snapshot import Snapshot

BATCH = 2 ** 15  # pieces at once
MOST = 1e9  # pieces in all: some minutes' work
# The longest piece, in standard deviations of the blur that hides it. Where the pieces' length
# changes, it leaves a ripple of up to 1% of its square.
EVEN_LENGTH, UNEVEN_LENGTH = 1.1, 0.5
TURN = 0.3  # the greatest angle of a piece, over the angle into which its flow beams light
LEAST_AZIMUTHS = 64


class Pieces(NamedTuple):
    """The arrays broadcast to [cell, piece along x, along y, along z]."""

    cells: NDArray[np.intp]
    geometry: str
    place: Sequence[Array]  # in the mesh's coordinates
    volume: Array

    def components(self, direction: Array) -> list[Any]:
        """Of a Cartesian vector, in the local frame."""
        x, y, z = direction
        if self.geometry == "cartesian":
            return [x, y, z]
        cos, sin = np.cos(self.place[2]), np.sin(self.place[2])
        outwards, around = x * cos + y * sin, y * cos - x * sin
        if self.geometry == "cylindrical":
            return [z, outwards, around]
        cos, sin = np.cos(self.place[1]), np.sin(self.place[1])
        return [outwards * sin + z * cos, outwards * cos - z * sin, around]

    def distance(self, components: Sequence[Any]) -> Any:
        """From the origin, along the unit vector that has these components()."""
        lengths = {"cartesian": 3, "cylindrical": 2, "spherical": 1}[self.geometry]
        return sum(place * part for place, part in zip(self.place[:lengths], components))


class Reflection(NamedTuple):
    """Takes a Cartesian position r to signs r + shift."""

    signs: Array
    shift: Array


def require_a_solid(snapshot: Snapshot) -> None:
    mesh = snapshot.mesh
    if (mesh.geometry, mesh.dimension) not in [("cartesian", 3), ("cylindrical", 2),
                                               ("spherical", 2)]:
        raise InputError("a synchrotron map follows straight rays through a 3-D Cartesian run, or "
                         f"a 2-D cylindrical or spherical one, but '{snapshot.path}' is "
                         f"{mesh.dimension}-D in the geometry {mesh.geometry}")
    if snapshot.cuts:
        raise InputError(f"a synchrotron map needs the whole mesh, but '{snapshot.path}' is sliced")


def reflections(snapshot: Snapshot) -> list[Reflection]:
    """The identity, and the images in the flat sides of the kind `mirror`. Two that face each other
    make an endless row, of which the mesh is one period, so they add none."""
    choices = [[(1.0, 0.0)] for _ in AXES]
    for n, axis in enumerate(snapshot.axes):
        planes = [float(end) for end, kind in zip(snapshot.edges(axis)[[0, -1]],
                                                  snapshot.boundaries(axis)) if kind == "mirror"]
        name = snapshot.mesh.names[axis]
        if name == "theta" and np.isclose(planes, np.pi / 2, rtol=1e-2).any():
            choices[2].append((-1.0, 0.0))
        elif name in (*AXES, "height") and len(planes) == 1:
            choices[2 if name == "height" else n].append((-1.0, 2 * planes[0]))
    return [Reflection(*np.array(choice).T) for choice in itertools.product(*choices)]


class Cells:
    """The chosen cells of a snapshot, in the order of `values[chosen]`."""

    def __init__(self, snapshot: Snapshot, chosen: Mask) -> None:
        self.geometry = snapshot.mesh.geometry
        edges = [snapshot.edges(axis) for axis in snapshot.axes]
        indices = list(np.nonzero(chosen))
        if self.geometry != "cartesian":
            edges.append(np.array([0, 2 * np.pi]))
            indices.append(np.zeros_like(indices[0]))
        self._lower = np.array([line[index] for line, index in zip(edges, indices)])
        self._widths = np.array([np.diff(line)[index] for line, index in zip(edges, indices)])
        self._is_even = [snapshot.mesh.lines[axis].is_even and (self.geometry, axis) not in [
            ("cylindrical", "y"), ("spherical", "y")] for axis in AXES]
        self._lengths = self._widths.copy()
        upper = self._lower + self._widths
        if self.geometry == "cylindrical":
            self._lengths[2] *= upper[1]
        elif self.geometry == "spherical":
            self._lengths[1] *= upper[0]
            self._lengths[2] *= upper[0] * np.sin(np.clip(np.pi / 2, self._lower[1], upper[1]))
        self.sides = self._lengths[:snapshot.mesh.dimension]  # without a ring's circumference

    def _cut(self, cells: NDArray[np.intp], counts: Sequence[int]) -> Pieces:
        place, steps = [], []
        for n, count in enumerate(counts):
            own = cells[:1] if n == 2 and self.geometry != "cartesian" else cells
            middles = (np.arange(count) + 0.5).reshape([-1 if m == n else 1 for m in range(3)])
            steps.append(self._widths[n, own].reshape(-1, 1, 1, 1) / count)
            place.append(self._lower[n, own].reshape(-1, 1, 1, 1) + middles * steps[n])
        volume = steps[0] * steps[1] * steps[2]
        # The small shifts off the axis keep the midpoint rule from leaving a bright spot on it.
        if self.geometry == "cylindrical":
            volume = volume * place[1]
            place[1] = place[1] + steps[1] ** 2 / (24 * place[1])
        elif self.geometry == "spherical":
            volume = (volume * (place[0] ** 2 + steps[0] ** 2 / 12)
                      * (np.sin(place[1]) * np.sinc(steps[1] / (2 * np.pi))))
            place[1] = place[1] + steps[1] ** 2 / (24 * np.tan(place[1]))
        return Pieces(cells, self.geometry, place, volume)

    def span(self, direction: Array) -> tuple[float, float]:
        """Bounds on the distance along a unit vector."""
        middles = self._cut(np.arange(self._lower.shape[1]), (1, 1, 1))
        reach = np.abs(direction) @ self.sides / 2 if self.geometry == "cartesian" else (
            0.6 * self.sides.sum(axis=0))
        facing = np.arctan2(direction[1], direction[0])
        ends = []
        for sign, azimuth in (-1, facing + np.pi), (1, facing):
            if self.geometry != "cartesian":
                middles = middles._replace(place=[*middles.place[:2], azimuth])
            ends.append(middles.distance(middles.components(direction)).ravel() + sign * reach)
        return float(ends[0].min()), float(ends[1].max())

    def _counts(self, blur: float, four_velocity: Array) -> NDArray[np.int64]:
        longest = blur * np.where(self._is_even, EVEN_LENGTH, UNEVEN_LENGTH)
        counts = self._lengths / longest[:, None]
        # The flow's direction turns with the local frame, and its light is beamed within 1/u of it.
        if self.geometry != "cartesian":
            turning = four_velocity[1:] if self.geometry == "cylindrical" else four_velocity
            turns = self._widths * np.linalg.norm(turning, axis=0) / TURN
            first = 2 if self.geometry == "cylindrical" else 1
            counts[first:] = np.maximum(counts, turns)[first:]
            # Rings with equal counts are cut together.
            counts[2] = 16 * np.ceil(np.maximum(counts[2], LEAST_AZIMUTHS) / 16)
        counts = np.ceil(counts)
        if not (total := counts.prod(axis=0).sum()) <= MOST:
            raise InputError(f"this map would take {total:.1e} samples. Choose a wider beam, or "
                             "emitters that are 0 outside the part that you want to see")
        whole: NDArray[np.int64] = counts.astype(np.int64)
        return whole

    def pieces(self, blur: float, four_velocity: Array) -> Iterator[Pieces]:
        """So fine that a Gaussian with the standard deviation `blur` joins them smoothly."""
        counts = self._counts(blur, four_velocity)
        order = np.lexsort(counts)
        for alike in np.split(order, 1 + np.flatnonzero(np.diff(counts[:, order]).any(axis=0))):
            own = counts[:, alike[0]]
            at_once = max(1, BATCH // int(own.prod()))
            for start in range(0, len(alike), at_once):
                yield self._cut(alike[start:start + at_once], list(own))
