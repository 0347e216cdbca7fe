"""The problem accretion. validate_magnetospheres.py has the long runs."""

import numpy as np
import pytest
from pytest import approx

import curved_setups as curved
import relplasma as package
from convergence import converge, last_order
from setups import run_state, species, total

TORUS = ["accretion", "problem.flow=torus"]


def test_the_inflow_is_the_root_of_bernoullis_law(relplasma):
    start = relplasma.run("accretion", "time.max_steps=0", out="own")
    known = run_state(relplasma, *curved.michel_inflow(), "mesh.cells=64", "time.max_steps=0")
    assert total(start.snapshot(), "rho") * 0.075**3 == approx(total(known.snapshot(), "rho"),
                                                               rel=1e-6)
    assert start.snapshot()["v_ion/x"] == approx(known.snapshot()["v_ion/x"], rel=1e-6)
    assert start.history()["accretion_rate"] == approx(4 * np.pi * 64 / 4)
    assert start.history()["horizon_flux"] == approx(2 * np.pi * 64)


@pytest.mark.parametrize("more", [
    [], ["problem.sigma=100", "problem.sonic_radius=5", *species(10, 1836, "5/3"),
         "physics.units=gaussian", "mesh.cells=32x4"]], ids=["pairs", "hydrogen"])
def test_the_inflow_converges_at_fourth_order(relplasma, more):
    errors = converge(relplasma, "accretion", [32, 64], "time.end=30", *more)
    assert min(last_order(errors[name]) for name in ("rho_ion", "p_electron", "vx_ion")) > 3.5


@pytest.mark.parametrize("sonic_radius, cells", [(8, 64), (50, 128)])
def test_a_cool_inflow_reaches_the_horizon_smoothly(relplasma, sonic_radius, cells):
    """At a Lorentz factor of 10, where the heat is a ten-thousandth of the energy."""
    run = relplasma.run("accretion", f"problem.sonic_radius={sonic_radius}", f"mesh.cells={cells}",
                        "mesh.lower=2.01", "mesh.upper=60", "boundary.x_lower=radiating")
    assert run.snapshot()["p_ion"] == approx(run.snapshot(0)["p_ion"], rel=0.01)
    assert run.snapshot()["lorentz_ion"].max() > 9 and not run.history()["repaired_cells"].any()


@pytest.mark.parametrize("seed", range(8))
def test_a_fall_keeps_its_pressure_or_is_warned_of(relplasma, seed):
    draw = np.random.default_rng(seed).uniform
    run = relplasma.run("accretion", f"problem.sonic_radius={10**draw(1, 3)}", "time.end=20",
                        f"mesh.cells={int(draw(32, 128))}", f"mesh.lower={2 + 10**draw(-2.5, -1)}",
                        "boundary.x_lower=radiating")
    error = np.abs(run.snapshot()["p_ion"] / run.snapshot(0)["p_ion"] - 1).max()
    assert error > 0.01 if "falls too fast" in run.process.stderr else error < 0.05


def test_an_inflow_onto_a_spinning_hole_reaches_its_horizon(relplasma):
    run = relplasma.run("accretion", "problem.spin=0.9", "time.max_steps=0", "--quiet")
    assert package.Run(run.path).at().edges("x")[0] == approx(1.01 + np.sqrt(0.19))
    assert run.process.stderr == ""


@pytest.mark.parametrize("spin, edge, centre, gamma", [(0.9, 6, 12, "4/3"), (-0.5, 12, 22, "5/3"),
                                                       (0.9, 25, 41, "4/3")])
def test_the_torus_is_in_balance(relplasma, spin, edge, centre, gamma):
    run = relplasma.run(*TORUS, f"problem.spin={spin}", f"problem.inner_edge={edge}",
                        f"problem.centre={centre}", "problem.beta=0", *species(1e7, 25, gamma),
                        "problem.atmosphere=1e-6", "time.end=5", "--quiet")
    rho, r = total(run.snapshot(0), "rho"), package.Run(run.path).at().coordinates("x")
    assert rho.max() == approx(1, abs=0.02)
    assert r[rho[:, 24].argmax()] == approx(centre, rel=0.04)
    # Gravity alone would give 5/centre^2.
    speeds = np.hypot(run.snapshot()["v_ion/x"], run.snapshot()["v_ion/y"])
    assert speeds[rho > 0.9].max() < 0.01 * 5 / centre**2
    assert run.history()["density_change"][-1] < 0.005
    warning, = run.process.stderr.splitlines()
    assert "T_e/T_i is 0.04;" in warning


def test_the_loop_has_its_beta(relplasma):
    run = relplasma.run(*TORUS, "problem.beta=30", "physics.units=gaussian", "mesh.cells=384x192",
                        "time.max_steps=0", "--quiet")
    start = package.Run(run.path).at()
    assert start["p"].max() / start["magnetic_pressure"].max() == approx(30, rel=0.1)
    assert run.process.stderr == ""


@pytest.mark.parametrize("setting, cause", [
    ("ion.gamma=5/3", "to be equal"),
    ("problem.sonic_radius=2.5", "too slow"),
    ("problem.spin=0.5 mesh.cells=64", "2-D mesh"),
    ("problem.flow=torus problem.inner_edge=13", "between problem.centre and"),
    # There u_phi u^t of a circular orbit, r^1.5/(r - 3), is that of the centre.
    ("problem.flow=torus problem.spin=0", "and r = 7.07"),
    ("problem.flow=torus problem.spin=0 problem.centre=8.9 problem.inner_edge=8", "so near"),
    ("problem.flow=torus problem.inner_edge=4", "no outer edge"),
    ("problem.flow=torus problem.atmosphere=0.1", "crush")])
def test_impossible_flows_are_refused(relplasma, setting, cause):
    assert cause in relplasma.run("accretion", *setting.split(), status=2).process.stderr


@pytest.mark.parametrize("setting, cause", [
    ("problem.spin=0.9 mesh.lower=3,0", "far from the horizon"),
    ("problem.flow=torus problem.inner_edge=11.5 problem.atmosphere=1e-9", "few cells thick"),
    ("problem.flow=torus sources.use=none", "drain the funnel")])
def test_doubtful_flows_are_warned_of(relplasma, setting, cause):
    assert cause in relplasma.run("accretion", *setting.split(), "time.max_steps=0").process.stderr
