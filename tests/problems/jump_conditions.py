"""Two equal streams collide across a field, and leave it at rest between two shocks."""

import math

from setups import TUBE, mhd


def taub_mathews(rho, p):
    return 2.5 * p + math.hypot(rho, 1.5 * p)


def ideal(rho, p):
    return rho + 4 * p


def streams(u, p, b, mass_ratio=1, cells=400):
    """Of density 1, with the field b in their own frame."""
    lorentz = math.hypot(1, u)
    return [*mhd(1, p, (f"x < 0 ? {u / lorentz!r} : -{u / lorentz!r}", 0, 0), (0, lorentz * b, 0),
                 1e6, mass_ratio), *TUBE, f"mesh.cells={cells}"]


def shocked(enthalpy, u, p, b):
    """The shock's speed, and the density and pressure behind it."""
    lorentz = math.hypot(1, u)
    inertia = enthalpy(1, p) + b * b

    def behind(speed):
        rho = lorentz + u / speed
        magnetic = (b * rho)**2 / 2
        pressure = inertia * u * (u + speed * lorentz) + p + b * b / 2 - magnetic
        energy = inertia * lorentz * (lorentz + u / speed) - p - b * b / 2
        return rho, pressure, enthalpy(rho, max(pressure, 0)) - pressure + magnetic - energy

    slow, fast = 1e-6, 1
    for _ in range(60):
        middle = (slow + fast) / 2
        _, pressure, excess = behind(middle)
        slow, fast = (slow, middle) if pressure > 0 and excess > 0 else (middle, fast)
    return fast, *behind(fast)[:2]
