"""The long validations of a star as a conducting body.

    build/pytest -s tests/problems/validate_bodies.py [-k "not fine"]

With RELPLASMA_VALIDATION_DIR set, the runs are kept there, and continued. The luminosities are
set against those of an independent implementation, through r = 2 and over 4 pi mu^2 Omega^4.
"""

import numpy as np
import pytest

import relplasma as package
from bodies import aligned_star, imbalances, monopoles, oblique_star

TURN = 6 * np.pi


def poynting(run, unit=4 * np.pi * 1e4 / 3**4):
    return package.flux(package.Run(run.path).at(), "poynting", [2]).values[0] / unit


def check_books(run, targets):
    for name, value in zip(("energy", "mass"), imbalances(run.history())):
        targets.below(f"imbalance of the {name}", value, 1e-10)


@pytest.mark.parametrize("inclination, cells, expected", [
    (0, 40, 1.08), (60, 40, 1.86), (90, 40, 2.11), pytest.param(60, 64, 1.83, id="fine")])
def test_the_luminosity(kept, targets, inclination, cells, expected):
    run = kept(f"formulas_{inclination}_{cells}", "custom", *oblique_star(inclination, cells),
               "time.end=30")
    targets.near("luminosity", poynting(run), expected, 0.06)
    torque = -run.history()["torque_body_z"][-1] / 3 / (4 * np.pi * 1e4 / 3**4)
    if inclination > 0:  # these cells can't resolve an aligned star's polar cap, and it slips
        targets.near("torque times spin", torque, poynting(run), 0.05)
    check_books(run, targets)


def test_a_vacuum(kept, targets):
    for end in 15, 25:
        run = kept(f"vacuum_{end}", "custom", *oblique_star(90, 40, r=0), f"time.end={end}")
        targets.near(f"luminosity at t = {end}", poynting(run), 0.6, 0.06)


@pytest.mark.parametrize("name, settings, sigma, end, most", [
    ("pairs", {"cells": 40}, 1e4, 60, 1.2), ("pairs_late", {"cells": 40}, 1e4, 250, 1.2),
    ("thin", {"cells": 80, "r": 1e5}, 1e5, 120, 1.16),
    ("hydrogen", {"cells": 40, "r": 1e3, "mass_ratio": 1836}, 1e4, 60, 1.2)])
def test_an_aligned_star_on_a_cylindrical_mesh(kept, targets, name, settings, sigma, end, most):
    run = kept(f"aligned_{name}", "custom", *aligned_star(sigma=sigma, **settings),
               f"time.end={end}")
    state = package.Run(run.path).at()
    x, y = np.ix_(state.coordinates("x"), state.coordinates("y"))
    # The mean over the spheres from r = 1.6 to 2.4.
    radius = np.hypot(x, y)
    weight = np.cos(np.pi / 0.8 * np.clip(radius - 2, -0.4, 0.4))**2 / 0.4
    outwards = (x * (state["ey"] * state["bz"] - state["ez"] * state["by"])
                + y * (state["ez"] * state["bx"] - state["ex"] * state["bz"])) / radius
    power = (weight * outwards * state.volumes()).sum() / (4 * np.pi * sigma / 4**4)
    targets.above("luminosity", power, 1)
    targets.below("luminosity", power, most)


@pytest.mark.parametrize("name, settings", [
    ("five_turns", [f"time.end={1 + 5 * TURN}"]),
    ("hydrogen", ["ion.charge_to_mass=1e3", "electron.charge_to_mass=-1836e3"]),
    ("fine", ["mesh.cells=96 96 96", "time.end=58"])], ids=lambda value: str(value)[:10])
def test_the_example_goes_on(example, targets, name, settings):
    run = example(name, "pulsar_oblique", *settings)
    history = run.history()
    late = {column: values[-5:].mean() for column, values in history.items()}
    targets.near("luminosity at the light cylinder", late["luminosity_1"], 1.75, 0.15)
    targets.near("torque times spin", late["torque_spin_down"],
                 poynting(run, late["luminosity_unit"]), 0.05)
    targets.near("aligning torque", late["torque_alignment"], np.sqrt(3) / 4, 0.2)
    check_books(run, targets)


@pytest.fixture
def monopoles_within(example):
    """The greatest on the fine mesh, at least so many cells from the sides."""
    run = example("fine", "pulsar_oblique", "mesh.cells=96 96 96", "time.end=58")
    values = monopoles(package.Run(run.path).at())
    return lambda depth: values[depth:-depth, depth:-depth, depth:-depth].max()


def test_div_b_on_the_fine_mesh_comes_from_the_sides_alone(monopoles_within, targets):
    for depth in range(12, 44, 6):
        targets.below(f"div B at {depth} cells, over that at {depth - 6}",
                      monopoles_within(depth) / monopoles_within(depth - 6), 0.2)


@pytest.mark.xfail(strict=True, reason="the sides' monopoles reach the star, where they are 1e-8")
def test_div_b_on_the_fine_mesh_is_at_rounding_around_the_star(monopoles_within):
    assert monopoles_within(36) < 1e-11


def test_a_starved_star_is_dimmer(example, targets):
    history = example("starved", "pulsar_oblique", "problem.multiplicity=3").history()
    targets.below("luminosity at the light cylinder", history["luminosity_1"][-5:].mean(), 1.86)
    targets.below("imbalance of the energy", imbalances(history)[0], 1e-10)
