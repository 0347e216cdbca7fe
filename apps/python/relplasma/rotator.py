"""The spinning, inclined star of the problem `pulsar` on a 3-D Cartesian mesh."""

import math
from dataclasses import dataclass

import numpy as np

from .errors import InputError
from .quantities import Array
from .snapshot import Snapshot

RADIUS = 1.0
SPIN_UP = 2.0  # the time in which the spin rises linearly


@dataclass(frozen=True)
class Rotator:
    """It lies at the origin, and spins about z."""

    inclination: float  # of the magnetic axis, in radians
    light_cylinder: float
    phase: float  # the magnetic axis's angle about z, from x

    @property
    def heading(self) -> Array:
        """The unit vector in z = 0 towards which the magnetic axis leans."""
        return np.array([math.cos(self.phase), math.sin(self.phase), 0])


def rotator_of(snapshot: Snapshot) -> Rotator | None:
    """At the snapshot's time; None for any other problem or mesh."""
    if snapshot.mesh.dimension != 3 or snapshot.mesh.is_curved or (
            snapshot.problem.get("name") != "pulsar"):
        return None
    try:
        degrees, cylinder = (float(snapshot.problem[key])
                             for key in ("inclination", "light_cylinder"))
    except (KeyError, ValueError) as error:
        raise InputError(f"the config of '{snapshot.path}' lacks a number for problem.inclination "
                         "or problem.light_cylinder") from error
    t = snapshot.time
    turned = t * t / (2 * SPIN_UP) if t < SPIN_UP else t - SPIN_UP / 2
    return Rotator(math.radians(degrees), cylinder, turned / cylinder)
