"""The problems that have an exact solution: their errors, and their orders."""

import math

import numpy as np
import pytest

import reference_figures as reference
from convergence import MC, converge, last_order, pair_plasma


@pytest.mark.parametrize("row, sizes, overrides", [
    ("imex", 5, []), ("explicit", 5, ["integrator.name=ssp_rk2"]), ("mc", 5, MC),
    ("2d", 2, ["mesh.cells=8x8"])])
def test_smooth_wave_errors(relplasma, row, sizes, overrides):
    errors = converge(relplasma, "smooth_wave", [32 << n for n in range(sizes)], *overrides)
    assert errors["rho_ion"] == pytest.approx(reference.SMOOTH_WAVE[row][:sizes], rel=0.03)


@pytest.mark.parametrize("cells, overrides", [
    ([16, 32], ["mesh.cells=8x8x8", "time.end=0.1"]),
    ([300, 600], ["physics.units=gaussian", "ion.charge_to_mass=3", "problem.speed=0.8",
                  "problem.e0=0.3", "time.start=0.3", "time.end=0.5", "physics.resistivity=0.1"]),
    ([64, 128], ["boundary.x=problem", "mesh.upper=0.7", "time.end=0.5"])])
def test_smooth_wave_forcing_suits_any_set_up(relplasma, cells, overrides):
    errors = converge(relplasma, "smooth_wave", cells, *MC, *overrides)
    for name in ("rho_ion", "rho_electron", "by", "ez"):
        assert last_order(errors[name]) > 1.5, name


@pytest.mark.parametrize("r", reference.CIRCULAR_WAVE_MODES)
def test_circular_wave_solves_its_dispersion_relation(relplasma, r):
    omega, *speeds = reference.CIRCULAR_WAVE_MODES[r]
    start = relplasma.run("circular_wave", *pair_plasma(r), "time.max_steps=1").snapshot(0)
    assert -2 * np.pi * start["E/z"][0] / start["B/y"][0] == pytest.approx(omega, abs=1e-10)
    for species, speed in zip(("ion", "electron"), speeds):
        assert start[f"v_{species}/y"] == pytest.approx(speed * start["B/y"] / 0.5, abs=1e-10)


def circular_wave_errors(relplasma, r, integrator, *overrides):
    return converge(relplasma, "circular_wave", [64, 128, 256, 512], *pair_plasma(r),
                    f"integrator.name={integrator}", *overrides)["by"]


@pytest.mark.parametrize("r, integrator", [(10, "imex_ssp2"), (1e4, "imex_ssp2"),
                                           (1e4, "imex_ars2")])
def test_circular_wave_errors(relplasma, r, integrator):
    errors = circular_wave_errors(relplasma, r, integrator)
    assert errors == pytest.approx(reference.CIRCULAR_WAVE[r, integrator], rel=0.015)
    if integrator == "imex_ars2":
        assert last_order(errors[:3]) >= 1.9


def test_circular_wave_errors_where_rounding_is_amplified(relplasma):
    """From 128 cells on, one run's error is a draw with a spread of 5%, as the reference's is."""
    ratios = np.array([circular_wave_errors(relplasma, 10, "imex_ars2",
                                            f"problem.amplitude={0.5 + n * 1e-13!r}")
                       for n in range(12)]) / reference.CIRCULAR_WAVE[10, "imex_ars2"]
    assert ratios[:, 0] == pytest.approx(1, rel=0.005)
    assert ratios[:, 1:].mean() == pytest.approx(1, rel=0.05)
    assert abs(ratios - 1).min(axis=0).max() < 0.05


@pytest.mark.parametrize("cells, overrides", [
    ([64, 128], ["problem.branch=2"]),
    ([64, 128], ["electron.charge_to_mass=-40", "electron.gamma=5/3", "physics.units=gaussian"]),
    ([64, 128], ["ion.charge_to_mass=-3", "electron.charge_to_mass=9", "time.start=0.1"]),
    ([64, 128], ["problem.b0=0", "problem.waves=-1 0 0"]),
    ([64, 128], ["problem.waves=0.7 0 0", "boundary.x=problem"]),
    ([32, 64], ["mesh.cells=8x12", "mesh.upper=1 1.5", "problem.waves=1 -2 0"]),
    ([16, 32], ["mesh.cells=8x8x8"])])
def test_circular_wave_is_exact_in_any_set_up(relplasma, cells, overrides):
    errors = converge(relplasma, "circular_wave", cells, "time.end=0.2", *MC, *overrides)
    for name in ("by", "bz", "ez", "vy_ion", "vz_electron"):
        assert last_order(errors[name]) > 1.5, name


@pytest.mark.parametrize("cells, waves", [("12x10", "2 1 0"), ("8x12x10", "1 -2 1"),
                                          ("6x6x8", "0 0 1")])
def test_circular_wave_has_no_discrete_divergence(relplasma, cells, waves):
    run = relplasma.run("circular_wave", f"mesh.cells={cells}", f"problem.waves={waves}",
                        "time.max_steps=3")
    assert run.history()["div_b_max"].max() < 1e-12
    assert np.ptp(run.snapshot(0)["B/y"]) > 0.4


@pytest.mark.parametrize("overrides", [
    [], ["integrator.name=ssp_rk2"],
    ["physics.units=gaussian", "physics.resistivity=0.04*pi", "electron.charge_to_mass=-4000",
     "time.end=3"]])
def test_current_sheet_diffuses(relplasma, overrides):
    last = relplasma.run("current_sheet", *overrides).snapshot()
    centres = -1.5 + 3 * (np.arange(400) + 0.5) / 400
    exact = [math.erf(x / math.sqrt(4 * 0.01 * last.time)) for x in centres]
    assert np.abs(last["B/y"] - exact).max() < 2e-3
