"""Results as Datasets of xarray, which nothing else here needs."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from . import quantities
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
    def coordinates(self, axis: str) -> Array: ...


def _xarray() -> Any:
    try:
        return importlib.import_module("xarray")
    except ImportError as error:
        raise ImportError("this export needs xarray (Debian: python3-xarray)") from error


def snapshots(series: Sequence[Frame], names: Sequence[str] | None) -> Any:
    xarray = _xarray()
    first = series[0]
    # A restart may have changed what is stored.
    stored = (name for name in first.records if all(name in s.records for s in series))
    variables = {quantity.name: (["time", *first.axes],
                                 np.stack([quantity.compute(s) for s in series]),
                                 {"long_name": quantity.title})
                 for quantity in map(quantities.find, names or stored)}
    places: dict[str, Any] = {axis: first.coordinates(axis) for axis in first.axes}
    places.update({axis: first.coordinates(axis)[index] for axis, index in first.cuts.items()})
    return xarray.Dataset(variables, {"time": [s.time for s in series],
                                      "step": ("time", [s.step for s in series]), **places})


def table(columns: Mapping[str, Array]) -> Any:
    return _xarray().Dataset({name: ("time", values) for name, values in columns.items()})
