"""Results as Datasets of xarray, which nothing else here needs."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from . import quantities
from .mesh import Mesh
from .quantities import Array


class Frame(quantities.Source, Protocol):
    """Quantities on a mesh at one time."""

    @property
    def axes(self) -> list[str]: ...
    @property
    def cuts(self) -> Mapping[str, int]: ...
    @property
    def step(self) -> int: ...
    @property
    def time(self) -> float: ...
    @property
    def mesh(self) -> Mesh: ...
    def volumes(self) -> Array: ...


def _xarray() -> Any:
    try:
        return importlib.import_module("xarray")
    except ImportError as error:
        raise ImportError("this export needs xarray (Debian: python3-xarray)") from error


def _places(frame: Frame) -> dict[str, Any]:
    """The dimensions are x, y and z in any geometry; its own names are further coordinates."""
    places: dict[str, Any] = {}
    for axis in [*frame.axes, *frame.cuts]:
        centres = frame.mesh.coordinates(axis)
        place = centres[frame.cuts[axis]] if axis in frame.cuts else (axis, centres)
        places[axis] = places[frame.mesh.names[axis]] = place
    if not frame.mesh.is_uniform:
        places["volume"] = (frame.axes, frame.volumes())
    return places


def snapshots(series: Sequence[Frame], names: Sequence[str] | None) -> Any:
    xarray = _xarray()
    first = series[0]
    # A restart may have changed what is stored.
    stored = (name for name in first.records if all(name in s.records for s in series))
    variables = {quantity.name: (["time", *first.axes],
                                 np.stack([quantity.compute(s) for s in series]),
                                 {"long_name": quantity.title})
                 for quantity in map(quantities.find, names or stored)}
    places = {name: place for name, place in _places(first).items() if name not in variables}
    return xarray.Dataset(variables, {"time": [s.time for s in series],
                                      "step": ("time", [s.step for s in series]), **places})


def table(columns: Mapping[str, Array]) -> Any:
    return _xarray().Dataset({name: ("time", values) for name, values in columns.items()})
