"""Brings the arrays of an initial state to one order of axes: [x], [x, y] or [x, y, z]."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, RunWarning
from ..mesh import AXES, Mesh
from ..quantities import Array


def _axes_of(name: str, value: Any, own_names: Sequence[str]) -> list[int]:
    """Of an xarray's dimensions. Empty if they have other names, or none."""
    dims = [str(dim).lower() for dim in getattr(value, "dims", ())]
    known = [*AXES, *own_names]
    axes = [known.index(dim) % 3 for dim in dims if dim in known]
    if axes and len(set(axes)) != len(dims):
        raise InputError(f"initial['{name}'] has the dimensions {value.dims}, which must be "
                         "different ones of x, y and z"
                         + f", or {', '.join(own_names)}" * (tuple(own_names) != AXES))
    return axes


class Layout:
    """An xarray is placed by the names of its dimensions, and any other array by position.

    `own_names` are the geometry's for x, y and z.
    """

    def __init__(self, initial: Mapping[str, Any], own_names: Sequence[str] = AXES) -> None:
        self._given = dict(initial)
        self._axes = {name: _axes_of(name, value, own_names)
                      for name, value in self._given.items()}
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

    def check_coordinates(self, mesh: Mesh) -> None:
        """The mesh is the config's, so an xarray's own coordinates must not pass unnoticed."""
        told = set()
        for name, value in self._given.items():
            dims = getattr(value, "dims", ())
            if not self._axes[name] and {str(dim).lower() for dim in dims} & {*mesh.names.values()}:
                raise InputError(f"initial['{name}'] has the dimensions {dims}, but the config "
                                 "alone does not give their geometry; name them x, y and z")
            for dim, n in zip(dims, self._axes[name]):
                if dim not in value.coords or value.sizes[dim] == 1:
                    continue
                points = np.asarray(value.coords[dim])
                if points.dtype.kind not in "fiu" or not (points[1:] > points[:-1]).all():
                    raise InputError(f"the coordinate {dim} of initial['{name}'] does not hold "
                                     f"rising numbers; sortby('{dim}') puts them in order")
                line = mesh.lines[AXES[n]]
                if n in told or len(points) != len(line.centres):
                    continue
                if (np.abs(points - line.centres) > 0.01 * line.steps).any():
                    told.add(n)
                    warnings.warn(
                        f"initial['{name}'] has {dim} from {points[0]:g} to {points[-1]:g}, but is "
                        f"put at the mesh's {'even' if line.is_even else 'uneven'} cell centres, "
                        f"{line.centres[0]:g} to {line.centres[-1]:g}; mesh.lower and mesh.upper "
                        "set those, and mesh_of() gives them", RunWarning)

    def has_axes_of(self, shape: Sequence[int], cells: Sequence[int]) -> bool:
        """Whether arrays of this shape have the dimension of these cells. Names can add an axis."""
        return len(shape) == len(cells) or len(shape) < len(cells) and self._all_named()

    def _all_named(self) -> bool:
        return all(self._axes[name] or not np.ndim(value) for name, value in self._given.items())
