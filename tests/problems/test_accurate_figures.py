"""The figures of the preset accurate that take seconds. validate_accurate.py has the scans."""

import math

import numpy as np
import pytest

import reference_figures as reference
import setups
from convergence import converge, last_order, pair_plasma
from setups import ACCURATE, centres, keys, mhd, run_state, total


@pytest.mark.parametrize("simd", ["auto", "scalar"])
@pytest.mark.parametrize("flux_once", [True, False])
def test_five_steps_match_an_independent_implementation(relplasma, flux_once, simd):
    """Every term of the scheme acts here that a smooth, slow flow without walls has."""
    last = run_state(relplasma, *setups.five_steps(), f"scheme.flux_once={flux_once}",
                     f"--simd={simd}").snapshot()
    for (name, cell), (once, every_stage) in reference.FIVE_STEPS.items():
        assert last[name][cell] == pytest.approx(once if flux_once else every_stage, abs=1e-8), name


@pytest.mark.parametrize("lorentz, sigma, mass_ratio", [
    (1.5, 0.01, 1), (1.5, 1, 25), (10, 0.01, 25), (10, 1, 1), (10, 10, 25), (10, 100, 1)])
def test_collision_meets_the_jump_conditions(relplasma, lorentz, sigma, mass_ratio):
    shock_speed, rho, p, cells, tolerance = reference.COLLISIONS[lorentz, sigma]
    run = run_state(relplasma, *setups.collision(lorentz, sigma, mass_ratio, cells=cells))
    found = setups.shocked_state(run.snapshot(), shock_speed)
    assert found == [pytest.approx(rho, rel=0.01), pytest.approx(p, rel=tolerance)]
    assert run.process.stderr == ""


def test_brio_wu_has_one_mhd_limit_at_any_mass_ratio(relplasma):
    ends = [run_state(relplasma, *setups.mhd_tube(mass_ratio, r)).snapshot()
            for mass_ratio, r in ((1, 1e4), (25, 1e8), (1836, 1e6))]
    for last in ends:
        assert np.abs(total(last, "rho") - total(ends[0], "rho")).mean() < 1e-3
        for x, *plateau in reference.BRIO_WU_PLATEAUS:
            near = np.abs(centres(400) - x) < 0.01
            found = [np.median(values[near])
                     for values in (total(last, "rho"), total(last, "p"), last["B/y"])]
            assert found == pytest.approx(plateau, rel=0.015)


def test_fast_streams_with_an_oblique_field(relplasma):
    across = "x < 0 ? 7 : -7"
    last = run_state(relplasma, *mhd(1, 0.1, ("x < 0 ? 0.999 : -0.999", 0, 0), (10, across, across),
                                     mass_ratio=25, gamma="5/3"),
                     *setups.TUBE, "mesh.cells=400").snapshot()
    for begin, end, *plateau in ((0.1, 0.22, 51.76, 855.9), (0.025, 0.045, 61.5, 1147)):
        inside = (centres(400) > begin) & (centres(400) < end)
        assert [np.median(total(last, name)[inside]) for name in ("rho", "p")] == pytest.approx(
            plateau, rel=0.005)


@pytest.mark.parametrize("r, b0, amplitude", reference.ACCURATE_WAVE)
def test_circular_wave_errors(relplasma, r, b0, amplitude):
    errors = converge(relplasma, "circular_wave", [16, 32, 64, 128], *pair_plasma(r),
                      *keys("problem", b0=b0, amplitude=amplitude))
    assert errors["bz"] == pytest.approx(reference.ACCURATE_WAVE[r, b0, amplitude], rel=0.1)


def test_circular_wave_along_the_squares_diagonal(relplasma):
    errors = converge(relplasma, "circular_wave", [16, 32, 64], *pair_plasma(1e4), "mesh.cells=8x8",
                      "problem.waves=1 1 0", "time.end=0.5", "time.cfl=0.8")
    assert errors["bz"] == pytest.approx(reference.ACCURATE_WAVE_2D, rel=0.1)


@pytest.mark.parametrize("cells, overrides", [
    ([128, 256], ["electron.charge_to_mass=-40", "electron.gamma=5/3", "physics.units=gaussian"]),
    ([32, 64], ["ion.charge_to_mass=-3", "electron.charge_to_mass=9", "time.start=0.1"]),
    ([32, 64], ["problem.waves=0.7 0 0", "boundary.x=problem"]),
    ([10, 20], ["mesh.cells=8x8x8", "problem.waves=1 1 1"])])
def test_circular_wave_is_of_high_order_in_any_set_up(relplasma, cells, overrides):
    errors = converge(relplasma, "circular_wave", cells, "time.end=0.2", *overrides)
    for name in ("by", "bz", "ez", "vy_ion", "vz_electron"):
        assert last_order(errors[name]) > 2.5, name


@pytest.mark.parametrize("cells, overrides", [
    ([64, 128], []), ([16, 32], ["mesh.cells=8x8", "time.end=0.3"]),
    ([64, 128], ["physics.units=gaussian", "ion.charge_to_mass=3", "problem.speed=0.8",
                 "problem.e0=0.3", "time.start=0.3", "time.end=0.5", "physics.resistivity=0.1"]),
    ([64, 128], ["boundary.x=problem", "mesh.upper=0.7", "time.end=0.5"])])
def test_forced_smooth_wave_converges(relplasma, cells, overrides):
    errors = converge(relplasma, "smooth_wave", cells, ACCURATE, *overrides)
    for name in ("rho_ion", "rho_electron", "by", "ez"):
        assert last_order(errors[name]) > 1.9, name


def test_current_sheet_diffuses(relplasma):
    last = relplasma.run("current_sheet", ACCURATE).snapshot()
    exact = [math.erf(x / math.sqrt(4 * 0.01 * 9)) for x in centres(400, -1.5, 1.5)]
    assert np.abs(last["B/y"] - exact).max() < 2e-3


@pytest.mark.parametrize("mass_ratio, b0, angle", reference.ACCURATE_BLAST)
def test_stiff_blast_keeps_the_full_step(relplasma, mass_ratio, b0, angle):
    weight = "clamp(5*hypot(x, y) - 4, 0, 1)"
    run = run_state(relplasma, *mhd(f"1e-2 - 99e-4*{weight}", f"1 - 0.9995*{weight}",
                                    b=(b0 * math.cos(angle), b0 * math.sin(angle), 0),
                                    mass_ratio=mass_ratio),
                    *keys("mesh", cells="64 64", lower=-6, upper=6),
                    *keys("boundary", x="outflow", y="outflow"), "time.end=4")
    assert run.summary()["steps"] <= 54 and run.summary()["retried_steps"] == 0  # 54 at CFL 0.8
    assert run.snapshot()["lorentz_ion"].max() == pytest.approx(
        reference.ACCURATE_BLAST[mass_ratio, b0, angle], rel=0.02)
