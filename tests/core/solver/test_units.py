"""The same answer in any units."""

import numpy as np
import pytest

from setups import ACCURATE, PAPER, mhd, run_state


def tube(density, length, resistivity, kappa=1):
    """A magnetised tube with unequal masses, and the size of its field."""
    field = (kappa * density) ** 0.5
    left = f"x < {length / 2}"
    return field, [
        *mhd(f"{density}*({left} ? 1 : 0.125)", f"{density}*({left} ? 1 : 0.1)",
             b=(field / 2, f"{field}*({left} ? 1 : -1)", 0), r=100 / (field * length),
             mass_ratio=4),
        "mesh.cells=100", f"mesh.upper={length}", "boundary.x=outflow", f"time.end={0.4 * length}",
        f"physics.resistivity={resistivity * kappa * length}",
        f"physics.units={'heaviside' if kappa == 1 else 'gaussian'}"]


@pytest.mark.parametrize("resistivity", [0, 0.01])
@pytest.mark.parametrize("preset", [ACCURATE, PAPER])
def test_a_tube_does_not_depend_on_its_units(relplasma, preset, resistivity):
    def answer(density, length, kappa=1):
        field, settings = tube(density, length, resistivity, kappa)
        run = run_state(relplasma, *settings, preset)
        last = run.snapshot()
        return run.summary()["steps"], np.array([last["B/y"] / field, last["p_electron"] / density])

    steps, expected = answer(1, 1)
    # A magnetar's crust and the gas between galaxies in cgs, a laser target in SI, and the limits.
    for units in ((1e35, 1e6, 4 * np.pi), (1e-9, 3e24, 4 * np.pi), (1e20, 1e-6), (1e-27, 1),
                  (1e80, 1), (1e-40, 1), (1e118, 1e-30), (1e-118, 1e30)):
        found = answer(*units)
        assert found[0] == steps and np.abs(found[1] - expected).max() < 1e-6, units


@pytest.mark.parametrize("density", [1e125, 1e-125])
def test_units_beyond_the_range_are_refused(relplasma, density):
    run = run_state(relplasma, *tube(density, 1, 0)[1], status=2)
    assert "choose units in which they lie from 1e-120 to 1e+120" in run.process.stderr
