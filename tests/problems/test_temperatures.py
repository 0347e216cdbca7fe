"""The temperatures with which the problems around a star or a hole start."""

import numpy as np
import pytest
from pytest import approx

import relplasma as package
from setups import mhd, run_state, species, total

TORUS = ["accretion", "problem.flow=torus", "mesh.cells=48 24"]
PROBLEMS = [TORUS, ["pulsar", "mesh.cells=16 16"], ["black_hole", "mesh.cells=16 8"]]


def ratio_in(run):
    return package.Run(run.path).at()["temperature_ratio"]


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda words: words[0])
def test_hydrogen_starts_with_the_given_ratio_and_the_same_total_pressure(relplasma, problem):
    start = [*problem, *species(1e7, 1836), "time.max_steps=0"]
    plain = relplasma.run(*start, out="plain")
    given = relplasma.run(*start, "problem.temperature_ratio=0.5")
    assert ratio_in(plain) == approx(1 / 1836) and ratio_in(given) == approx(0.5)
    assert total(given.snapshot(), "p") == approx(total(plain.snapshot(), "p"), rel=1e-9)
    assert "temperature_ratio = 0.5" in (given.path / "config.ini").read_text().split("[pairs]")[1]
    assert ("T_e/T_i is 0.000545" in plain.process.stderr) == (problem is TORUS)
    assert "T_e/T_i" not in given.process.stderr


def test_the_ratio_lasts_in_a_torus_and_does_not_change_its_balance(relplasma):
    torus = [*TORUS[:2], *species(1e7, 1836), "problem.beta=0", "time.end=10", "mesh.cells=96 48"]
    cold = relplasma.run(*torus, out="cold")
    run = relplasma.run(*torus, "problem.temperature_ratio=1")
    dense = total(run.snapshot(0), "rho") > 0.8  # the scheme heats its edges
    assert ratio_in(run)[dense] == approx(1, rel=0.02)
    assert total(run.snapshot(), "rho")[dense] == approx(total(cold.snapshot(), "rho")[dense],
                                                         rel=0.05)


def test_a_constant_of_an_older_config_may_be_named_temperature(relplasma):
    start = relplasma.run("pulsar", "mesh.cells=16 16", "problem.temperature=30",
                          "problem.sigma=10*temperature", "time.max_steps=0").snapshot()
    assert total(start, "p") / total(start, "rho") == approx(0.01)


def test_a_cold_star_at_rest_keeps_its_magnetosphere(relplasma):
    """Nothing holds warm plasma down in flat space, so it streams out along the field."""
    def sigma(*more):
        run = package.Run(relplasma.run("pulsar", "mesh.cells=32 32", "boundary.spin=0", *more,
                                        out=f"with {len(more)}").path)
        row = np.argmin(np.abs(run.at().coordinates("x") - 4))
        return run.at()["sigma"][row].min() / run.at(0)["sigma"][row].min()

    assert sigma() < 0.1 and sigma("problem.temperature=1e-6") == approx(1, rel=0.05)


def test_the_ratio_counts_particles_and_needs_charges(relplasma):
    state = [*mhd(1, 1, r=10, mass_ratio=25), "mesh.cells=4", "time.max_steps=0",
             "problem.rho_ion=2", "problem.p_ion=0.3", "problem.rho_electron=0.2",
             "problem.p_electron=0.6"]
    # 2 ions of mass 1, and 5 electrons of mass 1/25.
    assert ratio_in(run_state(relplasma, *state)) == approx((0.6 / 5) / (0.3 / 2))
    assert np.isnan(ratio_in(run_state(relplasma, *state, "ion.charge_to_mass=0"))).all()
