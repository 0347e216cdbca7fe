"""The long validations on stretched and curved meshes. Each prints values beside their targets.

    build/pytest -s tests/problems/validate_curved.py [-k tearing]
"""

import numpy as np
import pytest

import random_states
from instabilities import tearing
from random_states import DENSITIES, Family


def test_tearing_on_few_stretched_cells_and_on_many_uniform_ones(relplasma, targets):
    def error(cells, *more):
        measured, theory = tearing(relplasma, 100, "--overwrite", *more, cells=f"16x{cells}",
                                   e_folds=3.5, wall=10)
        return abs(measured / theory - 1)

    targets.below("error on 48 stretched cells", error(48, "mesh.map_y=finer 24 at 0"), 0.02)
    targets.below("error on 188 uniform ones", error(188), 0.025)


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
