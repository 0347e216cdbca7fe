"""Equilibria, waves and shocks in which a scheme can grow noise from cell to cell: cool unequal
masses, fast drifts between the species, and fast winds. Each must be right, with no warning."""

import numpy as np
import pytest

import quiet_flows as flows
from harness import Snapshot
from setups import TUBE, alarms, keys, mhd, run_state, total

SPECIES = ("ion", "electron")


@pytest.fixture
def quietly(relplasma):
    def run(*settings):
        result = run_state(relplasma, *settings)
        assert alarms(result) == []
        return result
    return run


def change(run, name):
    """The greatest relative change of either species' `name` since the start."""
    first, last = run.snapshot(0), run.snapshot()
    return max(np.abs(last[f"{name}_{s}"] / first[f"{name}_{s}"] - 1).max() for s in SPECIES)


def unevenness(snapshot, axis=None):
    return max((np.ptp(rho, axis) / rho.mean(axis)).max()
               for rho in (snapshot["rho_ion"], snapshot["rho_electron"]))


def test_cool_hydrogen_stays_at_rest(quietly):
    run = quietly(*flows.COOL_HYDROGEN)
    assert change(run, "rho") < 1e-9 and change(run, "p") < 1e-9
    assert max(np.abs(values).max() for name, values in run.snapshot().items()
               if name.startswith("v_")) < 1e-9


def test_a_tube_of_cool_hydrogen_is_that_of_pairs(quietly):
    hydrogen, pairs = (total(quietly(*flows.cool_tube(mass_ratio)).snapshot(), "rho")
                       for mass_ratio in (1836, 1))
    assert np.abs(hydrogen - pairs).mean() < 0.003 * pairs.mean()


def test_a_cold_shear_flow_stays_cold(quietly):
    run = quietly(*flows.COLD_SHEAR)
    assert np.abs(total(run.snapshot(), "p") / total(run.snapshot(0), "p") - 1).max() < 0.01


@pytest.mark.parametrize("u", [1, 3])
def test_a_force_free_helix_stays_uniform(quietly, u):
    assert unevenness(quietly(*flows.helix(u)).snapshot()) < 1e-9


@pytest.mark.parametrize("cells, tolerance", [(128, 0.06), (256, 0.01)])
def test_a_strong_wave_keeps_its_lorentz_factor(quietly, cells, tolerance):
    last = quietly(*flows.STRONG_WAVE, f"mesh.cells={cells}").snapshot()
    for name in SPECIES:
        assert last[f"lorentz_{name}"] == pytest.approx(np.sqrt(101), rel=tolerance)


def test_a_trace_of_positrons_leaves_a_langmuir_wave_alone(quietly):
    last = quietly(*flows.TRACE_SPECIES).snapshot()
    assert np.abs(last["v_electron/x"]).max() == pytest.approx(0.01, rel=0.01)


def test_a_plane_shock_stays_plane(quietly):
    files = quietly(*flows.PLANE_SHOCK).snapshot_files()
    assert len(files) == 8 and Snapshot(files[-1])["rho_ion"].max() > 5
    assert max(unevenness(Snapshot(file), axis=1) for file in files) < 1e-7


def test_an_atmosphere_stands_between_walls(quietly):
    assert change(quietly(*flows.ATMOSPHERE), "rho") < 0.002


def test_a_fast_wind_stays_uniform(quietly):
    assert unevenness(quietly(*flows.FAST_WIND).snapshot()) < 1e-6


def test_a_wind_in_the_unstable_window_stays_uniform_or_warns(relplasma):
    run = run_state(relplasma, *flows.UNSTABLE_WIND)
    assert unevenness(run.snapshot()) < 1e-4 or any("grid noise" in line for line in alarms(run))


def test_four_quadrants_do_not_overshoot(quietly):
    v = ("x < 0 && y > 0 ? 0.99 : 0", "x > 0 && y < 0 ? 0.99 : 0", 0)
    run = quietly(*mhd("x < 0 && y < 0 ? 0.5 : 0.1", "x > 0 && y > 0 ? 0.01 : 1", v, r=1e-9,
                       gamma="5/3"), *TUBE, *keys("boundary", y="outflow"), "mesh.cells=64 64",
                  "output.history_every=1")
    assert 7 < run.history()["lorentz_max"].max() < 7.7
