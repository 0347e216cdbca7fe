"""Results as datasets of xarray and of yt, which nothing else here needs."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from . import quantities
from .errors import InputError
from .lookup import lookup
from .mesh import AXES, Mesh
from .quantities import Array

# For each geometry, yt's and its names for x, y and z. yt knows only flat space.
YT_GEOMETRIES = {
    "cartesian": ("cartesian", AXES),
    "cylindrical": ("cylindrical", ("z", "r", "theta")),
    "polar": ("polar", ("r", "theta", "z")),
    **dict.fromkeys(["spherical", "kerr", "lense_thirring"], ("spherical", ("r", "theta", "phi")))}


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
    def boundaries(self, axis: str) -> list[str]: ...


def _package(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this export needs {name} (Debian: python3-{name})") from error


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
    xarray = _package("xarray")
    first = series[0]
    # A restart may have changed what is stored.
    stored = (name for name in first.records if all(name in s.records for s in series))
    variables = {quantity.name: (["time", *first.axes],
                                 np.stack([quantity.compute(s) for s in series]),
                                 {"long_name": quantity.title})
                 for quantity in (lookup(name, *series) for name in names or stored)}
    places = {name: place for name, place in _places(first).items() if name not in variables}
    return xarray.Dataset(variables, {"time": [s.time for s in series],
                                      "step": ("time", [s.step for s in series]), **places})


def table(columns: Mapping[str, Array]) -> Any:
    return _package("xarray").Dataset({name: ("time", values) for name, values in columns.items()})


def _yt_edges(frame: Frame, axis: str, name: str) -> Array:
    line = frame.mesh.lines[axis]
    if axis in frame.cuts:
        return line.edges[frame.cuts[axis]:frame.cuts[axis] + 2]
    if axis in frame.axes or name not in ("theta", "phi"):
        return line.edges
    # The whole of an angle that the mesh lacks.
    return np.array([0, np.pi if line.name == "theta" else 2 * np.pi])


def yt_dataset(frame: Frame, names: Sequence[str] | None) -> Any:
    if frame.mesh.geometry not in YT_GEOMETRIES:
        raise InputError(f"yt has no geometry like '{frame.mesh.geometry}', only those of "
                         f"{', '.join(YT_GEOMETRIES)}; ParaView shows any, from snapshots.xdmf")
    yt = _package("yt")
    geometry, order = YT_GEOMETRIES[frame.mesh.geometry]
    edges = [_yt_edges(frame, axis, name) for axis, name in zip(AXES, order)]
    shape = [len(faces) - 1 for faces in edges]
    fields = {quantity.name: quantity.compute(frame)
              for quantity in (lookup(name, frame) for name in names or frame.records)}
    fields["proper_volume"] = frame.volumes()
    options: dict[str, Any] = {"geometry": geometry, "axis_order": order}
    if tuple(yt.version_info[:2]) < (4, 2):
        options = {"geometry": (geometry, order)}
    # yt has fewer tools for a stretched grid.
    if not all(line.is_even for line in frame.mesh.lines.values()):
        options["cell_widths"] = [np.diff(faces) for faces in edges]
    periodic = tuple(axis in frame.axes and frame.boundaries(axis)[0] == "periodic"
                     for axis in AXES)
    return yt.load_uniform_grid(
        {name: np.array(values).reshape(shape) for name, values in fields.items()}, shape,
        bbox=np.array([faces[[0, -1]] for faces in edges]), sim_time=frame.time,
        periodicity=periodic, unit_system="code", **options)
