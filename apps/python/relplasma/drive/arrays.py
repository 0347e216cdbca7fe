"""An initial state from arrays, as an openPMD file for the problem `file`."""

import contextlib
import hashlib
import itertools
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..errors import InputError, RunWarning, unknown
from ..mesh import AXES, GROUP
from ..quantities import SPECIES, TRACER, Array
from ..snapshot import VERSION
from . import start_files
from .layout import Layout
from .meshes import REQUIRED, at_rest, box, plain_mesh, requested_mesh, trial_snapshot
from .program import Request

# The names of the problem `custom`, and their places in the file.
ONE_FLUID = {**{name: name for name in ("rho", "p", "temperature_ratio")},
             **{kind + axis: f"{kind}/{axis}" for kind in "vu" for axis in "xyz"}}
PLACES = {
    **ONE_FLUID,
    **{name: name for name in REQUIRED},
    **{f"{kind}{axis}_{species}": f"{kind}_{species}/{axis}"
       for species in SPECIES for kind in "vu" for axis in "xyz"},
    **{field + axis: f"{field.upper()}/{axis}" for field in "bea" for axis in "xyz"}}


def _shown(shape: Sequence[int]) -> str:
    return " x ".join(map(str, shape))


def _numbers(name: str, value: Any) -> Array:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise InputError(f"initial['{name}'] has masked values")
    array = np.asarray(value)
    if array.dtype.kind not in "fiub" or array.size == 0 or array.ndim > 3:
        raise InputError(f"initial['{name}'] must be a real number, or an array of them with one "
                         f"to three axes, not {array.dtype} of shape {array.shape}")
    return array.astype(float, copy=False)


def _common_shape(arrays: Mapping[str, Array]) -> tuple[int, ...]:
    """An axis of length 1 is stretched, but none is added: that would be a guess."""
    shape: tuple[int, ...] = ()
    for name, array in arrays.items():
        if not shape or not array.shape:
            shape = shape or array.shape
        elif len(shape) == array.ndim and all(
                a == b or 1 in (a, b) for a, b in zip(shape, array.shape)):
            shape = np.broadcast_shapes(shape, array.shape)
        else:
            raise InputError(f"initial['{name}'] has the shape {array.shape}, but those before it "
                             f"have {shape}")
    return shape


def _own_names(initial: Mapping[str, Any], request: Request) -> list[str]:
    """The geometry's names for x, y and z, if a key or an xarray may be using them."""
    sizes = {str(dim).lower(): size for value in initial.values()
             for dim, size in getattr(value, "sizes", {}).items()}
    if not set(sizes) <= set(AXES) or not set(initial) <= set(PLACES):
        uniform = at_rest(request)
        shapes = [list(np.shape(value)) for value in initial.values()]
        cells = list(sizes.values())[:3] or max(shapes, key=len)
        for trial in uniform, uniform.with_settings({"mesh.cells": cells}):
            with contextlib.suppress(InputError):  # the config may need the arrays' cells
                return list(requested_mesh(trial).names.values())
    return list(AXES)


def _lettered(names: Iterable[str], own_names: Sequence[str]) -> dict[str, str]:
    """Each name as PLACES spells it: bx for br."""
    own = dict(zip(AXES, own_names))
    spellings = {name[0] + own[name[1]] + name[2:] if "/" in place else name: name
                 for name, place in PLACES.items()}
    found: dict[str, str] = {}
    for name in names:
        if name not in PLACES and name not in spellings:
            if re.fullmatch(r"[vu].+_(ion|electron)", str(name)):  # a guess could be another axis
                raise InputError(f"unknown initial quantity '{name}'. Choose from: "
                                 + ", ".join(spellings))
            raise unknown("initial quantity", str(name), spellings)
        if (first := found.setdefault(spellings.get(name, name), name)) != name:
            raise InputError(f"initial has both '{first}' and '{name}', which are one component")
    if set(found.values()) - set(PLACES):
        for own_name, lettered in spellings.items():
            if found.get(lettered) == lettered != own_name:
                warnings.warn(f"initial has both letters and the geometry's names: '{lettered}' "
                              f"is '{own_name}' here", RunWarning)
    return {name: lettered for lettered, name in found.items()}


def _is_one_fluid(lettered: Mapping[str, str]) -> bool:
    """Whether the names give one fluid or two. They must give either in full, and not both."""
    totals = [name for name, own in lettered.items() if own in ONE_FLUID]
    derived = [name for name, own in lettered.items()
               if own.endswith(tuple(SPECIES)) or PLACES[own].startswith("E/")]
    if totals and derived:
        raise InputError(f"initial has both '{totals[0]}' and '{derived[0]}': give one fluid, from "
                         "which both species and E are derived, or give two")
    if missing := [name for name in (("rho", "p") if totals else REQUIRED) if name not in lettered]:
        raise InputError(f"initial lacks {', '.join(missing)}")
    return bool(totals)


class InitialState:
    def __init__(self, initial: Mapping[str, Any], request: Request) -> None:
        given = {name: _numbers(name, value) for name, value in initial.items()}
        state = {name: value for name, value in initial.items() if not TRACER.fullmatch(str(name))}
        own_names = _own_names(initial, request)
        lettered = _lettered(state, own_names)
        one_fluid = _is_one_fluid(lettered)
        self._layout = Layout(initial, own_names)
        given = self._layout.arrange(given)
        self.shape = _common_shape(given)
        self.datasets = {PLACES[lettered[name]] if name in state else name: array
                         for name, array in given.items()}
        vectors = {place.split("/")[0] for place in self.datasets if "/" in place}
        vectors |= {"B"} if one_fluid else {"B", "E"}
        fluids = {"": "fluid"} if one_fluid else {f"_{name}": f"{name}s" for name in SPECIES}
        for suffix, fluid in fluids.items():
            if {"u" + suffix, "v" + suffix} <= vectors:
                raise InputError(f"initial has both v and u for the {fluid}: give one of them")
            if "u" + suffix not in vectors:
                vectors.add("v" + suffix)
        for place in (f"{vector}/{axis}" for vector in vectors for axis in "xyz"):
            self.datasets.setdefault(place, np.zeros(()))

    def _cells(self, configured: Sequence[int]) -> Sequence[int]:
        """The arrays' shape, with the config's cells along the axes that they leave open."""
        if self.shape == (1,) or not self._layout.has_axes_of(self.shape, configured):
            return self.shape
        shape = (*self.shape, 1, 1)[:len(configured)]
        fits = [all(own in (1, count) for own, count in zip(order, configured))
                for order in itertools.permutations(shape)]
        if any(fits) and not fits[0]:
            raise InputError(f"the arrays of `initial` have the shape {_shown(shape)}, but "
                             f"mesh.cells is {_shown(configured)}; both are in the order x, y, z, "
                             'as from np.meshgrid(..., indexing="ij")')
        return [count if own == 1 else own for own, count in zip(shape, configured)]

    def resolve(self, request: Request) -> dict[str, str]:
        """The mesh, boundaries and times of the config, with a uniform plasma for the problem."""
        uniform = at_rest(request)
        if not self.shape:
            return uniform.resolve()
        try:
            resolved = uniform.resolve()
        except InputError:  # the config may need the arrays' cells
            return uniform.with_settings({"mesh.cells": self.shape}).resolve()
        configured = [*map(int, resolved["mesh.cells"].split())]
        cells = [*self._cells(configured)]
        if cells == configured:
            return resolved
        return uniform.with_settings({"mesh.cells": cells}).resolve()

    def _check_potential(self, resolved: Mapping[str, str]) -> None:
        """Across a periodic boundary, the jump of a potential would be a sheet of false field."""
        for place, array in self.datasets.items():
            for n, axis in enumerate("xyz"[:array.ndim if place.startswith("A/") else 0]):
                if resolved.get(f"boundary.{axis}") != "periodic" or array.shape[n] < 2:
                    continue
                jump = np.abs(array.take(0, n) - array.take(-1, n)).max()
                if place[-1] != axis and jump > (3 * np.abs(np.diff(array, axis=n)).max()
                                                 + 1e-12 * np.abs(array).max()):
                    raise InputError(f"initial['a{place[-1]}'] is not periodic along {axis}; give "
                                     "the uniform part of the field as bx, by and bz")

    def write(self, folder: Path, request: Request,
              resolved: Mapping[str, str]) -> tuple[Path, bool]:
        """Returns the file, and whether it is new."""
        self._check_potential(resolved)
        if mesh := plain_mesh(resolved):
            self._layout.check_coordinates(mesh)
            return self._write(folder, resolved, None)
        trial = at_rest(request).with_settings({"mesh.cells": resolved["mesh.cells"]})
        with trial_snapshot(trial) as snapshot, h5py.File(snapshot.path, "r") as file:
            self._layout.check_coordinates(snapshot.mesh)
            return self._write(folder, resolved, file.get(GROUP))

    def _write(self, folder: Path, resolved: Mapping[str, str], mesh: Any) -> tuple[Path, bool]:
        """`mesh` is a snapshot's group, unless the mesh is uniform and Cartesian."""
        cells, lower, upper = box(resolved)
        digest = hashlib.sha256(np.concatenate([cells, lower, upper]).tobytes())
        digest.update(resolved["time.start"].encode())
        for dataset in (mesh or {}).values():  # without the last digits, which vary with the host
            mantissas, exponents = np.frexp(dataset[...])
            digest.update(mantissas.astype(np.float32).tobytes() + exponents.tobytes())
        for place, array in sorted(self.datasets.items()):
            digest.update(f"{place}{array.shape}".encode())
            digest.update(np.ascontiguousarray(array).data)

        def fill(file: Any) -> None:
            grid = {"geometry": np.bytes_("cartesian"), "gridGlobalOffset": lower,
                    "gridSpacing": (upper - lower) / cells}
            if mesh:
                file.copy(mesh, GROUP)
                file.attrs["relplasmaSnapshotVersion"] = np.uint32(VERSION)
                grid = {"geometry": np.bytes_("other"), "gridGlobalOffset": 0 * cells,
                        "gridSpacing": np.ones_like(cells),
                        "geometryParameters": np.bytes_(mesh.attrs["geometry"])}
            self._fill(file, tuple(cells.astype(int)), float(resolved["time.start"]), grid)

        return start_files.write(folder, "initial", digest.hexdigest(), fill)

    def _fill(self, file: Any, shape: tuple[int, ...], time: float, grid: dict[str, Any]) -> None:
        meshes = start_files.add_iteration(file, "meshes", time)
        for place, array in self.datasets.items():
            if array.shape:
                meshes[place] = np.broadcast_to(array[(..., *[None] * (len(shape) - array.ndim))],
                                                shape)
            else:
                meshes.create_group(place).attrs.update(value=array, shape=np.array(shape, "u8"))
            meshes[place].attrs.update(unitSI=1.0, position=[0.5] * len(shape))
        for record in meshes.values():
            record.attrs.update(
                dataOrder=np.bytes_("C"), gridUnitSI=1.0,
                axisLabels=np.array(list("xyz"[:len(shape)]), "S"), timeOffset=0.0,
                unitDimension=np.zeros(7), **grid)
