"""A run that has left the conditions under which its scheme is right says so, once."""

import pytest

import setups
from setups import ACCURATE, PAPER, keys, mhd, run_state

CURE = "The cure is scheme.preset = accurate"


def warnings_with(words, run):
    lines = [line for line in run.process.stderr.splitlines() if words in line]
    assert all(line.partition(": ")[2] in run.log() for line in lines)
    return lines


@pytest.mark.parametrize("mass_ratio, r, warned", [(25, 30, False), (25, 300, True),
                                                   (1, 1000, False), (1, 3000, True)])
def test_cells_many_skin_depths_wide(relplasma, mass_ratio, r, warned):
    for preset in (PAPER, ACCURATE):
        run = run_state(relplasma, *setups.mhd_tube(mass_ratio, r), "time.max_steps=41", preset)
        lines = warnings_with("skin depths wide", run)
        assert len(lines) == (warned and preset == PAPER)
        assert all("at t = 0 " in line and CURE in line for line in lines)


def test_cells_that_a_shock_makes_too_wide(relplasma):
    line, = warnings_with("skin depths wide",
                          run_state(relplasma, *setups.collision(10, 0.01, 25, r=32), PAPER))
    assert "at t = 0 " not in line


@pytest.mark.parametrize("speed, r, cells, end, sign", [
    ("0.3", 16, "32", 100, "total momentum"),
    ("y < 0.5 ? 0.3 : -0.3", 2, "16 16", 60, "Gauss's law has grown")])
def test_a_drift_that_stops_on_a_fine_mesh(relplasma, speed, r, cells, end, sign):
    run = run_state(relplasma, *mhd(1, 1e-6, (speed, 0, 0), r=r, noise=1e-4), f"mesh.cells={cells}",
                    PAPER, f"time.end={end}")
    line, = warnings_with("no charge flux", run)
    assert sign in line and CURE in line


@pytest.mark.parametrize("scheme", [[PAPER], [ACCURATE, "scheme.conserve_totals=false"]])
def test_lost_energy(relplasma, scheme):
    run = run_state(relplasma, *setups.turbulence(24), "time.end=1", *scheme)
    energy = run.history()["energy_total"]
    line, = warnings_with("the scheme itself has lost", run)
    assert energy[-1] < 0.99 * energy[0] and CURE in line


def test_lost_energy_that_is_small_only_beside_the_field(relplasma):
    run = run_state(relplasma, *setups.collision(1.5, 100, 1, r=300), PAPER, "time.end=0.1")
    assert len(warnings_with("of the fluids'", run)) == 1


@pytest.mark.parametrize("preset", [PAPER, ACCURATE])
@pytest.mark.parametrize("settings", [
    [*mhd(1, "0.01 + exp(-100*(x - 0.5)^2)", r=10), "boundary.x=outflow", "time.end=2"],
    [*mhd(0.1, 0.01, r=1e-3), *keys("problem", by="exp(-100*(x - 0.5)^2)", ez="-by"),
     "boundary.x=outflow"],
    [*setups.beam("x < 0.1", r=1), "time.end=2"]], ids=["blast", "light", "beam"])
def test_energy_that_crosses_a_boundary_raises_no_alarm(relplasma, settings, preset):
    run = run_state(relplasma, *settings, "mesh.cells=400", preset)
    history = run.history()
    assert abs(history["energy_outflow"][-1]) > 0.1 * history["energy_total"][0]
    assert run.process.stderr == ""


def test_debt(relplasma):
    """Light in a thin plasma, on 32 cells a wavelength and on 8."""
    settings = [*mhd(1e-3, 1e-4, r=1e-3), "problem.by=sin(16*pi*x)", "problem.ez=-by"]
    assert warnings_with("debt", run_state(relplasma, *settings, "mesh.cells=256")) == []
    run = run_state(relplasma, *settings, "mesh.cells=64")
    history = run.history()
    assert history["energy_debt"][-1] < -0.01 * history["energy_total"][-1]
    assert len(warnings_with("the energy debt is", run)) == 1


@pytest.mark.parametrize("excess, words", [(1e-5, None), (1e-3, "diffuse away"),
                                           (0.1, "fixed charge")])
def test_the_starts_gauss_error(relplasma, excess, words):
    run = run_state(relplasma, *mhd(2, 2, r=1), f"problem.rho_electron=1 + {excess}*sin(2*pi*x)",
                    "time.max_steps=1")
    assert words in run.process.stderr if words else run.process.stderr == ""


@pytest.mark.parametrize("integrator, warned", [("imex_ssp2", True), ("imex_ars2", False)])
def test_a_resistivity_law_that_would_see_a_false_current(relplasma, integrator, warned):
    run = run_state(relplasma, *mhd(2, 2, r=1), "physics.resistivity=0.01*j", "time.max_steps=1",
                    f"integrator.name={integrator}")
    assert len(warnings_with("do not carry the true current", run)) == warned
