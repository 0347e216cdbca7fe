"""Friction at shocks. validate_resistive_tubes.py runs over a thousand of the random tubes."""

import dataclasses

import numpy as np
import pytest

from harness import assert_same_fields
from resistive_tubes import CFL_STEPS, Tube, draw, faults, ohm_error, run, stiff
from setups import keys, run_state, species

# Hydrogen runs into a thin plasma with the opposite field.
ANOMALOUS = Tube(0, (1, 0.01), (0.01, 1e-4), ((0.5, 0), (0, 0), (0, 0)), ((0, 0), (2, -2), (0, 0)),
                 1e4, 1836, "4/3", "10*max(0, j/2 - 1)")
# The thin side has too few electrons for the current, so they run away from the ions.
STARVED = Tube(0, (1, 1.4e-3), (0.66, 6e-6), ((-0.47, 0.12), (0.27, -0.08), (-0.74, 0.02)),
               ((-0.68, -0.68), (-0.75, 0.87), (0.26, -0.46)), 78, 1836, "5/3", "0.022")


def with_faults(relplasma, tubes):
    return [f"{tube}: {found}" for tube in tubes if (found := faults(relplasma, tube))]


def test_random_tubes(relplasma):
    assert with_faults(relplasma, [draw(1, number) for number in range(30)]) == []


def test_random_tubes_obey_ohms_law(relplasma):
    assert with_faults(relplasma, [stiff(draw(2, number)) for number in range(20)]) == []


@pytest.mark.parametrize("tube", [ANOMALOUS, STARVED, draw(1, 63), draw(1, 83), draw(1, 188)], ids=[
    "anomalous", "starved", "a convected current", "a current near r rho", "stiff friction"])
def test_hard_tubes_keep_their_step(relplasma, tube):
    assert faults(relplasma, tube) == {}
    assert run(relplasma, tube).summary()["steps"] <= 2 * CFL_STEPS


def test_a_threshold_caps_the_current_at_a_shock(relplasma):
    last = run(relplasma, ANOMALOUS).snapshot()
    assert last.time == 0.4 and ohm_error(ANOMALOUS, last) < 0.02  # the rest is Hall's term


@pytest.mark.parametrize("number", [0, 36, 170])
def test_rounding_does_not_grow_into_a_current(relplasma, number):
    """Both skin depths are far below a cell, so both runs are those of resistive MHD."""
    long, short = (run(relplasma, dataclasses.replace(draw(2, number), r=r)).snapshot()
                   for r in (1e7, 1e11))
    for name in ("B/y", "p_ion", "p_electron"):
        assert short[name] == pytest.approx(long[name], abs=1e-3 * np.abs(long[name]).max())


def test_same_bits_on_threads_and_ranks_and_after_a_restart(relplasma, mpi):
    whole = run(relplasma, ANOMALOUS, "mesh.cells=100 12", "time.max_steps=12", out="whole")
    run(relplasma, ANOMALOUS, "mesh.cells=100 12", "time.max_steps=5", threads=2)
    parts = relplasma.run(whole.path / "config.ini", "--restart", ranks=3)
    assert_same_fields(whole.snapshot(), parts.snapshot())


@pytest.mark.parametrize("integrator", ["imex_ars3", "ssp_rk2"])
def test_friction_does_not_cool_fast_electrons(relplasma, integrator):
    """The paper's law would, down to a Lorentz factor of 3. The charges make hardly a field."""
    start = keys("problem", rho_ion=1, rho_electron=1 / 1836, p_ion=0.01, p_electron=1e-3 / 1836,
                 ux_electron=10)
    last = run_state(relplasma, *start, *species(1e-9, 1836), "physics.resistivity=1e15",
                     "scheme.preset=accurate", f"integrator.name={integrator}", "mesh.cells=8",
                     "time.end=0.3", "time.cfl=0.002").snapshot()
    # With no heat, R is normal to U_e. That leaves h du/dt = -eta r_i |r_e| rho_i u while the ions
    # are at rest, but for terms of the order of Gamma^2 over the mass ratio.
    u = last["lorentz_electron"] * last["v_electron/x"]
    assert u == pytest.approx(10 * np.exp(-1.836 * 0.3 / 1.004), rel=0.01)
    assert last["p_electron"] / last["rho_electron"]**(4 / 3) == pytest.approx(
        1e-3 * np.cbrt(1836), rel=0.01)
