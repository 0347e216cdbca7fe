"""Magnetic field lines over a colour map."""

from typing import Any, Sequence

import numpy as np
from matplotlib import colors
from matplotlib.collections import LineCollection

from .. import quantities
from ..analysis import flux_function
from ..analysis.sampling import interpolate
from ..quantities import Array
from ..rotator import RADIUS
from .plane import Plane
from .sections import Section
from .tracing import lines_around_a_star


def _at_faces(values: Array) -> Array:
    """From the centres along the first index."""
    def beyond(inner: Array) -> Array:
        weights = [2, -1] if len(inner) < 3 else [3, -3, 1]
        return np.tensordot(weights, inner[:3], 1)

    padded = np.concatenate([[beyond(values)], values, [beyond(values[::-1])]])
    faces: Array = (padded[:-1] + padded[1:]) / 2
    return faces


def _has_lines(plane: Plane) -> bool:
    """Not if the file lacks the field in the plane, or that is only rounding."""
    snapshot = plane.snapshot
    fields = {name: snapshot.builtin[f"b{name}"] for name in "xyz"
              if f"B/{name}" in snapshot.records}
    if not set(snapshot.axes) <= set(fields):
        return False
    u, v = (fields[name] for name in snapshot.axes)
    strongest = max(np.abs(b).max() for b in fields.values())
    return bool(min(u.shape) >= 2 and np.hypot(u, v).max() > 1e-10 * strongest)


def _contours(axis: Any, plane: Plane, color: str, beside: Sequence[Plane]) -> None:
    flux = flux_function(plane.snapshot)
    seen = flux[plane.visible_cells()]
    if not (seen.size and seen.min() < seen.max()):
        return
    seen = np.concatenate([seen.ravel(), *(
        flux_function(other.snapshot)[other.visible_cells()].ravel() for other in beside)])
    levels = np.linspace(seen.min(), seen.max(), 26 if plane.is_bent else 18)[1:-1]
    # Equal steps would leave an axis bare. A monopole's two axes have different fluxes.
    kinds = plane.snapshot.boundaries("y")
    top = seen.flat[np.abs(seen).argmax()]
    on_axes = [flux[0, end] for end, kind in zip((0, -1), kinds) if kind == "axis"]
    if on_axes and np.abs(on_axes).max() < 0.1 * abs(top) and (seen / top).min() > -0.01:
        levels = top * np.linspace(0, 1, len(levels) + 2)[1:-1] ** 2
        levels.sort()
    for half in plane.halves(plane.corners):
        axis.contour(*half, _at_faces(_at_faces(flux).T).T, levels, colors=color, linewidths=0.5,
                     linestyles="solid", alpha=0.55)


def _streamlines(axis: Any, plane: Plane, color: str) -> None:
    """On the even grid that matplotlib needs, which covers the view."""
    snapshot = plane.snapshot
    centres = [snapshot.coordinates(name) for name in snapshot.axes]
    edges = [snapshot.edges(name) for name in snapshot.axes]
    field = [snapshot.builtin[f"b{name}"] for name in snapshot.axes]
    points = min(4 * max(map(len, centres)), 1000)
    grid = [np.linspace(plane.view[n], plane.view[n + 1], max(points, 100)) for n in (0, 2)]
    places = list(np.meshgrid(*grid))
    if plane.fan:
        field = plane.fan.vector(field[0], field[1], centres[1])
        places = plane.fan.coordinates(places[0], places[1], edges[1][0])
    else:  # the rates of the coordinates
        metric = snapshot.metric()
        field = [part / metric["xyz".index(name)] for part, name in zip(field, snapshot.axes)]
    outside = np.any([(place < line[0]) | (place > line[-1])
                      for place, line in zip(places, edges)], axis=0)
    rates = [np.where(outside, np.nan, interpolate(centres, part, places, snapshot.in_body()))
             for part in field]
    axis.streamplot(*grid, *rates, color=colors.to_rgba(color, 0.5), linewidth=0.5,
                    density=1 if plane.fan else 0.7, arrowsize=0.5)


def _from_the_star(axis: Any, section: Section, color: str) -> None:
    if not all(f"B/{name}" in section.snapshot.records for name in "xyz"):
        return
    whole = np.stack([section.values(part) for part in quantities.find("b").components], axis=-1)
    field = [whole @ direction for direction in section.basis]
    # An aligned star's field crosses the equator, and leaves only errors in it.
    if not (np.hypot(*field) > 0.05 * np.linalg.norm(whole, axis=-1)).mean() > 0.02:
        return
    star = section.star
    pole = star.phase if section.is_equator else np.pi / 2 - star.inclination
    axis.add_collection(LineCollection(lines_around_a_star(section.grid, field, RADIUS, pole),
                                       colors=color, linewidths=0.6, alpha=0.6, zorder=2))


def draw_field_lines(axis: Any, plane: Plane | Section, color: str,
                     compared: Sequence[Plane | Section] = ()) -> None:
    """The lines are at the same values of the flux in all the planes that are `compared`."""
    if isinstance(plane, Section):
        _from_the_star(axis, plane, color)
    elif not _has_lines(plane):
        return
    elif plane.snapshot.cuts:  # the field in a slice of a 3-D mesh has no flux function
        _streamlines(axis, plane, color)
    else:
        _contours(axis, plane, color, [
            other for other in compared if other is not plane and isinstance(other, Plane)
            and not other.snapshot.cuts and _has_lines(other)])
