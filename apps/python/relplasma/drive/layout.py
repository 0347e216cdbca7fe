"""Brings the arrays of an initial state to one order of axes: [x], [x, y] or [x, y, z]."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, RunWarning
from ..quantities import Array

AXES = ("x", "y", "z")


def _axes_of(name: str, value: Any) -> list[int]:
    """Of an xarray's dimensions. Empty if they have other names, or none."""
    dims = [str(dim).lower() for dim in getattr(value, "dims", ())]
    axes = [AXES.index(dim) for dim in dims if dim in AXES]
    if axes and len(set(axes)) != len(dims):
        raise InputError(f"initial['{name}'] has the dimensions {value.dims}, which must be "
                         "different ones of x, y and z")
    return axes


class Layout:
    """An xarray is placed by the names of its dimensions, and any other array by position."""

    def __init__(self, initial: Mapping[str, Any]) -> None:
        self._given = dict(initial)
        self._axes = {name: _axes_of(name, value) for name, value in self._given.items()}
        self.is_named = any(self._axes.values())
        foreign = {name: value.dims for name, value in self._given.items()
                   if getattr(value, "dims", ()) and not self._axes[name]}
        places = {place for dims in foreign.values() for place in enumerate(dims)}
        if len(places) != len({dim for _, dim in places}):
            raise InputError(f"initial has its dimensions in several orders, {foreign}; "
                             "name them x, y and z")

    def arrange(self, arrays: Mapping[str, Array]) -> dict[str, Array]:
        """`arrays` are the values' numbers. An axis that an xarray lacks gets the length 1."""
        dimension = max(max(self._axes[name], default=array.ndim - 1) + 1
                        for name, array in arrays.items())
        return {name: np.expand_dims(array.transpose(np.argsort(axes).tolist()),
                                     tuple(set(range(dimension)) - set(axes)))
                if (axes := self._axes[name]) else array for name, array in arrays.items()}

    def check_coordinates(self, cells: Array, lower: Array, upper: Array) -> None:
        """The mesh is the config's, so an xarray's own coordinates must not pass unnoticed."""
        told = set()
        for name, value in self._given.items():
            for dim, n in zip(getattr(value, "dims", ()), self._axes[name]):
                if dim not in value.coords or value.sizes[dim] == 1:
                    continue
                points = np.asarray(value.coords[dim])
                if points.dtype.kind not in "fiu" or not (points[1:] > points[:-1]).all():
                    raise InputError(f"the coordinate {dim} of initial['{name}'] does not hold "
                                     f"rising numbers; sortby('{dim}') puts them in order")
                spacing = (upper[n] - lower[n]) / cells[n]
                centres = lower[n] + spacing * (np.arange(cells[n]) + 0.5)
                if n not in told and np.abs(points - centres).max() > 0.01 * spacing:
                    told.add(n)
                    warnings.warn(
                        f"initial['{name}'] has {dim} from {points[0]:g} to {points[-1]:g}, but is "
                        f"put at the mesh's even cell centres, {centres[0]:g} to {centres[-1]:g}; "
                        "mesh.lower and mesh.upper set those", RunWarning)

    def stretches(self, shape: Sequence[int], cells: Sequence[int]) -> bool:
        """Whether arrays of this shape can fill these cells. Only names can add an axis."""
        fits = len(shape) == len(cells) or len(shape) < len(cells) and self._all_named()
        return fits and all(own in (1, count) for own, count in zip(shape, cells))

    def _all_named(self) -> bool:
        return all(self._axes[name] or not np.ndim(value) for name, value in self._given.items())
