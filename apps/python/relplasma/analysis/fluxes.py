"""What passes through the surfaces of constant x or through spheres, and the flux function."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, unknown
from ..quantities import Array, enthalpy
from ..rotator import rotator_of
from ..snapshot import Metric, Snapshot
from . import spheres


class Flux(NamedTuple):
    position: Array  # the x or the radius of each surface
    values: Array


def _mass(snapshot: Snapshot, metric: Metric, axis: str, species: str) -> Array:
    state = snapshot.builtin
    return (metric.lapse * state[f"rho_{species}"] * state[f"lorentz_{species}"]
            * state[f"v{axis}_{species}"])


def _at_infinity(metric: Metric, energy: Array, momentum: Callable[[], Array]) -> Array:
    """From the local fluxes of energy and of momentum along z. A file without frame dragging need
    not have the records for the latter."""
    total = metric.lapse * energy
    if metric.drag.any():
        total = total + metric.drag * metric.scale_z * momentum()
    return metric.lapse * total


def _poynting(snapshot: Snapshot, metric: Metric, axis: str) -> Array:
    def stress() -> Array:
        state = snapshot.builtin
        return -(state[f"e{axis}"] * state["ez"]
                 + state[f"b{axis}"] * state["bz"]) / snapshot.physics.kappa

    return _at_infinity(metric, snapshot.builtin[f"s{axis}"], stress)


def _fluids(snapshot: Snapshot, metric: Metric, axis: str) -> Array:
    def of(species: str) -> Array:
        state = snapshot.builtin
        energy = (enthalpy(state, species) * state[f"lorentz_{species}"] ** 2
                  * state[f"v{axis}_{species}"])
        return _at_infinity(metric, energy, lambda: energy * state[f"vz_{species}"])

    return of("ion") + of("electron")


# Along an axis, for each unit of proper area and of the time t.
_DENSITIES: dict[str, Callable[[Snapshot, Metric, str], Array]] = {
    "energy": lambda s, metric, axis: _poynting(s, metric, axis) + _fluids(s, metric, axis),
    "poynting": _poynting,
    "energy_fluid": _fluids,
    "mass": lambda s, metric, axis: (_mass(s, metric, axis, "ion")
                                     + _mass(s, metric, axis, "electron")),
    "mass_ion": lambda s, metric, axis: _mass(s, metric, axis, "ion"),
    "mass_electron": lambda s, metric, axis: _mass(s, metric, axis, "electron"),
    **dict.fromkeys(["b", "unsigned_b"], lambda s, _, axis: s.builtin[f"b{axis}"])}


def flux(snapshot: Snapshot, name: str = "energy", radii: ArrayLike | None = None) -> Flux:
    """Through the surface of constant x at each cell centre, towards rising x.

    `name` is energy, or its parts poynting and energy_fluid; mass, mass_ion or mass_electron; b or
    unsigned_b. Energy is that at infinity, with the rest mass. A slice at one x gives one number.

    With `radii`, it is through those spheres about the origin of a 3-D Cartesian mesh. A pulsar on
    such a mesh has spheres by default. A body's cells never count.
    """
    if name.lower() not in _DENSITIES:
        raise unknown("flux", name, _DENSITIES)
    density, unsigned = _DENSITIES[name.lower()], name.lower() == "unsigned_b"
    if radii is None and not snapshot.cuts and rotator_of(snapshot):
        radii = spheres.radii_around_the_star(snapshot)
    if radii is not None:
        radii = spheres.checked_radii(snapshot, radii)
        return Flux(radii, np.fromiter(spheres.over_spheres(
            snapshot, lambda axis: density(snapshot, snapshot.metric(), axis), radii, unsigned),
            float))
    if across := [axis for axis in snapshot.cuts if axis != "x"]:
        raise InputError(f"a flux needs whole surfaces of constant x, but '{snapshot.path}' is "
                         f"sliced at one {across[0]}")
    shares = snapshot.areas("x") * density(snapshot, snapshot.metric(), "x")
    if unsigned:
        shares = np.abs(shares)
    x = snapshot.coordinates("x")
    if snapshot.cuts:
        return Flux(x[snapshot.cuts["x"]], np.sum(shares))
    return Flux(x, shares.reshape(len(x), -1).sum(axis=1))


def _running_sum(values: Array) -> Array:
    """The integral over the first index, from the first centre to each, to fourth order."""
    trapezoids: Array = np.cumsum(values, axis=0) - (values + values[0]) / 2
    if len(values) < 3:
        return trapezoids
    slopes: Array = np.gradient(values, axis=0, edge_order=2)
    trapezoids -= (slopes - slopes[0]) / 12
    return trapezoids


def flux_function(snapshot: Snapshot) -> Array:
    """scale_z Az of a 2-D snapshot, less that of its first cell: the contours are field lines."""
    if snapshot.mesh.dimension != 2 or snapshot.cuts:
        raise InputError(f"'{snapshot.path}' has a flux function only as a whole 2-D mesh")
    metric, lines = snapshot.metric(), snapshot.mesh.lines
    bx, by = snapshot.builtin["bx"], snapshot.builtin["by"]
    through_x = bx * metric.scale_y * metric.scale_z * lines["y"].steps
    through_y = (by * metric.scale_x * metric.scale_z)[:, 0] * lines["x"].steps
    # Mostly along y: down a radius, the weak field far out would be the difference of large sums.
    return _running_sum(through_x.T).T - _running_sum(through_y).reshape(-1, 1)
