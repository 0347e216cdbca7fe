"""Seeded random equilibria: uniform MHD states with a trace of noise, which must stay uniform.

A state follows from its family and its number alone, so a scan's finding can be run again.
"""

import dataclasses
import math
import random

import numpy as np

from setups import mhd, run_state, speed, with_taub_mathews

NOISE = 1e-8
STEPS = 500
DENSITIES = ("rho_ion", "rho_electron")


@dataclasses.dataclass(frozen=True)
class Family:
    dimension: int = 1
    fast: bool = False  # and magnetised
    walls: bool = False  # conducting, across y

    def states(self, count):
        return [draw(self, number) for number in range(count)]


@dataclasses.dataclass(frozen=True)
class State:
    """The total density is 1. `width` is a cell's, in skin depths, and `friction` is the rate of
    collisions times the time that light takes across a cell."""

    family: Family
    number: int
    lorentz: float
    heading: tuple
    b: tuple
    mass_ratio: int
    p_ion: float
    p_electron: float
    gamma: float
    width: float
    friction: float

    def settings(self):
        dimension, ratio = self.family.dimension, self.mass_ratio
        cells = 16 if dimension == 1 else 8
        k = self.gamma / (self.gamma - 1)
        plasma = sum((r * rho)**2 / (rho + k * p) for r, rho, p in (
            (1, ratio / (ratio + 1), self.p_ion), (ratio, 1 / (ratio + 1), self.p_electron)))
        v = [speed(self.lorentz) * part for part in self.heading]
        return [*mhd(1, 2 * self.p_ion, v, self.b, self.width * cells / math.sqrt(plasma), ratio,
                     self.gamma, NOISE),
                f"problem.p_electron={self.p_electron}*(1 + {NOISE}*noise3)",
                f"physics.resistivity={self.friction / (cells * self.width**2)}",
                f"mesh.cells={'x'.join([str(cells)] * dimension)}",
                *["boundary.y=conducting"] * self.family.walls,
                "time.end=1e6", f"time.max_steps={STEPS}"]

    def __str__(self):
        return (f"state {self.number}: Gamma {self.lorentz:g}, M {self.mass_ratio}, "
                f"p {self.p_ion:.2g} and {self.p_electron:.2g}, "
                f"B^2/Gamma^2 {sum(part**2 for part in self.b) / self.lorentz**2:.2g}, "
                f"width {self.width:.3g}, friction {self.friction:.2g}")


def draw(family, number):
    """Every third of the usual states has friction."""
    # Python promises the same sequence in every version for random() alone.
    chance = random.Random(f"{family.dimension} {family.fast} {family.walls} {number}").random

    def one_of(*values):
        return values[int(len(values) * chance())]

    def between(least, most):
        return least * (most / least)**chance()

    def direction(axes, in_wall):
        if chance() < 0.4:
            axis = one_of(*(axis for axis in axes if not (in_wall and axis == 1)))
            return tuple(float(axis == n) for n in range(3))
        y, angle = 0 if in_wall else 2 * chance() - 1, 2 * math.pi * chance()
        return math.sqrt(1 - y * y) * math.cos(angle), y, math.sqrt(1 - y * y) * math.sin(angle)

    if family.fast:
        lorentz, p_ion, sigma = one_of(3, 5, 10, 30), between(1e-3, 1) / 2, between(0.1, 1e3)
    else:
        lorentz, p_ion = one_of(1, 1, 1.0001, 1.05, 2, 10), between(1e-6, 10) / 2
        sigma = one_of(0, between(1e-4, 0.1), between(0.1, 1e3))
    heading = direction([0], family.walls)
    # A wall allows no E along it, so only a plasma at rest may have a field through it.
    b = tuple(lorentz * math.sqrt(sigma) * part
              for part in direction([0, 1, 2], family.walls and lorentz > 1))
    width = between(100, 1e5) if chance() < 0.3 else between(0.01, 100)
    # The strongest friction is stiff, and also diffuses the field across a cell within a step.
    friction = between(1e-3, max(1e3, 10 * width**2)) * (number % 3 == 2 and not family.fast)
    return State(family, number, lorentz, heading, b, one_of(1, 4, 25, 100, 1836), p_ion,
                 p_ion * one_of(0.01, 0.1, 1, 1, 10, 100), one_of(4 / 3, 5 / 3), width, friction)


def unevenness(snapshot):
    """The greater of the species' ranges of density, each over its mean."""
    return max(np.ptp(snapshot[name]) / snapshot[name].mean() for name in DENSITIES)


def run(relplasma, state, *settings, gas=False, **options):
    """With the least output, which would otherwise take longer than the steps."""
    given = with_taub_mathews(state.settings()) if gas else state.settings()
    return run_state(relplasma, *given, f"output.fields={' '.join(DENSITIES)}",
                     "output.history_every=1000000", "--quiet", *settings, **options)


def fault(relplasma, state, *settings, gas=False):
    """What is wrong with the state's run, or None."""
    result = run(relplasma, state, *settings, gas=gas, status=None)
    said = result.process.stderr.strip()
    assert result.process.returncode in (0, 3), said
    if result.process.returncode != 0:
        return said
    uneven = unevenness(result.snapshot())
    if not uneven <= 1e-6 * max(1, state.lorentz**2 / 10):
        return f"the density varies by {uneven:.2g}"
    return f"stable, but: {said}" if said else None
