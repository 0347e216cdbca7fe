"""The gas of Taub and Mathews."""

import subprocess

import numpy as np
import pytest
from pytest import approx

import reference_figures as reference
import relplasma as package
from convergence import converge, last_order
from curved_setups import merged, warped_box
from harness import assert_same_fields
from jump_conditions import shocked, streams, taub_mathews
from random_states import Family, fault
from setups import (ACCURATE, PAPER, TUBE, books, centres, five_steps, lumpy, mhd, run_state,
                    shocked_state, species, total, with_taub_mathews)

GAS = with_taub_mathews([])


@pytest.mark.parametrize("simd", ["auto", "scalar"])
def test_five_steps_match_an_independent_implementation(relplasma, simd):
    last = run_state(relplasma, *with_taub_mathews(five_steps()), f"--simd={simd}").snapshot()
    for (name, cell), (value, _) in reference.FIVE_STEPS_GAS.items():
        assert last[name][cell] == approx(value, abs=1e-8), name


@pytest.mark.parametrize("u, b, tolerance", [(0.1, 0, 0.02), (1, 0, 0.01), (1, 0.3, 0.01),
                                             (10, 1, 0.01), (100, 0.1, 0.01)])
def test_streams_collide_as_the_jump_conditions_say(relplasma, u, b, tolerance):
    speed, *state = shocked(taub_mathews, u, 1e-4, b)
    last = run_state(relplasma, *with_taub_mathews(streams(u, 1e-4, b))).snapshot()
    assert shocked_state(last, speed) == approx(state, rel=tolerance)


@pytest.mark.parametrize("scheme", [[PAPER], [ACCURATE, "fluid.name=hll"],
                                    [ACCURATE, "fluid.name=entropy_stable"]])
def test_every_flux_has_that_shock(relplasma, scheme):
    speed, *state = shocked(taub_mathews, 1, 1e-4, 0)
    last = run_state(relplasma, *with_taub_mathews(streams(1, 1e-4, 0)), *scheme).snapshot()
    assert shocked_state(last, speed) == approx(state, rel=0.01)


@pytest.mark.parametrize("left, right, plateaus", [
    ((10, 40 / 3, 0), (1, 1e-3, 0), {0.2: (1.9760, 1.4576), 0.312: (5.7656, 1.4576)}),
    ((1, 10, 2), (1, 0.01, 0.2), {0.15: (0.23502, 1.4491), 0.305: (4.7584, 1.1067)})])
def test_tubes(relplasma, left, right, plateaus):
    """The plateaus are those of an exact Riemann solver."""
    rho, p, b = (f"x < 0 ? {one} : {other}" for one, other in zip(left, right))
    last = run_state(relplasma, *with_taub_mathews(mhd(rho, p, b=(0, b, 0), r=1e6)), *TUBE,
                     "mesh.cells=400").snapshot()
    for x, exact in plateaus.items():
        near = np.abs(centres(400) - x) < 0.004
        assert [np.median(total(last, name)[near]) for name in ("rho", "p")] == approx(exact,
                                                                                       rel=0.01)


@pytest.mark.parametrize("temperature, gamma", [(1e-7, "5/3"), (1e7, "4/3")])
@pytest.mark.parametrize("names", [("ion", "electron"), ("electron",)])
def test_its_limits_are_ideal_gases(relplasma, names, temperature, gamma):
    sound = min(temperature**0.5, 0.5)
    state = [*mhd("1 + 0.3*sin(2*pi*x)", f"{temperature}*(1 + 0.4*cos(2*pi*x))",
                  (f"{sound}*sin(2*pi*x + 1)", 0, 0), r=100, mass_ratio=2, gamma=gamma),
             "mesh.cells=24", "time.end=1"]
    one = run_state(relplasma, *state).snapshot()
    other = run_state(relplasma, *with_taub_mathews(state, names)).snapshot()
    for name in ("rho_ion", "p_ion", "p_electron"):
        assert other[name] == approx(one[name], rel=1e-6)


@pytest.mark.parametrize("dimension, count", [(1, 30), (2, 9), (3, 3)])
def test_a_uniform_state_stays_uniform(relplasma, dimension, count):
    assert [f"{state}: {found}" for state in Family(dimension).states(count)
            if (found := fault(relplasma, state, gas=True))] == []


def test_the_totals_last_with_friction_in_a_warped_box_on_ranks_and_after_a_restart(relplasma, mpi):
    state = with_taub_mathews([*lumpy(), *warped_box(2), "mesh.cells=12 10", "problem.ey=0",
                               "physics.resistivity=0.05"])
    straight = run_state(relplasma, *state, out="straight")
    assert books(straight.history()) < 1e-12
    run_state(relplasma, *state, "time.max_steps=2", ranks=3)
    assert_same_fields(relplasma.run("custom", *merged(state), "--restart").snapshot(),
                       straight.snapshot())


def test_a_restart_keeps_its_gas(relplasma):
    run_state(relplasma, *lumpy(), "mesh.cells=8", "time.max_steps=1")
    done = relplasma.run("custom", *merged(with_taub_mathews([*lumpy(), "mesh.cells=8"])),
                         "--restart", status=2)
    assert 'ion.gas was "ideal" and is now "taub_mathews"' in done.process.stderr


def test_a_smooth_flow_keeps_the_historys_entropy_and_python_knows_the_enthalpy(relplasma):
    run = run_state(relplasma, *with_taub_mathews(mhd(2, 1, ("0.2*sin(2*pi*x)", 0, 0), (1, 0, 0))),
                    "mesh.cells=64", "time.end=0.3")
    assert np.ptp(run.snapshot()["p_ion"]) > 0.4
    assert np.ptp(run.history()["entropy"]) < 1e-5
    assert package.Run(run.path).at(0)["sigma"] == approx(1 / taub_mathews(2, 1))


def test_the_circular_wave_is_exact(relplasma):
    errors = converge(relplasma, "circular_wave", [32, 64], ACCURATE, *GAS,
                      "problem.temperature=0.5")
    assert last_order(errors["bz"]) > 2.8


def test_michels_inflow_converges_at_fourth_order(relplasma):
    errors = converge(relplasma, "accretion", [32, 64], "time.end=30", *GAS)
    assert min(last_order(errors[name]) for name in ("rho_ion", "p_electron", "vx_ion")) > 3.5


def test_an_inflow_of_two_indices_is_warned_of(relplasma):
    run = relplasma.run("accretion", *with_taub_mathews(species(1e7, 1836)), "time.max_steps=1",
                        "problem.temperature_ratio=1")
    assert "only a start" in run.process.stderr


def test_a_torus_of_cool_ions_and_hot_electrons_is_in_balance(relplasma):
    run = relplasma.run("accretion", "problem.flow=torus", "problem.beta=0", "time.end=5",
                        *with_taub_mathews(species(1e7, 1836)), "problem.temperature_ratio=1")
    speeds = np.hypot(run.snapshot()["v_ion/x"], run.snapshot()["v_ion/y"])
    # Gravity alone would give 5/12^2.
    assert speeds[total(run.snapshot(0), "rho") > 0.9].max() < 0.01 * 5 / 144


def test_cooling_and_pairs_know_the_gas(relplasma):
    last = run_state(relplasma, *with_taub_mathews(mhd(2, 2, r=1)), "sources.use=cooling",
                     "cooling.rate=1", "mesh.cells=4").snapshot()
    assert taub_mathews(1, last["p_ion"][0]) - last["p_ion"] == approx(taub_mathews(1, 1) - 1 - 1)
    last = run_state(relplasma, *with_taub_mathews(mhd(1e-3, 5e-4, (0.5, 0, 0), (0, 20, 0))),
                     "sources.use=pairs", "pairs.sigma=50", "pairs.temperature=0.5",
                     "mesh.cells=4").snapshot()
    assert last["rho_ion"].min() > 0.5 and last["p_ion"] / last["rho_ion"] == approx(0.5, rel=1e-9)


def test_a_gamma_beside_it_is_warned_of(relplasma):
    run = run_state(relplasma, *lumpy(), "ion.gas=taub_mathews", "mesh.cells=8")
    assert "this gas has no fixed gamma" in run.process.stderr
    saved = (run.path / "config.ini").read_text()
    assert saved.count("gamma =") == saved.count("gas =") == 1


def test_a_released_flux_is_refused_until_one_line_declares_it_fit(relplasma, source_dir, tmp_path):
    released = (source_dir / "tests/plugins/released/0.1/fluid/template_name.cpp").read_text()
    case = [*with_taub_mathews(streams(1, 1e-4, 0)), ACCURATE, "fluid.name=template_name",
            "--plugin-path=mine"]
    (tmp_path / "mine").mkdir()

    def run(source, status):
        subprocess.run(["c++", "-std=c++20", "-shared", "-fPIC", "-O1", "-x", "c++", "-", "-o",
                        tmp_path / "mine/flux.so", "-I", source_dir / "core/include"],
                       input=source, text=True, check=True)
        return run_state(relplasma, *case, status=status)

    assert "fluid template_name: it knows only an ideal gas" in run(released, 2).process.stderr
    speed, *state = shocked(taub_mathews, 1, 1e-4, 0)
    assert shocked_state(run(released + "RELPLASMA_ANY_GAS;", 0).snapshot(), speed) == approx(
        state, rel=0.01)
