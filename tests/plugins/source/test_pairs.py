"""The source pairs."""

import numpy as np
import pytest

from curved_setups import merged, warped_box
from setups import mhd, run_state, total

SUPPLY = ["sources.use=pairs", "pairs.sigma=50", "pairs.rate=2", "mesh.cells=8", "time.end=0.7"]


@pytest.mark.parametrize("units, kappa", [("heaviside", 1), ("gaussian", 4 * np.pi)])
def test_the_density_rises_to_its_limit(relplasma, units, kappa):
    run = run_state(relplasma, *mhd(1e-3, 1e-5, b=(6, 0, 8), mass_ratio=25), *SUPPLY,
                    f"physics.units={units}")
    last, limit = run.snapshot(), 2 / kappa
    assert total(last, "rho") == pytest.approx(limit - (limit - 1e-3) * np.exp(-1.4), rel=1e-4)
    assert last["rho_ion"] == pytest.approx(25 * last["rho_electron"], rel=1e-9)
    history = run.history()
    added = total(history, "mass") - 1e-3
    assert history["energy_pairs"] == pytest.approx(1.03 * added, abs=1e-12)
    assert history["mass_pairs"] == pytest.approx(added, abs=1e-12)


@pytest.mark.parametrize("start", [1e-3, 1, 1.9, 1.99])
def test_the_step_grows_as_the_cells_fill_and_the_error_does_not(relplasma, start):
    """The mesh alone would allow the whole run in one step."""
    history = run_state(relplasma, *mhd(start, 1e-5, b=(6, 0, 8), mass_ratio=25), *SUPPLY,
                        "mesh.upper=800", "time.end=10", "output.history_every=1").history()
    exact = 2 - (2 - start) * np.exp(-2 * history["time"])
    assert total(history, "mass") / 800 == pytest.approx(exact, abs=1e-4 * 2)  # of the limit
    assert history["step"][-1] < 80  # at a tenth of 1/rate there would be 200


@pytest.mark.parametrize("start, temperature, u, mass_ratio", [
    (0.985, 10, 2, 1), (0.985, 100, 2, 25), (0.8, 100, 2, 1), (0.985, 1, 3, 1), (0.1, 30, 20, 1),
    (0.985, 0.12, 3, 1), (0.9, 0.12, 30, 1)])
def test_hot_pairs_do_not_overfill_a_flow_along_the_field(relplasma, start, temperature, u,
                                                          mass_ratio):
    """They brake it, which raises its proper density far more than their mass does."""
    last = run_state(relplasma, *mhd(start, 0.01, (u / np.hypot(1, u), 0, 0), (10, 0, 0), 1e3,
                                     mass_ratio), *SUPPLY, "pairs.sigma=100", "pairs.rate=10",
                     f"pairs.temperature={temperature}", "time.end=3").snapshot()
    assert total(last, "rho") == pytest.approx(1, abs=1e-4)


def test_the_mass_is_counted_in_a_warped_box_and_through_a_restart(relplasma):
    case = [*mhd(1e-3, 1e-3, r=10, mass_ratio=25), "problem.az=0.1*sin(2*pi*x)", "problem.bz=1",
            *SUPPLY, *warped_box(1), "sources.use=cooling pairs", "cooling.rate=p", "mesh.cells=24"]
    run_state(relplasma, *case, "time.end=0.3")
    history = relplasma.run("custom", *merged(case), "--restart").history()
    mass = total(history, "mass")
    assert history["mass_pairs"] == pytest.approx(mass - mass[0], abs=1e-14)
    assert mass[-1] > 5 * mass[0] and "mass_cooling" not in history


def test_new_plasma_moves_with_the_field_lines(relplasma):
    last = run_state(relplasma, *mhd(1e-3, 1e-5, (0.6, 0, 0), (0, 10, 0)), *SUPPLY).snapshot()
    assert total(last, "rho").min() > 0.5
    assert last["v_ion/x"] == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize("gamma", ["4/3", "5/3"])
@pytest.mark.parametrize("speed", [0, 0.9])
def test_new_plasma_has_its_temperature(relplasma, gamma, speed):
    """Mixed with a plasma of that temperature and velocity, it changes neither."""
    last = run_state(relplasma, *mhd(1e-3, 2e-4, (speed, 0, 0), (0, 20, 0), gamma=gamma), *SUPPLY,
                     "pairs.temperature=0.2").snapshot()
    assert total(last, "rho").min() > 0.5
    for name in ("ion", "electron"):
        assert last[f"p_{name}"] / last[f"rho_{name}"] == pytest.approx(0.2, rel=1e-9)


def test_dense_plasma_gets_none(relplasma):
    run = run_state(relplasma, *mhd(2.1, 1, b=(10, 0, 0)), *SUPPLY)
    assert not run.history()["energy_pairs"].any()


def test_like_charges_are_refused(relplasma):
    run = run_state(relplasma, *mhd(1, 1), *SUPPLY, "electron.charge_to_mass=1", status=2)
    assert "opposite sign" in run.process.stderr


@pytest.mark.parametrize("ratio", [1, 0.2])
def test_new_hydrogen_has_its_ratio_of_temperatures(relplasma, ratio):
    """As many ions as electrons, so it is that of their pressures."""
    last = run_state(relplasma, *mhd(1e-9, 1e-12, b=(0, 20, 0), mass_ratio=1836), *SUPPLY,
                     "pairs.temperature=0.2", f"pairs.temperature_ratio={ratio}").snapshot()
    assert last["p_electron"] / last["p_ion"] == pytest.approx(ratio, rel=1e-6)
    assert total(last, "p") / total(last, "rho") == pytest.approx(0.2, rel=1e-6)
