"""Where the cells of a mesh lie along each axis, and what its geometry calls those axes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import InputError
from .quantities import Array

AXES = ("x", "y", "z")
GROUP = "relplasmaMesh"  # in the files of a mesh that is not uniform and Cartesian


def text(attribute: Any) -> str:
    return attribute.decode(errors="replace") if isinstance(attribute, bytes) else str(attribute)


@dataclass(frozen=True, eq=False)
class Line:
    """The cells along one axis. An axis that the mesh lacks has one."""

    name: str
    centres: Array
    edges: Array
    steps: Array  # of the coordinate, across each cell
    weights: Array  # in integrals: 11/12 beside an axis, and the whole of an angle that is lacking

    @staticmethod
    def even(name: str, cells: int = 1, lower: float = -0.5, spacing: float = 1) -> "Line":
        edges = lower + spacing * np.arange(cells + 1, dtype=float)
        return Line(name, (edges[:-1] + edges[1:]) / 2, edges, np.full(cells, float(spacing)),
                    np.ones(cells))

    @property
    def is_even(self) -> bool:
        return bool(np.ptp(self.steps) <= 1e-9 * self.steps.max())


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """An axis is "x", "y" or "z", or the geometry's own name for it."""

    dimension: int
    lines: dict[str, Line]  # of all three axes
    geometry: str = "cartesian"
    is_curved: bool = False
    horizon: float | None = None  # its x
    picture_plane: tuple[int, ...] = (0, 1)

    @staticmethod
    def even(cells: Sequence[int], lower: Iterable[float], spacing: Iterable[float]) -> "Mesh":
        own = {line[0]: Line.even(*line) for line in zip(AXES, cells, lower, spacing)}
        return Mesh(len(cells), {axis: own.get(axis) or Line.even(axis) for axis in AXES})

    @staticmethod
    def read(group: Any, cells: Sequence[int]) -> "Mesh":
        """From a file's GROUP. `cells` is the shape of its records."""
        names = text(group.attrs["coordinates"]).split()
        lines = {axis: Line(names[n], *(np.asarray(group[f"{axis}_{part}"], dtype=float)
                                        for part in ("centres", "edges", "steps", "weights")))
                 for n, axis in enumerate(AXES)}
        if [len(line.centres) for line in lines.values()] != [*cells, 1, 1][:3]:
            raise ValueError(f"its {GROUP} does not have the shape of its records")
        horizon = group.attrs.get("horizon")
        return Mesh(len(cells), lines, text(group.attrs["geometry"]), "scale_x" in group,
                    None if horizon is None else float(horizon),
                    tuple(map(int, group.attrs["picturePlane"])))

    def __repr__(self) -> str:
        return f"<Mesh: {self.geometry}, {' x '.join(map(str, self.shape))} cells>"

    @property
    def axes(self) -> list[str]:
        return list(AXES[:self.dimension])

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(self.lines[axis].centres) for axis in self.axes)

    @property
    def names(self) -> dict[str, str]:
        """The geometry's own names of x, y and z."""
        return {axis: line.name for axis, line in self.lines.items()}

    @property
    def is_uniform(self) -> bool:
        """Cartesian, with cells of one size."""
        return not self.is_curved and all(line.is_even for line in self.lines.values())

    def axis(self, name: str) -> str:
        """Which of "x", "y" and "z" a name stands for."""
        for axis in self.axes:
            if name in (axis, self.lines[axis].name):
                return axis
        known = (axis if self.names[axis] == axis else f"{axis} or {self.names[axis]}"
                 for axis in self.axes)
        raise InputError(f"the mesh is {self.dimension}-D: it has no axis '{name}', only "
                         + ", ".join(known))

    def coordinates(self, axis: str) -> Array:
        """The positions of the cell centres. Uneven cells don't have them midway."""
        return self.lines[self.axis(axis)].centres.copy()

    def edges(self, axis: str) -> Array:
        """The positions of the cell faces."""
        return self.lines[self.axis(axis)].edges.copy()

    def centres(self) -> list[Array]:
        """The coordinates along each axis, shaped so that they broadcast to the whole mesh."""
        return list(np.meshgrid(*map(self.coordinates, self.axes), indexing="ij", sparse=True))
