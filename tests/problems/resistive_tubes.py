"""Seeded random shock tubes with friction, and what is wrong with their runs.

A tube follows from its seed and its number alone, so a scan's finding can be run again.
"""

import dataclasses
import fractions
import math
import random

import numpy as np

from setups import TUBE, mhd, run_state

CELLS, END = 100, 0.4
CFL_STEPS = 50
SPECIES = ("ion", "electron")


@dataclasses.dataclass(frozen=True)
class Tube:
    """`rho` and `p` are pairs, left and right; `v` and `b` have a pair for each axis."""

    number: int
    rho: tuple
    p: tuple
    v: tuple
    b: tuple
    r: float
    mass_ratio: int
    gamma: str
    law: str

    def settings(self):
        def sides(pair):
            return f"x < 0 ? {pair[0]:.6g} : {pair[1]:.6g}"

        return [*mhd(sides(self.rho), sides(self.p), [*map(sides, self.v)], [*map(sides, self.b)],
                     f"{self.r:.6g}", self.mass_ratio, self.gamma),
                *TUBE, f"mesh.cells={CELLS}", f"physics.resistivity={self.law}"]

    def index(self):
        return float(fractions.Fraction(self.gamma))

    def resistivity(self, j):
        return eval(self.law, {"max": np.maximum, "j": j}) + 0 * j

    def totals(self):
        """Mass, energy, By and Bz at the end. No wave has reached a boundary by then, so each has
        changed by the fluxes of the two initial states."""
        totals = 0
        for side, inwards in enumerate((1, -1)):
            v, b = np.array(self.v)[:, side], np.array(self.b)[:, side]
            e, lorentz, p = np.cross(b, v), 1 / np.sqrt(1 - v @ v), self.p[side]
            mass = self.rho[side] * lorentz
            w = (self.rho[side] + self.index() / (self.index() - 1) * p) * lorentz**2
            held = np.array([mass, w - p + (e @ e + b @ b) / 2, b[1], b[2]])
            flux = np.array([mass * v[0], w * v[0] + np.cross(e, b)[0], -e[2], e[1]])
            totals = totals + held / 2 + inwards * END * flux
        return totals

    def strength(self):
        return max(np.linalg.norm(self.b, axis=0))

    def __str__(self):
        return (f"tube {self.number}: M {self.mass_ratio}, r {self.r:.2g}, rho {self.rho[1]:.2g}, "
                f"p {self.p[0]:.2g} and {self.p[1]:.2g}, "
                f"B^2 {sum(part[1]**2 for part in self.b):.2g}, eta {self.law}")


def draw(seed, number):
    """Every other tube has a threshold law."""
    # Python promises the same sequence in every version for random() alone.
    chance = random.Random(f"tube {seed} {number}").random

    def one_of(*values):
        return values[int(len(values) * chance())]

    def between(least, most):
        return least * (most / least)**chance()

    def vector(size):
        x, angle = 2 * chance() - 1, 2 * math.pi * chance()
        across = size * math.sqrt(1 - x * x)
        return size * x, across * math.cos(angle), across * math.sin(angle)

    rho = 1, between(1e-3, 1)
    p = tuple(density * between(1e-4, 10) for density in rho)
    v = [vector(one_of(0, 0.5, 0.95) * chance()) for _ in rho]
    strength = between(0.1, 5)
    left, right = vector(strength), vector(strength)
    b = left, (left[0], *right[1:])
    eta = between(1e-4, 10)
    law = f"{eta:.3g}*max(0, j/{between(0.3, 30):.3g} - 1)" if number % 2 else f"{eta:.3g}"
    return Tube(number, rho, p, tuple(zip(*v)), tuple(zip(*b)), between(10, 1e5),
                one_of(1, 4, 25, 100, 1836, 1836), one_of("4/3", "5/3"), law)


def stiff(tube):
    """The same tube with so short a skin depth that resistive MHD holds."""
    return dataclasses.replace(tube, r=3e9)


def run(relplasma, tube, *settings, **options):
    return run_state(relplasma, *tube.settings(), f"time.max_steps={3 * CFL_STEPS}", "--quiet",
                     *settings, **options)


def vector(snapshot, name):
    return np.array([snapshot[f"{name}/{axis}"] for axis in "xyz"])


def totals_error(tube, last, debt):
    mass, energy = 0, (vector(last, "E")**2 + vector(last, "B")**2).sum(axis=0) / 2 + debt
    for name in SPECIES:
        rho, p, lorentz = (last[f"{what}_{name}"] for what in ("rho", "p", "lorentz"))
        mass = mass + rho * lorentz
        energy = energy + (rho + tube.index() / (tube.index() - 1) * p) * lorentz**2 - p
    exact = tube.totals()
    found = np.mean([mass, energy, last["B/y"], last["B/z"]], axis=1)
    return np.abs((found - exact) / [*exact[:2], tube.strength(), tube.strength()]).max()


def undershoot(tube, first, last):
    """The factor by which a species' least p/rho^gamma has fallen. Nothing here cools."""
    def least(snapshot, name):
        return (snapshot[f"p_{name}"] / snapshot[f"rho_{name}"]**tube.index()).min()

    return max(least(first, name) / least(last, name) for name in SPECIES)


def ohm_error(tube, last):
    """How far the worst cell is from the relativistic Ohm's law, over the field's strength. A steep
    law may be taken at a current that is 0.3% off."""
    charges = [r * last[f"rho_{name}"] * last[f"lorentz_{name}"]
               for name, r in zip(SPECIES, (tube.r, -tube.mass_ratio * tube.r))]
    v, e = vector(last, "v_ion"), vector(last, "E")
    conducted = charges[1] * (vector(last, "v_electron") - v)
    j = np.linalg.norm(conducted + sum(charges) * v, axis=0)
    drive = last["lorentz_ion"] * (e + np.cross(v, vector(last, "B"), axis=0) - v * sum(e * v))
    slack = (tube.resistivity(1.003 * j) - tube.resistivity(j / 1.003)) * conducted
    return (np.linalg.norm(drive - tube.resistivity(j) * conducted, axis=0)
            - np.linalg.norm(slack, axis=0)).max() / tube.strength()


def faults(relplasma, tube):
    """Runs the tube. Returns what is wrong with it, by kind."""
    result = run(relplasma, tube, status=None)
    first, last, history = result.snapshot(0), result.snapshot(), result.history()
    if result.process.returncode != 0 or last.time < END:
        return {"unfinished": f"t = {last.time:.3g} after {last.step} steps"}
    debt = history["energy_debt"][-1]
    warned = "energy debt" in result.process.stderr
    measures = {"totals": (totals_error(tube, last, debt), 5e-4),
                "silent debt": (0 if warned else -debt / tube.totals()[1], 0.011),
                "undershoot": (undershoot(tube, first, last), 3),
                "Ohm's law": (ohm_error(tube, last) if tube == stiff(tube) else 0, 1e-3)}
    return {name: f"{value:.3g}" for name, (value, most) in measures.items() if not value < most}
