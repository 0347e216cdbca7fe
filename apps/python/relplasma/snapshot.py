"""One snapshot file, or a slice of it."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from . import export, quantities, rounding
from .errors import InputError, MissingField
from .quantities import Array, Physics


@dataclass(frozen=True)
class Header:
    step: int
    time: float
    edges: dict[str, Array]
    records: list[str]
    cut_axes: str  # of a slice that the solver wrote; each has one cell
    rounding: float


class Snapshot:
    """`snapshot["rho"]` reads a quantity as an array indexed by `axes`: [x], [x, y] or [x, y, z].

    The file is open only while it is read, and a slice reads only its own cells.
    """

    def __init__(self, path: Path, physics: Callable[[], Physics]) -> None:
        self.path = path
        self._physics = physics

    def __repr__(self) -> str:
        return f"Snapshot({str(self.path)!r})"

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with h5py.File(self.path, "r") as file:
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
            geometry = zip("xyz", meshes[records[0]].shape, grid["gridGlobalOffset"],
                           grid["gridSpacing"])
            single = any(meshes[name].dtype == np.float32 for name in records
                         if isinstance(meshes[name], h5py.Dataset))
            return Header(int(iteration.name.rpartition("/")[2]), float(iteration.attrs["time"]),
                          {axis: lower + spacing * np.arange(cells + 1)
                           for axis, cells, lower, spacing in geometry},
                          records, iteration.file.attrs.get("relplasmaCutAxes", b"").decode(),
                          rounding.SINGLE if single else 0.0)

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
    def axes(self) -> list[str]:
        return [axis for axis in self._header.edges if axis not in self.cuts]

    def edges(self, axis: str) -> Array:
        """The positions of the cell faces along "x", "y" or "z"."""
        if axis not in self._header.edges:
            raise InputError(f"'{self.path}' is {len(self._header.edges)}-D: "
                             f"it has no axis '{axis}'")
        return self._header.edges[axis]

    def coordinates(self, axis: str) -> Array:
        """The positions of the cell centres."""
        edges = self.edges(axis)
        return (edges[:-1] + edges[1:]) / 2

    def slice(self, axis: str, position: float | None = None) -> "Snapshot":
        """The layer of cells that holds `position` on `axis`, by default the middle one."""
        edges = self.edges(axis)
        cells = len(edges) - 1
        index = cells // 2
        if position is not None:
            offset = (position - edges[0]) / (edges[1] - edges[0])
            if not -1e-6 <= offset <= cells + 1e-6:
                raise InputError(f"{axis} = {position:g} is outside the mesh of '{self.path}', "
                                 f"{edges[0]:g} to {edges[-1]:g}")
            index = min(int(offset + 1e-6), cells - 1)
        layer = copy.copy(self)
        layer.cuts = {**self.cuts, axis: index}
        return layer

    def stored(self, record: str) -> Array:
        """A dataset by its name in the file, such as "B/x"."""
        if record not in self.records:
            raise MissingField(f"'{self.path}' has no {record}, only {', '.join(self.records)}; "
                               "the config's `fields` say what a run writes")
        selection = tuple(self.cuts.get(axis, np.s_[:]) for axis in self._header.edges)
        with self._open() as iteration:
            return np.asarray(iteration["meshes"][record][selection], dtype=float)

    def __getitem__(self, name: str) -> Array:
        return quantities.find(name).compute(self)

    def to_xarray(self, names: Sequence[str] | None = None) -> Any:
        """A Dataset of these quantities, by default the stored ones."""
        return export.snapshots([self], names).isel(time=0)
