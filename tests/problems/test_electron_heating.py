"""physics.electron_heating."""

import numpy as np
import pytest
from pytest import approx

import reference_figures as reference
from curved_setups import merged, warped_box
from harness import assert_same_fields
from jump_conditions import ideal, shocked, streams
from random_states import Family, fault
from setups import (ACCURATE, PAPER, books, centres, five_steps, keys, lumpy, mhd, run_state,
                    species, total, with_taub_mathews)


def heating(share):
    return f"physics.electron_heating={share}"


def share_behind(snapshot, speed):
    place = centres(len(snapshot["p_ion"])) / (speed * snapshot.time)
    return np.median((snapshot["p_electron"] / total(snapshot, "p"))[(place > 0.3) & (place < 0.7)])


@pytest.mark.parametrize("simd", ["auto", "scalar"])
def test_five_steps_match_an_independent_implementation(relplasma, simd):
    last = run_state(relplasma, *with_taub_mathews(five_steps()), heating(0.2),
                     f"--simd={simd}").snapshot()
    for (name, cell), (_, value) in reference.FIVE_STEPS_GAS.items():
        assert last[name][cell] == approx(value, abs=1e-8), name


@pytest.mark.parametrize("u, p, b, mass_ratio, share", [
    (1, 1e-4, 0, 1836, 0.05), (1, 1e-4, 0.3, 1836, 0.3), (10, 0.01, 1, 25, 0.1),
    (0.5, 0.1, 0, 25, 0.1), (1, 1, 1, 1836, 0.9)])
@pytest.mark.parametrize("mesh", [[], ["mesh.map_x=sinh(2*s - 1)/(2*sinh(1))"]],
                         ids=["uniform", "stretched"])
def test_a_shock_gives_the_electrons_their_share(relplasma, mesh, u, p, b, mass_ratio, share):
    """(p_e - share p) / rho^gamma keeps its value."""
    speed, rho, pressure = shocked(ideal, u, p, b)
    last = run_state(relplasma, *streams(u, p, b, mass_ratio, 200), heating(share),
                     *mesh).snapshot()
    assert share_behind(last, speed) == approx(share + (0.5 - share) * p * rho**(4 / 3) / pressure,
                                               rel=0.03)


@pytest.mark.parametrize("share", [0.05, 0.9])
def test_the_vortex_gives_them_their_share(relplasma, share):
    run = relplasma.run("orszag_tang", ACCURATE, *species(1e5, 1836, "5/3"), "mesh.cells=48 48",
                        heating(share))

    def gain(name):
        first, last = (np.sum(s[f"lorentz_{name}"] * s[f"p_{name}"] / s["rho_ion"]**(2 / 3))
                       for s in (run.snapshot(0), run.snapshot()))
        return last - first

    assert gain("electron") / (gain("ion") + gain("electron")) == approx(share, rel=0.03)
    assert books(run.history()) < 1e-12


@pytest.mark.parametrize("law, exact", [
    ("0.3", 0.3), ("x < 2 ? 0.8 : 0.1", 0.8), ("werner", (1 + (2.002 / 12.002)**0.5) / 4),
    ("kawazura", 1 / (1 + 35 / (1 + (0.25 / 15)**-1.4 * np.exp(-0.3)))),
    ("beta*sigma*temperature_ratio/5", 1 * 2 / 5 * 3 / 5)])
def test_friction_gives_them_the_share_of_each_law(relplasma, law, exact):
    """A weak current along B = sqrt(2) decays, with T_e = 3 T_i."""
    run = run_state(relplasma, *mhd(1, 1, b=(0, 0, 2**0.5), r=0.1, mass_ratio=1000),
                    *keys("problem", p_ion=0.25, p_electron=0.75, vz_electron=0.01),
                    "constants.sigma=7", "problem.bx=0*sigma", "physics.resistivity=300",
                    heating(law), "mesh.cells=8", "time.end=2")
    first, last = run.snapshot(0), run.snapshot()
    ion, electron = (
        (last[f"p_{name}"] * (first[f"rho_{name}"] / last[f"rho_{name}"])**(4 / 3) -
         first[f"p_{name}"])[0] for name in ("ion", "electron"))
    assert electron / (ion + electron) == approx(exact, rel=2e-3) and ion + electron > 1e-6


@pytest.mark.parametrize("gas", [[], with_taub_mathews([])], ids=["ideal", "taub_mathews"])
def test_michels_inflow_stays_adiabatic(relplasma, gas):
    def error(cells):
        run = relplasma.run("accretion", f"mesh.cells={cells}", "time.end=30", heating(0.9), *gas,
                            "problem.sigma=0", out=f"on {cells}")
        return np.abs(run.snapshot()["p_electron"] / run.snapshot(0)["p_electron"] - 1).mean()

    coarse, fine = error("32 4"), error("64 8")
    assert fine < 1e-5 and fine < coarse / 10


def test_a_fall_at_a_lorentz_factor_of_10_stays_adiabatic(relplasma):
    run = relplasma.run("accretion", "mesh.cells=64", "mesh.lower=2.01", "mesh.upper=60",
                        "boundary.x_lower=radiating", heating(0.1))
    last = run.snapshot()
    assert last["lorentz_ion"].max() > 9 and last["p_electron"] == approx(last["p_ion"], rel=0.01)


@pytest.mark.parametrize("mesh", [
    ["geometry.name=spherical", "mesh.cells=128", "mesh.upper=1", "boundary.x_upper=problem"],
    ["geometry.name=kerr", "geometry.spin=0", "mesh.cells=128", "mesh.lower=6", "mesh.upper=8",
     "boundary.x_lower=conducting", "boundary.x_upper=problem", "time.end=3"]],
    ids=["centre", "surface"])
def test_cold_gas_that_is_stopped_on_a_curved_mesh_shares_its_heat(relplasma, mesh):
    last = run_state(relplasma, *mhd(1, 1e-4, (-0.6, 0, 0), mass_ratio=1836), *mesh,
                     heating(0.3)).snapshot()
    hot = total(last, "p") > 0.5 * total(last, "p").max()
    assert hot.sum() > 10
    assert np.median((last["p_electron"] / total(last, "p"))[hot]) == approx(0.3, rel=0.03)


@pytest.mark.parametrize("gas", [(), ("ion", "electron")], ids=["ideal", "taub_mathews"])
def test_cooling_of_the_electrons_leaves_the_ions_alone(relplasma, gas):
    last = run_state(relplasma, *with_taub_mathews(mhd(1, 1, mass_ratio=25), gas),
                     "sources.use=cooling", "cooling.rate=3*p", "cooling.species=electron",
                     heating(0.1), "mesh.cells=32").snapshot()
    assert last["p_electron"].max() < 0.25 and last["p_ion"] == approx(0.5, rel=1e-5)


@pytest.mark.parametrize("speed, p", [(0, 1e-5), (0.95, 1e-4)])
def test_a_flood_of_pairs_is_not_taken_for_heat(relplasma, speed, p):
    state = [*mhd(0.01, p, (speed, 0, 0), (1, 0, 0), 1e4, 1836), "sources.use=pairs",
             "pairs.sigma=10", "mesh.cells=16"]
    plain = run_state(relplasma, *state).snapshot()
    assert run_state(relplasma, *state, heating(0.3)).snapshot()["p_electron"] == approx(
        plain["p_electron"], rel=0.02)


def test_new_pairs_keep_their_own_heat(relplasma):
    last = run_state(relplasma, *mhd(1, 0.1, b=(0, 20, 0)), "sources.use=pairs", "pairs.sigma=100",
                     "pairs.temperature=0.3", heating(0.1), "mesh.cells=32").snapshot()
    assert last["rho_ion"].min() > 1 and last["p_ion"] == approx(last["p_electron"], rel=1e-3)


@pytest.mark.parametrize("dimension, count", [(1, 30), (2, 9), (3, 3)])
def test_a_uniform_state_stays_uniform(relplasma, dimension, count):
    assert [f"{state}: {found}" for state in Family(dimension).states(count)
            if (found := fault(relplasma, state, heating((0.05, 0.5, 0.95)[state.number // 3 % 3]),
                               gas=state.number % 2))] == []


@pytest.mark.parametrize("mesh", [["boundary.x=conducting", "boundary.y=diode"], warped_box(2)],
                         ids=["sides", "warped"])
def test_repairs_keep_the_totals_and_the_bits_on_ranks_and_after_a_restart(relplasma, mpi, mesh):
    state = with_taub_mathews([*lumpy(), *mesh, "mesh.cells=20 30", heating("kawazura"),
                               "problem.p_ion=hypot(x - 0.5, y - 0.5) < 0.2 ? 100 : 0.1",
                               "time.end=0.1", "problem.ey=0"], ["electron"])
    straight = run_state(relplasma, *state, out="straight")
    assert books(straight.history()) < 1e-12 and straight.history()["repaired_cells"][-1] > 0
    run_state(relplasma, *state, "time.max_steps=2", ranks=4)
    assert_same_fields(relplasma.run("custom", *merged(state), "--restart", threads=2).snapshot(),
                       straight.snapshot())


@pytest.mark.parametrize("settings, status, cause", [
    ([heating(1)], 2, "electron_heating"),
    ([heating(0.5), PAPER], 2, "needs scheme.conserve_totals"),
    ([heating(0.5), "physics.electron_heat_share=0.5"], 2, "can't be given as well"),
    ([heating(0.5), "ion.charge_to_mass=0"], 2, "both species need"),
    ([heating("2*x")], 3, "is 1.125 in cell (4)")])
def test_what_is_refused(relplasma, settings, status, cause):
    done = run_state(relplasma, *lumpy(), "mesh.cells=8", *settings, status=status)
    assert cause in done.process.stderr
