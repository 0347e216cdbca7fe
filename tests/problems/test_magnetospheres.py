"""The problems pulsar and black_hole. validate_magnetospheres.py has the long runs.

A value marked "our own run" has no outside source. It shows that a result has changed, not that it
is wrong, and may be measured anew when the scheme improves.
"""

import numpy as np
import pytest
from pytest import approx

import relplasma as package
from curved_setups import imbalance
from harness import assert_same_fields
from setups import keys, total

HYDROGEN = ["electron.charge_to_mass=-1836e4", "physics.units=gaussian"]


def last(run):
    return {name: values[-1] for name, values in run.history().items()}


def test_a_pulsar_settles_near_the_force_free_luminosity(relplasma):
    run = relplasma.run("pulsar", "mesh.cells=32x32", "time.end=60", "--quiet")
    end = last(run)
    # The force-free value is 1. The excess of 6% and both ranges are from our own run.
    assert [end["luminosity_star"], end["luminosity_0_5"]] == approx([1.06, 1.06], rel=0.04)
    assert 0.7 < end["luminosity_2"] < 0.95 and 1.2 < end["open_flux"] < 1.6
    radius, power = package.flux(package.Run(run.path).at(), "poynting")
    assert end["luminosity_unit"] == approx(4e4 * np.pi / 4**4)
    assert end["luminosity_2"] * end["luminosity_unit"] == approx(
        np.interp(np.log(8), np.log(radius), power), rel=1e-4)
    assert run.process.stderr == "" and imbalance(run.history()) < 1e-10


@pytest.mark.parametrize("more", [[], [*HYDROGEN, "problem.compactness=0.4", "problem.inertia=0"]],
                         ids=["flat", "compact"])
def test_a_monopole_has_michels_power(relplasma, more):
    """Gravity without frame dragging does not change it."""
    end = last(relplasma.run("pulsar", "problem.field=monopole", "mesh.cells=32x16", "time.end=25",
                             *more))
    assert [end[f"luminosity_{at}"] for at in ("0_5", "1")] == approx([1, 1], rel=0.01)
    assert end["open_flux"] == approx(1, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_star_is_as_its_parameters_say(relplasma, seed):
    """The run also checks that the compact star's field carries no current."""
    draw = np.random.default_rng(seed).uniform
    sigma, multiplicity, edge = 10**draw(1, 5), 10**draw(0, 3), draw(2, 20)
    compactness, kappa = [0, 0.05, 0.3, 0.6][seed], 4 * np.pi if seed % 2 else 1
    run = relplasma.run(
        "pulsar", *keys("problem", sigma=sigma, multiplicity=multiplicity, light_cylinder=edge,
                        compactness=compactness), *HYDROGEN * (seed % 2), "mesh.cells=200x33",
        "time.max_steps=0", "--quiet")
    start, r = run.snapshot(), package.Run(run.path).at().coordinates("x")

    def surface(values):
        return np.exp(np.polyval(np.polyfit(r[:4] - 1, np.log(np.abs(values[:4])), 3), 0))

    rho, pole = surface(total(start, "rho")[:, 0]), surface(start["B/x"][:, 0]) / np.cos(np.pi / 66)
    assert surface(start["B/y"][:, 16])**2 / (kappa * rho) == approx(sigma, rel=1e-3)
    goldreich_julian = 2 * pole * (1 - 0.4 * compactness) / edge / np.sqrt(1 - compactness) / kappa
    charges = 2e4 * surface(start["rho_ion"][:, 0])
    assert charges / goldreich_julian == approx(multiplicity, rel=1e-3)
    assert run.process.stderr == ""


@pytest.mark.parametrize("spin, more", [(0.2, []), (-0.9, HYDROGEN)])
def test_a_hole_has_blandford_and_znajeks_power(relplasma, spin, more):
    run = relplasma.run("black_hole", f"problem.spin={spin}", "mesh.cells=48x16", "time.end=50",
                        *more, "--quiet")
    end, w = last(run), spin / (2 + 2 * np.sqrt(1 - spin**2))
    assert end["luminosity_unit"] == approx(200 * np.pi * w**2 * (1 + 1.38 * w**2 - 9.2 * w**4),
                                            rel=5e-3)
    assert [end["luminosity_horizon"], end["luminosity"], 2 * end["field_rotation"],
            end["horizon_flux"]] == approx([1] * 4, rel=0.04)
    assert run.process.stderr == ""


def test_plasma_draws_walds_field_through_the_horizon(relplasma):
    """The jet is a few cells wide, and a line current on the axis would wreck it from t = 55."""
    history = relplasma.run("black_hole", "problem.field=wald", "mesh.cells=40x40",
                            "time.end=80").history()
    expelled = 1 - (0.95 / (1 + np.sqrt(1 - 0.95**2)))**2
    assert history["horizon_flux"][0] == approx(expelled, rel=0.05)
    late = history["time"] > 45
    # These three are from our own run. Theory says only that the flux rises, and that the power and
    # the rotation are near 1 and 1/2.
    assert history["horizon_flux"][late].min() > 1.5 and not history["retried_steps"].any()
    assert history["luminosity_horizon"][late] == approx(0.87, abs=0.06)
    assert history["field_rotation"][late] == approx(0.44, abs=0.05)


def test_a_hole_without_spin_has_no_power_to_compare(relplasma):
    history = relplasma.run("black_hole", "problem.spin=0", "time.max_steps=1").history()
    assert "luminosity" not in history and history["horizon_flux"] == approx(1, rel=1e-3)


@pytest.mark.parametrize("problem, more", [("pulsar", "problem.compactness=0.4"),
                                           ("black_hole", "problem.field=wald")])
def test_same_results_on_ranks_and_after_a_restart(relplasma, mpi, problem, more):
    case = (problem, more, "mesh.cells=32x20")
    whole = relplasma.run(*case, "time.max_steps=160", out="whole")
    relplasma.run(*case, "time.max_steps=150", threads=2)
    parts = relplasma.run(*case, "time.max_steps=160", "--restart", ranks=2)
    assert_same_fields(whole.snapshot(), parts.snapshot())
    for name, value in last(whole).items():
        if name.startswith(("luminosity", "mass")) or name.endswith(("_flux", "_rotation")):
            assert last(parts)[name] == approx(value, rel=1e-10, abs=1e-12), name


@pytest.mark.parametrize("problem, setting, cause", [
    ("pulsar", "problem.compactness=0.3 geometry.mass=0.1", "not this star's"),
    ("pulsar", "mesh.cells=64", "2-D mesh"),
    ("pulsar", "boundary.x_lower=conducting", "boundary.x_lower = star"),
    ("pulsar", "mesh.upper=3,pi", "beyond problem.light_cylinder"),
    ("black_hole", "geometry.spin=0.9", "with problem.spin"),
    ("black_hole", "geometry.spin=-0.5", "with problem.spin"),
    ("black_hole", "problem.radius=100", "outside the mesh")])
def test_contradictions_are_refused(relplasma, problem, setting, cause):
    assert cause in relplasma.run(problem, *setting.split(), status=2).process.stderr


@pytest.mark.parametrize("problem, setting, cause", [
    ("pulsar", "problem.light_cylinder=3", "does not end at 1/problem.light_cylinder"),
    ("pulsar", "problem.sigma=100", "pairs.sigma = 10000"),
    ("black_hole", "problem.sigma=1e4", "pairs.sigma = 300"),
    ("black_hole", "problem.spin=0.55 geometry.spin=0.55", "far from the horizon"),
    ("black_hole", "problem.field=wald problem.spin=0.5", "drains a uniform field"),
    ("black_hole", "boundary.x_lower=absorbing", "acts as a horizon")])
def test_stale_keys_of_a_saved_config_are_warned_of(relplasma, problem, setting, cause):
    first = relplasma.run(problem, "time.max_steps=0", "--quiet", out="first")
    assert first.process.stderr == ""
    assert cause in relplasma.run(first.path / "config.ini", *setting.split()).process.stderr
