"""Cases with known answers that the paper's scheme gets wrong. The default scheme must get each
right without a warning, and the paper's must get it right or warn."""

import numpy as np
import pytest

import reference_figures as reference
import setups
from setups import PAPER, alarms, keys, mhd, run_state, species, total


def near(value, target, tolerance):
    return np.abs(value / target - 1).max() < tolerance


def fast_stream_drifts(run):
    last = run.snapshot()
    return near(last["lorentz_ion"], 50, 1e-6) and near(last["p_ion"], 1, 1e-6)


def cold_plasma_drifts(run):
    last = run.snapshot()
    return near(last["v_ion/x"], 0.3, 0.005) and near(last["p_ion"], 1e-6, 0.005)


def shocks_heat(run):
    shock_speed, *exact = reference.COLLISIONS[1.5, 0.1][:3]
    return near(np.array(setups.shocked_state(run.snapshot(), shock_speed)), exact, 0.01)


def energy_stays(run):
    energy = run.history()["energy_total"]
    return near(energy, energy[0], 1e-12)


def sheet_stays_cool(run):
    last = run.snapshot()
    return near((last["p_ion"] / last["rho_ion"]).max(), 0.1, 0.1)


def beam_brings_its_energy(run):
    energy = run.history()["energy_total"]
    inertia = (0.01 + 4 * 0.001) * 100
    return near(energy[-1] - energy[0], 10 * inertia * setups.speed(10), 0.05)


def jet_keeps_its_speed_and_symmetry(run):
    last = run.snapshot()
    rho = total(last, "rho")
    return last["lorentz_ion"][:24, 31:33].min() > 9 and np.abs(rho - rho[:, ::-1]).max() < 1e-8


def filaments_grow(run):
    history = run.history()
    late = history["time"] >= 12
    rate = np.polyfit(history["time"][late], np.log(history["energy_field"][late]) / 2, 1)[0]
    return near(rate, 0.585, 0.01)


# The mirror symmetry of a pair plasma hides the paper's fault until rounding breaks it.
UNEVEN = "problem.rho_electron=rho_ion*(1 + 1e-13*noise)"
INFLOW = [*setups.beam("x < 0", r=1), "mesh.cells=160", "mesh.upper=20", "time.end=10"]
CASES = {
    "fast_stream": (fast_stream_drifts, [
        *mhd("2 + sin(2*pi*x)", 2, (setups.speed(50), 0, 0), r=1000, gamma="5/3"), UNEVEN,
        "mesh.cells=128", "time.end=10"]),
    "cold_drift": (cold_plasma_drifts, [
        *mhd(2, 2e-6, (0.3, 0, 0), (0, 0, "1 + 1e-3*sin(2*pi*x)"), r=1000, gamma="5/3"), UNEVEN,
        "mesh.cells=128", "time.end=10"]),
    "collision": (shocks_heat, setups.collision(1.5, 0.1, 25)),
    "turbulence": (energy_stays, setups.turbulence()),
    "force_free": (sheet_stays_cool, [
        *keys("problem", rho_ion=0.005, rho_electron=0.005, p_ion=5e-4, p_electron=5e-4,
              by="tanh(x)", bz="sech(x)", uy_ion="0.3*by*bz", uz_ion="0.3*bz^2",
              uy_electron="-uy_ion", uz_electron="-uz_ion"),
        *species("1/0.003"), "mesh.cells=256", "mesh.lower=-12", "mesh.upper=12",
        "boundary.x=conducting", "time.end=100"]),
    "inflow": (beam_brings_its_energy, INFLOW),
    "jet": (jet_keeps_its_speed_and_symmetry, setups.jet()),
    "filamentation": (filaments_grow, setups.electron_beams())}


@pytest.mark.parametrize("name", CASES)
def test_the_default_is_right(relplasma, name):
    is_right, settings = CASES[name]
    run = run_state(relplasma, *settings)
    assert is_right(run) and alarms(run) == []


@pytest.mark.parametrize("name", CASES)
def test_the_papers_scheme_is_right_or_names_the_cure(relplasma, name):
    is_right, settings = CASES[name]
    run = run_state(relplasma, *settings, PAPER)
    assert is_right(run) or any("scheme.preset = accurate" in line for line in alarms(run))
    if name in ("inflow", "filamentation"):
        assert is_right(run)
    if name == "filamentation":
        assert alarms(run) == []


@pytest.mark.parametrize("scheme", ["fluid.limiter=mc", setups.ACCURATE])
def test_the_shell_of_a_blast_wave_does_not_overshoot(relplasma, scheme):
    state = mhd("x < 0 ? 20 : 2", "x < 0 ? 80/3 : 4e-6/3", r=1e-9, gamma="5/3")
    last = run_state(relplasma, *state, *setups.TUBE, "mesh.cells=400", scheme).snapshot()
    assert last["rho_ion"][300:].max() == pytest.approx(5.07, rel=0.1)
