"""The long validations on stretched and curved meshes. Each prints values beside their targets.

    build/pytest -s tests/problems/validate_curved.py [-k tearing]
"""

import numpy as np
import pytest

import curved_setups as curved
import random_states
import relplasma as package
from instabilities import tearing
from random_states import DENSITIES, Family
from setups import run_state


def test_tearing_needs_a_quarter_of_the_cells(relplasma, targets):
    def error(cells, *more):
        measured, theory = tearing(relplasma, 100, "--overwrite", *more, cells=f"16x{cells}",
                                   e_folds=3.5, wall=10)
        return abs(measured / theory - 1)

    targets.below("error on 48 stretched cells", error(48, "mesh.map_y=finer 24 at 0"), 0.02)
    targets.above("error on 188 uniform ones", error(188), 0.02)


@pytest.mark.parametrize("family, count", [(Family(1), 500), (Family(2), 50)], ids=["1d", "2d"])
def test_random_states(relplasma, targets, family, count):
    """The field is the background, and so is not disturbed by the map; but E is. So each run is
    set against one with the opposite noise."""
    maps = [f"mesh.map_{axis}=finer 2 at 0.3" for axis in "xy"[:family.dimension]]
    unstable = []
    for state in family.states(count):
        ends = []
        for sign in "+-":
            noise = [key.replace("+ 1e-08", f"{sign} 1e-08") for key in state.settings()]
            ends.append(random_states.run(relplasma, state, *noise, *maps,
                                          "physics.background_field=true").snapshot())
        apart = max(np.abs(ends[0][name] / ends[1][name] - 1).max() for name in DENSITIES)
        if not apart <= 2e-6 * max(1, state.lorentz**2 / 10):
            print(f"  {state}: the runs differ by {apart:.2g}")
            unstable.append(state)
    targets.below("unstable below a Lorentz factor of 10",
                  sum(state.lorentz < 10 for state in unstable), 1)
    targets.below(f"unstable of {count}", len(unstable), 3 * count // 1000 + 1)


def poynting(run, radius):
    return np.interp(radius, *package.flux(package.Run(run.path).at(), "poynting"))


def test_a_pulsar(relplasma, targets):
    run = run_state(relplasma, *curved.spinning_star("sin(theta)/r^2", 6), "mesh.cells=48 48",
                    "time.end=75")
    force_free = 4e4 * np.pi / 4**4
    targets.near("power over the force-free one", poynting(run, 2) / force_free, 1.06, 0.04)


@pytest.mark.parametrize("spin", [0.2, 0.5, 0.9])
def test_a_black_hole(relplasma, targets, spin):
    run = run_state(relplasma, *curved.spinning_hole(spin), "mesh.cells=48 24", "time.end=60")
    w = spin / (2 + 2 * np.sqrt(1 - spin**2))
    expected = 200 * np.pi * w**2 * (1 + 1.38 * w**2 - 9.2 * w**4)
    targets.near("power over Blandford and Znajek's", poynting(run, 3) / expected, 1, 0.04)
