"""Integrals over spheres about the origin of a 3-D Cartesian mesh."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..quantities import Array
from ..rotator import RADIUS
from ..snapshot import Snapshot
from .sampling import interpolate


def _reach(snapshot: Snapshot) -> float:
    """The radius of the greatest sphere that lies among the cells' centres."""
    return float(min(min(-line[0], line[-1]) for line in map(snapshot.coordinates, "xyz")))


def _cell_at_the_star(snapshot: Snapshot) -> float:
    lines = snapshot.mesh.lines.values()
    return max(float(np.interp(RADIUS, line.centres, line.steps)) for line in lines)


def radii_around_the_star(snapshot: Snapshot) -> Array:
    """From the first sphere that is clear of the star's cells, to the last in the mesh."""
    first = RADIUS + np.sqrt(3) * _cell_at_the_star(snapshot)
    return np.geomspace(min(first, _reach(snapshot)), _reach(snapshot), 48)


def checked_radii(snapshot: Snapshot, radii: ArrayLike) -> Array:
    if len(snapshot.axes) != 3 or snapshot.mesh.is_curved:
        raise InputError(f"spheres need a whole 3-D Cartesian mesh, which '{snapshot.path}' is not")
    found = np.array(radii, float).ravel()
    if _reach(snapshot) <= 0:
        raise InputError(f"spheres lie about the origin, which is not inside '{snapshot.path}'")
    if not ((0 < found) & (found <= _reach(snapshot))).all():
        raise InputError(f"the radii must be above 0 and at most {_reach(snapshot):g}, to lie in "
                         f"the mesh of '{snapshot.path}'")
    return found


def over_spheres(snapshot: Snapshot, component: Callable[[str], Array], radii: Array,
                 unsigned: bool = False) -> Iterator[float]:
    """The outward flux of the vector whose `component` is given along "x", "y" and "z"."""
    places = snapshot.mesh.centres()
    # r² times the radial part varies far less between cells than the components do.
    x, y, z = places
    outward = np.sqrt(x * x + y * y + z * z) * (x * component("x") + y * component("y")
                                                + z * component("z"))
    centres, body = [place.ravel() for place in places], snapshot.in_body()
    rings = max(snapshot.mesh.shape) + 16
    theta = np.pi * (np.arange(rings) + 0.5) / rings
    cosine, sine = np.cos(theta), np.sin(theta)
    weights = 2 * sine / sine.sum()
    phi = np.pi * (np.arange(2 * rings)[:, None] + 0.5) / rings
    for radius in radii:
        points = [radius * sine * np.cos(phi), radius * sine * np.sin(phi), radius * cosine]
        values = np.nan_to_num(interpolate(centres, outward, points, body))
        yield float(np.sum((np.abs(values) if unsigned else values) * weights) * np.pi / rings)
