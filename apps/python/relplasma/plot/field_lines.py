"""Magnetic field lines over a colour map."""

from typing import Any

import numpy as np
from matplotlib import colors

from ..analysis import flux_function
from ..quantities import Array
from ..snapshot import Snapshot
from .plane import Plane


def _at_faces(values: Array) -> Array:
    """From the centres along the first index."""
    def beyond(inner: Array) -> Array:
        weights = [2, -1] if len(inner) < 3 else [3, -3, 1]
        return np.tensordot(weights, inner[:3], 1)

    padded = np.concatenate([[beyond(values)], values, [beyond(values[::-1])]])
    faces: Array = (padded[:-1] + padded[1:]) / 2
    return faces


def _contours(axis: Any, plane: Plane, color: str) -> None:
    flux = flux_function(plane.snapshot)
    seen = flux[plane.visible_cells()]
    if not seen.min() < seen.max():
        return
    levels = np.linspace(seen.min(), seen.max(), 26 if plane.is_bent else 18)[1:-1]
    # Equal steps would leave an axis bare. A monopole's two axes have different fluxes.
    kinds = plane.snapshot.boundaries("y")
    top = seen.flat[np.abs(seen).argmax()]
    on_axes = [flux[0, end] for end, kind in zip((0, -1), kinds) if kind == "axis"]
    if on_axes and np.abs(on_axes).max() < 0.1 * abs(top) and (seen / top).min() > -0.01:
        levels = top * np.linspace(0, 1, len(levels) + 2)[1:-1] ** 2
        levels.sort()
    axis.contour(*plane.corners, _at_faces(_at_faces(flux).T).T, levels, colors=color,
                 linewidths=0.5, linestyles="solid", alpha=0.55)


def _streamlines(axis: Any, snapshot: Snapshot, color: str) -> None:
    """In the coordinates, and on the even grid that matplotlib needs."""
    metric = snapshot.metric()
    rates = [snapshot[f"b{name}"] / metric["xyz".index(name)] for name in snapshot.axes]
    places = [snapshot.coordinates(name) for name in snapshot.axes]
    for n, (name, centres) in enumerate(zip(snapshot.axes, list(places))):
        if not snapshot.mesh.lines[name].is_even:
            even = places[n] = np.linspace(centres[0], centres[-1], 4 * len(centres))
            rates = [np.apply_along_axis(lambda row: np.interp(even, centres, row), n, rate)
                     for rate in rates]
    axis.streamplot(*places, rates[0].T, rates[1].T, color=colors.to_rgba(color, 0.5),
                    linewidth=0.5, density=0.7, arrowsize=0.5)


def draw_field_lines(axis: Any, plane: Plane, color: str) -> None:
    """Nothing, if the file lacks the field in the plane or that is only rounding."""
    snapshot = plane.snapshot
    fields = {name: snapshot[f"b{name}"] for name in "xyz" if f"B/{name}" in snapshot.records}
    if not set(snapshot.axes) <= set(fields):
        return
    u, v = (fields[name] for name in snapshot.axes)
    strongest = max(np.abs(b).max() for b in fields.values())
    if min(u.shape) < 2 or not np.hypot(u, v).max() > 1e-10 * strongest:
        return
    if snapshot.cuts:  # the field in a slice of a 3-D mesh has no flux function
        _streamlines(axis, snapshot, color)
    else:
        _contours(axis, plane, color)
