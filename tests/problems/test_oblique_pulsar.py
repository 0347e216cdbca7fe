"""Small forms of the inclined star. validate_bodies.py has the full ones."""

import numpy as np
import pytest
from pytest import approx

import relplasma as package
from bodies import aligned_star, imbalances, oblique_star

SMALL = ["problem.light_cylinder=2", "mesh.cells=26 26 26"]


def test_an_inclined_star_has_the_force_free_power_and_torques(relplasma):
    """Spitkovsky (2006) has 1 + sin^2 for the power, and Philippov et al. (2014) sin cos."""
    run = relplasma.run("pulsar", "problem.inclination=60", *SMALL, "time.end=12", "--quiet",
                        "output.history_every=5")
    history, end = run.history(), package.Run(run.path).at()
    late = {name: values[history["time"] > 9].mean() for name, values in history.items()}
    assert late["luminosity_1"] == approx(1.75, rel=0.1)
    assert late["torque_spin_down"] == approx(late["luminosity_star"], rel=0.05)
    assert late["torque_alignment"] == approx(np.sqrt(3) / 4, rel=0.25)
    assert 1.2 < late["open_flux"] < 1.8 and history["open_flux"][0] == approx(1, rel=0.03)
    assert package.flux(end, "poynting", [2]).values[0] == approx(
        history["luminosity_1"][-1] * late["luminosity_unit"], rel=0.02)
    assert run.process.stderr == "" and max(imbalances(history)) < 1e-10


def test_in_a_vacuum_it_has_deutschs_power(relplasma):
    run = relplasma.run("custom", *oblique_star(90, 26, 2, 4.5, 1.6, r=0), "time.end=7")
    unit = 4 * np.pi * 1e4 / 2**4
    power = package.flux(package.Run(run.path).at(), "poynting", [2]).values[0]
    assert power / unit == approx(2 / 3 / 1.25, rel=0.06)


def test_the_problem_is_the_star_of_the_formulas(relplasma):
    own = relplasma.run("pulsar", "problem.inclination=35", "problem.light_cylinder=3",
                        "problem.multiplicity=75", "problem.temperature=0.01",
                        "mesh.cells=22 22 22", "time.end=1")
    given = relplasma.run("custom", *oblique_star(35, 22), "time.end=1", out="given")
    for record, values in own.snapshot().items():
        assert given.snapshot()[record] == approx(values, abs=1e-6 * np.abs(values).max()), record


def test_a_star_spins_up_without_a_retry(relplasma):
    history = relplasma.run("custom", *aligned_star(80, 1e5, 1e5), "time.end=1.6").history()
    assert history["retried_steps"][-1] == 0 and max(imbalances(history)) < 1e-10


@pytest.mark.parametrize("settings, cause", [
    (["problem.inclination=30", "mesh.cells=32 32"], "needs a 3-D Cartesian mesh"),
    (["problem.inclination=30", "problem.compactness=0.3"], "a dipole in flat space"),
    (["problem.inclination=30", "mesh.upper=4"], "must lie in the box"),
    (["problem.inclination=30", "body.inside=none"], "this problem's own body"),
    (["problem.inclination=30", "physics.background_field=false"], "physics.background_field"),
    (["problem.inclination=100"], "out of range")])
def test_refusals(relplasma, settings, cause):
    assert cause in relplasma.run("pulsar", *settings, status=2).process.stderr
