"""The true shape of a layer of a curved 3-D mesh."""

from dataclasses import dataclass

import numpy as np

from ..quantities import Array
from ..snapshot import Snapshot


@dataclass(frozen=True)
class Fan:
    """A layer whose first axis is a radius, and whose second is an angle."""

    names: tuple[str, str]  # of the picture's axes
    is_meridional: bool = False  # then the angle is θ, and starts upwards
    shrink: float = 1  # a cone is seen along its axis

    def place(self, radius: Array, angle: Array) -> list[Array]:
        pair = [self.shrink * radius * np.cos(angle), self.shrink * radius * np.sin(angle)]
        return pair[::-1] if self.is_meridional else pair

    def coordinates(self, across: Array, upwards: Array, least_angle: float) -> list[Array]:
        """The inverse of place()."""
        angle = np.arctan2(across, upwards) if self.is_meridional else np.arctan2(upwards, across)
        return [np.hypot(across, upwards) / self.shrink,
                least_angle + (angle - least_angle) % (2 * np.pi)]

    def vector(self, radial: Array, angular: Array, angle: Array) -> list[Array]:
        """Its components in the picture."""
        radial = self.shrink * radial
        pair = [radial * np.cos(angle) - angular * np.sin(angle),
                radial * np.sin(angle) + angular * np.cos(angle)]
        return pair[::-1] if self.is_meridional else pair


def _names(layer: Snapshot) -> list[str]:
    return [layer.mesh.names[axis] for axis in layer.axes]


def has_lengths(layer: Snapshot) -> bool:
    """Whether both of its coordinates are lengths."""
    return not layer.mesh.is_curved or _names(layer) in (["height", "r"], ["r", "z"])


def fan_of(layer: Snapshot) -> Fan | None:
    """None if it has no such shape, as a sphere has not, or if its coordinates are not known."""
    if not (layer.mesh.is_curved and layer.cuts):
        return None
    if _names(layer) == ["r", "theta"]:
        return Fan(("r sin θ", "r cos θ"), is_meridional=True)
    if _names(layer) != ["r", "phi"]:
        return None
    (axis, index), = layer.cuts.items()
    lower, upper = layer.edges(axis)[index:index + 2]
    if layer.mesh.names[axis] == "theta" and not lower - 1e-6 <= np.pi / 2 <= upper + 1e-6:
        return Fan(("r sin θ cos φ", "r sin θ sin φ"),
                   shrink=float(np.sin(layer.coordinates(axis)[index])))
    return Fan(("r cos φ", "r sin φ"))
