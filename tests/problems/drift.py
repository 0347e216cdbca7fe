"""A uniform, drifting plasma with a little noise, which must stay uniform."""

import math

import numpy as np

from setups import mhd, run_state, speed, total

NOISE = 1e-9
FIELDS = {"none": lambda g: (0, 0, 0), "across": lambda g: (0, g, 0),
          "oblique": lambda g: (0.7, g / 2, g / 2), "strong": lambda g: (0, 0, 10 * g)}
# The Lorentz factor, the total pressure at a total density of 1, the field and the mass ratio.
STATES = [(1, 0.1, "across", 1), (1.05, 1e-6, "none", 1), (1.05, 1e-6, "strong", 25),
          (2, 1e-6, "none", 25), (2, 1e-4, "oblique", 1836), (2, 0.01, "strong", 25),
          (2, 1, "across", 1), (10, 0.01, "oblique", 25), (10, 1, "none", 25),
          (10, 1, "across", 1836), (50, 1, "none", 1)]
# Of a cell, in skin depths.
WIDTHS = [0.03, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2.5, 5, 10, 30, 100, 300, 1e5]
MESHES = {1: [32], 2: [12, 12], 3: [8, 8, 8]}


def turned(vector, dimension):
    """Off every axis of the mesh: by 0.5 about z, and in 3-D by 0.7 about y."""
    x, y, z = vector
    if dimension > 1:
        x, y = x * math.cos(0.5) - y * math.sin(0.5), x * math.sin(0.5) + y * math.cos(0.5)
    if dimension > 2:
        x, z = x * math.cos(0.7) - z * math.sin(0.7), x * math.sin(0.7) + z * math.cos(0.7)
    return x, y, z


def drift(relplasma, state, width, dimension=1, *settings):
    """The run of 400 steps, and how much its noise has grown over what is allowed."""
    lorentz, p, field, mass_ratio = state
    cells = MESHES[dimension]
    plasma = sum(r**2 * rho**2 / (rho + 2 * p) for r, rho in (
        (1, mass_ratio / (mass_ratio + 1)), (mass_ratio, 1 / (mass_ratio + 1))))
    run = run_state(
        relplasma, *mhd(1, p, turned((speed(lorentz), 0, 0), dimension),
                        turned(FIELDS[field](lorentz), dimension),
                        width * cells[0] / math.sqrt(plasma), mass_ratio, noise=NOISE),
        "mesh.cells=" + " ".join(map(str, cells)), "time.end=1e6", "time.max_steps=400", *settings)
    last = run.snapshot()
    deviation = max(np.abs(ratio - 1).max() for ratio in (
        total(last, "rho"), last["lorentz_ion"] / lorentz, last["lorentz_electron"] / lorentz))
    return run, deviation / NOISE / (10 * lorentz**2 if lorentz > 10 else 1000)
