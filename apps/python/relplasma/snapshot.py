"""One snapshot file, or a slice of it."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from . import export, rounding
from .errors import InputError, MissingField
from .lookup import lookup
from .mesh import AXES, GROUP, Mesh, text
from .particles import Particles, read_species
from .quantities import Array, Builtin, Mask, Physics

VERSION = 3  # the latest of the files' format


class Metric(NamedTuple):
    """ds² = −lapse² dt² + scale_x² dx² + scale_y² dy² + scale_z² (dz − drag dt)²"""

    scale_x: Array
    scale_y: Array
    scale_z: Array
    lapse: Array
    drag: Array


@dataclass(frozen=True)
class Header:
    step: int
    time: float
    mesh: Mesh
    records: list[str]
    cut_axes: str  # of a slice that the solver wrote; each has one cell
    rounding: float
    settings: dict[str, str]
    has_particles: bool


class Snapshot:
    """`snapshot["rho"]` reads a quantity as an array indexed by `axes`: [x], [x, y] or [x, y, z].
    A formula may stand for the name, as in `snapshot["p / rho^(4/3)"]`.

    The file is open only while it is read, and a slice reads only its own cells.
    """

    def __init__(self, path: Path, physics: Callable[[], Physics],
                 problem: Callable[[], Mapping[str, str]] = dict) -> None:
        self.path = path
        self._physics = physics
        self._problem = problem

    def __repr__(self) -> str:
        return f"Snapshot({str(self.path)!r})"

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with h5py.File(self.path, "r") as file:
                if (version := file.attrs.get("relplasmaSnapshotVersion", 1)) > VERSION:
                    raise ValueError(f"its version is {version}, which needs a later relplasma")
                (iteration,) = file["data"].values()
                yield iteration
        except (OSError, KeyError, IndexError, ValueError, RuntimeError) as error:
            raise InputError(f"can't read the snapshot '{self.path}': {error}") from error

    @cached_property
    def _header(self) -> Header:
        with self._open() as iteration:
            meshes = iteration["meshes"]
            records = []
            for name, record in meshes.items():
                is_vector = isinstance(record, h5py.Group)
                records += [f"{name}/{axis}" for axis in record] if is_vector else [name]
            grid = meshes[records[0].partition("/")[0]].attrs
            shape, file = meshes[records[0]].shape, iteration.file
            if GROUP in file or text(grid.get("geometry", "cartesian")) != "cartesian":
                mesh = Mesh.read(file[GROUP], shape)
            else:
                mesh = Mesh.even(shape, grid["gridGlobalOffset"], grid["gridSpacing"])
            single = any(meshes[name].dtype == np.float32 for name in records
                         if isinstance(meshes[name], h5py.Dataset) and name != "body")
            lines = text(file.attrs.get("relplasmaSettings", "")).splitlines()
            return Header(int(iteration.name.rpartition("/")[2]), float(iteration.attrs["time"]),
                          mesh, records, text(file.attrs.get("relplasmaCutAxes", "")),
                          rounding.SINGLE if single else 0.0,
                          {line.partition("=")[0]: line.partition("=")[2] for line in lines},
                          "particlesPath" in file.attrs)

    @cached_property
    def cuts(self) -> dict[str, int]:
        """The file's cell index on each axis that was sliced away. It may be set."""
        return dict.fromkeys(self._header.cut_axes, 0)

    @property
    def rounding(self) -> float:
        """The relative error that storing has added to the solver's values."""
        return self._header.rounding

    @property
    def records(self) -> list[str]:
        """The datasets that the file has, such as "B/x"."""
        return self._header.records

    @property
    def step(self) -> int:
        return self._header.step

    @property
    def time(self) -> float:
        return self._header.time

    @property
    def physics(self) -> Physics:
        return self._physics()

    @property
    def problem(self) -> Mapping[str, str]:
        """The keys under [problem] in the run's config, if it has one."""
        return self._problem()

    @property
    def mesh(self) -> Mesh:
        """That of the whole file, also after slice()."""
        return self._header.mesh

    @property
    def axes(self) -> list[str]:
        return [axis for axis in self.mesh.axes if axis not in self.cuts]

    def boundaries(self, axis: str) -> list[str]:
        """The kinds of the run's lower and upper one; empty texts in a file of release 0.1."""
        key, settings = f"boundary.{self.mesh.axis(axis)}", self._header.settings
        return [settings.get(f"{key}_{side}", settings.get(key, "")) for side in ("lower", "upper")]

    def edges(self, axis: str) -> Array:
        """The positions of the cell faces along "x", "y", "z" or a coordinate such as "r"."""
        return self.mesh.edges(axis)

    def coordinates(self, axis: str) -> Array:
        """The positions of the cell centres."""
        return self.mesh.coordinates(axis)

    def slice(self, axis: str, position: float | None = None) -> "Snapshot":
        """The layer of cells that holds `position` on `axis`, by default the middle one."""
        edges = self.edges(axis)
        cells = len(edges) - 1
        index = cells // 2
        if position is not None:
            near = int(np.searchsorted(edges[1:-1], position))
            offset = near + (position - edges[near]) / (edges[near + 1] - edges[near])
            if not -1e-6 <= offset <= cells + 1e-6:
                raise InputError(f"{axis} = {position:g} is outside the mesh of '{self.path}', "
                                 f"{edges[0]:g} to {edges[-1]:g}")
            index = min(int(offset + 1e-6), cells - 1)
        layer = copy.copy(self)
        layer.cuts = {**self.cuts, self.mesh.axis(axis): index}
        return layer

    def _read(self, path: str) -> Array:
        selection = tuple(self.cuts.get(axis, np.s_[:]) for axis in self.mesh.axes)
        with self._open() as iteration:
            return np.asarray(iteration[path][selection], dtype=float)

    def stored(self, record: str) -> Array:
        """A dataset by its name in the file, such as "B/x"."""
        if record not in self.records:
            raise MissingField(f"'{self.path}' has no {record}, only {', '.join(self.records)}; "
                               "the config's `fields` say what a run writes")
        return self._read(f"meshes/{record}")

    def _spread(self, axis: str, values: Array) -> Array:
        """From a value for each cell along one axis, one for each cell, as a view."""
        shape = [len(self.mesh.lines[own].centres) for own in self.axes]
        if axis not in self.axes:
            return np.broadcast_to(values[self.cuts.get(axis, 0)], shape)
        return np.broadcast_to(values.reshape([-1 if own == axis else 1 for own in self.axes]),
                               shape)

    def in_body(self) -> Mask:
        """Whether each cell lies in a conducting body; all False in a run without one."""
        if "body" in self.records:
            return self.stored("body") > 0.5
        return np.zeros([len(self.mesh.lines[axis].centres) for axis in self.axes], bool)

    def radius(self) -> Array:
        """Each cell's distance from the origin, or its r on a mesh in r and θ."""
        if self.mesh.is_curved and self.mesh.names["y"] != "theta":
            raise MissingField(f"a radius needs a Cartesian mesh or one in r and theta, but "
                               f"'{self.path}' has the geometry {self.mesh.geometry}")
        axes = ["x"] if self.mesh.is_curved else self.mesh.axes
        places = [self._spread(axis, self.coordinates(axis)) for axis in axes]
        radius: Array = np.sqrt(sum(place ** 2 for place in places))
        return radius

    def metric(self) -> Metric:
        """At the cell centres, indexed like a quantity. Only for reading."""
        if self.mesh.is_curved:
            return Metric(*(self._read(f"/{GROUP}/{name}") for name in Metric._fields))
        one, zero = (self._spread("x", np.full(self.mesh.shape[0], value)) for value in (1., 0.))
        return Metric(one, one, one, one, zero)

    def _measure(self, axes: Sequence[str]) -> Array:
        product = np.ones(())
        for axis in axes:
            line = self.mesh.lines[axis]
            product = product * self._spread(axis, line.steps * line.weights)
            if self.mesh.is_curved:
                product = product * self._read(f"/{GROUP}/scale_{axis}")
        return product * ~self.in_body() if "body" in self.records else product

    def volumes(self) -> Array:
        """The cells' weights in integrals, with the whole of an angle that the mesh lacks. They are
        0 in a body."""
        return self._measure(AXES)

    def areas(self, axis: str = "x") -> Array:
        """Likewise their cross-sections, through their centres and across `axis`."""
        return self._measure([other for other in AXES if other != self.mesh.axis(axis)])

    def vertices(self) -> Array:
        """The corners of a 2-D mesh's cells in its true shape: [x, y, the picture's two axes]."""
        if self.mesh.dimension != 2 or self.cuts:
            raise InputError(f"'{self.path}' has corners in a plane only as a whole 2-D mesh")
        if not self.mesh.is_curved:
            return np.stack(np.meshgrid(self.edges("x"), self.edges("y"), indexing="ij"), axis=-1)
        return self._read(f"/{GROUP}/vertices")

    @property
    def variables(self) -> dict[str, Array]:
        """The coordinates and the time t, as a formula sees them. Only for reading."""
        places = {name: self._spread(axis, line.centres)
                  for axis, line in self.mesh.lines.items() for name in (axis, line.name)}
        return {**places, "t": np.broadcast_to(self.time, places["x"].shape)}

    def __getitem__(self, name: str) -> Array:
        return lookup(name, self).compute(self)

    @property
    def builtin(self) -> Builtin:
        """`builtin["beta"]` has the package's meaning, even if the run stored its own beta."""
        return Builtin(self)

    @property
    def has_particles(self) -> bool:
        """Whether the run had started test particles by then, though all may have left."""
        return self._header.has_particles

    def _species(self, name: str) -> Particles:
        if not self.has_particles:
            raise MissingField(f"'{self.path}' has no test particles: the config's [particles] "
                               "adds them to the snapshots from particles.start on")
        with self._open() as iteration:
            return read_species(iteration.get(f"particles/{name}"), with_time=name == "escaped")

    @property
    def particles(self) -> Particles:
        """The test particles in the whole box, also after slice(). Each use reads them anew."""
        return self._species("test")

    @property
    def escaped_particles(self) -> Particles:
        """Those that have left so far, each as it was at the end of the step in which it did."""
        return self._species("escaped")

    def to_xarray(self, names: Sequence[str] | None = None) -> Any:
        """A Dataset of these quantities, by default the stored ones."""
        return export.snapshots([self], names).isel(time=0)

    def to_yt(self, names: Sequence[str] | None = None) -> Any:
        """A dataset of yt in the mesh's own geometry, with the fields ("stream", name) of these
        quantities, by default the stored ones, and ("stream", "proper_volume")."""
        return export.yt_dataset(self, names)
