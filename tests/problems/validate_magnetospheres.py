"""The long validations of pulsar, black_hole, accretion, pinch and the round jet.

    build/pytest -s tests/problems/validate_magnetospheres.py [-k "not fine"]

With RELPLASMA_VALIDATION_DIR set, the runs are kept there, and continued.
"""

import numpy as np
import pytest

import relplasma as package
from instabilities import pinch
from setups import total


def mean(run, column, span):
    """Over the last `span` of time."""
    history = run.history()
    late = history["time"] >= history["time"][-1] - span
    return np.average(history[column][late], weights=np.gradient(history["time"])[late])


def poynting(run, radius):
    flux = package.flux(package.Run(run.path).at(), "poynting")
    return np.interp(radius, *flux) / run.history()["luminosity_unit"][-1]


def test_a_monopole(example, targets):
    run = example("monopole", "pulsar", "problem.field=monopole", "mesh.cells=32x32", "time.end=40")
    for radius in 2, 5:
        targets.near(f"luminosity at r = {radius}", poynting(run, radius), 1, 0.01)
    end = package.Run(run.path).at().slice("theta", np.pi / 2)
    lorentz = np.interp(5.8, end.coordinates("r"), end["lorentz_ion"])
    targets.near("Lorentz factor at r = 5.8", lorentz, np.hypot(1, 5.8 / 4), 0.1)


@pytest.mark.parametrize("cells", [48, 96])
def test_a_dipole(example, targets, cells):
    run = example(f"dipole_{cells}", "pulsar", f"mesh.cells={cells}x{cells}", "time.end=75")
    targets.near("luminosity at r = 2", poynting(run, 2), 1.06, 0.04)
    targets.near("what is left at r = 13", poynting(run, 13) / poynting(run, 2), 0.8, 0.15)


def test_a_dipole_in_hydrogen(example, targets):
    run = example("hydrogen", "pulsar", "mesh.cells=36x36", "time.end=75",
                  "problem.multiplicity=20", "electron.charge_to_mass=-1836e4")
    targets.near("luminosity at r = 2", poynting(run, 2), 1.04, 0.04)


def test_a_starved_dipole(example, targets):
    run = example("starved", "pulsar", "mesh.cells=36x36", "time.end=75", "problem.multiplicity=2")
    targets.near("luminosity at r = 2", poynting(run, 2), 1, 0.08)
    targets.near("what is left at r = 23", poynting(run, 23) / poynting(run, 2), 1 / 3, 0.3)


def test_a_fine_pulsar(example, targets):
    run = example("fine_pulsar", "pulsar", "mesh.cells=256x256", "time.end=40*pi")
    power = {at: mean(run, f"luminosity_{at}", 8 * np.pi) for at in ("star", "0_5", "1", "2", "5")}
    print({at: round(value, 3) for at, value in power.items()})
    targets.near("luminosity at the star", power["star"], 1.06, 0.04)
    targets.below("share lost by r = 20", 1 - power["5"] / power["star"], 0.2)
    targets.near("open flux", mean(run, "open_flux", 8 * np.pi), 1.3, 0.1)


@pytest.mark.parametrize("spin, cells, end", [
    (0.2, "48x24", 60), (0.5, "48x24", 60), (0.9, "48x24", 60),
    pytest.param(0.5, "256x128", 200, id="fine")])
def test_a_black_hole(example, targets, spin, cells, end):
    run = example(f"hole_{spin}_{cells}", "black_hole", f"problem.spin={spin}",
                  f"mesh.cells={cells}", f"time.end={end}")
    for radius in 3, 5:
        targets.near(f"luminosity at r = {radius}", poynting(run, radius), 1, 0.04)
    targets.near("luminosity at the horizon", mean(run, "luminosity_horizon", 5), 1, 0.04)
    targets.near("field rotation at the horizon", mean(run, "field_rotation", 5), 0.5, 0.04)
    sphere = package.Run(run.path).at().slice("r", 3)
    m = sphere.metric()
    turning = m.drag - m.lapse * sphere["ey"] / (m.scale_z * sphere["bx"])
    targets.near("field rotation at r = 3", np.average(turning, weights=sphere.areas("x"))
                 * (2 + 2 * np.sqrt(1 - spin**2)) / spin, 0.5, 0.04)


def test_walds_field(example, targets):
    flux = example("wald", "black_hole_wald").history()["horizon_flux"]
    targets.below("horizon flux at the start", flux[0], 0.5)
    targets.above("at the end", flux[-1], 1.5)


def test_a_fine_torus_without_a_field(example, targets):
    run = example("torus", "accretion_torus", "problem.beta=0", "mesh.cells=144x64",
                  "time.end=4*pi*(12^1.5 + 0.9)")
    targets.below("greatest change of the density", run.history()["density_change"].max(), 0.01)


def test_a_torus_with_a_field(example, targets):
    run = example("magnetised_torus", "accretion_torus")
    targets.above("accretion rate over the inflow's",
                  mean(run, "accretion_rate", 300) / run.history()["accretion_rate"][0], 20)


@pytest.mark.parametrize("mode, cells, column", [
    ("sausage", "16x48", {}), ("sausage", "16x48", dict(axial_field=0.2)),
    ("kink", "12x48x48", dict(force_free=1, k=0.74, e_folds=6))])
def test_a_pinch(relplasma, targets, mode, cells, column):
    targets.near("growth rate", *pinch(relplasma, mode, cells=cells, **column), 0.05)


def test_a_round_jet(example, targets):
    run = example("jet", "jet_round")
    x = package.Run(run.path).at().coordinates("x")
    states = [run.snapshot(n) for n in range(1, len(run.snapshot_files()))]
    times = [state.time for state in states]
    heads = [x[total(state, "rho")[:, 0] < 0.5][-1] for state in states]
    shocks = [x[total(state, "p")[:, 0] > 0.01][-1] for state in states]
    print("  speed of the head:", np.diff(heads) / np.diff(times),
          "and of its bow shock:", np.polyfit(times, shocks, 1)[0])
    # The beam's momentum flux over that of the surroundings, in the head's frame.
    root = np.sqrt((0.01 + 4e-3) / (1 - 0.99**2) / (1 + 4e-3))
    targets.near("speed of the head", np.polyfit(times, heads, 1)[0],
                 0.99 * root / (1 + root), 0.15)
    lorentz = states[-1]["lorentz_ion"][:, 0]
    print("  Lorentz factor at x = 0, 1, ...:",
          np.interp(np.arange(heads[-1]), x, lorentz).round(1))
    targets.near("Lorentz factor at x = 1", np.interp(1, x, lorentz), 7.09, 0.02)
