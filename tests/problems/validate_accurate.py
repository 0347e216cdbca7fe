"""The long validations of the preset accurate. Each prints its values beside their targets.

    build/pytest -s tests/problems/validate_accurate.py [-k "not gem"]

With RELPLASMA_VALIDATION_DIR set, GEM is kept there, and a later call goes on from it
unless the solver has been rebuilt.
"""

import numpy as np
import pytest

import reference_figures as reference
import setups
from convergence import converge, last_order, pair_plasma
from relplasma.paper import cases, measures
from setups import run_state, total


@pytest.mark.parametrize("mass_ratio", [1, 25])
def test_collisions(relplasma, targets, mass_ratio):
    for flow, (shock_speed, rho, p, cells, tolerance) in reference.COLLISIONS.items():
        found = {size: setups.shocked_state(
            run_state(relplasma, *setups.collision(*flow, mass_ratio, cells=size)).snapshot(),
            shock_speed) for size in {400, cells}}
        targets.near(f"density at (Gamma, sigma) = {flow}", found[400][0], rho, 0.01)
        targets.near(f"pressure on {cells} cells", found[cells][1], p, tolerance)


def test_brio_wu_converges_to_one_limit(relplasma, targets):
    def density(mass_ratio, r, cells):
        run = run_state(relplasma, *setups.mhd_tube(mass_ratio, r, cells))
        return total(run.snapshot(), "rho").reshape(400, -1).mean(axis=1)

    limit = density(1, 1e8, 6400)
    for mass_ratio in (1, 25, 1836):
        for r, cells, most in ((1e4, 400, 5e-3), (1e6, 400, 5e-3), (1e8, 400, 5e-3),
                               (1e6, 1600, 1.5e-3)):
            targets.below(f"L1, M = {mass_ratio}, r = {r:g}, {cells} cells",
                          np.abs(density(mass_ratio, r, cells) - limit).mean(), most)


@pytest.mark.parametrize("mass_ratio", [1, 25, 100, 1836])
def test_brio_wu_keeps_its_step(relplasma, targets, mass_ratio):
    for r in (1, 10, 100, 1e3, 1e4, 1e6):
        summary = run_state(relplasma, *setups.mhd_tube(mass_ratio, r)).summary()
        targets.below(f"steps at r = {r:g}; the CFL gives 200", summary["steps"], 301)


@pytest.mark.parametrize("r", [10, 1e4])
def test_circular_wave_along_the_cubes_diagonal(relplasma, targets, r):
    errors = converge(relplasma, "circular_wave", [20, 40], "mesh.cells=8x8x8", "time.end=0.25",
                      "problem.waves=1 1 1", *pair_plasma(r))
    for name in ("bx", "by", "bz"):
        targets.above(f"order of {name}, 20 to 40 cells", last_order(errors[name]), 2.8)


def test_gem(run, targets):
    result = run(cases.GEM.on(256, 128).using(cases.ACCURATE).varied("80", {"time.end": 80}))
    times = reference.GEM_TIMES[:-1]
    for time, flux, target in zip(times, measures.reconnected_flux(result, times),
                                  reference.GEM_FLUX[512]):
        targets.near(f"reconnected flux at t = {time}", flux, target, 0.03)
    targets.constraints(result, ["div_b_l1"])
    # The walls take up the current that flows into them, so its mass and energy count as outflow.
    for held, left, most in (("mass_ion", "mass_ion_outflow", 1e-13),
                             ("mass_electron", "mass_electron_outflow", 1e-13),
                             ("energy_total", "energy_outflow", 1e-12)):
        kept = result.history[held] + result.history[left]
        targets.below(f"imbalance of {held}", np.abs(kept / kept[0] - 1).max(), most)
